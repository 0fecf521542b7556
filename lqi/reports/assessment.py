"""The answer to a decision case as a note to sign."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lqi.common.assessment import Assessment, Table
from lqi.common.numbers import figure
from lqi.reports import charts, note_parts, rendering
from lqi.wording.findings import further_notes

WIDEST_TABLE, COLUMNS_IN_A_PIECE = 10, 4


def _pieces(table: Table[str]) -> Iterator[Table[str]]:
    """A table that is too wide for the page goes on below, with its leading columns again."""
    if len(table.header) <= WIDEST_TABLE:
        yield table
        return
    for start in range(table.lead, len(table.header), COLUMNS_IN_A_PIECE):
        lead, rest = slice(table.lead), slice(start, start + COLUMNS_IN_A_PIECE)
        rows = tuple(row[lead] + row[rest] for row in table.rows)
        yield replace(table, header=table.header[lead] + table.header[rest], rows=rows)


def _of_words(table: Table[str]) -> list[bool]:
    """Which columns are set to the left."""
    return [
        not any(isinstance(cell, int | float) for cell in own)
        for own in zip(*table.rows, strict=True)
    ]


def context(case: Assessment) -> dict[str, Any]:
    return {
        "case": case,
        "figure": figure,
        "charts": map(charts.curves, case.plots),
        "notes": further_notes(case),
        "tables": [(piece, _of_words(piece)) for table in case.tables for piece in _pieces(table)],
        "parts": note_parts,
    }


def write_assessment(case: Assessment, out: Path, attachments: Mapping[str, bytes]) -> Path:
    return rendering.write("assessment.html", context(case), out, rendering.Style(), attachments)
