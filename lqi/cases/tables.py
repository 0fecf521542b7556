"""The items of a case's list from a CSV file or a workbook, one in each row."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal

import numpy as np

from lqi.cases.cells import EMPTY, Heading, figure_in, value_of
from lqi.cases.layouts import Layout
from lqi.common.errors import FileError
from lqi.common.keys import Key
from lqi.common.phrases import Phrase
from lqi.common.toml_files import Strict
from lqi.sources.documents import unpacked
from lqi.sources.tabular.figures import decimal_mark, refuse_overflow
from lqi.sources.tabular.files import open_sheets
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.sheets import Sheet, columns_of

TOTALS = re.compile(r"(?i)(grand |sub-?)?(total|sum|summe|gesamt|suma)s?:?")
# A key, and for one that holds a table of its own the name within it.
Column = tuple[str, ...]


@dataclass
class Rows:
    """`faults` are by paths such as "3.cost". `places` tells where an item or a cell stands."""

    items: list[dict[str, Any]] = field(default_factory=list)
    faults: dict[str, str] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


class TableFile(Strict):
    file: str
    sheet: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None

    def read(self, folder: Path, layout: Layout, keys: Mapping[str, Key]) -> Rows:
        try:
            return self._rows(folder, layout, keys)
        except FileError as error:
            if not (flag := re.search(r"--(sheet|decimal|encoding)\b", error.problem)):
                raise
            advice = f'In a case, that option is written {{ file = "…", {flag[1]} = "…" }}.'
            raise FileError(error.where, error.problem, advice) from error

    def _rows(self, folder: Path, layout: Layout, keys: Mapping[str, Key]) -> Rows:
        options = ReadOptions(sheet=self.sheet, encoding=self.encoding)
        with unpacked(folder / self.file, self.file) as documents:
            sheets = [sheet for document in documents for sheet in open_sheets(document, options)]
        headed = [(sheet, row) for sheet in sheets for row in _heading_rows(sheet, layout)]
        if len(headed) != 1:
            raise FileError(
                self.file,
                f"has {len(headed) or 'no'} rows of headings, and needs one, such as: "
                f"{layout.example}.",
            )
        return _Table(*headed[0], layout, keys).rows(self.decimal)


def _heading_rows(sheet: Sheet, layout: Layout) -> list[int]:
    def heads(cells: list[str]) -> bool:
        found = {layout.column(cell)[0][:1] for cell in cells if not cell[:1].isdigit()}
        return all(found & {(key,) for key in keys} for keys in layout.needed)

    return [row for row, cells in enumerate(sheet.rows(np.arange(len(sheet)))) if heads(cells)]


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class _Table:
    def __init__(self, sheet: Sheet, top: int, layout: Layout, keys: Mapping[str, Key]) -> None:
        self.sheet, self.top, self.layout, self.keys = sheet, top, layout, keys
        self.headings, *self.cells = sheet.rows(np.arange(top, len(sheet)))
        self.found = Rows()
        self.columns: dict[Column, tuple[int, str]] = {}
        for index, heading in enumerate(self.headings):
            column, unit = layout.column(heading)
            if column in self.columns:
                problem = f"has two columns for {'.'.join(column)}. Remove or rename one."
                raise FileError(sheet.at(top), problem)
            if column:
                self.columns[column] = index, unit
            elif heading:
                self._leave_out(heading)

    def _leave_out(self, heading: str) -> None:
        unused = [
            key for key in self.layout.words if (key,) not in map(self._column, self.headings)
        ]
        near = get_close_matches(Heading.of(heading).words.replace(" ", "_"), unused, 1, 0.8)
        if near and self.layout.strict:
            problem = f"the column {heading} is not known. Head it {near[0]}, or quite otherwise."
            raise FileError(self.sheet.at(self.top), problem)
        # A column with a unit may well hold a cost that is then missed.
        grave = self.layout.strict and Heading.of(heading).unit
        (self.found.cautions if grave else self.found.remarks).append(
            Phrase("The column {heading} is not used.", heading=heading)
        )

    def _column(self, heading: str) -> Column:
        return self.layout.column(heading)[0]

    def _filled(self, figures: list[int]) -> list[int]:
        """The rows that hold an item."""
        filled, name = [], self.columns["name",][0]
        for row, cells in enumerate(self.cells):
            empty = all(cells[column] in EMPTY for column in figures)
            if self.layout.strict and cells[name] and (empty or TOTALS.fullmatch(cells[name])):
                number = row + self.top + 1 + self.sheet.first_row
                self.found.remarks.append(
                    Phrase(
                        "Row {row}, “{name}”, is left out: it has no figures, or is a total.",
                        row=number,
                        name=cells[name],
                    )
                )
            elif not empty:
                filled.append(row)
        if not filled:
            raise FileError(self.sheet.at(self.top), "has no rows below its headings.")
        return filled

    def _decimal(self, figures: list[int], rows: Any) -> str:
        lists = [index for (key, *_), (index, _) in self.columns.items() if self.keys[key].many]
        bare = [[figure_in(cells[c]) for c in figures if c not in lists] for cells in self.cells]
        own = Sheet(
            self.sheet.file,
            self.sheet.name,
            columns_of(bare),
            self.sheet.separator,
            first_row=self.sheet.first_row + self.top + 1,
        )
        return decimal_mark(own, range(len(own.columns)), rows)

    def rows(self, decimal: str | None) -> Rows:
        figures = [
            i for (key, *_), (i, _) in self.columns.items() if self.keys[key].type is not str
        ]
        filled, found = self._filled(figures), self.found
        refuse_overflow(self.sheet, [self.headings], np.array(filled) + self.top + 1)
        decimal = decimal or self._decimal(figures, np.array(filled))
        for number, row in enumerate(filled):
            item: dict[str, Any] = {}
            found.items.append(item)
            where = found.places[str(number)] = str(self.sheet.at(row + self.top + 1))
            for (key, *name), (index, unit) in self.columns.items():
                path, cell = ".".join([str(number), key, *name]), self.cells[row][index]
                found.places[path] = f"{where}, column {_letters(index)}"
                if cell in EMPTY and (cell == "" or index in figures):
                    continue
                try:
                    value = value_of(cell, self.keys[key], unit, decimal)
                except ValueError as error:
                    found.faults[path] = str(error)
                    continue
                item[key] = item.get(key, {}) | {name[0]: value} if name else value
        file = Path(self.sheet.file).name
        read = Phrase("{count} rows were read from {file}.", count=len(filled), file=file)
        found.remarks.insert(0, read)
        if guess := self.sheet.guessed_encoding:
            found.remarks.append(Phrase("Its encoding was taken to be {guess}.", guess=guess))
        return found
