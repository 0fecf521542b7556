"""PC-Axis, the format of the Nordic, Swiss and Spanish offices: a cube, as a long table."""

import math
import re

import numpy as np
import pyarrow as pa

from lqi.common.errors import FileError
from lqi.sources.documents import Document
from lqi.sources.tabular import limits
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.sheets import Sheet, trimmed
from lqi.sources.tabular.text import guess_encoding

_STATEMENT = re.compile(r'\s*((?:"[^"]*+"|[^="])++)=((?:"[^"]*+"|[^;"])*+);')
_START = re.compile(
    rb"(\xef\xbb\xbf)?\s*(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGE|MATRIX|DECIMALS) ?="
)
_LARGEST = 2**28


def recognises(document: Document) -> bool:
    return bool(_START.match(document.head))


def _strings(value: str) -> list[str]:
    """A long text goes on in a new pair of quotes, with no comma between."""
    items = re.findall(r'"[^"]*"(?:\s*"[^"]*")*', value)
    return ["".join(re.findall(r'"([^"]*)"', item)) for item in items]


def _text(document: Document, options: ReadOptions) -> str:
    limits.check_size(document.name, document.path.stat().st_size, _LARGEST, "bytes of PC-Axis")
    encoding = guess_encoding(document)
    # Many files name a code page and are UTF-8 all the same.
    if encoding != "utf-8" and (named := re.search(rb'CODEPAGE="([\w-]+)"', document.head)):
        encoding = named[1].decode()
    try:
        return document.path.read_text(options.encoding or encoding).lstrip("\ufeff")
    except (UnicodeError, LookupError) as error:
        raise FileError(document.name, "is not in the encoding tried. Give --encoding.") from error


def read_sheet(document: Document, options: ReadOptions) -> Sheet:
    text, about, at = _text(document, options), {}, 0
    while (found := _STATEMENT.match(text, at)) and found[1].strip() != "DATA":
        about[re.sub(r'"\s*[\r\n]\s*"', "", found[1].strip())], at = _strings(found[2]), found.end()
    # A file in several languages has each keyword again, as in STUB[en].
    language = "[en]" if "STUB[en]" in about or "HEADING[en]" in about else ""

    def stated(keyword: str, name: str = "") -> list[str]:
        subject = f'("{name}")' * bool(name)
        return about.get(f"{keyword}{language}{subject}") or about.get(keyword + subject, [])

    names = [*stated("STUB"), *stated("HEADING")]
    labels = [stated("VALUES", name) for name in names]
    if any(keyword.startswith("KEYS") for keyword in about):
        raise FileError(document.name, "is PC-Axis with KEYS, which is not read. Save it as CSV.")
    figures = re.findall(r'"[^"]*"|[^\s,;"]+', text[at:].partition("=")[2])
    count = math.prod(map(len, labels))
    if not names or count != len(figures) or not count:
        raise FileError(
            document.name,
            f"is PC-Axis with {len(figures):,} figures for {count:,} cells. Download it again.",
        )
    limits.check_size(document.name, count, limits.MOST_ROWS, "rows")
    titles = [*(stated("TITLE") or stated("CONTENTS"))[:1], *stated("UNITS")[:1]]
    above = [""] * len(titles)
    columns = []
    for number, (name, own) in enumerate(zip(names, labels, strict=True)):
        codes = np.arange(count) // math.prod(map(len, labels[number + 1 :])) % len(own)
        # Each content has its own unit. With several, the file's general one is only the first's.
        units = [stated("UNITS", label)[:1] for label in own]
        if any(units):
            own = [", ".join([label, *unit]) for label, unit in zip(own, units, strict=True)]
            titles[1:] = [""] * len(titles[1:])
        columns.append([pa.array([*above, name]), pa.array(own).take(codes)])
    columns[0][0] = pa.array([*titles, names[0]])
    # The exponent marks a true number, whose point is never a thousands mark.
    numbers = [
        f"{figure}e0" if re.fullmatch(r"-?\d*\.\d+", figure) else figure for figure in figures
    ]
    columns.append([pa.array([*above, "value"]), pa.array(numbers)])
    return Sheet(document.name, "", [trimmed(pa.chunked_array(column)) for column in columns])
