"""From a document to its sheets."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lqi.common.errors import FileError, UnusedFileError
from lqi.sources.documents import LARGEST_UNPACKED, Document
from lqi.sources.tabular import limits, pc_axis
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.sheets import Sheet, columns_of, trimmed
from lqi.sources.tabular.text import text_sheet

WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"<stata_dta>": "a Stata file",
    rb"(?i)<(!doctype|html|\?xml|table)": "an HTML or XML page",
    rb'\{\s*"|\[\s*[\[{]': "JSON",
}


def open_sheets(document: Document, options: ReadOptions) -> list[Sheet]:
    opening = document.head.removeprefix(b"\xef\xbb\xbf").lstrip()
    if not opening:
        raise UnusedFileError(document.name, "is empty.")
    if opening.startswith(b"version https://git-lfs."):
        raise UnusedFileError(
            document.name, "is a Git LFS pointer, and no workbook or table. Run git lfs pull."
        )
    for pattern, kind in _OTHER_FORMATS.items():
        if re.match(pattern, opening):
            raise UnusedFileError(document.name, f"is {kind}. Save the table as CSV or xlsx.")
    if document.head.startswith(WORKBOOKS):
        sheets = _workbook(document, options.sheet)
        options.used.add("sheet")
    elif document.head.startswith(b"PAR1"):
        sheets = [_parquet(document)]
    elif pc_axis.recognises(document):
        sheets = [pc_axis.read_sheet(document, options)]
        options.used.add("encoding")
    else:
        sheets = [text_sheet(document, options)]
        options.used.update(("encoding", "separator"))
    for sheet in sheets:
        if len(sheet.columns) > limits.MOST_FILLED_COLUMNS:
            filled = sum(bool(pc.max(column).as_py()) for column in sheet.columns)
            limits.check_filled(document.name, filled)
    return [sheet for sheet in sheets if len(sheet)]


def _workbook(document: Document, wanted: str | None) -> list[Sheet]:
    """A few bytes of a workbook can claim billions of cells, and its parser aborts the process
    when memory runs out. So it gets a process of its own, with a cap."""
    worker = Path(__file__).with_name("workbook_worker.py")
    caps = [str(limits.WORKBOOK_MEMORY), str(limits.MOST_WORKBOOK_CELLS)]
    command = [sys.executable, "-P", str(worker), str(document.path), wanted or "", *caps]
    done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, check=False)
    if done.returncode:
        raise FileError(
            document.name,
            f"the workbook is damaged, or over the limit of "
            f"{limits.WORKBOOK_MEMORY >> 30} GiB of memory. Save the table again, as CSV if large.",
        )
    answer = json.loads(done.stdout)
    if "error" in answer:
        raise FileError(
            document.name,
            f"cannot be read as a workbook ({answer['error']}). "
            "Save the table again as xlsx or CSV.",
        )
    limits.check_size(document.name, answer["cells"], limits.MOST_WORKBOOK_CELLS, "workbook cells")
    if wanted and not answer["sheets"]:
        raise FileError(
            document.name,
            f"has no sheet {wanted!r}. Give --sheet one of: {', '.join(answer['names'])}.",
        )
    return [Sheet(document.name, name, columns_of(rows)) for name, rows in answer["sheets"].items()]


def _parquet(document: Document) -> Sheet:
    name = document.name
    try:
        with pq.ParquetFile(document.path) as file:
            rows, width = file.metadata.num_rows, file.metadata.num_columns
            limits.check_size(name, rows, limits.MOST_ROWS, "rows")
            limits.check_size(name, rows * width, limits.MOST_CELLS, "cells")
            headings = file.schema_arrow.names
            chunks, size = [[pa.array([heading])] for heading in headings], 0
            for batch in file.iter_batches(2**13):
                size += batch.nbytes
                limits.check_size(name, size, LARGEST_UNPACKED, "unpacked bytes")
                for parts, column in zip(chunks, batch.columns, strict=True):
                    parts.append(_as_text(column))
        columns = [pa.chunked_array(parts) for parts in chunks]
        for column in columns:
            column.validate(full=True)
    except (pa.ArrowException, OSError, ValueError) as error:
        reason = " ".join(str(error).split())
        raise FileError(name, f"cannot be read as Parquet ({reason}). Save it again.") from error
    return Sheet(name, "", list(map(trimmed, columns)), first_row=0)


def _as_text(column: pa.Array) -> pa.Array:
    text = column.cast(pa.string())
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        # The exponent marks a true number, whose point is never a thousands mark.
        return pc.replace_substring_regex(text, r"^(-?\d+\.\d+)$", r"\1e0")
    return text
