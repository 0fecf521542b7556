"""Numbers, methods and flags in words."""
