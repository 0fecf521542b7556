"""A document's figures by age, narrowed to what the options ask for."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa

from lqi.common.errors import FileError, Location, UnusedFileError
from lqi.common.names import name_key
from lqi.sources.countries import alpha_2_codes
from lqi.sources.publishers import OWN
from lqi.sources.tabular import words
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.periods import Period, parse_period
from lqi.sources.tabular.sheets import Mask, Sheet, explaining, listing
from lqi.sources.user_tables.life_tables.cells import FACETS, SheetCells
from lqi.sources.user_tables.life_tables.headings import PARTS
from lqi.sources.user_tables.life_tables.layout import find_layout
from lqi.sources.user_tables.life_tables.measures import settle_measures
from lqi.sources.user_tables.places import doubts, resolve_places, same_place
from lqi.sources.user_tables.stubs import OTHER, PROJECTED


@dataclass
class Scan:
    """`cells` has a row for each figure: its sheet, row, age, width, value and labels."""

    name: str
    sheets: list[Sheet]
    cells: pd.DataFrame
    stated: set[str]
    blank_ages: set[int]
    options: ReadOptions
    notes: list[str] = field(default_factory=list)
    at_year_end: bool = False

    def labels(self, facet: str) -> list[str]:
        return [label for label in self.cells[facet].unique() if isinstance(label, str) and label]

    @property
    def periods(self) -> list[Period]:
        return sorted(filter(None, map(parse_period, self.labels("period"))))

    @property
    def projected_periods(self) -> set[Period]:
        if PROJECTED not in self.cells:
            return set()
        marked = self.cells.period[self.cells[PROJECTED] == PROJECTED]
        return set(filter(None, map(parse_period, set(marked))))

    @property
    def other_facets(self) -> list[str]:
        columns = [column for column in self.cells.columns if column.startswith(OTHER)]
        return [*columns, "heading", "section", "sheet"]

    def is_guess(self, facet: str) -> bool:
        """Whether an option may label the figures, rather than choose among them."""
        return facet not in self.stated and len(self.labels(facet)) <= 1

    def where(self, facet: str, holds: Callable[[str], object]) -> Mask:
        column = self.cells[facet].cat
        found = [bool(holds(label)) for label in column.categories]
        return np.array([*found, False])[column.codes]

    def keep(self, kept: Mask) -> None:
        self.cells = self.cells if kept.all() else self.cells[kept]

    def relabel(self, facet: str, meaning: Callable[[str], str]) -> None:
        column = self.cells[facet].cat
        meant = pd.Categorical([meaning(label) for label in column.categories])
        self.cells = self.cells.assign(**{facet: meant.take(column.codes.to_numpy())})

    def override(self, facet: str, label: str) -> None:
        for guess in set(self.labels(facet)) - {label}:
            self.notes.append(f"Taken as {label}, as told, though its title or name says {guess}.")
        self.relabel(facet, lambda _: label)

    def at(self, cell: pd.Series) -> Location:
        return next(sheet for sheet in self.sheets if sheet.name == cell["sheet"]).at(cell["row"])


def scan(
    name: str, sheets: list[Sheet], options: ReadOptions, unnamed: str = "", one_place: bool = False
) -> Scan | None:
    """None if no sheet has figures by age. Figures that nothing names are taken as `unnamed`."""
    with explaining(sheets):
        return _scan(name, sheets, options, unnamed, one_place)


def _scan(
    name: str, sheets: list[Sheet], options: ReadOptions, unnamed: str, one_place: bool
) -> Scan | None:
    found = [
        SheetCells(s, layout, options, one_place) for s in sheets if (layout := find_layout(s))
    ]
    found = [cells for cells in found if any(map(len, cells.parts))]
    if not found:
        return None
    if all(cells.is_cohort for cells in found) and not options.measure:
        raise UnusedFileError(
            name,
            "is a cohort life table, and the values rest on period tables. "
            "To use it all the same, give --measure.",
        )
    parts = [
        part.append_column("sheet", pa.repeat(cells.sheet.name, len(part)).dictionary_encode())
        for cells in found
        for part in cells.parts
    ]
    frame = pa.concat_tables(parts, promote_options="default").to_pandas()
    stated = {facet for cells in found for facet in cells.stated}
    blank = {age for cells in found for age in cells.blank_ages}
    notes = [note for cells in found for note in cells.sheet.notes]
    result = Scan(name, [cells.sheet for cells in found], frame, stated, blank, options, notes)
    result.at_year_end = any(cells.at_year_end for cells in found)
    if left := [sheet.name for sheet in sheets if all(sheet is not s for s in result.sheets)]:
        notes.append(f"Sheets without a table by age, and left out: {listing(left)}.")
    options.used.update(("country", "year", "parent", "decimal", "sex", "measure"))
    for condition in options.where:
        _choose_label(result, condition)
    _choose_place(result)
    result.cells = settle_measures(name, result.cells, options.measure, unnamed, result.notes)
    _choose_sex(result)
    result.relabel("source", lambda source: source or OWN)
    result.cells = result.cells.drop(columns="thousands")
    return result


def has_label(wanted: str) -> Callable[[str], bool]:
    key = name_key(wanted) or wanted

    def holds(label: str) -> bool:
        parts = re.split(r" \| |[,:;] ", label)
        parts += [re.sub(r"^\d+ (?=\D)", "", part) for part in parts]
        return any((name_key(part) or part) == key for part in [label, *label.split(PARTS), *parts])

    return holds


def _choose_label(found: Scan, condition: str) -> None:
    heading, _, label = condition.rpartition("=")
    facets = [
        facet
        for facet in found.other_facets
        if not heading or name_key(facet.removeprefix(OTHER)) == name_key(heading)
    ]
    for facet in facets:
        if (matches := found.where(facet, has_label(label))).any():
            found.keep(matches)
            found.options.used.add(f"where {condition}")
            return
    if heading and facets:
        raise FileError(
            found.name,
            f"the column {heading} has no {label!r}. "
            f"Give --where one of: {listing(found.labels(facets[0]))}.",
        )
    if len(found.cells) > len(found.cells.drop_duplicates([*FACETS[:5], "age", "width"])):
        raise FileError(found.name, f"has no label for --where {condition}. Check its spelling.")


def _choose_place(found: Scan) -> None:
    options, wanted = found.options, found.options.country
    if "place" not in found.stated and found.labels("place"):
        # A title's country need not be the place of a part that is picked out or left unnamed.
        sheet = options.sheet or ""
        in_part = options.where or (sheet and not parse_period(sheet) and not words.sex_of(sheet))
        picked = wanted and any(
            same_place(wanted, x, options.parent) for x in found.labels("place")
        )
        if in_part or not (picked or options.parent or found.where("place", bool).all()):
            found.relabel("place", lambda _: "")
        elif not wanted:
            found.notes.append(f"The title names the country: {listing(found.labels('place'))}.")
    if not wanted:
        return
    if (
        matches := found.where("place", lambda x: x and same_place(wanted, x, options.parent))
    ).any():
        found.keep(matches)
        return
    code = resolve_places([wanted], parent=options.parent)[wanted]
    # A country's own office calls the whole of it the total.
    totals = [label for label in found.labels("place") if words.is_total(label)]
    if (
        len(totals) == 1
        and code in alpha_2_codes()
        and not set(found.labels("place")) & alpha_2_codes().keys()
    ):
        found.keep(found.where("place", totals[0].__eq__))
        found.relabel("place", lambda _: code)
        found.notes.append(f"{totals[0]!r} is taken as {code}.")
        return
    is_label = has_label(wanted)
    for facet in found.other_facets:
        matches = found.where(facet, lambda label: is_label(label) or same_place(label, code))
        if matches.any():
            found.keep(matches)
            if "place" not in found.stated:
                found.relabel("place", lambda _: code)
            return
    if not found.is_guess("place"):
        raise FileError(
            found.name,
            f"has no table for {wanted}. Give --country one of: {listing(found.labels('place'))}.",
        )
    found.notes += doubts({wanted: code})
    found.override("place", code)


def _choose_sex(found: Scan) -> None:
    wanted = found.options.sex
    if wanted and found.is_guess("sex"):
        found.override("sex", wanted)
    elif not found.labels("sex"):
        found.notes.append("No sex is named, so the figures are taken to be for both.")
    found.relabel("sex", lambda sex: sex or "both")
    if wanted:
        if wanted not in found.labels("sex"):
            raise FileError(
                found.name,
                f"has no table for --sex {wanted}, "
                f"only for {' and '.join(found.labels('sex'))}. Leave the option out.",
            )
        found.keep(found.where("sex", wanted.__eq__))
