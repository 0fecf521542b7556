"""The answer to a decision case as a workbook."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lqi.common.assessment import Assessment
from lqi.common.language import ENGLISH, current
from lqi.common.phrases import Phrase
from lqi.reports.measure_sheets import add_measures
from lqi.reports.note_parts import LITERATURE, TRANSLATED, findings, record, title_block
from lqi.reports.sheets import Book, workbook
from lqi.wording.findings import further_notes


def _summary(book: Book, case: Assessment) -> None:
    sheet = book.sheet(Phrase("Summary"), 24, 110)
    sheet.add(case.title, style="title")
    lead = [(Phrase("Question"), case.question), (Phrase("Verdict"), case.conclusion)]
    lists = {
        Phrase("Warnings"): case.cautions,
        Phrase("Assumptions that could turn it"): case.assumptions,
        Phrase("Notes"): further_notes(case),
    }
    listed = [
        (None if i else label, text) for label, own in lists.items() for i, text in enumerate(own)
    ]
    for label, text in (*title_block(case), *lead, *findings(case), *listed):
        if text:
            sheet.add(label, text, first="label")
    if current().code != ENGLISH:
        sheet.add(None, TRANSLATED)


def _results(book: Book, case: Assessment) -> None:
    widest = max((len(table.header) for table in case.tables), default=1)
    sheet = book.sheet(Phrase("Results"), 36, *[20] * widest)
    for table in case.tables:
        sheet.add(table.title, style="title")
        sheet.add(*table.header, style="heading")
        for row in table.rows:
            sheet.add(*row)
        sheet.add()


def _steps(book: Book, case: Assessment) -> None:
    sheet = book.sheet(Phrase("Steps"), 52, 18, 20, 60, 36)
    header = (
        Phrase("Quantity"),
        Phrase("Value"),
        Phrase("Unit"),
        Phrase("Formula"),
        Phrase("Reference"),
    )
    sheet.add(*header, style="heading")
    for step in case.steps:
        sheet.add(step.label, step.value, step.unit, step.formula, step.reference)


def _inputs(book: Book, case: Assessment) -> None:
    sheet = book.sheet(Phrase("Inputs"), 28, 26, 70, 16)
    sheet.add(Phrase("Table"), Phrase("Key"), Phrase("Value"), Phrase("Source"), style="heading")
    for table in case.inputs:
        for origin, keys in ((Phrase("given"), table.given), (Phrase("default"), table.defaults)):
            for key in keys:
                name, _, value = key.partition(" = ")
                sheet.add(table.table, name, value, origin)


def _sources(book: Book, case: Assessment) -> None:
    sheet = book.sheet(Phrase("Sources"), 130)
    for line in (*record(case), *case.basis, *case.credits, *LITERATURE):
        sheet.add(line)


def write_workbook(case: Assessment, out: Path) -> Path:
    with workbook(out) as book:
        _summary(book, case)
        if "measures" in case.results:
            add_measures(book, case.results)
        for part in (_results, _steps, _inputs, _sources)[not case.tables :]:
            part(book, case)
    return out


def write_blank(out: Path, name: str, rows: Sequence[Sequence[Any]]) -> None:
    """A table to fill in, with its headings and some examples."""
    with workbook(out) as book:
        sheet = book.sheet(name, 28, 22, *[15] * len(rows[0]))
        sheet.add(*rows[0], style="heading")
        for row in rows[1:]:
            sheet.add(*row)
        sheet.cells.freeze_panes(1, 1)
