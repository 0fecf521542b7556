"""Where an economic table has its figures: in one column, or one a variable, year or place."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np
import pyarrow.compute as pc

from lqi.common.errors import FileError
from lqi.sources.publishers import imf
from lqi.sources.tabular import words
from lqi.sources.tabular.figures import are_figures, are_missing, thinned
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.periods import parse_period, period_mentioned
from lqi.sources.tabular.sheets import Indices, Labels, Sheet
from lqi.sources.user_tables.economy import series
from lqi.sources.user_tables.life_tables.headings import Facts, places_across

_TOP = 50
_ANCIENT = re.compile(r"-\d+|\d{1,3}|1[0-4]\d\d")
_KEYS = {"period", "country", "region"}
SPECIAL = ("currency", "price_basis", "source", "projected", "estimates_start_after", "unit_mult")


@dataclass
class EconomyLayout:
    """`figures` has each column's `name`, `period` and `place`, as far as its heading says."""

    top: int
    headings: list[str]
    titles: list[str]
    figures: dict[int, Facts] = field(default_factory=dict)
    rows: Indices = field(default_factory=lambda: np.zeros(0, int))
    first_forecast: int | None = None


def _names_a_variable(heading: str) -> bool:
    exact = series.plain_name(heading) in series.NAMES
    return exact or bool(series.described(heading) or series.by_code([heading]))


def _holds_figures(sheet: Sheet, column: int, rows: Indices) -> bool:
    texts = sheet.take(column, thinned(rows))
    figures = are_figures(texts).sum()
    return bool(figures and figures >= (~are_missing(texts)).sum() / 2)


def _year_of(heading: str) -> str:
    """A base year is not the year of the figures."""
    period = parse_period(re.sub(r"\s*\[.*\]", "", heading)) or period_mentioned([heading])
    return "" if period is None or series.constant_prices(heading) else str(period)


def _figure_columns(
    sheet: Sheet, top: int, headings: list[str], options: ReadOptions
) -> dict[int, Facts]:
    below = np.arange(top + 1, len(sheet))
    named = {c: {"name": h} for c, h in enumerate(headings) if h and _names_a_variable(h)}
    unnamed = {c: h for c, h in enumerate(headings) if c not in named and not parse_period(h)}
    kinds = {c: words.heading_kind(heading) for c, heading in unnamed.items()}
    dated = "period" in kinds.values() and sum(bool(parse_period(h)) for h in headings) < 2
    years = {c: year for c, h in enumerate(headings) if not dated and (year := _year_of(h))}
    if "age" in kinds.values() and options.variable in (None, "population"):
        return {}
    # Above a column of places, a description is the title of a table whose years run across.
    named = {c: f for c, f in named.items() if not years or _holds_figures(sheet, c, below)}
    if years and (len(years) > 1 or _KEYS & set(kinds.values())):
        found = {c: {"name": "" if parse_period(headings[c]) else headings[c]} for c in years}
        return named | {c: found[c] | {"period": year} for c, year in years.items()}
    if not (
        _KEYS & set(kinds.values())
        or (options.year and options.country)
        or (named and options.parent)
    ):
        return {}
    if named:
        return named
    free = [
        c
        for c, kind in kinds.items()
        if headings[c] and kind in ("", "value") and series.plain_name(headings[c]) not in SPECIAL
        if not re.search(r"(?i)code|\bid\b|decimals|index|vector|coordinate", headings[c])
        if _holds_figures(sheet, c, below)
    ]
    if values := [c for c in free if kinds[c] == "value"]:
        return {values[0]: {"name": ""}}
    if dated and (places := places_across([headings[c] for c in free], [], sheet.parent)):
        return {c: {"name": "", "place": places[headings[c]]} for c in free}
    return {c: {"name": headings[c]} for c in free}


def _data_rows(sheet: Sheet, layout: EconomyLayout) -> Indices:
    """The rows with a figure, or with two cells that do not repeat the header: no footnotes."""
    columns = sheet.columns
    figures = np.any([are_figures(columns[column]) for column in layout.figures], axis=0)
    keys = [
        c for c, heading in enumerate(layout.headings) if words.heading_kind(heading) == "period"
    ]
    dated = [Labels.of(columns[column]).test(parse_period) for column in keys]
    sums = Labels.of(columns[0]).test(lambda label: label.lower() in ("total", "sum"))
    # Historical series go back to years that nothing here can use.
    ancient = [Labels.of(columns[column]).test(_ANCIENT.fullmatch) for column in keys]
    sums |= np.any(ancient, axis=0) & (layout.headings[0] == "Entity")
    rows = np.flatnonzero(np.any([figures, *dated], axis=0) & ~sums)
    filled = np.sum([pc.not_equal(column, "").to_numpy() for column in columns], axis=0)
    return rows[(rows > layout.top) & (filled[rows] > (len(columns) > 1))]


def _refuse_misspellings(sheet: Sheet, layout: EconomyLayout) -> None:
    for column, heading in enumerate(layout.headings):
        name = series.plain_name(heading)
        if _names_a_variable(heading) or name in SPECIAL or words.heading_kind(heading):
            continue
        meant = get_close_matches(name, [*series.NAMES, *SPECIAL[:2]], 1, 0.85)
        if meant and (column not in layout.figures or not layout.figures[column].get("place")):
            likely = series.NAMES.get(meant[0], meant[0])
            raise FileError(
                sheet.at(layout.top),
                f"the column {heading!r} is not known. Rename it {likely} "
                f'if that is meant, or give --column "{heading}=ignore".',
            )


def find_economy(sheet: Sheet, options: ReadOptions) -> EconomyLayout | None:
    above = sheet.rows(np.arange(min(len(sheet), _TOP)))
    for top, headings in enumerate(above):
        wide = sum(map(bool, headings)) > 1 or (options.year and options.country)
        # A row of figures is no header, though some of its figures may look like years.
        numbers = [cell for cell in headings if re.fullmatch(r"[-\d.,e ]+", cell)]
        if not wide or not all(map(parse_period, numbers)):
            continue
        if figures := _figure_columns(sheet, top, headings, options):
            titles = [" ".join(filter(None, row)) for row in above[:top] if any(row)]
            titles += [
                h
                for c, h in enumerate(headings)
                if c not in figures and (series.described(h) or (c == 0 and series.has_unit(h)))
            ]
            if any("period" in facts for facts in figures.values()):
                # "Time" in the corner heads the years beside it, and the row below has the stubs'.
                beneath = [*above, headings][top + 1]
                headings = [
                    beneath[c] if c not in figures and words.heading_kind(h) == "period" else h
                    for c, h in enumerate(headings)
                ]
            layout = EconomyLayout(top, headings, titles, figures)
            layout.rows = _data_rows(sheet, layout)
            below = np.arange(layout.rows[-1] + 1 if len(layout.rows) else len(sheet), len(sheet))
            footnotes = [" ".join(filter(None, row)) for row in sheet.rows(below[:_TOP])]
            layout.first_forecast = imf.first_forecast(footnotes)
            # Of the notes below, only one on the prices can be tied to the figures.
            titles += [
                prices
                for note in footnotes
                if len(note) < 200 and (prices := series.constant_prices(note))
            ]
            if any(_names_a_variable(facts["name"]) for facts in figures.values()):
                _refuse_misspellings(sheet, layout)
            elif not len(layout.rows):
                continue
            return layout
    return None
