"""The papers' decision methods."""
