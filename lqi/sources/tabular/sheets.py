"""A grid of text, whatever kind of file it came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lqi.common.errors import FileError, Location, UnusedFileError

Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5E)}
_READ_AS = "The columns were read as:"
_PADDING = " \t\r\n\"'\u00a0\u202f\u2009\u3000\ufeff\u200b\x1a"


class Labels(NamedTuple):
    """A column of few distinct texts, so that each is interpreted only once."""

    codes: Indices
    names: list[str]

    @classmethod
    def of(cls, texts: pa.ChunkedArray | Sequence[str]) -> "Labels":
        column = texts if isinstance(texts, pa.ChunkedArray) else pa.chunked_array([texts], "str")
        names = column.unique()
        return cls(pc.index_in(column, names).to_numpy(), names.to_pylist())

    def map(self, meaning: Callable[[str], str]) -> "Labels":
        return Labels.of([meaning(name) for name in self.names]).take(self.codes)

    def take(self, rows: Indices) -> "Labels":
        return Labels(self.codes[rows], self.names)

    def test(self, holds: Callable[[str], object]) -> Mask:
        return np.array([bool(holds(name)) for name in self.names], bool)[self.codes]

    def otherwise(self, other: "Labels") -> "Labels":
        both = Labels.of([*self.names, *other.names])
        return both.take(np.where(self.test(bool), self.codes, other.codes + len(self.names)))

    def present(self) -> list[str]:
        used = np.bincount(self.codes, minlength=len(self.names))
        return [name for name, count in zip(self.names, used, strict=True) if count and name]

    def filled_down(self, breaks: Mask | None = None) -> "Labels":
        """Repeat labels that are printed only where they change, but not past any of `breaks`."""
        given = self.test(bool)
        if given.all() or (given[1:] & (self.codes[1:] == self.codes[:-1])).any():
            return self
        starts = given if breaks is None else given | breaks
        return self.take(np.maximum.accumulate(np.where(starts, np.arange(len(given)), 0)))


@dataclass
class Sheet:
    """`first_row` is the number by which the user knows the top row.

    `parent` is the country whose regions the places are. `reading` says what each column gave.
    """

    file: str
    name: str
    columns: list[pa.ChunkedArray]
    separator: str | None = None
    notes: list[str] = field(default_factory=list)
    first_row: int = 1
    parent: str | None = None
    reading: dict[int, str] = field(default_factory=dict)
    guessed_encoding: str | None = None

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    @property
    def title(self) -> Location:
        return Location(self.file, self.name and f"sheet {self.name}")

    def at(self, row: int | np.integer) -> Location:
        return self.title.at(f"row {row + self.first_row}")

    def also(self, rows: Iterable[int | np.integer]) -> str:
        """A sentence on the faulty rows after the first, so that all can be mended at once."""
        others = [str(row + self.first_row) for row in sorted({int(row) for row in rows})[1:]]
        return f" The same holds for row{'s' * (len(others) > 1)} {listing(others, 30)}." * bool(
            others
        )

    def take(self, column: int, rows: Indices) -> pa.ChunkedArray:
        if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
            return self.columns[column][rows[0] : rows[-1] + 1]
        return self.columns[column].take(rows)

    def rows(self, rows: Indices) -> list[list[str]]:
        columns = (self.take(column, rows).to_pylist() for column in range(len(self.columns)))
        return [list(row) for row in zip(*columns, strict=True)]


@contextmanager
def explaining(sheets: Sequence[Sheet]) -> Iterator[None]:
    """Add to a refusal how the columns were read, since the fault is so often there."""
    try:
        yield
    except FileError as error:
        read = [sheet for sheet in sheets if sheet.reading]
        if isinstance(error, UnusedFileError) or not read or _READ_AS in error.problem:
            raise
        named = [sheet for sheet in read if error.where.within.startswith(f"sheet {sheet.name},")]
        columns = [text for _, text in sorted((named or read)[0].reading.items())]
        rest = f"; and {len(columns) - 15} more" * (len(columns) > 15)
        problem = f"{error.problem}\n{_READ_AS} {'; '.join(columns[:15])}{rest}."
        raise FileError(error.where, problem, error.on_disk) from error


def listing(labels: Iterable[str], most: int = 12) -> str:
    """For a message, on one line."""
    listed = [label[:60] if label.isprintable() else repr(label[:60]) for label in labels]
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def trimmed(column: pa.Array | pa.ChunkedArray) -> pa.ChunkedArray:
    text = pc.utf8_trim(column.cast(pa.string()).fill_null(""), _PADDING)
    if not pc.all(pc.string_is_ascii(text), min_count=0).as_py():
        distinct = text.unique()
        usual = [normalize("NFC", cell).translate(_FULL_WIDTH) for cell in distinct.to_pylist()]
        text = pa.array(usual, pa.string()).take(pc.index_in(text, distinct))
    return text if isinstance(text, pa.ChunkedArray) else pa.chunked_array([text])


def columns_of(rows: Sequence[Sequence[str]]) -> list[pa.ChunkedArray]:
    return [trimmed(pa.array(column, pa.string())) for column in zip_longest(*rows, fillvalue="")]
