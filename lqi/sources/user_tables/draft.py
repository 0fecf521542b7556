"""The draft of a table's layout: what its headings seem to say, and what they leave open."""

import json
import re
from collections.abc import Iterator

import numpy as np

from lqi.common.errors import FileError
from lqi.common.variables import OBSERVED
from lqi.sources.declared.age_groups import span_of
from lqi.sources.declared.layout import BY_AGE, OPEN_QUESTION
from lqi.sources.documents import Document
from lqi.sources.tabular import words
from lqi.sources.tabular.figures import are_figures, decimal_mark
from lqi.sources.tabular.files import open_sheets
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.periods import parse_period
from lqi.sources.tabular.sheets import Indices, Labels, Sheet, listing
from lqi.sources.user_tables.economy import series
from lqi.sources.user_tables.life_tables.ages import OPEN, parse_age
from lqi.sources.user_tables.places import sure_country

_ROLES = {"country": "place", "region": "place", "period": "year", "sex": "sex", "age": "age"}
_TOP = 50


def _quoted(text: object) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def draft(document: Document, options: ReadOptions) -> str:
    sheets = open_sheets(document, options)
    if not sheets:
        raise FileError(document.name, "has no cells.")
    return "\n".join(_lines(max(sheets, key=len), options)) + "\n"


def _lines(sheet: Sheet, options: ReadOptions) -> Iterator[str]:
    filled = [sum(map(bool, row)) for row in sheet.rows(np.arange(min(len(sheet), _TOP)))]
    top = next(at for at, count in enumerate(filled) if count >= min(max(filled), 2))
    [headings] = sheet.rows(np.array([top]))
    figured = np.array([are_figures(column) for column in sheet.columns])
    rows = top + 1 + np.flatnonzero(figured[:, top + 1 :].any(axis=0))
    if not len(rows):
        raise FileError(sheet.title, "has no figures below its headings.")
    names = [h if h and headings.count(h) == 1 else f"#{c + 1}" for c, h in enumerate(headings)]
    roles = _roles(sheet, headings, rows)
    others = [c for c in range(len(names)) if c not in roles.values()]
    numeric = [c for c in others if figured[c, rows].mean() > 0.3]
    yield f'# A draft. Check every line, and settle each "{OPEN_QUESTION}". See docs/layouts.md.'
    text = {"sheet": sheet.name, "separator": sheet.separator, "encoding": options.encoding}
    yield from (f"{key} = {_quoted(value)}" for key, value in text.items() if value)
    yield f"decimal = {_quoted(options.decimal or decimal_mark(sheet, numeric, rows))}"
    yield f"header_rows = [{max(top + sheet.first_row, 1)}]"
    yield f"last_row = {rows[-1] + sheet.first_row}" if rows[-1] < len(sheet) - 1 else ""
    if "age" in roles:
        yield 'last_age = "open"  # or "closed", if a bare last age is not all those above it too'
    yield "\n[columns]"
    yield from (f"{role} = {_quoted(names[column])}" for role, column in roles.items())
    yield "\n[fixed]  # what no column says"
    years = [c for c in numeric if re.fullmatch(r"\d{4}", headings[c])]
    for key, given, example in (("place", options.country, "AUT"), ("year", options.year, "2022")):
        if key not in roles and not (key == "year" and years):
            yield f"{key} = {_quoted(given)}" if given else f'# {key} = "{example}"'
    yield "\n[keep]  # the rows to read, by the labels of columns that were not understood"
    for column in (c for c in others if c not in numeric):
        if labels := Labels.of(sheet.take(column, rows)).present():
            yield f"# {_quoted(names[column])} = {_quoted(labels[0])}  # of: {listing(labels, 8)}"
    for role in ("sex", "age", "year"):
        if role in roles:
            yield from _labels(role, Labels.of(sheet.take(roles[role], rows)).present())
    if years:
        yield from _figures(None, headings[0], "age" in roles, options)
    for column in (c for c in numeric if c not in years):
        yield from _figures(names[column], headings[column], "age" in roles, options)


def _roles(sheet: Sheet, headings: list[str], rows: Indices) -> dict[str, int]:
    roles: dict[str, int] = {}
    for column, heading in enumerate(headings):
        labels = Labels.of(sheet.take(column, rows[:_TOP])).present()
        national = sum(bool(sure_country(label)) for label in labels) > len(labels) / 2
        if role := "place" if national else _ROLES.get(words.heading_kind(heading)):
            roles.setdefault(role, column)
    return roles


def _labels(role: str, labels: list[str]) -> Iterator[str]:
    if role == "sex":
        meant = {x: sex or OPEN_QUESTION for x, sex in words.sexes_of(labels, True).items()}
    elif role == "age":
        meant = {label: _age(label) for label in labels if not span_of(label)}
    else:
        meant = {label: OPEN_QUESTION for label in labels if not parse_period(label)}
    if meant:
        yield f'\n[labels.{role}]  # "" leaves the rows out'
        yield from (f"{_quoted(label)} = {_quoted(meaning)}" for label, meaning in meant.items())


def _age(label: str) -> str:
    if not (age := parse_age(label)):
        return "" if words.is_total(label) else OPEN_QUESTION
    last = "+" if age.last >= OPEN else f"-{age.last:.0f}" if age.last > age.start else ""
    return f"{age.start}{last}"


def _figures(column: str | None, heading: str, by_age: bool, options: ReadOptions) -> Iterator[str]:
    if by_age:
        named = options.measure or words.measure_of(heading)
        scale = 1 / (words.scale_of(heading) or 1) * (1000 if words.in_thousands(heading) else 1)
        found = series.Series(named, scale=scale) if named in BY_AGE else None
    else:
        name = series.NAMES.get(series.plain_name(heading)) or series.described(heading)
        name = name or options.variable
        found = series.qualified(name, heading, True) if name else None
    yield "\n[[figures]]"
    yield f"column = {_quoted(column)}" if column else "# the columns that are headed by a year"
    yield f"holds = {_quoted(found.variable if found else OPEN_QUESTION)}"
    if found and not by_age and not OBSERVED[found.variable].unit:
        yield f"unit = {_quoted(found.unit or OPEN_QUESTION)}"
    yield f"scale = {(0.01 if found.percent else found.scale) if found else 1:g}"
    if sex := words.sex_of(heading):
        yield f'sex = "{sex}"'
