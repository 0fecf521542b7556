"""A spreadsheet's headings and cells, as a case would write them."""

import re
from typing import NamedTuple

from lqi.assessment.case.quantities import unit_label
from lqi.common.keys import Key
from lqi.common.notation import notation

SYMBOLS = {"€": "EUR", "£": "GBP"}
_HEADING = re.compile(
    r"(?P<name>.*?)[ _]*"
    r"(?:[(\[](?P<bracketed>.+)[)\]]|(?<=[ _])(?P<per>(?:per|a)[ _]year)|(?P<over>/ ?year))?",
    re.I | re.S,
)
_CELL = re.compile(
    r"(?P<sign>[-−+]?)\s*(?P<before>[$€£¥]|[A-Z]{3})?\s*"
    r"(?P<figure>[-−+]?[\d.,][\d.,'’\s]*(?:[eE][-+]?\d+)?)(?P<after>\D.*)?"
)
_A_YEAR = re.compile(r"(?i)(?:(?<![\w])1)?(?:/ ?(?:years?|yr|y|a|annum)|\ba year|\bp\.a\.?)$")
_THOUSANDS = re.compile(r"(?:k|1[ ,.']?000 )(?=[A-Z]{3}\b)")
_CODE = re.compile(r"(?i)^[a-z]{3}(?= ?(/|$|per ))(?<!day|min|yrs)")
_COUNTED = re.compile(r"(?i)^(lives|deaths|persons|people|injuries)(?=/)")
EMPTY = ("", "-", "–", "—")


class Heading(NamedTuple):
    """`words` are in lower case, with spaces between them."""

    words: str
    unit: str

    @classmethod
    def of(cls, text: str) -> "Heading":
        parts = _HEADING.fullmatch(text)
        assert parts
        unit = parts["bracketed"] or "/year" * bool(parts["per"] or parts["over"])
        return cls(" ".join(parts["name"].replace("_", " ").casefold().split()), _unit(unit))


def _unit(text: str) -> str:
    for symbol, code in SYMBOLS.items():
        text = text.replace(symbol, code)
    text = _CODE.sub(lambda code: code[0].upper(), text)
    text = _THOUSANDS.sub("thousand ", unit_label(text).removeprefix("in "))
    text = _COUNTED.sub("", _A_YEAR.sub("/year", text).replace(" /", "/"))
    return "years" if text.lower() in ("year", "years", "y", "yr", "yrs", "a") else text


def figure_in(cell: str) -> str:
    parts = _CELL.fullmatch(cell)
    return parts["figure"].strip() if parts else ""


def _number(cell: str, decimal: str) -> tuple[float, str]:
    """With the unit that the cell itself has."""
    parts = _CELL.fullmatch(cell)
    figure = (parts["sign"] + parts["figure"].strip()).replace("−", "-") if parts else ""
    if not (parts and re.match(notation(decimal), figure)):
        raise ValueError(f"{cell[:40]!r} is not a number with the decimal mark {decimal!r}")
    kept = ".," if "e" in figure.lower() else decimal
    digits = re.sub(rf"[^-+\deE{kept}]", "", figure).replace(",", ".")
    return float(digits), _unit(parts["before"] or parts["after"] or "")


def value_of(cell: str, key: Key, unit: str, decimal: str) -> object:
    """`unit` is the heading's. The error says what is wrong with the cell."""
    if key.type is str:
        return [part.strip() for part in re.split("[;,]", cell)] if key.many else cell
    if key.many:
        apart = r"[;\s]+" if decimal == "," else r"[;,\s]+"
        return [_number(part, decimal)[0] for part in re.split(apart, cell)]
    number, own = _number(cell, decimal)
    if not key.example:
        if own not in ("", "%"):
            raise ValueError(f"{cell[:40]!r} must be a plain number")
        return number / 100 if "%" in (own, unit) else number
    # A format for money puts the sign in each cell, and the heading may say more.
    money = unit.partition("/")[0].rpartition(" ")[2]
    if (
        own
        and unit
        and own not in (unit, money)
        and not (own in "$¥" and money not in SYMBOLS.values())
    ):
        raise ValueError(f"is in {own}, but its heading says {unit}")
    if not (unit or own):
        example = key.example.partition(" ")[2]
        raise ValueError(f"the {key.name} has no unit. Head it as in: {key.name} ({example})")
    if key.name.startswith("yearly_"):
        unit = unit.removesuffix("/year")
    return f"{number:.15g} {unit or own}"
