"""Models of future mortality."""
