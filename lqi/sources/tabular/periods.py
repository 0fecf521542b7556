"""Years and periods of years, as publishers write them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

_YEAR = r"(?:1[5-9]|2[01])\d\d"
_PERIOD = re.compile(
    rf"(?<![\d.,])({_YEAR})(?:\s*(?:[-‐‑‒–—−/:_~]|to|bis|à|a|al|tot|till?)\s*({_YEAR}|\d\d))?"
    r"(?!\d|[.,]\d)"
)
_DATE = re.compile(rf"({_YEAR})([-/.])\d\d?\2\d\d?(?:[ t][\d:.]+z?)?|\d\d?([-/.])\d\d?\3({_YEAR})")
_DECORATION = re.compile(r"\[.*?\]|\(\D*\)|jj00|(?<=\d{4})\.[05]0*(?:e0)?$")
# What follows these words dates the publication, not the table.
_IMPRINT = re.compile(
    r"(modified|updated?|published|released?|created|extracted|downloaded|export|generated|printed|accessed|revis|"
    r"\bstand\b|©|copyright|source|quelle|fuente|fonte|mise à jour|version).*",
    re.DOTALL,
)
LONGEST_PERIOD = 10


class Period(NamedTuple):
    first: int
    last: int

    @property
    def year(self) -> int:
        """A period is dated by its middle year, or the earlier of two."""
        return (self.first + self.last) // 2

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).strip().lower()
    return _DECORATION.sub("", _DATE.sub(lambda date: date[1] or date[4], text))


def _period(match: re.Match[str]) -> Period:
    first, last = int(match[1]), int(match[2] or match[1])
    return Period(first, last if last > 99 else first + (last - first) % 100)


def _spans_one_table(period: Period) -> bool:
    return 0 <= period.last - period.first <= LONGEST_PERIOD


def parse_period(label: str) -> Period | None:
    """The period that a short label such as `2022/24`, `Y2021` or `1 January 2020` stands for."""
    text = _plain(label)
    match = _PERIOD.search(text)
    if not match or not _spans_one_table(period := _period(match)):
        return None
    before, after = text[: match.start()], text[match.end() :]
    lead = re.fullmatch(r"(\d\d?\D{3,14}|[^\d+-]{0,8})", before)
    return period if lead and re.fullmatch(r"\D{0,14}|\s+\d\)?", after) else None


def period_mentioned(texts: Iterable[str]) -> Period | None:
    """The one period that some running text speaks of."""
    lines = [_IMPRINT.sub("", _plain(text)) for text in texts]
    found = {_period(match) for line in lines for match in _PERIOD.finditer(line)}
    return found.pop() if len(found) == 1 and all(map(_spans_one_table, found)) else None


def choose_period(wanted: Period, offered: Iterable[Period]) -> Period | None:
    """The period itself. For a single year, else the one that holds it nearest to its middle."""
    holding = [
        period
        for period in offered
        if period == wanted
        or (wanted.first == wanted.last and period.first <= wanted.first <= period.last)
    ]
    return min(holding, key=lambda p: (abs(p.year - wanted.year), p.last - p.first), default=None)


def describe_periods(periods: Iterable[Period]) -> str:
    listed = sorted(set(periods))
    if len(listed) <= 6:
        return ", ".join(map(str, listed))
    gaps = listed[-1].year - listed[0].year >= len(listed)
    return f"{listed[0]} to {listed[-1]}" + (f" ({len(listed)} of them)" if gaps else "")
