"""How people write numbers."""

import re

SPACES = " '’\u00a0\u202f\u2009"
_EXPONENT = r"\d+([.,]\d*)?[eE][-+]?\d+"


def notation(decimal: str) -> str:
    """A pattern for the numbers that have this decimal mark, and any marks between thousands."""
    point, other = re.escape(decimal), "," if decimal == "." else "."
    mark = f"[{other}{SPACES}]"
    whole = rf"(\d+|[1-9]\d{{0,2}}({mark}\d{{3}})+|[1-9]\d?(,\d\d)+{mark}\d{{3}})"
    fraction = rf"{point}\d+( \d+)*"
    return rf"^[-+]?({whole}({fraction}|{point})?|{fraction}|{_EXPONENT})$"
