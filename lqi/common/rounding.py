"""Comparing a value with its limit."""

# An index that went to a probability and back may be off by this share.
ROUNDING = 1e-9


def meets(value: float, limit: float) -> bool:
    """Whether a value is at most its limit. One exactly at the limit meets it."""
    return bool(value <= limit + ROUNDING * abs(limit))
