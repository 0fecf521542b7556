"""Every figure of a sheet, with all that its row, its column and the titles say of it."""

import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lqi.sources.tabular import words
from lqi.sources.tabular.figures import (
    DASHES,
    decimal_mark,
    read_figures,
    refuse_overflow,
    thinned,
)
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.periods import parse_period
from lqi.sources.tabular.sheets import Indices, Labels, Sheet
from lqi.sources.user_tables.life_tables.ages import OPEN, Age, parse_age
from lqi.sources.user_tables.life_tables.headings import Block, Facts, column_headings, read_blocks
from lqi.sources.user_tables.life_tables.layout import Layout
from lqi.sources.user_tables.places import refuse_several_places, same_place
from lqi.sources.user_tables.stubs import (
    PROJECTED,
    SKIPPED,
    marks_projections,
    read_stubs,
    row_facts,
)

FACETS = ("source", "place", "period", "sex", "measure", "per", "thousands", "heading", "section")
# From this size, a missing --country is refused before the figures are read.
_MANY_ROWS = 200_000
_WIDEST_GROUP = 15
UNNAMED = "unnamed"
COUNTS = ("deaths", "exposure", "population")


class SheetCells:
    """`parts` has a table for each column of figures. `stated` names the facets that rows or
    columns give; the others can only be guessed from titles."""

    def __init__(self, sheet: Sheet, layout: Layout, options: ReadOptions, one_place: bool) -> None:
        self.sheet, self.layout = sheet, layout
        self.stated: set[str] = set()
        self.parts: list[pa.Table] = []
        self.is_cohort = False
        self.blank_ages: set[int] = set()
        self.at_year_end = any(
            words.counts_age_at_year_end(heading)
            for column in layout.ages
            for heading in column_headings(layout, column)[:1]
        )
        self._width_column = self._find_widths()
        self._figures = [
            c for c in layout.numeric if c != self._width_column and not self._labels_rows(c)
        ]
        if not self._figures:
            return
        self._blocks = list(read_blocks(sheet, layout, self._figures))
        self.is_cohort = "cohort" in self._blocks[0].context
        self._rows = self._row_facts()
        if options.country:
            self._narrow_to(options.country)
            layout = self.layout
        elif one_place and not options.where and len(layout.rows) > _MANY_ROWS:
            for facts in self._rows.values():
                refuse_several_places(
                    sheet.file, facts["place"].present() if "place" in facts else []
                )
        header = [row for row in layout.above[0] if sum(map(bool, row)) > 1]
        refuse_overflow(sheet, header, layout.rows)
        columns = self._chosen_columns()
        if not columns:
            return
        decimal = options.decimal or decimal_mark(sheet, columns, layout.rows)
        if decimal == ",":
            sheet.notes.append("The decimal mark is a comma.")
        printed = [name for labels in layout.ages.values() for name in labels.present()]
        across = [f.get("age", "") for block in self._blocks for f in block.columns.values()]
        self._spans = age_spans([*printed, *across])
        self._describe(columns)
        self.parts = [self._part(column, decimal) for column in columns]

    def _find_widths(self) -> int | None:
        """The column whose figures are the steps between the ages, whatever its heading."""
        if len(self.layout.ages) != 1:
            return None
        [ages], rows = self.layout.ages.values(), self.layout.rows[:200]
        starts = np.array([age.start if (age := parse_age(name)) else -1 for name in ages.names])
        steps = np.diff(starts[ages.codes[:200]])
        for column in self.layout.numeric:
            given = self._numbers(column, rows)[:-1][steps > 0]
            heading = " ".join(column_headings(self.layout, column)[:1])
            plausible = len(given) >= 8 and not words.measure_of(heading)
            # A column of ones beside single ages may as well be a code.
            telling = (steps > 1).any() or re.search(r"(?i)span|width|int|^n$", heading)
            if plausible and telling and (given == steps[steps > 0]).mean() > 0.9:
                return column
        return None

    def _numbers(self, column: int, rows: Indices) -> np.ndarray:
        texts = Labels.of(self.sheet.take(column, rows))
        return np.asarray(pd.to_numeric(texts.names, errors="coerce"), float)[texts.codes]

    def _describe(self, chosen: list[int]) -> None:
        for column in (*self.layout.ages, *self.layout.numeric):
            facts = self._blocks[0].columns.get(column, {})
            said = [facts.get(f, "") for f in ("measure", "sex", "period", "place", "age")]
            meaning = ", ".join(filter(None, said)) or "figures"
            if column in self.layout.ages or column == self._width_column:
                meaning = "age" if column in self.layout.ages else "the ages' widths"
            elif column not in chosen:
                meaning = "not used"
            heading = (column_headings(self.layout, column) or [f"column {column + 1}"])[0]
            self.sheet.reading.setdefault(column, f"{heading[:40]!r} as {meaning}")

    def _labels_rows(self, column: int) -> bool:
        """Whether a column of numbers holds years or codes rather than figures."""
        headings = column_headings(self.layout, column)
        if any(map(marks_projections, headings[:1])):
            return True
        if not self.layout.ages:
            return False
        if any(map(words.measure_of, headings)) and "ignore" not in headings:
            return headings[0].lower() in ("popname", "pop name")
        if any(words.sex_of(text) or parse_period(text) for text in headings[:1]):
            return False
        cells = set(self.sheet.take(column, thinned(self.layout.rows)).to_pylist()) - {""}
        if column < min(self.layout.ages):
            return all(parse_period(cell) or not re.search(r"[.,]\d{3}", cell) for cell in cells)
        kind = words.heading_kind(headings[0]) if headings else ""
        if kind in ("sex", "country", "region"):
            return all(cell.isdigit() for cell in cells) and len(cells) < len(self.layout.rows) / 8
        few = kind == "period" or len(cells) < len(self.layout.rows) / 15
        return kind == "age" or (few and all(map(parse_period, cells)))

    def _panel(self, column: int) -> int:
        """The age column that goes with a column, where tables stand side by side."""
        ages = list(self.layout.ages) or [0]
        ahead = [age for age in ages if age > column]
        if ahead and not any(column <= figure < ahead[0] for figure in self._figures):
            return ahead[0]
        return max((age for age in ages if age < column), default=ages[0])

    def _row_facts(self) -> dict[int, dict[str, Labels]]:
        rows = self.layout.rows
        stubs: dict[int, dict[int, str]] = {age: {} for age in self.layout.ages or [0]}
        taken = {
            *self._figures,
            *self.layout.ages,
            -1 if self._width_column is None else self._width_column,
        }
        for column in sorted(set(range(len(self.sheet.columns))) - taken):
            heading = (column_headings(self.layout, column) or [str(column + 1)])[0]
            if heading != "ignore" and words.heading_kind(heading) != "age":
                stubs[self._panel(column)][column] = heading
        facts = {
            age: row_facts(self.sheet, rows, read_stubs(self.sheet, rows, own))
            for age, own in stubs.items()
        }
        first = next(iter(facts.values()))
        if re.search(r"(?i)variant|projection|forecast", self.sheet.name):
            first = {PROJECTED: Labels(np.zeros(len(rows), int), [PROJECTED])} | first
            self.sheet.notes.append(f"The sheet {self.sheet.name} counts as a projection.")
        return {age: first | own for age, own in facts.items()}

    def _narrow_to(self, country: str) -> None:
        """Spare a file of the whole world the work on other countries' rows."""
        if len(self._rows) > 1 or "place" not in (facts := next(iter(self._rows.values()))):
            return
        at = np.flatnonzero(
            facts["place"].test(lambda label: same_place(country, label, self.sheet.parent))
        )
        if len(at):
            facts.update({name: labels.take(at) for name, labels in facts.items()})
            ages = {column: labels.take(at) for column, labels in self.layout.ages.items()}
            rows, block = self.layout.rows[at], self.layout.block[at]
            self.layout = replace(self.layout, rows=rows, block=block, ages=ages)

    def _chosen_columns(self) -> list[int]:
        facts: dict[int, Facts] = {column: {} for column in self._figures}
        for block in self._blocks:
            facts = {column: block.columns[column] | facts[column] for column in facts}
        named = [c for c in facts if facts[c].get("measure", words.IGNORED) != words.IGNORED]
        unnamed = [column for column in facts if "measure" not in facts[column]]
        by_rows = any("measure" in row_facts for row_facts in self._rows.values())

        def heading(column: int) -> str:
            return facts[column].get("heading", "")

        told = [c for c in unnamed if facts[c].keys() & {"age", "sex", "period", "place"}]
        values = [c for c in unnamed if words.heading_kind(heading(c)) == "value"]
        if named and not by_rows:
            titled = self._blocks[0].context.get("measure")
            spare = titled and all(facts[column]["measure"] != titled for column in named)
            chosen = named + [column for column in told if spare and not heading(column)]
        elif told:
            chosen = named + told + [c for c in unnamed if words.is_total(heading(c))]
        elif values:
            exact = [column for column in values if re.search("(?i)numeric", heading(column))]
            alike = [c for c in values if words.folded(heading(c)).endswith("value")]
            chosen = named + ((exact or alike)[:1] or values)
        else:
            chosen = named + unnamed
        if left := [heading(column) for column in unnamed if column not in chosen]:
            listed = ", ".join(dict.fromkeys(text or "(no heading)" for text in left))
            self.sheet.notes.append(f"Columns not understood, and not used: {listed}.")
        return sorted(set(chosen))

    def _facet(self, facet: str, column: int) -> Labels:
        def by_block(said: list[Facts]) -> Labels:
            return Labels.of([facts.get(facet, "") for facts in said]).take(self.layout.block)

        blocks: list[Block] = self._blocks
        by_column = by_block([block.columns[column] for block in blocks])
        by_row = self._rows[self._panel(column)].get(facet)
        if by_row is None:
            labels = by_column
        else:
            labels = (
                by_column.otherwise(by_row) if facet == "measure" else by_row.otherwise(by_column)
            )
        if any(labels.names):
            self.stated.add(facet)
        if all(labels.names):
            return labels
        return labels.otherwise(by_block([block.context for block in blocks]))

    def _part(self, column: int, decimal: str) -> pa.Table:
        panel = self._panel(column)
        labels = self._rows[panel] | {facet: self._facet(facet, column) for facet in FACETS}
        labels["measure"] = labels["measure"].map(lambda measure: measure or UNNAMED)
        ages = self.layout.ages.get(panel) or self._facet("age", column)
        kept = ages.test(self._spans.__contains__) & labels["measure"].test(words.IGNORED.__ne__)
        kept &= labels["sex"].test(SKIPPED.__ne__) & labels["period"].test(SKIPPED.__ne__)
        at = np.flatnonzero(kept)
        rows = self.layout.rows[at]
        values = read_figures(self.sheet, column, rows, decimal)
        counts = labels["measure"].test(COUNTS.__contains__)[at]
        if counts.any():
            dashes = pc.is_in(self.sheet.take(column, rows), pa.array(DASHES)).to_numpy()
            values[dashes & counts] = 0
        spans = np.array([self._spans.get(name, (0, 0)) for name in ages.names], np.float32)
        blank = np.isnan(values)
        self.blank_ages.update(np.unique(spans[ages.codes[at[blank]], 0]).astype(int).tolist())
        at, values = at[~blank], values[~blank]
        widths = spans[ages.codes[at], 1]
        if self._width_column is not None:
            stated = self._numbers(self._width_column, self.layout.rows[at])
            stated = np.where((stated > 0) & (stated <= _WIDEST_GROUP), stated, OPEN)
            # A last group that is said to span one year may still be open, so its rate decides.
            widths = np.where(np.isnan(widths) & (stated != 1), stated, widths).astype(np.float32)
        return pa.table(
            {
                "row": self.layout.rows[at].astype(np.int32),
                "series": np.full(len(at), column if self.layout.ages else 0, np.int16),
                "age": spans[ages.codes[at], 0].astype(np.int16),
                "width": widths,
                "value": values,
            }
            | {name: _encoded(label, at) for name, label in labels.items()}
        )


def _encoded(labels: Labels, at: Indices) -> pa.DictionaryArray:
    """With millions of rows, these must share their memory or take none."""
    if len(labels.names) == 1:
        codes: Indices = np.zeros(len(at), np.int32)
    else:
        codes = labels.codes if len(at) == len(labels.codes) else labels.codes[at]
    return pa.DictionaryArray.from_arrays(
        codes.astype(np.int32, copy=False), pa.array(labels.names, pa.string())
    )


def age_spans(labels: list[str]) -> dict[str, tuple[int, float]]:
    """The first age and the width of each label: infinite if open, NaN if the next row decides."""
    ages = {label: age for label in set(labels) if (age := parse_age(label))}
    ranges = {age for age in ages.values() if age.start < age.last < OPEN}
    group_starts = {age.start for age in ages.values() if not math.isnan(age.last)}
    # In 0–1, 1–2 the second number is where the next group starts; in 0-4, 5-9 it is not.
    exclusive = sum(age.last in group_starts for age in ranges) > len(ranges) / 2
    starts = {age.start for age in ages.values()}
    wordings = Counter(age.words for age in ages.values())

    def width(age: Age) -> float:
        # Words that only the oldest age has will mean "and over", in whatever language.
        if age.words and age.start == max(starts) and wordings[age.words] == 1:
            return OPEN
        if age.last >= 110 and age.last - age.start >= 10:
            return OPEN
        if age[:2] == (0, 1) and 1 in starts:
            return 1
        return age.last - age.start + (0 if exclusive and age in ranges else 1)

    return {label: (age.start, width(age)) for label, age in ages.items()}
