"""A value in the money of today, of another year or country, and of the years ahead."""
