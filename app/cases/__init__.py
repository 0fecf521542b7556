"""Assessment files: their keys, and the steps that answer them."""
