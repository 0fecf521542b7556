"""Text files: their encoding, their separator and their cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import charset_normalizer
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from lqi.common.errors import FileError, Location, LqiError, UnusedFileError
from lqi.sources.documents import Document
from lqi.sources.tabular import limits
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.sheets import Sheet, columns_of, trimmed
from lqi.sources.tabular.spaced import spaced_rows
from lqi.sources.tabular.words import is_known

_BLOCK = 2**22
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_SCRIPTS = ("cp1251", "cp932", "cp949", "gb18030", "big5", "cp1253", "koi8_r")
_CODE_PAGES = ("cp1252", "cp1250", *_OTHER_SCRIPTS, "cp1254", "cp1257", "mac_roman", "cp850")
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " "}
_NUMBER = re.compile(r"-?\d[\d.,]*(?<![.,])([eE][-+]?\d+)?")


def text_sheet(document: Document, options: ReadOptions) -> Sheet:
    encoding = options.encoding or guess_encoding(document)
    try:
        opening = document.head.decode(encoding, errors="ignore").lstrip("\ufeff")
    except (LookupError, ValueError) as error:
        raise LqiError(
            f"--encoding {encoding}: is not known. Give one such as utf-8 or cp1250."
        ) from error
    if sum(opening.count(chr(control)) for control in range(9)) > len(opening) / 100:
        raise UnusedFileError(document.name, "is not text, a workbook or Parquet.")
    separator = _SEPARATORS.get(options.separator or "", options.separator) or _separator(opening)
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
        raise LqiError(f"--separator {separator!r}: give one character, tab or space.")
    try:
        _check_size(document, encoding, separator)
        columns = _columns(document, encoding, separator)
    except UnicodeError as error:
        raise FileError(
            document.name,
            f"is not {encoding} text throughout. Save it as UTF-8, or give --encoding.",
        ) from error
    name = {"\t": "tabs", " ": "spaces"}.get(separator, repr(separator))
    guessed = None if options.encoding or "utf" in encoding else encoding
    doubt = " (a guess; see --encoding)" * bool(guessed)
    usual = (encoding, separator) == ("utf-8", ",")
    notes = [] if usual else [f"Text in {encoding}{doubt}, separated by {name}."]
    if re.match(r'"?(DATAFLOW|STRUCTURE)\b', opening):
        # SDMX can follow each code with its label, as in `NL:Netherlands`.
        columns[1:] = [
            pc.replace_substring_regex(c, r"^([\w-]+): ?\S.*", r"\1") for c in columns[1:]
        ]
    columns = _with_keys_split(columns)
    return Sheet(document.name, "", columns, separator, notes, guessed_encoding=guessed)


def guess_encoding(document: Document) -> str:
    head = document.head
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    decoder = codecs.getincrementaldecoder("utf-8")()
    with document.path.open("rb") as stream:
        while block := stream.read(_BLOCK):
            try:
                decoder.decode(block)
            except UnicodeDecodeError as error:
                start = block.rfind(b"\n", 0, error.start) + 1
                return _code_page(block[max(start - 2**13, 0) :][: 2**15 + error.start - start])
    return "utf-8"


def _code_page(sample: bytes) -> str:
    """Labels that we know tell more than the statistics of a table's few letters."""
    whole_lines = sample.splitlines()[:-1] if len(sample) >= 2**15 else sample.splitlines()
    cells = re.split(rb'[,;\t"\n]', b"\n".join(whole_lines))
    foreign = sorted({cell for cell in cells if not cell.isascii()})[:200]
    as_utf8 = b" ".join(foreign).decode(errors="replace")
    if sum("\x7f" < c < "\ufffd" for c in as_utf8) > 3 * as_utf8.count("\ufffd"):
        return "utf-8"
    known: dict[str, int] = {}
    for encoding in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            known[encoding] = sum(is_known(cell.decode(encoding)) for cell in foreign)
    best = [encoding for encoding, count in known.items() if count == max(known.values())]
    # Accents come singly or in pairs. Longer runs of high bytes are another script.
    if len(best) > 1 and any(
        re.search(rb"[\x80-\xff]{3}|[\x81-\x83].[\x81-\x83]", c) for c in foreign
    ):
        scripts = [encoding for encoding in best if encoding in _OTHER_SCRIPTS]
        guess = charset_normalizer.from_bytes(b" ".join(foreign * 20), cp_isolation=scripts).best()
        return guess.encoding if guess else best[0]
    return best[0]


def _separator(opening: str) -> str:
    if declared := re.match(r'"?sep=(.)"?\s', opening):
        return declared[1]
    # A mark that the headings lack is part of a name, if commas part every line alike.
    top = re.sub(r'"[^"]*"', "0", opening).splitlines()[:50]
    commas = {line.count(",") for line in top if line}
    if len(commas) == 1 and min(commas) > 1 and not re.search(r"[\t;|]|\d,\d", top[0]):
        return ","
    lines = [line for line in opening.splitlines() if re.search(r"\d", line)]
    lines = [line[:2000] for line in lines[:: len(lines) // 200 + 1]]
    unquoted = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in lines]
    held = Counter(mark for line in unquoted for mark in "\t;|" if mark in line.strip("\t"))
    for mark, count in held.most_common(1):
        # A short table among notes has its mark many times in a few lines.
        if count > len(lines) / 2 or (count > 1 and "".join(unquoted).count(mark) > 10 * count):
            padded = mark == "\t" and sum(bool(re.search(r"\d  +\d", x)) for x in unquoted)
            return " " if padded > len(lines) / 2 else mark

    def numbers(mark: str | None) -> int:
        cells = (cell.strip() for line in unquoted for cell in line.split(mark))
        return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)

    # In "0 0,01 100000" the commas are decimal marks; in "1 to 4 years,0.01" they separate.
    glued = sum(bool(re.search(r"[^\d],|,[^\d]|\.\d+,|,\d+[.,]", line)) for line in unquoted)
    return "," if glued > len(lines) / 2 or numbers(",") >= numbers(None) else " "


def _blocks(document: Document, encoding: str) -> Iterator[str]:
    """Runs of whole lines, not cut inside a quoted cell. The first is short: it holds the titles,
    whose uneven rows need the slower parser."""
    size = 2**16
    with document.path.open(encoding=encoding) as stream:
        while block := stream.read(size):
            rest = stream.readline(limits.LONGEST_LINE + 1)
            limits.check_size(document.name, len(rest), limits.LONGEST_LINE, "characters a line")
            block += rest
            open_quote = block.count('"') % 2
            for _ in range(100):
                if open_quote:
                    block += (line := stream.readline(limits.LONGEST_LINE))
                    open_quote ^= line.count('"') % 2
            yield block.replace("\ufeff", "").replace("\0", "")
            size = _BLOCK


def _check_size(document: Document, encoding: str, separator: str) -> None:
    """Count before anything is kept in memory."""
    rows = cells = 0
    most_rows = limits.MOST_ROWS // (10 if separator == " " else 1)
    for block in _blocks(document, encoding):
        rows += block.count("\n")
        cells += block.count(separator) if separator != " " else 0
        limits.check_size(document.name, rows, most_rows, "rows")
        limits.check_size(document.name, rows + cells, limits.MOST_CELLS, "cells")


def _columns(document: Document, encoding: str, separator: str) -> list[pa.ChunkedArray]:
    parts: list[list[pa.ChunkedArray]] = []
    rows = width = 0
    for block in _blocks(document, encoding):
        part = _even_columns(block, separator) if parts and separator != " " else None
        if part is None:
            cells = _uneven_rows(document, block, separator, rows)
            width = max(width, *map(len, cells), 1)
            limits.check_filled(document.name, max((sum(map(bool, r)) for r in cells), default=0))
            limits.check_size(document.name, width, limits.MOST_COLUMNS, "columns")
            limits.check_size(document.name, len(cells) * width, limits.MOST_CELLS // 10, "cells")
            part = columns_of([row or [""] for row in cells] or [[""]])
        rows, width = rows + len(part[0]), max(width, len(part))
        limits.check_size(document.name, rows * width, limits.MOST_CELLS, "cells")
        parts.append(part)
    return [
        pa.chunked_array(
            part[column].combine_chunks() if column < len(part) else pa.repeat("", len(part[0]))
            for part in parts
        )
        for column in range(width)
    ]


def _even_columns(block: str, separator: str) -> list[pa.ChunkedArray] | None:
    first_line = block[: block.find("\n")]
    names = [f"f{column}" for column in range(first_line.count(separator) + 1)]
    if len(names) > limits.MOST_COLUMNS or f'{separator} "' in first_line:
        return None
    try:
        table = pyarrow.csv.read_csv(
            io.BytesIO(block.encode()),
            pyarrow.csv.ReadOptions(autogenerate_column_names=True, block_size=8 * _BLOCK),
            pyarrow.csv.ParseOptions(
                delimiter=separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [trimmed(column) for column in table.columns]


def _uneven_rows(document: Document, block: str, separator: str, above: int) -> list[list[str]]:
    if separator == " ":
        return spaced_rows(block.removesuffix("\n").split("\n"))
    reader = csv.reader(io.StringIO(block), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            if any(cell.count("\n") > 60 for cell in row):
                raise csv.Error("a quotation mark is not closed")
            rows.append(row)
    except csv.Error as error:
        raise FileError(
            Location(document.name, f"row {above + len(rows) + 1}"),
            f"is damaged ({error}). Save it again.",
        ) from error
    return rows


def _with_keys_split(columns: list[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
    """Eurostat's TSV joins its keys by commas, under a heading such as `sex,age,geo\\time`."""
    keys, mark, _ = columns[0][0].as_py().partition("\\") if columns else ("", "", "")
    if not mark or not re.fullmatch(r"\w+(,\w+)+", keys):
        return columns
    split = [key.split(",")[: keys.count(",") + 1] for key in [keys, *columns[0][1:].to_pylist()]]
    return [*columns_of(split), *columns[1:]]
