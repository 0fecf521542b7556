"""Where a sheet's ages, figures and headings lie."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from lqi.common.errors import FileError
from lqi.sources.tabular import limits
from lqi.sources.tabular.figures import are_figures, are_missing, thinned
from lqi.sources.tabular.periods import parse_period
from lqi.sources.tabular.sheets import Indices, Labels, Mask, Sheet, listing
from lqi.sources.tabular.words import (
    heading_kind,
    is_only_a_sex,
    is_total,
    is_unknown,
    measure_of,
)
from lqi.sources.user_tables.life_tables.ages import (
    Age,
    is_under_a_year,
    parse_age,
    split_age_heading,
)

_TOP = 300
_FEWEST_AGES = 8
_NO_AGE = re.compile(r"-?\d*[.,]\d*[1-9].*|\d{4,}|\d+[eE][-+]?\d+")
_STEPS = {1, 4, 5, 10}


@dataclass
class Layout:
    """The `rows` of figures come in blocks, each below its own text rows, which `above` holds.

    `ages` has the label of each row by age column, and is empty if the ages run across.
    """

    rows: Indices
    block: Indices
    above: list[list[list[str]]]
    below: list[str]
    ages: dict[int, Labels]
    numeric: list[int]


def find_layout(sheet: Sheet) -> Layout | None:
    top = sheet.rows(np.arange(min(len(sheet), _TOP)))
    across = next((row for row, cells in enumerate(top) if age_headings(cells)), None)
    columns = [] if across is not None and _names_ages(top[across]) else _age_columns(sheet, top)
    if columns:
        return _ages_down(sheet, columns)
    if across is None:
        return None
    numeric = age_headings(top[across])
    is_data = _any_figure(sheet, numeric[:: len(numeric) // 5 + 1])
    is_data[: across + 1] = False
    same = [pc.equal(sheet.columns[c], top[across][c]).to_numpy() for c in numeric[:_FEWEST_AGES]]
    repeats = np.all(same, axis=0)
    return _blocks(sheet, is_data & ~repeats, np.zeros(len(sheet), bool), {}, numeric)


def _is_a_run(ages: list[Age]) -> bool:
    """Whether these, in their order, step as the ages of a table do."""
    starts = [age.start for age in ages]
    steps = [abs(after - before) for before, after in pairwise(starts) if after != before]
    regular = sum(step in _STEPS for step in steps) >= 0.85 * len(steps)
    return len(set(starts)) >= _FEWEST_AGES and regular and max(starts) >= 40


def age_headings(cells: list[str]) -> list[int]:
    """The columns that a row heads with ages, if it does."""
    if sum(map(bool, cells)) < _FEWEST_AGES:
        return []
    found = {
        c: age for c, cell in enumerate(cells) if (age := parse_age(split_age_heading(cell)[1]))
    }
    # A name before the age, as in qx_85, comes again. That of "ISO3 code" does not.
    names = {column: split_age_heading(cells[column])[0] for column in found}
    counts = Counter(names.values())
    found = {
        c: age
        for c, age in found.items()
        if counts[names[c]] >= _FEWEST_AGES or age.bare or not names[c]
    }
    ages = list(found.values())
    ordered = sum(not age.bare for age in ages) > len(ages) / 2 and len(set(ages)) >= 15
    is_heading = len(found) > sum(map(bool, cells)) / 2 and (ordered or _is_a_run(ages))
    return list(found) if is_heading else []


def _names_ages(cells: list[str]) -> bool:
    """Ages across start at birth, where a row of small figures hardly would in such order."""
    ages = [parse_age(split_age_heading(cells[column])[1]) for column in age_headings(cells)]
    return min(age.start for age in ages if age) == 0


def _age_columns(sheet: Sheet, top: list[list[str]]) -> list[int]:
    """The best of each cluster of age columns, such as a code beside its label."""
    rows = np.union1d(np.arange(len(top)), thinned(np.arange(len(sheet)), 200))
    # Titles and notes stand alone in their rows, and may outnumber the ages.
    filled = sum(
        pc.not_equal(sheet.take(c, rows), "").to_numpy() for c in range(len(sheet.columns))
    )
    rows = rows[filled > 1]
    ranks: dict[int, int] = {}
    measured = set()
    for column in range(len(sheet.columns)):
        cells = [cell for cell in sheet.take(column, rows).to_pylist() if cell]
        opening = [row[column] for row in top[:40] if row[column] and sum(map(bool, row)) > 1]
        opening = [cell for cell in opening if not re.fullmatch(r"[-\d.,e ]+", cell)]
        if rank := _age_rank(cells, opening):
            ranks[column] = rank
        elif cells and are_figures(sheet.take(column, rows)).sum() > len(cells) / 4:
            measured.add(column)
    if not ranks:
        return []
    best = max(ranks.values())
    chosen: list[int] = []
    for column, rank in ranks.items():
        if rank < min(best, 2) or (best == 1 and chosen and not _alike(top, chosen[0], column)):
            continue
        if not chosen or any(chosen[-1] < between < column for between in measured):
            chosen.append(column)
        elif rank > ranks[chosen[-1]]:
            chosen[-1] = column
    return chosen


def _alike(top: list[list[str]], one: int, other: int) -> bool:
    return sum(row[one] == row[other] for row in top) > len(top) / 2


def _age_rank(cells: list[str], opening: list[str]) -> int:
    """0 for no ages, 1 for a mere run of numbers, and more with a heading or telling labels."""
    if sum(bool(_NO_AGE.fullmatch(cell)) for cell in cells) > len(cells) / 2:
        return 0
    ages = [age for cell in cells if (age := parse_age(cell))]
    distinct = {age.start for age in ages}
    if len(distinct) < 2 or len(ages) < 0.4 * len(cells):
        return 0
    headed = any(heading_kind(cell) == "age" and not parse_age(cell) for cell in opening)
    if any(re.search(r"(?i)span|width|interval length|^n$|^ignore$", cell) for cell in opening):
        return 0
    telling = sum(not age.bare and not age.words for age in ages)
    named = any(measure_of(cell) for cell in opening[-1:] if not parse_age(cell))
    # "Deaths at age x" mentions the age, but its figures do not step as ages do.
    if (headed and (not named or _is_a_run(ages))) or telling > len(ages) / 2:
        return 2 + bool(telling) + (headed and 0 in distinct) + 2 * (len(distinct) >= _FEWEST_AGES)
    wordings = Counter(age.words for age in ages)
    return int(0 in distinct and _is_a_run(ages) and len(wordings) <= 5 and not named) * (
        1 + bool(telling)
    )


def _any_figure(sheet: Sheet, columns: list[int]) -> Mask:
    found = np.zeros(len(sheet), bool)
    for column in columns:
        open_rows = np.flatnonzero(~found)
        if len(open_rows):
            found[open_rows] = are_figures(sheet.take(column, open_rows))
    return found


def _ages_down(sheet: Sheet, age_columns: list[int]) -> Layout | None:
    ages = {column: _without_codes(Labels.of(sheet.columns[column])) for column in age_columns}
    aged = np.any([labels.test(parse_age) for labels in ages.values()], axis=0)
    sample = thinned(np.flatnonzero(aged))
    numeric = []
    for column in range(len(sheet.columns)):
        texts = sheet.take(column, sample)
        figures = are_figures(texts).sum()
        if column not in ages and figures and figures >= (~are_missing(texts)).sum() / 2:
            numeric.append(column)
    if not numeric:
        return None
    beside = [column for column in numeric if column > age_columns[0]] or numeric
    has_figure = _any_figure(sheet, beside[::-1])
    ages = {c: _with_first_year(sheet, labels, has_figure, beside[0]) for c, labels in ages.items()}
    aged = np.any([labels.test(parse_age) for labels in ages.values()], axis=0)
    first = ages[age_columns[0]]
    aged &= ~_column_numbers(sheet, aged, age_columns[0])
    infants = _infant_rows(first)
    aged &= ~infants
    after_start = np.maximum.accumulate(aged & has_figure)
    unlabelled = has_figure & after_start & ~aged & ~first.test(bool)
    if unlabelled.sum() >= 0.9 * aged.sum():
        # The age is printed once, above the rows of its sexes or years.
        ages = {column: labels.filled_down() for column, labels in ages.items()}
        aged |= unlabelled
    is_data = aged & (has_figure | _belongs_to_table(first, aged, has_figure))
    after_start = np.maximum.accumulate(is_data)
    totals = first.test(lambda label: is_total(label) or is_unknown(label)) & has_figure
    totals &= after_start | ~_holds_periods(sheet, totals & ~after_start, beside)
    # A row just above a table that starts after birth is its first age.
    leading = np.append(is_data[1:] & first.test(lambda x: _start(x) > 0)[1:], False)
    leading &= first.test(lambda label: label and heading_kind(label) != "age")
    strays = has_figure & (after_start | leading) & ~aged & ~totals & ~first.test(is_only_a_sex)
    skipped = totals | infants | (aged & ~is_data & after_start)
    skipped |= _stray_rows(sheet, strays & ~infants, first, is_data, beside)
    skipped |= _column_numbers(sheet, has_figure & ~after_start, age_columns[0])
    return _blocks(sheet, is_data, skipped, ages, numeric)


def _without_codes(ages: Labels) -> Labels:
    """A letter before a number makes an age, as in Y5, only where the other ages have one too."""
    lettered = re.compile(r"[^\W\d]\d+").fullmatch
    if ages.test(lettered).sum() > 0.3 * ages.test(parse_age).sum():
        return ages
    return ages.map(lambda label: f"code {label}" if lettered(label) else label)


def _with_first_year(sheet: Sheet, ages: Labels, has_figure: Mask, column: int) -> Labels:
    """Words with figures just above age 1 mean age 0, unless the figures are a sum."""
    unread = has_figure & ages.test(
        lambda x: x and not (parse_age(x) or is_total(x) or is_unknown(x))
    )
    unread &= ages.test(
        lambda x: heading_kind(x) != "age" and not is_under_a_year(x) and x != "ignore"
    )
    rows = np.flatnonzero(unread[:-1] & ages.test(lambda label: _start(label) == 1)[1:])
    born = ages.test(lambda label: _start(label) == 0)
    if not len(rows) or born[max(rows[0] - 12, 0) : rows[0]].any():
        return ages
    texts = sheet.columns[column][rows[0] : rows[0] + 100].to_pylist()
    figures = pd.to_numeric(
        [re.sub(r"[ ']", "", text.replace(",", ".")) for text in texts], "coerce"
    )
    if rows[0] == 0 or not figures[0] < 0.9 * np.nansum(figures[1:]):
        return ages
    label = ages.names[ages.codes[rows[0]]]
    sheet.notes.append(f"{label[:40]!r} is taken as age 0.")
    return ages.map(lambda name: "0" if name == label else name)


def _start(label: str) -> int:
    age = parse_age(label)
    return age.start if age and not age.words else -1


def _belongs_to_table(ages: Labels, aged: Mask, has_figure: Mask) -> Mask:
    """Which rows are ages even without a figure, as numbered footnotes are not."""
    run = np.cumsum(~aged)
    next_run = np.where(aged & has_figure, run, len(run) + 1)
    figures_follow = np.minimum.accumulate(next_run[::-1])[::-1] == run
    return ages.test(lambda x: _start(x) >= 0) & (
        figures_follow | ages.test(lambda x: _start(x) >= 60)
    )


def _holds_periods(sheet: Sheet, rows: Mask, columns: list[int]) -> Mask:
    """Which of these rows are headings of years, though they look like figures."""
    found = np.zeros(len(sheet), bool)
    listed = np.flatnonzero(rows)[: limits.MOST_TEXT_ROWS]
    for row, cells in zip(listed, sheet.rows(listed), strict=True):
        given = [cells[column] for column in columns if cells[column]]
        found[row] = sum(bool(parse_period(cell)) for cell in given) > len(given) / 2
    return found


def _stray_rows(sheet: Sheet, rows: Mask, ages: Labels, is_data: Mask, columns: list[int]) -> Mask:
    """Rows of figures without an age, such as sums, to be passed over. One whose label has a
    number near the age beside it is an age that could not be read."""
    strays = rows & ~_holds_periods(sheet, rows, columns)
    firsts = [re.search(r"\d{1,4}|$", name) for name in ages.names]
    number = np.array([float(found[0] or "nan") for found in firsts if found])[ages.codes]
    between = np.roll(is_data, 1) & np.roll(is_data, -1) & ~np.isnan(number)
    near = [np.roll(is_data, n) & (abs(number - np.roll(number, n)) <= 10) for n in (1, -1)]
    suspect = strays & (between | near[0] | near[1])
    if suspect.any():
        row = suspect.argmax()
        label = ages.names[ages.codes[row]][:40]
        raise FileError(
            sheet.at(row),
            f"{label!r} is not an age such as 0, 1-4 or 100+. "
            f'Correct it, or give --column "{label}=AGE" or --column "{label}=ignore".'
            + sheet.also(np.flatnonzero(suspect)),
        )
    if labels := [x for x in ages.take(np.flatnonzero(strays)).present() if x != "ignore"]:
        sheet.notes.append(f"Rows that are no ages were passed over: {listing(labels, 5)}.")
    return strays


def _column_numbers(sheet: Sheet, rows: Mask, age_column: int) -> Mask:
    """Some offices number the columns in a row below the headings."""
    found = np.zeros(len(sheet), bool)
    for row in np.flatnonzero(rows)[:1]:
        cells = [cell.strip("()") for cell in sheet.rows(np.array([row]))[0][age_column:] if cell]
        counted = [[str(n) for n in range(first, first + len(cells))] for first in range(4)]
        found[row] = len(cells) > 2 and cells in counted
    return found


def _infant_rows(ages: Labels) -> Mask:
    """Weeks and months, whose unit is printed only where it changes."""
    short = ages.test(is_under_a_year)
    if not short.any():
        return short
    resets = short | ages.test(lambda label: (age := parse_age(label)) and age.start == 0)
    resets |= ages.test(lambda label: (age := parse_age(label)) is None or not age.bare)
    return short[np.maximum.accumulate(np.where(resets, np.arange(len(short)), 0))]


def _blocks(
    sheet: Sheet, is_data: Mask, skipped: Mask, ages: dict[int, Labels], numeric: list[int]
) -> Layout | None:
    rows = np.flatnonzero(is_data)
    if not len(rows):
        return None
    others = np.flatnonzero(~is_data & ~skipped)
    filled = [pc.not_equal(sheet.take(c, others), "").to_numpy() for c in range(len(sheet.columns))]
    others = others[np.any(filled, axis=0)]
    limits.check_size(sheet.file, len(others), limits.MOST_TEXT_ROWS, "rows without figures")
    gaps: dict[int, list[list[str]]] = {0: []}
    for place, cells in zip(
        np.searchsorted(rows, others).tolist(), sheet.rows(others), strict=True
    ):
        # Among the figures, a row of marks for missing values is no heading.
        marks = sum(cells[column] in (".", "..", "...", ":", "-", "NA") for column in numeric)
        if marks <= len(numeric) / 2:
            gaps.setdefault(place, []).append(cells)
    below = [cell for cells in gaps.pop(len(rows), []) for cell in cells if cell]
    block = np.searchsorted(list(gaps), np.arange(len(rows)), "right") - 1
    ages = {column: labels.take(rows) for column, labels in ages.items()}
    return Layout(rows, block, list(gaps.values()), below, ages, numeric)
