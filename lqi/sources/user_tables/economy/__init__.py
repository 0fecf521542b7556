"""Figures by place and year: `layout` finds them, and `series` reads what their words say."""
