"""Reading an engineer's designs from a CSV file or a workbook."""

import math
import re
from pathlib import Path
from typing import Any, Literal

import numpy as np

from lqi.common.errors import FileError
from lqi.common.toml_files import Strict
from lqi.sources.documents import unpacked
from lqi.sources.user_tables.figures import decimal_mark, read_figures, refuse_overflow
from lqi.sources.user_tables.files import open_sheets
from lqi.sources.user_tables.options import ReadOptions
from lqi.sources.user_tables.sheets import Sheet

HEADINGS = {
    "name": r"name|design|variant|alternative|option",
    "cost": r"cost(?:[ _]*[(\[](?P<bracketed>.+)[)\]]|[ _]+(?P<code>[a-z]{3}))?",
    "beta": r"beta|β|(reliability[ _])?index",
    "failure_probability": r"p_?f|failure[ _]probability",
    "fatalities": r"fatalities|deaths",
}


class DesignFile(Strict):
    file: str
    sheet: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None

    def read(self, folder: Path) -> tuple[list[dict[str, Any]], list[str]]:
        """The rows as a case would write them, and what is to be said of the reading."""
        options = ReadOptions(sheet=self.sheet, encoding=self.encoding)
        with unpacked(folder / self.file, self.file) as documents:
            sheets = [sheet for document in documents for sheet in open_sheets(document, options)]
        headed = [(sheet, row) for sheet in sheets for row in _heading_rows(sheet)]
        if len(headed) != 1:
            raise FileError(
                self.file,
                f"has {len(headed) or 'no'} rows of headings, and needs one, such as: "
                "design, cost (EUR), beta. A column pf may stand for beta.",
            )
        sheet, top = headed[0]
        rows = _rows(sheet, top, self.decimal)
        return rows, [f"{len(rows)} designs were read from {self.file}.", *sheet.notes]


def _meaning(heading: str) -> str | None:
    return next((k for k, words in HEADINGS.items() if re.fullmatch(words, heading, re.I)), None)


def _heading_rows(sheet: Sheet) -> list[int]:
    meanings = [set(map(_meaning, row)) for row in sheet.rows(np.arange(len(sheet)))]
    return [
        row
        for row, found in enumerate(meanings)
        if {"name", "cost"} <= found and found & {"beta", "failure_probability"}
    ]


def _rows(sheet: Sheet, top: int, decimal: str | None) -> list[dict[str, Any]]:
    headings, *cells = sheet.rows(np.arange(top, len(sheet)))
    columns: dict[str, int] = {}
    for column, heading in enumerate(headings):
        if (key := _meaning(heading)) in columns:
            raise FileError(sheet.at(top), f"has two columns for {key}. Remove or rename one.")
        if key:
            columns[key] = column
        elif heading:
            sheet.notes.append(f"The column {heading} is not used.")
    names, money = (
        columns.pop("name"),
        re.fullmatch(HEADINGS["cost"], headings[columns["cost"]], re.I),
    )
    unit = money and (money["bracketed"] or (money["code"] or "").upper())
    filled = [i for i, row in enumerate(cells) if any(row[c] for c in columns.values())]
    if not filled:
        raise FileError(sheet.at(top), "has no designs below its headings.")
    rows = np.array(filled) + top + 1
    refuse_overflow(sheet, [headings], rows)
    designs: list[dict[str, Any]] = [{"name": cells[i][names]} for i in filled]
    if not unit:
        costs = columns.pop("cost")
        for design, i in zip(designs, filled, strict=True):
            design["cost"] = cells[i][costs]
            if not re.search(r"[^\d\s.,eE+-]", design["cost"]):
                raise FileError(sheet.at(top), "the cost has no unit. Head it as in: cost (EUR).")
    try:
        mark = decimal or decimal_mark(sheet, list(columns.values()), rows)
        figures = {key: read_figures(sheet, column, rows, mark) for key, column in columns.items()}
    except FileError as error:
        advice = 'In a case, that option is written { file = "…", decimal = "," }.'
        raise FileError(error.where, error.problem, advice) from error
    for key, values in figures.items():
        for design, value in zip(designs, values.tolist(), strict=True):
            if not math.isnan(value):
                design[key] = f"{value:.12g} {unit}" if key == "cost" else value
    return designs
