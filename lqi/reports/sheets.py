"""Writing a workbook row by row. No text ever becomes a formula or a link."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from lqi.common.atomic import replacing
from lqi.wording.findings import said

STYLES: dict[str, dict[str, Any]] = {
    "text": {"text_wrap": True},
    "title": {"bold": True, "font_size": 13, "font_color": "#14355c"},
    "label": {"bold": True, "text_wrap": True},
    "heading": {"bold": True, "text_wrap": True, "bottom": 1, "bg_color": "#eef2f7"},
}
INPUT = {"font_color": "#0000c0"}
LINE_HEIGHT, TALLEST = 15, 400


class Formula(NamedTuple):
    """`value` is shown by programs that do not recalculate."""

    text: str
    value: float | None


class Given(NamedTuple):
    """A number that formulas read, and that a checker may change."""

    value: float | None


def _number_format(value: float | None) -> str:
    size = abs(value or 0)
    if size >= 1000 or size == int(size):
        return "#,##0"
    return "0.00##" if size >= 0.01 else "0.00E+00"


class Sheet:
    def __init__(self, book: "Book", name: str, widths: Sequence[float]) -> None:
        self._book, self.name, self._widths, self.row = book, name, widths, 0
        self.cells = book.book.add_worksheet(name)
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)

    def add(self, *values: Any, style: str = "text", first: str | None = None) -> int:
        """Returns the row's number as formulas write it. `first` is its first cell's style."""
        lines = 1
        for column, value in enumerate(values):
            at = self.row, column
            if isinstance(value, Formula):
                shown = "" if value.value is None else value.value
                self.cells.write_formula(*at, value.text, self._book.number(value.value), shown)
            elif isinstance(value, Given):
                self.cells.write_number(
                    *at, value.value or 0, self._book.number(value.value, INPUT)
                )
            elif isinstance(value, int | float) and math.isfinite(value):
                self.cells.write_number(*at, value, self._book.number(value))
            elif value is not None:
                text, own = said(value)[:32_767], (first if column == 0 else None) or style
                self.cells.write_string(*at, text, self._book.style(STYLES[own]))
                width = self._widths[min(column, len(self._widths) - 1)]
                lines = max(lines, math.ceil(len(text) / width) if own != "title" else 1)
        if lines > 1:
            self.cells.set_row(self.row, min(LINE_HEIGHT * lines, TALLEST))
        self.row += 1
        return self.row


class Book:
    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self.book, self._styles = book, dict[str, Any]()

    def style(self, rules: dict[str, Any]) -> Any:
        if (key := repr(rules)) not in self._styles:
            self._styles[key] = self.book.add_format(rules | {"valign": "top"})
        return self._styles[key]

    def number(self, value: float | None, rules: dict[str, Any] | None = None) -> Any:
        return self.style({"num_format": _number_format(value)} | (rules or {}))

    def sheet(self, name: str, *widths: float) -> Sheet:
        return Sheet(self, said(name), widths)


@contextmanager
def workbook(target: Path) -> Iterator[Book]:
    with replacing(target) as path, path.open("wb") as stream, xlsxwriter.Workbook(stream) as book:
        yield Book(book)
