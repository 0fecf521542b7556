"""How many die in a failure."""
