"""From a document and its layout to a Dataset."""

from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from lqi.common.errors import FileError, UnusedFileError
from lqi.common.variables import OBSERVED
from lqi.sources.dataset import ECONOMY, LIFE_TABLES, POPULATIONS, Dataset, conform
from lqi.sources.declared import age_groups
from lqi.sources.declared.cells import Cells, Places, year_of
from lqi.sources.declared.layout import BY_AGE, Layout
from lqi.sources.documents import Document
from lqi.sources.publishers import OWN
from lqi.sources.tabular.files import open_sheets
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.sheets import Sheet, listing

_SEXES = ("both", "female", "male")
_KEY = ["place", "year", "sex", "age", "width", "version", "holds", "unit"]


def sheet_of(document: Document, layout: Layout) -> Sheet:
    options = ReadOptions(**layout.model_dump(include={"sheet", "encoding", "separator"}))
    sheets = open_sheets(document, options)
    if len(sheets) != 1:
        names = listing(sheet.name for sheet in sheets)
        raise FileError(document.name, f"its layout must name one sheet of: {names}.")
    return sheets[0]


def read(sheet: Sheet, layout: Layout, places: Places, source: str) -> Dataset:
    """A fault stops the reading of a user's table. A publisher's faulty life table is left out."""
    cells = Cells(sheet, layout, places).frame()
    if cells.empty:
        raise UnusedFileError(sheet.title, "has no figure that its layout asks for.")
    return _Reading(sheet, layout, source).dataset(cells)


class _Reading:
    def __init__(self, sheet: Sheet, layout: Layout, source: str) -> None:
        self.sheet, self.layout, self.source = sheet, layout, source
        self.notes: list[str] = []

    def dataset(self, cells: pd.DataFrame) -> Dataset:
        flags, spans = self.layout.flags, self._read(cells, "age", age_groups.span_of, "1-4 or 85+")
        cells = cells.assign(
            year=self._read(cells, "year", year_of, "2022 or 2021-2023").astype("Int32"),
            sex=self._read(cells, "sex", lambda x: x if x in _SEXES else None, "both").fillna(
                "both"
            ),
            age=spans.map(lambda span: span[0], na_action="ignore").astype(float),
            width=spans.map(lambda span: span[1], na_action="ignore").astype(float),
            stated_width=cells.width,
            projected=_marked(cells.flag, flags.forecast),
            imputed=_marked(cells.flag, flags.imputed),
        )
        if self.layout.columns.width:
            cells["width"] = cells.width.fillna(age_groups.stated_widths(cells.stated_width))
        cells = cells.drop_duplicates([*_KEY, "value"])
        problem = "gives another {holds} for the same place, year, sex and age. Choose with keep."
        self._refuse(cells, cells.duplicated(_KEY), problem)
        aged = cells.age.notna() & cells.holds.isin(BY_AGE)
        problem = "{holds} needs an age. Name its column under [columns]."
        self._refuse(cells, ~aged & ~cells.holds.isin(list(OBSERVED)), problem)
        people = cells.holds == "population"
        return Dataset(
            self._by_age(cells[aged & ~people], LIFE_TABLES),
            self._by_age(cells[aged & people], POPULATIONS),
            self._economy(cells[~aged]),
            notes=list(dict.fromkeys([*self.sheet.notes, *self.notes])),
        )

    def _read(
        self, cells: pd.DataFrame, facet: str, meaning: Callable[[str], Any], example: str
    ) -> pd.Series:
        labels = cells[facet].astype(object)
        meant = labels.map({label: meaning(label) for label in labels.dropna().unique()})
        self._refuse(
            cells,
            labels.notna() & meant.isna(),
            f"{{{facet}!r}} is no {facet} such as {example}. "
            f'Under [labels.{facet}], give its meaning, or "" to leave it out.',
        )
        return meant.astype(object)

    def _refuse(self, rows: pd.DataFrame, wrong: pd.Series, problem: str) -> None:
        if wrong.any():
            first = rows[wrong].iloc[0]
            raise FileError(self.sheet.at(first.row), problem.format_map(first.to_dict()))

    def _by_age(self, cells: pd.DataFrame, layout: pa.Schema) -> pa.Table:
        if cells.empty:
            return layout.empty_table()
        rows = age_groups.tables(cells, self.layout.last_age == "open")
        if len(faulty := rows[rows.fault != ""]):
            first = faulty.iloc[0]
            fault = first.fault.format_map(first.to_dict())
            if self.source == OWN:
                raise FileError(self.sheet.at(first.row), f"{fault}.")
            self.notes.append(
                f"Faulty tables left out: {faulty.table.nunique()}. The first is "
                f"{first.place}, {first.year}, {first.sex}: {fault}."
            )
        rows = age_groups.one_version_each(rows[~rows.table.isin(faulty.table)])
        rows = rows.assign(
            country=rows.place,
            width=rows.width.replace(np.inf, np.nan),
            projected=rows.groupby("table").projected.transform("any"),
        )
        return conform(rows.filter(layout.names), layout, source=self.source)

    def _economy(self, cells: pd.DataFrame) -> pa.Table:
        ahead = cells.projected | (cells.year > date.today().year).fillna(False)
        if ahead.any():
            self.notes.append(f"Forecasts left out: {ahead.sum()} figures.")
        if (one_sex := cells.sex != "both").any():
            self.notes.append("Figures for one sex are not used.")
        rows = cells[~ahead & ~one_sex]
        if rows.empty:
            return ECONOMY.empty_table()
        for name, own in rows.groupby("holds") if self.source == OWN else ():
            low, high = OBSERVED[str(name)].accepted
            problem = f"{name} is {{value:,.10g}}, outside {low:,g} to {high:,.10g}. See scale."
            self._refuse(own, ~own.value.between(low, high), problem)
        fixed = rows.holds.map({name: record.unit for name, record in OBSERVED.items()})
        rows = rows.assign(country=rows.place, variable=rows.holds, unit=fixed.fillna(rows.unit))
        return conform(rows.filter(ECONOMY.names), ECONOMY, source=self.source)


def _marked(flags: pd.Series, pattern: str | None) -> pd.Series:
    return flags.str.contains(pattern) if pattern else pd.Series(False, flags.index)
