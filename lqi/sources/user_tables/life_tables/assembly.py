"""From scanned figures to checked life tables and populations."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa

from lqi.common.errors import FileError, Location
from lqi.sources.dataset import LIFE_TABLES, POPULATIONS, Dataset, conform
from lqi.sources.tabular import words
from lqi.sources.tabular.periods import Period, parse_period
from lqi.sources.tabular.sheets import explaining, listing
from lqi.sources.user_tables.life_tables import evidence
from lqi.sources.user_tables.life_tables.duplicates import one_figure_each, summed
from lqi.sources.user_tables.life_tables.evidence import is_last
from lqi.sources.user_tables.life_tables.measures import MEASURES, RATES, find_scale
from lqi.sources.user_tables.life_tables.scan import Scan
from lqi.sources.user_tables.stubs import PROJECTED

KEY = ["source", "place", "period", "sex"]
# Above this age, small populations run out of people and publishers leave cells empty.
_SPARSE_FROM = 90
_YOUNGEST_OPEN_GROUP, _YOUNGEST_LAST_AGE = 60, 80
_NAMES = {"mx": "death rate", "qx": "probability of dying", "lx": "number of survivors"}
_WHOLE = "A table must cover every age from birth."


def assemble(found: Scan, period: Period | None = None, lenient: bool = False) -> Dataset:
    """The tables of one period, or of all. `lenient` leaves a faulty table out, with a note."""
    with explaining(found.sheets):
        return _Assembly(found, lenient).dataset(period)


class _Assembly:
    def __init__(self, found: Scan, lenient: bool) -> None:
        self.found, self.lenient, self.notes = found, lenient, list(found.notes)

    def dataset(self, period: Period | None) -> Dataset:
        cells = self.found.cells
        if period and (undated := cells.sheet[cells.period == ""].unique()).size:
            where = listing(name or "the file" for name in undated)
            self.notes.append(f"The table in {where} states no year, and is left out. See --sheet.")
        cells = cells[cells.period == str(period)] if period else cells
        cells = cells.assign(table=cells.groupby(KEY, observed=True).ngroup())
        cells = one_figure_each(self.found, summed(self.found, cells, self.notes), self.notes)
        present = set(cells.measure.unique())
        if "deaths" in present and "population" in present and "exposure" not in present:
            self.notes.append("The population is taken as the exposure to risk.")
            people = cells[cells.measure == "population"]
            exposure = pd.Series("exposure", people.index, people.measure.dtype)
            cells = pd.concat([cells, people.assign(measure=exposure)])
        life = self._by_age(cells, [m for m in MEASURES if m not in ("ex", "ax", "population")])
        people = self._by_age(cells, ["population"])
        if len(life):
            for measure in ("ex", "ax"):
                beside = cells[cells.measure == measure]
                by_place = pd.Series(beside.value.to_numpy(), _places(beside))
                life[measure] = by_place.reindex(_places(life)).to_numpy()
            life = self._checked_rates(self._scaled(life))
        people["width"] = people.width.mask(is_last(people), np.inf)
        self._note_contents(life, people)
        if PROJECTED in cells:
            marked = cells.table[cells[PROJECTED] == PROJECTED].unique()
            life, people = (
                rows.assign(projected=rows.table.isin(marked)) for rows in (life, people)
            )
        return Dataset(
            _conformed(life, LIFE_TABLES),
            _conformed(people, POPULATIONS),
            notes=list(dict.fromkeys(self.notes)),
        )

    def _refuse(
        self, rows: pd.DataFrame, wrong: pd.Series, problem: Callable[[pd.Series], str]
    ) -> pd.DataFrame:
        if not wrong.any():
            return rows
        first = rows[wrong].nsmallest(1, "row").iloc[0]
        table = ", ".join(filter(None, [first.place, first.period, first.sex.replace("both", "")]))
        cell = self.found.at(first)
        sheet = next(sheet for sheet in self.found.sheets if sheet.name == first["sheet"])
        others = sheet.also(rows.row[wrong & (rows.sheet == first["sheet"])])
        error = FileError(
            Location(cell.file, cell.within + (table and f" ({table})")), problem(first) + others
        )
        if not self.lenient:
            raise error
        faulty = rows.table[wrong].unique()
        self.notes.append(f"Faulty tables left out: {len(faulty)}. The first is at {error.detail}")
        return rows[~rows.table.isin(faulty)]

    def _by_age(self, cells: pd.DataFrame, measures: list[str]) -> pd.DataFrame:
        """A row for each table and age, with a column for each measure."""
        cells = cells[cells.measure.isin(measures)]
        if cells.empty:
            return cells
        cells = cells[cells.table.isin(cells.table[cells.value != 0].unique())]
        _, first, where = np.unique(_places(cells), return_index=True, return_inverse=True)
        rows = cells[["sheet", "row", "table", *KEY, "age", "width"]].iloc[first]
        rows = rows.reset_index(drop=True).astype({"age": int, "width": float})
        for measure in measures:
            own = (cells.measure == measure).to_numpy()
            values = np.full(len(rows), np.nan)
            values[where[own]] = cells.value.to_numpy()[own]
            rows[measure] = values
            if measure in ("mx", "qx"):
                stated = np.full(len(rows), "", object)
                stated[where[own]] = cells.per[own].to_numpy(object)
                rows[f"{measure}_per"] = pd.Categorical(stated)
        for measure in measures:
            rows = self._refuse(
                rows,
                rows[measure] < 0,
                lambda row, m=measure: (  # type: ignore[misc]
                    f"the {_NAMES.get(m, m)} at age {row.age} is negative ({row[m]:g}). Correct it."
                ),
            )
        return self._with_widths(rows)

    def _with_widths(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Every age from birth to an old age must be there, once."""
        is_first = rows.table != rows.table.shift()
        rows = self._refuse(
            rows,
            is_first & (rows.age > 0),
            lambda row: f"the table starts at age {row.age}; the ages below are missing. {_WHOLE}",
        )
        last = is_last(rows)
        step = (rows.age.shift(-1) - rows.age).mask(last)
        before = step.shift().mask(rows.age == 0)
        # A lone number starts a group only where the steps are those of an abridged table.
        abridged = (step == 4) & (rows.age == 1) | step.isin([5, 10]) & (rows.age % 5 == 0)
        after = step.shift(-1)
        abridged &= ((after >= step) | (after.isna() & (before == step))) & ~(before > step)
        mostly_grouped = (step > 1).groupby(rows.table).transform("mean") > 0.7
        abridged |= (
            mostly_grouped & (rows.age < 5) & (step > 1) & (after >= step) & ~(before > step)
        )
        usual = before.where(before.isin([5, 10]), 1).mask(before == 4, 5)
        implied = step.where(abridged, usual).mask(last & (usual > 1), np.inf)
        rows = rows.assign(
            bare=rows.width.isna(), width=rows.width.fillna(implied), next=rows.age + step
        )
        end = rows.age + rows.width
        broken = ~last & (end != rows.next)
        sparse = broken & (end >= _SPARSE_FROM) & (end < rows.next) & self._has_blanks(rows, broken)
        rows = rows[~(sparse.groupby(rows.table).cumsum() - sparse).astype(bool)]
        rows = self._refuse(rows, (broken & ~sparse)[rows.index], _describe_gap)
        youngest = np.where(np.isinf(rows.width), _YOUNGEST_OPEN_GROUP, _YOUNGEST_LAST_AGE)
        return self._refuse(
            rows,
            is_last(rows) & (rows.age < youngest),
            lambda row: (
                f"the table stops at age {row.age}; the ages above are missing. It must reach age "
                f"{_YOUNGEST_LAST_AGE}, or end in an open group at {_YOUNGEST_OPEN_GROUP} or above."
            ),
        )

    def _has_blanks(self, rows: pd.DataFrame, broken: pd.Series) -> pd.Series:
        """Whether the missing age has a row with an empty cell, rather than no row at all."""
        listed = (rows.age + rows.width).isin(self.found.blank_ages)
        if (broken & listed).any():
            self.notes.append("A table ends at its first empty cell above age 90.")
        return listed

    def _scaled(self, rows: pd.DataFrame) -> pd.DataFrame:
        for measure in ("mx", "qx"):
            given = rows[rows[measure].notna()]
            for (_, stated), part in given.groupby(["sheet", f"{measure}_per"], observed=True):
                self.found.options.used.add("per")
                scale = self.found.options.per or find_scale(part, measure, float(str(stated) or 0))
                if scale is None:
                    oldest = part.iloc[int(part[measure].argmax())]
                    raise FileError(
                        self.found.at(oldest),
                        f"the {_NAMES[measure]} at age {oldest.age} is "
                        f"{oldest[measure]:g}, and no unit fits. Say with --per how many "
                        "persons it is per, or choose another column with --measure.",
                    )
                if scale != 1:
                    self.notes.append(f"{measure} is per {scale:,.0f} persons.")
                    rows.loc[part.index, measure] = part[measure] / scale
                    highest = rows[measure].groupby(rows.table).transform("max")
                    rows = self._refuse(
                        rows,
                        (highest < 0.005) & is_last(rows),
                        lambda row: "the rates are far too low for the unit. Check them and --per.",
                    )
        return rows

    def _checked_rates(self, rows: pd.DataFrame) -> pd.DataFrame:
        if not self.found.options.measure:
            labels = (
                x for f in self.found.other_facets for x in self.found.cells[f].cat.categories
            )
            by_symbol = any(words.symbol_of(label) == "mx" for label in labels)
            rows = evidence.with_grouped_rates_named(rows, self.notes)
            rows = evidence.with_mx_as_qx(rows, by_symbol, self.notes)
        rows = evidence.cut_where_exposure_ends(rows, self.notes)
        rows = self._refuse(
            rows,
            rows.qx > 1 + 1e-9,
            lambda row: (
                f"qx at age {row.age} is {row.qx:g}, and a probability cannot be above 1. "
                "Correct it."
            ),
        )
        unit = ", or give --per" * bool((rows.mx.fillna(rows.qx) > 1).mean() > 0.1)
        young = (rows.age < _YOUNGEST_LAST_AGE) & ~is_last(rows)
        rows = self._refuse(
            rows,
            young & ((rows.mx > 2) | (rows.qx >= 1)),
            lambda row: f"the rate at age {row.age} leaves no one alive. Correct it{unit}.",
        )
        rows = self._refuse(
            rows,
            (rows.age > 0) & (rows.lx > rows.lx.shift() * (1 + 1e-12)),
            lambda row: f"the survivors rise at age {row.age}, to {row.lx:g}. Correct it.",
        )
        counts = rows[list(RATES)].isna().all(axis=1)
        paired = _in_table(rows, rows.deaths.notna()) & _in_table(rows, rows.exposure.notna())
        rated = _in_table(rows, ~counts)
        lacking = np.where(rated, counts, paired & (rows.deaths.isna() | ~(rows.exposure > 0)))
        rows = self._refuse(
            rows,
            (rows.age < _SPARSE_FROM) & lacking,
            lambda row: f"age {row.age} is missing its rate, or its deaths or exposure. {_WHOLE}",
        )
        rows = self._refuse(
            rows,
            _disagree(rows),
            lambda row: "mx, qx and lx describe different tables. Choose one with --measure.",
        )
        with np.errstate(all="ignore"):
            rows = evidence.with_last_group_settled(rows, self.notes)
            if self.found.at_year_end:
                rows = evidence.from_ages_at_year_end(rows, self.notes)
            rows = evidence.with_time_of_death(rows, self.notes)
        return rows.assign(qx=rows.qx.clip(upper=1))

    def _note_contents(self, life: pd.DataFrame, people: pd.DataFrame) -> None:
        periods = {parse_period(p) for rows in (life, people) for p in rows.period.unique()}
        if spans := [period for period in periods if period and period.first < period.last]:
            self.notes.append(
                f"A period is dated by its middle year: {max(spans)} is {max(spans).year}."
            )


def _places(rows: pd.DataFrame) -> np.ndarray:
    return rows.table.to_numpy(np.int64) * 256 + rows.age.to_numpy()


def _in_table(rows: pd.DataFrame, holds: pd.Series) -> pd.Series:
    return rows.table.isin(rows.table[holds].unique())


def _describe_gap(row: pd.Series) -> str:
    end = row.age + row.width
    if end > row.next:
        return f"the group from age {row.age} overlaps the next, from {row.next:.0f}. Remove one."
    ages = f"age {end:.0f} is" if row.next - end == 1 else f"ages {end:.0f}-{row.next - 1:.0f} are"
    return f"{ages} missing after age {row.age}. {_WHOLE}"


def _disagree(rows: pd.DataFrame) -> pd.Series:
    """The first row of each table whose measures give different mortality in middle age."""
    adult = rows[rows.age.between(40, 74) & ~is_last(rows)]
    with np.errstate(all="ignore"):
        hazards = pd.DataFrame(
            {
                "mx": adult.mx * adult.width,
                "qx": -np.log1p(-adult.qx),
                "lx": np.log(adult.lx / rows.lx.shift(-1)[adult.index]),
            }
        )
    sums = hazards.groupby(adult.table).mean()
    faulty = sums.index[sums.max(axis=1) > 1.25 * sums.min(axis=1)]
    return rows.table.isin(faulty) & (rows.age == 0)


def _conformed(rows: pd.DataFrame, layout: pa.Schema) -> pa.Table:
    if rows.empty:
        return layout.empty_table()
    periods = map(parse_period, rows.period.cat.categories)
    years = pd.array([period.year if period else None for period in periods], "Int32")
    rows = rows.assign(
        country=rows.place.cat.remove_categories([""] if "" in rows.place.cat.categories else []),
        year=years[rows.period.cat.codes.to_numpy()],
        width=rows.width.replace(np.inf, np.nan),
    )
    return conform(rows[[name for name in layout.names if name in rows]], layout)
