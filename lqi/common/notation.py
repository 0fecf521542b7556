"""How people write numbers."""

import math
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


def readings(text: str) -> list[float]:
    """What a text can mean, with either decimal mark: nothing, one number, or two, as 1,500 can."""
    typed = text.strip().replace("−", "-")
    # No one marks thousands before an exponent.
    marks = [".,"] if re.search("[eE]", typed) else ".,"
    found = (
        float(re.sub(rf"[^-\deE{mark}]", "", typed).replace(",", "."))
        for mark in marks
        if re.match(notation(mark[0]), typed, re.ASCII)
    )
    return [value for value in dict.fromkeys(found) if math.isfinite(value)]
