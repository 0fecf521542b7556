"""The Life Quality Index for every country and year."""

__version__ = "0.1.0"
