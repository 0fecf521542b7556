"""The Life Quality Index for every country and year."""
