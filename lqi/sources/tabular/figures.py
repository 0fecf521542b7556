"""Numbers in any usual notation."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lqi.common.errors import FileError
from lqi.common.notation import SPACES, notation
from lqi.sources.tabular.sheets import Indices, Mask, Sheet

DASHES = ["-", "–", "—", "−"]
_MISSING = (
    r"(?i)^([-–—−.…:*/x?_]*|: ?[a-z]{1,3}|n\.?/?[adp]\.?|nan|null|none|#n/a|\(x\)|no data"
    r"|not (applic|avail)able)$"
)
# Status letters, footnote marks, and the brackets around an uncertain figure.
_FLAGS = r"( *[bdefprsu]{1,3}| [A-F]|\*+|[¹²³†]| ?\[[^\]]*\]| ?\([a-z]\))$"
_FIGURE = rf"^[-+−]?[.,]?\d[\d.,{SPACES}]*([eE][-+]?\d+)?( ?[%‰])?({_FLAGS}|$)"
_SAMPLE = 400


def _matches(texts: pa.ChunkedArray, pattern: str) -> Mask:
    return pc.match_substring_regex(texts, pattern).to_numpy()


def are_figures(texts: pa.ChunkedArray) -> Mask:
    return _matches(texts, _FIGURE)


def are_missing(texts: pa.ChunkedArray) -> Mask:
    return _matches(texts, _MISSING)


def refuse_overflow(sheet: Sheet, header: list[list[str]], rows: Indices) -> None:
    """A comma or a space inside a number splits it, and pushes the row past its headings."""
    headed = [column for row in header for column, cell in enumerate(row) if cell]
    if not headed or sheet.separator not in (",", " "):
        return
    for column in range(max(headed) + 1, len(sheet.columns)):
        if (beyond := are_figures(sheet.take(column, rows))).any():
            raise FileError(
                sheet.at(rows[beyond.argmax()]),
                "has more figures than there are headings. "
                "Remove any separator from inside its numbers, or add the missing heading.",
            )


def thinned(rows: Indices, count: int = _SAMPLE) -> Indices:
    """A fixed sample of the rows. Even steps could meet the same age in every table."""
    if len(rows) <= count:
        return rows
    return rows[np.unique(np.random.default_rng(0).integers(len(rows), size=count))]


def _bare(texts: pa.ChunkedArray) -> pa.ChunkedArray:
    plain = pc.replace_substring_regex(texts, rf"{_FLAGS}| ?[%‰]$", "")
    return pc.replace_substring(plain, "−", "-")


def decimal_mark(sheet: Sheet, columns: Sequence[int], rows: Indices) -> str:
    """The mark under which more of the figures make sense."""
    sample = thinned(rows)
    chunks = [chunk for column in columns for chunk in sheet.take(column, sample).chunks]
    texts = _bare(pa.chunked_array(chunks, pa.string()))
    point, comma = _matches(texts, notation(".")), _matches(texts, notation(","))
    only_point, only_comma = (point & ~comma).sum(), (comma & ~point).sum()
    if only_point or only_comma:
        return "." if only_point >= only_comma else ","
    unclear = point & _matches(texts, r"^[^eE]*[.,][^eE]*$")
    if not unclear.any():
        return "."
    example = texts[int(unclear.argmax())].as_py()
    mark, other = (".", ",") if "." in example else (",", ".")
    # Every such figure has three digits after its mark, as in 99.547.
    small = _matches(texts, r"^[1-9]\d{0,2}$").any() and not _matches(texts, r"^\d{4,}$").any()
    if (small and unclear.sum() >= 10) or _matches(texts, r"^100[.,]000$").any():
        return other
    if sheet.separator == "," or (mark == "." and sheet.separator != ";"):
        return "."
    raise FileError(
        sheet.at(sample[unclear.argmax() % len(sample)]),
        f"{example} may hold a decimal mark or "
        f"a thousands mark. Give --decimal {mark} for the first, or --decimal {other}",
    )


def read_figures(sheet: Sheet, column: int, rows: Indices, decimal: str) -> NDArray[np.float64]:
    """The values, NaN where missing. A percent or per-mille sign is applied."""
    texts = sheet.take(column, rows)
    if decimal == ".":
        with suppress(pa.ArrowInvalid):
            # With None in its place, PyArrow 17 fills a sliced column from the wrong memory.
            values = pc.if_else(pc.equal(texts, ""), "nan", texts).cast(pa.float64()).to_numpy()
            if not np.isinf(values).any():
                return values.copy()
    bare = _bare(texts)
    sound = _matches(bare, notation(decimal))
    exponent = _matches(bare, "[eE]")
    marks = f"[{',' if decimal == '.' else '.'}{SPACES}]"
    digits = pc.if_else(exponent, bare, pc.replace_substring_regex(bare, marks, ""))
    digits = pc.if_else(sound, pc.replace_substring(digits, ",", "."), None)
    values = digits.cast(pa.float64()).to_numpy()
    wrong = (~sound & ~are_missing(texts)) | np.isinf(values)
    # A slip does not repeat itself. The same words in several cells mean that there is no figure.
    worded = wrong & ~_matches(texts, r"\d")
    for phrase, count in Counter(texts.filter(worded).to_pylist()).items():
        if count > 1:
            wrong &= ~pc.equal(texts, phrase).to_numpy()
            sheet.notes.append(f"{phrase[:40]!r} is taken for a missing figure.")
    if wrong.any():
        first, other = int(wrong.argmax()), "," if decimal == "." else "."
        remedy = f", or give --decimal {other}" * bool(_matches(bare, notation(other))[wrong].all())
        raise FileError(
            sheet.at(rows[first]).at(f"column {column + 1}"),
            f"{texts[first].as_py()[:40]!r} is not a "
            f"number with the decimal mark {decimal!r}. Correct it{remedy}."
            + sheet.also(rows[wrong]),
        )
    return values / np.where(_matches(texts, "%"), 100, np.where(_matches(texts, "‰"), 1000, 1))
