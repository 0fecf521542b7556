"""Which of a user's figures are implausible beside the publishers', and the likely cause."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd

from lqi.common.units import UNNAMED_CURRENCY

# The factor by which a figure may differ: for the same country, and for a region from its parent.
_MONEY, _SHARE = (1.5, 4.0), (2.5, 3.0)
FACTORS = {
    **dict.fromkeys(("gdp", "gdp_real", "gdp_local"), _MONEY),
    **dict.fromkeys(("ppp", "exchange_rate", "hours", "weekly_hours"), (1.5, 1.5)),
    **dict.fromkeys(("labour_share", "wage_share", "private_consumption_share"), _SHARE),
    **dict.fromkeys(("government_consumption_share", "investment_share"), (3.0, 4.0)),
    **dict.fromkeys(("employment", "labour_force", "w"), (2.0, 2.5)),
    "crude_death_rate": (3.0, 4.0),
    "population": (1.5, math.inf),
}
# Years of life expectancy, likewise, and what each year between the two tables adds.
E0_GAPS, E0_GAP_PER_YEAR = (6.0, 12.0), 0.3
USUAL_INFLATION, USUAL_GROWTH, WIDENING_PER_YEAR = 1.025, 1.015, 1.03
_PER_HEAD = ("employment", "labour_force")
_RATES = ("ppp", "exchange_rate")
_MOVING = ("gdp", "gdp_real", "gdp_local", *_RATES)
# By how much inflation may differ from a publisher's: in the same year, and in another.
INFLATION_GAPS = 0.05, 0.10


class Figure(NamedTuple):
    year: int
    value: float
    unit: str
    source: str
    rank: int


class _Published:
    """One country's series. Workers are counted per head, so that a region compares too."""

    def __init__(self, rows: Iterable[Any]) -> None:
        self._series: dict[str, list[Figure]] = defaultdict(list)
        for row in rows:
            figure = Figure(row.year, row.value, row.unit, row.source, row.rank)
            self._series[row.variable].append(figure)
        for variable in _PER_HEAD:
            self._series[f"{variable} per head"] = self._joined(variable, "population", -1)
        hours = self._joined("employment per head", "hours", 1)
        self._series["w"] += [figure._replace(value=figure.value / 8760) for figure in hours]
        self._series["gdp_local"] = self._series["gdp_local"] or self._joined("ppp", "gdp", 1)

    def _joined(self, variable: str, other: str, power: int) -> list[Figure]:
        by_year = {f.year: f.value for f in sorted(self._series[other], key=lambda f: -f.rank)}
        return [
            figure._replace(value=figure.value * by_year[figure.year] ** power)
            for figure in self._series[variable]
            if figure.year in by_year
        ]

    def nearest(self, variable: str, year: int, unit: str = "") -> Figure | None:
        figures = self._series[variable]
        if variable in ("gdp_local", *_RATES) and unit not in ("", UNNAMED_CURRENCY):
            figures = [figure for figure in figures if figure.unit in (unit, UNNAMED_CURRENCY)]
        if variable == "gdp_real":
            figures = [figure for figure in figures if "PPP" in figure.unit and "PPP" in unit]
        return min(
            figures,
            key=lambda f: (abs(f.year - year) + 3 * (f.unit != unit), f.rank),
            default=None,
        )

    def trend(self, variable: str, last: Figure) -> float:
        """The yearly factor over the two years before, as under high inflation."""
        earlier = last._replace(year=last.year - 2, value=0)
        found = [f for f in self._series[variable] if f._replace(value=0) == earlier]
        return math.sqrt(last.value / found[0].value) if found else 1.0


def _price_year(year: int, unit: str) -> int:
    base = re.match(r"constant (\d{4})", unit)
    return int(base[1]) if base else year


def _excess(row: Any, value: float, variable: str, known: Figure, trend: float) -> float | None:
    """The multiple of what was to be expected, if it is too large or too small."""
    years = row.year - known.year
    factor, expected, apart = FACTORS[row.variable][row.country != row.reference], known.value, 0
    candidates = []
    if variable in _MOVING:
        price_years = _price_year(row.year, row.unit) - _price_year(known.year, known.unit)
        candidates = [known.value * trend**years] * (0 < years <= 3 and row.unit == known.unit)
        if variable not in _RATES:
            expected *= USUAL_INFLATION**price_years * USUAL_GROWTH**years
        apart = abs(price_years)
    apart = max(apart, abs(years))
    factor *= WIDENING_PER_YEAR ** min(max(apart - 2, 0), 40 if variable in _MOVING else 15)
    fits = any(1 / factor <= value / guess <= factor for guess in (expected, *candidates))
    # Near 1, as the euro's is, a rate fits either way up.
    upside_down = variable in _RATES and 3 * abs(math.log(value * expected)) < (
        abs(math.log(value / expected)) - math.log(1.1)
    )
    return None if fits and not (upside_down and years == 0) else value / expected


def _cause(row: Any, multiple: float, published: _Published) -> str:
    def value_of(variable: str) -> float:
        figure = published.nearest(variable, row.year)
        return figure.value if figure else math.nan

    causes = {
        "given in thousands": 1e-3,
        "given in millions": 1e-6,
        "a thousand times too large": 1e3,
        "a percentage for a fraction": 100.0,
        "a fraction for a percentage": 0.01,
    }
    if row.variable in ("gdp", "gdp_real", "gdp_local"):
        rate = value_of("gdp_local") / value_of("gdp")
        causes = {cause: m for cause, m in causes.items() if "percentage" not in cause}
        causes |= {"a total, not per head": value_of("population"), "a monthly figure": 1 / 12}
        causes["a total in millions, not per head"] = value_of("population") / 1e6
        if row.variable == "gdp_local":
            causes["dollars, not national currency"] = 1 / rate
        else:
            causes["national currency, not PPP dollars"] = rate
            causes["dollars at the market rate, not PPP"] = value_of("gdp_usd") / value_of("gdp")
    elif row.variable in _RATES:
        causes["upside down: give national currency for one dollar"] = value_of(row.variable) ** -2
    elif row.variable == "hours":
        causes = {"hours a week, not a year": 1 / 46, "hours a month, not a year": 1 / 12}
    slips = {"a misplaced decimal mark": 10.0 ** round(math.log10(multiple))}
    for known in causes, slips:
        misses = {c: abs(math.log(multiple / m)) for c, m in known.items() if m > 0 and m != 1}
        if misses and min(misses.values()) < math.log(1.4):
            return min(misses, key=misses.__getitem__)
    return "another unit, place or year"


def _doubt(row: Any, published: _Published, own: dict[tuple[str, int, str], float]) -> str | None:
    variable, value = row.variable, row.value
    is_region = row.country != row.reference
    if variable == "life_table":
        known = published.nearest(variable, row.year, row.unit)
        if known is None:
            return None
        allowed = E0_GAPS[is_region] + E0_GAP_PER_YEAR * abs(row.year - known.year)
        if abs(value - known.value) <= allowed:
            return None
        return (
            f"its life expectancy is {value:.1f} years, where {known.source} has "
            f"{known.value:.1f} for {row.reference} in {known.year}. Likely cause: another "
            "place's table"
        )
    if variable == "inflation":
        return _doubted_inflation(row, published.nearest(variable, row.year, row.unit))
    # Head counts that agree with each other serve only as a ratio, whatever their unit.
    people = own.get((row.country, row.year, "population"))
    if variable == "population" and any((row.country, row.year, v) in own for v in _PER_HEAD):
        return None
    if variable in _PER_HEAD and people:
        variable, value = f"{variable} per head", value / people
    elif variable in _PER_HEAD and is_region:
        return None
    known = published.nearest(variable, row.year, row.unit)
    if row.variable not in FACTORS or known is None or value <= 0:
        return None
    trend = published.trend(variable, known) if variable in _MOVING else 1.0
    multiple = _excess(row, value, variable, known, trend)
    if multiple is None:
        return None
    return (
        f"{_plain(value)}{' per head' * (variable != row.variable)} stands against "
        f"{_plain(known.value)} from {known.source} for {row.reference} in {known.year}. "
        f"Likely cause: {_cause(row, multiple, published)}"
    )


def _doubted_inflation(row: Any, known: Figure | None) -> str | None:
    """High inflation is unsteady, so the gap that is allowed grows with it."""
    if known is None or min(row.value, known.value) <= -1:
        return None
    ours, theirs, other_year = (
        math.log1p(row.value),
        math.log1p(known.value),
        row.year != known.year,
    )
    if abs(ours - theirs) <= INFLATION_GAPS[other_year] + abs(theirs) * (1 if other_year else 0.5):
        return None
    return (
        f"{row.value:.1%} a year stands against {known.value:.1%} from {known.source} for "
        f"{row.reference} in {known.year}. Likely cause: a misplaced decimal mark; write 0.022 "
        "for 2.2%"
    )


def _plain(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e15 else f"{value:.3g}"


def doubts(figures: pd.DataFrame) -> pd.DataFrame:
    """The doubted rows of the user's `own` figures, with their `reason`."""
    mine = figures[figures.own]
    published = {
        country: _Published(rows.itertuples())
        for country, rows in figures[~figures.own].groupby("country")
    }
    rows: list[Any] = list(mine.itertuples())
    own = {(row.country, row.year, row.variable): row.value for row in rows}
    nothing, future = _Published([]), mine.year > mine.loaded_in + 1
    reasons = [
        f"the year {row.year} has not come yet. Likely cause: a typing slip"
        if ahead
        else _doubt(row, published.get(row.reference, nothing), own)
        for row, ahead in zip(rows, future, strict=True)
    ]
    return mine.assign(reason=pd.Series(reasons, mine.index, object), future=future).dropna(
        subset="reason"
    )
