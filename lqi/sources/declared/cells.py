"""The figures that a layout names, a row for each, with their place, year, sex and age."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lqi.common.errors import FileError
from lqi.sources.declared.layout import Figures, Layout
from lqi.sources.tabular.figures import read_figures
from lqi.sources.tabular.periods import parse_period
from lqi.sources.tabular.sheets import Indices, Labels, Mask, Sheet, listing

# The code of each label. A place whose code is empty, or absent, is left out.
Places = Callable[[Sequence[str]], dict[str, str]]
_FACETS = ("place", "year", "sex", "age")


class Cells:
    def __init__(self, sheet: Sheet, layout: Layout, places: Places) -> None:
        self.sheet, self.layout, self.places = sheet, layout, places
        header = np.array(sorted(layout.header_rows)) - sheet.first_row
        if header[-1] >= len(sheet):
            raise FileError(sheet.title, f"has no row {max(layout.header_rows)}. See header_rows.")
        self.headings = [
            " ".join(filter(None, cells)) for cells in zip(*sheet.rows(header), strict=True)
        ]
        first = layout.first_row - sheet.first_row if layout.first_row else header[-1] + 1
        last = layout.last_row - sheet.first_row + 1 if layout.last_row else len(sheet)
        self.rows: Indices = np.arange(first, min(last, len(sheet)))
        self.rows = self.rows[self._holding(layout.keep)]

    def column(self, name: str) -> int:
        if re.fullmatch(r"#[1-9]\d*", name) and int(name[1:]) <= len(self.headings):
            return int(name[1:]) - 1
        found = [at for at, heading in enumerate(self.headings) if heading == name]
        found = found or [at for at, x in enumerate(self.headings) if x.lower() == name.lower()]
        if len(found) != 1:
            problem = "has several columns" if found else "has no column"
            raise FileError(
                self.sheet.title,
                f'{problem} {name!r}. Give a position such as "#2", or one of: '
                f"{listing(filter(None, self.headings), 30)}.",
            )
        return found[0]

    def _labels(self, name: str, rows: Indices) -> Labels:
        return Labels.of(self.sheet.take(self.column(name), rows))

    def _holding(self, wanted: dict[str, list[str]]) -> Mask:
        kept = np.ones(len(self.rows), bool)
        for name, labels in wanted.items():
            kept &= self._labels(name, self.rows).test(labels.__contains__)
        return kept

    def frame(self) -> pd.DataFrame:
        parts = [part for figures in self.layout.figures for part in self._parts(figures)]
        if not any(map(len, parts)):
            return pd.DataFrame()
        return pd.concat([part for part in parts if len(part)], ignore_index=True)

    def _value_columns(self, figures: Figures) -> dict[int, dict[str, str]]:
        """Each with what its heading says."""
        if name := figures.column or self.layout.columns.value:
            return {self.column(name): {}}
        matches = (re.fullmatch(self.layout.across, heading) for heading in self.headings)
        if found := {at: match.groupdict("") for at, match in enumerate(matches) if match}:
            return found
        raise FileError(
            self.sheet.title, f"no heading matches across. Name the column of {figures.holds}."
        )

    def _parts(self, figures: Figures) -> Iterator[pd.DataFrame]:
        if figures.corner and not re.fullmatch(figures.corner, self.headings[0]):
            return
        columns, rows = self.layout.columns, self.rows[self._holding(figures.where)]
        by_row = {
            facet: self._meant(facet, self._labels(name, rows))
            for facet in _FACETS
            if (name := getattr(columns, facet)) and not getattr(figures, facet)
        }
        if columns.last_year and "year" in by_row:
            ends = (_spelt(by_row["year"]), _spelt(self._labels(columns.last_year, rows)))
            by_row["year"] = Labels.of([f"{a}-{b}" for a, b in zip(*ends, strict=True)])
        wanted = np.all([np.ones(len(rows), bool), *(x.test(bool) for x in by_row.values())], 0)
        rows, shared = rows[wanted], {f: _spelt(x)[wanted] for f, x in by_row.items()}
        for key, name in (("flag", columns.flag), ("width", columns.width)):
            shared[key] = _spelt(self._labels(name, rows)) if name else ""
        versions = [_spelt(self._labels(name, rows)) + " " for name in columns.versions]
        shared["version"] = sum(versions[1:], versions[0]) if versions else ""
        scale = figures.scale * 10 ** self._powers(rows)
        for column, said in self._value_columns(figures).items() if len(rows) else ():
            stated = {}
            for facet in _FACETS:
                label = getattr(figures, facet) or said.get(facet)
                if label or facet not in by_row:
                    label = label or getattr(self.layout.fixed, facet)
                    stated[facet] = label and self._meant(facet, Labels.of([label])).names[0]
            if "" not in stated.values():
                values, flags = self._values(column, rows)
                about = {"row": rows, "holds": figures.holds, "unit": figures.unit or ""}
                part = pd.DataFrame(about | shared | stated | flags | {"value": values * scale})
                yield part[part.value.notna()]

    def _meant(self, facet: str, labels: Labels) -> Labels:
        renamed = self.layout.labels.get(facet, {})  # type: ignore[call-overload]
        labels = labels.map(lambda label: renamed.get(label, label))
        if facet == "place":
            codes = self.places(labels.present())
            return labels.map(lambda label: codes.get(label, ""))
        return labels

    def _powers(self, rows: Indices) -> np.ndarray:
        name = self.layout.columns.power_of_ten
        if not name or not len(rows):
            return np.zeros(len(rows))
        return np.nan_to_num(read_figures(self.sheet, self.column(name), rows, "."))

    def _values(self, column: int, rows: Indices) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        texts, flags = self.sheet.columns[column], {}
        if self.layout.flags.in_cells:
            marks = pc.replace_substring_regex(self.sheet.take(column, rows), r"^\S*\s*", "")
            flags["flag"] = _spelt(Labels.of(marks))
            texts = pc.replace_substring_regex(texts, r"\s.*", "")
        texts = pc.if_else(pc.is_in(texts, pa.array(self.layout.missing, pa.string())), "", texts)
        columns = [texts if at == column else old for at, old in enumerate(self.sheet.columns)]
        plain = replace(self.sheet, columns=columns)
        try:
            return read_figures(plain, column, rows, self.layout.decimal), flags
        except FileError as error:
            problem = re.sub(
                "give --decimal (.)", r'write decimal = "\1" in a layout', error.problem
            )
            raise FileError(error.where, problem) from error


def _spelt(labels: Labels) -> np.ndarray:
    return np.array(labels.names, object)[labels.codes]


def year_of(label: str) -> int | None:
    first, _, last = label.partition("-")
    period = parse_period(first if first == last else label)
    return period.year if period else None
