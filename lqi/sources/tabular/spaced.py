"""Text whose columns are lined up with spaces."""

import re
from collections import Counter

from lqi.sources.tabular.words import sex_of

_WORD = re.compile(
    r'"[^"]*"'
    r"|(?:under |less than |[<>≥] )?\d+(?: ?[-–] ?\d+(?![\d.,])| to \d+)?"
    r"(?: (?:years?|jahre?|ans?|años?))?(?: (?:and|or|und|et|y) [^\W\d]+| \+)?(?!\S)"
    r"|both sexes|age group|\S+",
    re.IGNORECASE,
)
_PHRASE = re.compile(r"\S+(?: \S+)*")
_FIGURE = re.compile(r"[-+]?[\d.,]*\d[\d.,]*([eE][-+]?\d+)?|\.+|-")


def spaced_rows(lines: list[str]) -> list[list[str]]:
    """A row for each line. A title stays whole, in the first column."""
    lines = [line.replace("\t", "  ") for line in lines]
    words = [_WORD.findall(line) for line in lines]
    is_data = [_holds_figures(row) for row in words]
    if not any(is_data):
        return [[line] for line in lines]
    data = [row for row, figures in enumerate(is_data) if figures]
    # Where single spaces stand inside names and numbers, only wider gaps give even rows.
    sample = data[:: len(data) // 500 + 1]
    by_word = Counter(len(words[row]) for row in sample).most_common(1)[0]
    by_phrase = Counter(len(_PHRASE.findall(lines[row])) for row in sample).most_common(1)[0]
    wide = by_phrase[0] > 1 and by_phrase[1] >= by_word[1]
    cell, width = (_PHRASE, by_phrase[0]) if wide else (_WORD, by_word[0])

    rows: list[list[str]] = []
    model, above_data = "", False
    for line, row, figures in zip(lines[::-1], words[::-1], is_data[::-1], strict=True):
        if figures:
            cells = _PHRASE.findall(line) if wide else row
            model = line if len(cells) == width else model
            # A blank cell would shift the rest of its row, so such a row is read by position.
            rows.append(cells if len(cells) >= width else _by_position(line, cell, model, cell))
        else:
            rows.append(_heading(line, row, width, above_data, model, cell))
        if re.search(r"\w", line):
            above_data = figures or (above_data and len(rows[-1]) == 1)
    return rows[::-1]


def _holds_figures(words: list[str]) -> bool:
    return (
        len(words) > 1
        and bool(_FIGURE.fullmatch(words[-1]))
        and (2 * sum(word[-1].isdigit() or word == "." for word in words) >= len(words))
    )


def _heading(
    line: str, words: list[str], width: int, above_data: bool, model: str, cell: re.Pattern[str]
) -> list[str]:
    phrases = _PHRASE.findall(line)
    if len(phrases) == width:
        return phrases
    if above_data and len(words) == width:
        return words
    if len(phrases) > 1 and (above_data or sum(bool(sex_of(p)) for p in phrases) > 1):
        return _by_position(line, _PHRASE, model, cell)
    return [line]


def _by_position(line: str, own: re.Pattern[str], model: str, cell: re.Pattern[str]) -> list[str]:
    """Put each cell in the column of the model line that lies nearest."""
    middles = [sum(match.span()) for match in cell.finditer(model)]
    if not middles:
        return own.findall(line)
    row = [""] * len(middles)
    for match in own.finditer(line):
        distances = [abs(middle - sum(match.span())) for middle in middles]
        column = distances.index(min(distances))
        row[column] = f"{row[column]} {match[0]}".strip()
    return row
