"""Rows as Parquet, CSV or xlsx files, with the credits that must go with them."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter

from lqi.common import spreadsheet
from lqi.common.atomic import replacing
from lqi.common.errors import LqiError
from lqi.sql import schema

NUMBERS = (int, float, Decimal)
SHEET_ROWS, CELL_CHARACTERS = 1_048_575, 32_767


def _records(rows: pa.Table) -> Iterator[Sequence[object]]:
    for batch in rows.to_batches(10_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def column_notes(names: Sequence[str]) -> list[tuple[str, str, str]]:
    """The name, unit and meaning of each column that the dictionary knows."""
    meanings = schema.column_meanings()
    entries = ((name, meanings.get(f".{name}")) for name in names)
    return [(name, entry["unit"], entry["meaning"]) for name, entry in entries if entry]


def write_parquet(rows: pa.Table, target: Path, credits: Sequence[str]) -> None:
    with replacing(target) as path:
        pq.write_table(rows.replace_schema_metadata({"credits": "\n".join(credits)}), path)


def write_csv(rows: pa.Table, target: Path, credits: Sequence[str]) -> None:
    """The credits go in a file beside it, since lines of text would upset programs that read it."""
    with replacing(target) as path, path.open("w", encoding="utf-8", newline="") as stream:
        spreadsheet.write_csv(stream, rows.column_names, _records(rows))
    with replacing(target.with_suffix(".credits.txt")) as path:
        columns = [
            f"{name} [{unit}]: {meaning}" for name, unit, meaning in column_notes(rows.column_names)
        ]
        path.write_text("".join(f"{line}\n" for line in (*credits, "", *columns)), encoding="utf-8")


def write_xlsx(rows: pa.Table, target: Path, credits: Sequence[str]) -> None:
    if len(rows) > SHEET_ROWS:
        raise LqiError(
            f"A sheet holds {SHEET_ROWS:,} rows, not {len(rows):,}. Write .parquet or .csv."
        )
    with (
        replacing(target) as path,
        path.open("wb") as stream,
        xlsxwriter.Workbook(stream, {"constant_memory": True}) as book,
    ):
        sheet, bold = book.add_worksheet("data"), book.add_format({"bold": True})
        sources = book.add_worksheet("credits")
        sources.set_column(0, 0, 120, book.add_format({"text_wrap": True}))
        for row, line in enumerate(credits):
            sources.write_string(row, 0, line)
        meanings = book.add_worksheet("columns")
        for column, width in enumerate((28, 30, 110)):
            meanings.set_column(column, column, width)
        for row, note in enumerate(
            [("column", "unit", "meaning"), *column_notes(rows.column_names)]
        ):
            for column, text in enumerate(note):
                meanings.write_string(row, column, text, None if row else bold)
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(rows.column_names):
            sheet.set_column(column, column, max(len(name) + 2, 12))
            sheet.write_string(0, column, name, bold)
        # The typed calls never guess, as write() does, that a text is a formula or a link.
        for row, record in enumerate(_records(rows), 1):
            for column, value in enumerate(record):
                if isinstance(value, bool):
                    sheet.write_boolean(row, column, value)
                elif isinstance(value, NUMBERS) and math.isfinite(value):
                    sheet.write_number(row, column, value)
                elif value is not None and sheet.write_string(
                    row, column, str(spreadsheet.flat(value))
                ):
                    raise LqiError(
                        f"Row {row} has a text of over {CELL_CHARACTERS:,} characters. Write .csv."
                    )
