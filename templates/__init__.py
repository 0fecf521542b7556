"""Jinja2 templates and CSS."""
