"""The answer to a decision case as a PDF."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lqi.common.assessment import Assessment, Table
from lqi.reports import charts, rendering
from lqi.wording.findings import further_notes
from lqi.wording.numbers import figure

WIDEST_TABLE, COLUMNS_IN_A_PIECE = 9, 4


def _pieces(table: Table[str]) -> Iterator[Table[str]]:
    """A table that is too wide for the page goes on below, with its leading columns again."""
    if len(table.header) <= WIDEST_TABLE:
        yield table
        return
    for start in range(table.lead, len(table.header), COLUMNS_IN_A_PIECE):
        lead, rest = slice(table.lead), slice(start, start + COLUMNS_IN_A_PIECE)
        rows = tuple(row[lead] + row[rest] for row in table.rows)
        yield replace(table, header=table.header[lead] + table.header[rest], rows=rows)


def write_assessment(assessment: Assessment, out: Path) -> Path:
    context = {
        "case": assessment,
        "figure": figure,
        "charts": map(charts.curves, assessment.plots),
        "notes": further_notes(assessment),
        "tables": [piece for table in assessment.tables for piece in _pieces(table)],
    }
    return rendering.write("assessment.html", context, out, rendering.Style())
