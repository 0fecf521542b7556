"""The Groningen data sets: one row for each country and year, as CSV, Excel or Stata."""

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from lqi.sources.documents import Document
from lqi.sources.publishers import parsing

_KEY = {"countrycode", "year"}
_STATA, _WORKBOOK = b"<stata_dta>", b"PK\x03\x04"


def has_columns(document: Document, sheet: str, columns: set[str]) -> bool:
    if document.head.startswith(_STATA):
        return all(f"{name}\0".encode() in document.head for name in _KEY | columns)
    if not document.head.startswith(_WORKBOOK):
        return any(set(row) >= _KEY | columns for row in parsing.head_rows(document)[:1])
    try:
        return any(set(row) >= _KEY | columns for row in sheet_rows(document, sheet, rows=1))
    except CalamineError:
        return False


def read_panel(
    document: Document, sheet: str, columns: list[str], labels: tuple[str, ...] = ()
) -> pd.DataFrame:
    """`country`, `year`, `columns` as numbers and `labels` as they are; NaN where lacking."""
    cells = _cells(document, sheet)
    if cells.empty:
        raise parsing.damaged(document, "has a header but no rows")
    cells = cells.loc[:, ~cells.columns.duplicated()].reindex(columns=[*_KEY, *columns, *labels])
    codes = cells["countrycode"].astype(str).str.strip()
    return pd.DataFrame(
        {"country": codes, "year": parsing.years(document, cells["year"])}
        | {name: parsing.numbers(document, cells[name]) for name in columns}
        | {name: cells[name] for name in labels}
    )


def _cells(document: Document, sheet: str) -> pd.DataFrame:
    if document.head.startswith(_STATA):
        try:
            frame = pd.read_stata(document.path, convert_categoricals=False, compression=None)
        except Exception as error:  # pandas has no error of its own for a bad header
            raise parsing.damaged(document, "the Stata file is cut off or damaged") from error
        return frame.set_axis(frame.index + 1)
    if document.head.startswith(_WORKBOOK):
        header, *body = sheet_rows(document, sheet)
        frame = pd.DataFrame(body, columns=header, index=range(2, len(body) + 2), dtype=object)
        return frame[frame.ne("").any(axis="columns")]
    rows = parsing.csv_rows(document)
    return parsing.table(document, next(rows)[1], rows)


def sheet_rows(document: Document, name: str, rows: int | None = None) -> list[list]:
    """No rows if the file is no workbook, or lacks the sheet."""
    if not document.head.startswith(_WORKBOOK):
        return []
    with document.path.open("rb") as stream:
        workbook = CalamineWorkbook.from_filelike(stream)
        if name not in workbook.sheet_names:
            return []
        return workbook.get_sheet_by_name(name).to_python(nrows=rows)
