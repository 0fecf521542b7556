"""An export of the IMF's DataMapper, whose last line dates its forecasts."""

import re
from collections.abc import Iterable

import pyarrow.compute as pc

from lqi.common.errors import FileError, UnusedFileError
from lqi.sources.dataset import Dataset
from lqi.sources.declared import reading
from lqi.sources.documents import Document
from lqi.sources.publishers import catalogue
from lqi.sources.tabular.files import WORKBOOKS
from lqi.sources.tabular.sheets import Sheet

# An export of all countries has a quarter of this. Larger workbooks are not opened twice.
_LARGEST = 2**20


def first_forecast(lines: Iterable[str]) -> int | None:
    """The year of the export, which is not over."""
    marks = (re.fullmatch(r"© ?IMF, (\d{4})", line) for line in lines)
    return next((int(mark[1]) for mark in marks if mark), None)


def _export(document: Document) -> tuple[Sheet, int] | None:
    if not document.head.startswith(WORKBOOKS) or document.path.stat().st_size > _LARGEST:
        return None
    try:
        sheet = reading.sheet_of(document, catalogue.forms("imf")[0].layout)
    except FileError:
        return None
    year = first_forecast(sheet.columns[0][-3:].to_pylist())
    return (sheet, year) if year else None


def recognises(document: Document) -> bool:
    return _export(document) is not None


def read(document: Document) -> Dataset:
    found, [(_, layout)] = _export(document), catalogue.forms("imf")
    assert found is not None
    sheet, year = found
    try:
        dataset = reading.read(sheet, layout, catalogue.countries, "imf")
    except UnusedFileError as error:
        problem = f"the IMF's {sheet.columns[0][0].as_py()[:80]!r} is not used."
        raise UnusedFileError(document.name, problem) from error
    rows = dataset.economy.filter(pc.field("year") < year)
    # Until April an export is of October's Outlook, in which the year before is a forecast too.
    imputed = rows.schema.get_field_index("imputed")
    rows = rows.set_column(imputed, "imputed", pc.equal(rows["year"], year - 1))
    if not len(rows):
        raise UnusedFileError(document.name, f"has only forecasts, from {year}.")
    note = f"The IMF's forecasts, from {year}, are left out. {year - 1} counts as imputed."
    return Dataset(economy=rows, notes=[note])
