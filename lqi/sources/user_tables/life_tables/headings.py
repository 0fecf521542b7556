"""What the titles, section lines and column headings say about the figures below them."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import PurePath
from typing import NamedTuple

from lqi.sources.tabular import words
from lqi.sources.tabular.periods import parse_period, period_mentioned
from lqi.sources.tabular.sheets import Sheet
from lqi.sources.user_tables.life_tables.ages import split_age_heading
from lqi.sources.user_tables.life_tables.layout import Layout, age_headings
from lqi.sources.user_tables.places import place_in_titles, resolve_places, sure_country
from lqi.sources.user_tables.regions import region_code

# By facet: age, sex, period, place, measure, per, thousands, and heading or section for the rest.
Facts = dict[str, str]
PARTS = " | "


class Block(NamedTuple):
    context: Facts
    columns: dict[int, Facts]


def read_blocks(sheet: Sheet, layout: Layout, columns: list[int]) -> Iterator[Block]:
    """What is said of a block holds for the next ones too, until something else is said."""
    context: Facts = {}
    facts: dict[int, Facts] = {column: {} for column in columns}
    # What the titles that name a sex say besides. The same title without a sex is of both.
    by_sex: set[str] = set()
    for number, rows in enumerate(layout.above):
        lines, header = _lines_and_header(rows, columns, across=not layout.ages)
        if number == 0:
            context = _from_names(sheet, layout.below) | _from_lines(lines, True, sheet.parent)
            if parse_period(sheet.name) and not re.search(r"[^\W\d]{4}", sheet.name):
                context["period"] = str(parse_period(sheet.name))
        else:
            if by_sex and any(
                words.is_total(x) or words.without_sex(x) in by_sex for x in lines[-1:]
            ):
                context = context | {"sex": "both"}
            context = context | _from_lines(lines, False, sheet.parent)
        by_sex |= {words.without_sex(line) for line in lines if words.sex_of(line)}
        if header:
            said = _from_header(header, columns, not layout.ages, sheet.parent)
            facts = {column: facts[column] | said[column] for column in columns}
        yield Block(context, facts)


def column_headings(layout: Layout, column: int) -> list[str]:
    """The texts above a column, nearest first, leaving out titles."""
    rows = (row for row in layout.above[0][::-1] if column or sum(map(bool, row)) > 1)
    return [row[column] for row in rows if row[column]][:3]


def _lines_and_header(
    rows: list[list[str]], columns: list[int], across: bool
) -> tuple[list[str], list[list[str]]]:
    lines: list[str] = []
    header: list[list[str]] = []
    for row in rows:
        filled = [column for column, cell in enumerate(row) if cell]
        if not header and row is not rows[-1] and _is_split_title(row, filled, columns):
            lines.append(", ".join(row[: len(filled)]))
            continue
        alone = len(filled) == 1 and (
            filled[0] <= columns[0]
            or words.is_only_a_sex(row[filled[0]])
            or parse_period(row[filled[0]])
            or len(row[filled[0]].split()) > 4
        )
        if alone or filled[-1] < columns[0]:
            lines += [row[column] for column in filled]
            continue
        titles = [c for c in filled if c < columns[0] and len(row[c].split()) > 5]
        lines += [row[column] for column in titles]
        header.append(["" if column in titles else cell for column, cell in enumerate(row)])
    if header and not across:
        # The corner above the ages may hold the table's sex or year.
        corner = [
            cell if c not in columns and (words.is_only_a_sex(cell) or parse_period(cell)) else ""
            for c, cell in enumerate(header[-1])
        ]
        header[:0] = [corner] if any(corner) else []
    return lines, header


def _is_split_title(row: list[str], filled: list[int], columns: list[int]) -> bool:
    """An unquoted title falls apart at its commas, into the first few cells of its row."""
    return (
        1 < len(filled) == filled[-1] + 1 <= columns[-1]
        and len(row[0].split()) > 2
        and not words.heading_kind(row[0])
        and not any(words.measure_of(cell) or words.is_only_a_sex(cell) for cell in row[1:])
    )


def _units(texts: list[str]) -> Facts:
    scale = next(filter(None, map(words.scale_of, texts)), None)
    thousands = any(map(words.in_thousands, texts))
    return _given(per=str(scale or ""), thousands="yes" if thousands else "")


def _given(**facts: str) -> Facts:
    return {facet: label for facet, label in facts.items() if label}


def _title_measure(text: str) -> str:
    measure = words.measure_of(text)
    return "" if measure == words.IGNORED else measure


def _from_names(sheet: Sheet, footnotes: list[str]) -> Facts:
    """The weakest evidence: the names of the sheet and the file, and the notes below."""
    stem = PurePath(sheet.file.replace(":", "/")).name
    name = re.sub(r"[.-]", " ", stem)
    letter = re.search(r"(?i)_([fm])[_.]", stem)
    sexes = (
        words.sex_of(sheet.name) or {"F": "female", "M": "male"}.get(sheet.name, ""),
        words.sex_of(name),
        {"f": "female", "m": "male"}[letter[1].lower()] if letter else "",
        words.sex_of(" ".join(note for note in footnotes if words.sex_of(note))),
    )
    return _given(
        sex=next(filter(None, sexes), ""),
        period=str(period_mentioned([sheet.name]) or ""),
        place=(sheet.parent and region_code(sheet.name, sheet.parent))
        or sure_country(sheet.name)
        or "",
        measure=_title_measure(sheet.name) or _title_measure(name),
    )


def _from_lines(lines: list[str], first: bool, parent: str | None) -> Facts:
    """The line nearest to the figures wins."""
    nearest = lines[::-1]
    sexes = [words.sex_of(line) for line in nearest if words.sex_of(line)]
    periods = [period for line in nearest if (period := parse_period(line))]
    measures = [measure for line in nearest if (measure := _title_measure(line))]
    short = [line for line in nearest if len(line.split()) <= 12 and not first]
    if not measures and any(words.measure_of(line) for line in short):
        measures = [words.IGNORED]
    rest = [line for line in lines if not words.is_only_a_sex(line) and not parse_period(line)]
    return _units(nearest) | _given(
        sex=sexes[0] if sexes else "",
        period=str(periods[0] if periods else period_mentioned(lines) or ""),
        measure=measures[0] if measures else "",
        place=place_in_titles(lines, parent),
        section=PARTS.join(rest),
        cohort="yes" if first and any(map(words.speaks_of_cohorts, lines[:3])) else "",
    )


def _spread(header: list[list[str]], columns: list[int]) -> list[list[str]]:
    """Give a heading that spans several columns to each of them."""
    rows = [list(header[-1])]
    for level in range(len(header) - 2, -1, -1):
        row, spread, last = header[level], list(header[level]), ""
        for column, cell in enumerate(row):
            if cell or any(upper[column] for upper in header[:level] if _is_sparse(upper, columns)):
                last = cell
            if not cell and any(lower[column] for lower in rows):
                spread[column] = last
        # A centred heading stands anywhere above the columns that repeat below it.
        groups = _repeating_groups(rows, columns)
        labels = [[cell for cell in row[start : group[-1] + 1] if cell] for start, group in groups]
        if len(groups) > 1 and all(len(found) == 1 for found in labels):
            for (_, group), found in zip(groups, labels, strict=True):
                for column in group:
                    spread[column] = found[0]
        rows.insert(0, spread)
    return rows


def _is_sparse(row: list[str], columns: list[int]) -> bool:
    return len({row[column] for column in columns}) > 1


def _repeating_groups(rows: list[list[str]], columns: list[int]) -> list[tuple[int, list[int]]]:
    """Each run of columns without a repeated heading, and where the room above it begins."""
    groups: list[list[int]] = [[]]
    seen: set[tuple[str, ...]] = set()
    for column in columns:
        heading = tuple(row[column] for row in rows)
        if heading in seen:
            groups.append([])
            seen = set()
        groups[-1].append(column)
        seen.add(heading)
    starts = [0, *(before[-1] + 1 for before, _ in pairwise(groups))]
    return list(zip(starts, groups, strict=True))


def _from_header(
    header: list[list[str]], columns: list[int], across: bool, parent: str | None
) -> dict[int, Facts]:
    facts: dict[int, Facts] = {column: {} for column in columns}
    texts: dict[int, list[str]] = {column: [] for column in columns}
    rest: dict[int, list[str]] = {column: [] for column in columns}
    for printed, row in zip(header, _spread(header, columns), strict=True):
        cells = {column: row[column] for column in columns if row[column]}
        if across and age_headings(printed):
            for column, cell in cells.items():
                cells[column], facts[column]["age"] = split_age_heading(cell)
        labels = sorted(set(cells.values()) - {""})
        sexes = words.sexes_of(labels)
        places = places_across(
            labels, printed[: columns[0]] if printed is not header[-1] else [], parent
        )
        for column, cell in cells.items():
            if not cell:
                continue
            period = parse_period(cell) or period_mentioned([cell])
            sex, place = sexes[cell], places.get(cell, "")
            # A lone M beside F is a sex, not a death rate.
            texts[column] += [cell] if len(cell) > 1 or not sex else []
            known = facts[column].get("sex") in ("female", "male") and sex == "both"
            facts[column] |= _given(sex="" if known else sex, period=str(period or ""), place=place)
            if not (place or parse_period(cell) or (sex and len(cell.split()) <= 2)):
                rest[column].append(cell)
    for column, said in texts.items():
        nearest = said[::-1]
        found = [(words.measure_of(text), bool(words.symbol_of(text))) for text in nearest]
        sure = [measure for measure, symbol in found if symbol or measure == words.IGNORED]
        measure = next(filter(None, [*sure, *(measure for measure, _ in found)]), "")
        facts[column] |= _units(nearest) | _given(measure=measure, heading=PARTS.join(rest[column]))
    return facts


def places_across(labels: list[str], stubs: list[str], parent: str | None) -> dict[str, str]:
    """The labels as places, if the row is one of places."""
    kinds = {words.heading_kind(stub) for stub in stubs}
    named = any(len(label) > 2 and sure_country(label) for label in labels)
    if parent and sum(bool(region_code(x, parent)) for x in labels if len(x) > 1) > len(labels) / 2:
        named = True
    if (named or kinds & {"country", "region"}) and not any(map(words.measure_of, labels)):
        return resolve_places(labels, "region" in kinds, parent)
    return {}
