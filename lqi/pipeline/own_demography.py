"""The life table, ages and mortality trend that `compute` takes from a user's files."""

from collections.abc import Sequence
from numbers import Real

import numpy as np
import pandas as pd

from lqi.common.errors import LqiError
from lqi.pipeline.own_files import (
    Files,
    OwnFiles,
    head_counts,
    one_table,
    population_rows,
    tabulated,
)
from lqi.sources.tabular.periods import Period, parse_period
from lqi.sources.user_tables import ReadOptions
from lqi.transforms import gompertz
from lqi.transforms.demography import shares
from lqi.transforms.forecast.span import FEWEST_TABLES
from lqi.transforms.forecast.trends import Trends
from lqi.transforms.grid import Floats, survivors
from lqi.transforms.tabulate import Tables, population_by_age


class OwnDemography:
    hazard: Floats

    def __init__(self, options: ReadOptions, shock_years: list[int], forecast: str) -> None:
        self.options, self.shock_years, self.forecast = options, shock_years, forecast
        self._counts: OwnFiles | None = None
        self.place, self.period = options.country, parse_period(options.year or "")
        self.ages: Floats | None = None
        self.slopes: dict[str, Floats] = {}
        self.law: dict[str, float] = {}
        self.flags: list[str] = []
        self.notes: list[str] = []

    def read(
        self, table: Files | None, population: Files | None, law: Sequence[float] | None, fit: bool
    ) -> None:
        files = None if table is None else OwnFiles.open(table, self.options)
        if files:
            self.place, self.period = files.place, files.period_asked_for()
        people = None if population is None else self._people(population)
        if files:
            own = one_table(files, files.rows(self.period), people, self.shock_years)
            self.hazard = own.hazard
            self.flags += own.flags
            if self.period and not fit:
                self._fit_trend(files, self.period)
            self.notes[:0] = files.notes
        if fit:
            law = [float(parameter[0]) for parameter in gompertz.fit(self.hazard)]
        if law is not None:
            self._use_law(law)
        if people is not None:
            self._use_people(people)
        scans = [scan for own in (files, self._counts) if own for scan in own.scans]
        if any(self._is_projected(scan.projected_periods, scan.periods) for scan in scans):
            self.flags.append("projected")

    def _is_projected(self, projected: set[Period], periods: list[Period]) -> bool:
        return bool(projected) and (self.period in projected or projected.issuperset(periods))

    def _people(self, population: Files) -> pd.DataFrame:
        # These options speak of the life table alone.
        own = dict.fromkeys(["year", "sex", "sheet", "measure", "per"])
        options = self.options.model_copy(
            update=own | {"country": self.options.country or self.place}
        )
        self._counts = files = OwnFiles.open(population, options, unnamed="population")
        people, period = population_rows(files, self.period)
        if period and self.period and period.year != self.period.year:
            self.flags.append("population_of_other_year")
        self.place = files.place or self.place
        self.notes += files.notes
        return people

    def _use_people(self, people: pd.DataFrame) -> None:
        sexes = ["both"] if "both" in set(people.sex) else ["female", "male"]
        wanted = pd.DataFrame({"sex": sexes})
        counts = population_by_age(people, wanted, np.repeat(self.hazard, len(sexes), axis=0))
        self.ages = shares(counts.sum(axis=0, keepdims=True))

    def _use_law(self, law: Sequence[float]) -> None:
        advice = "--gompertz-makeham takes A B C of the yearly hazard A + B·exp(C·age)"
        if len(law) != 3 or not all(isinstance(x, Real) and 0 <= x <= 1 for x in law):
            raise LqiError(f"{advice}, each from 0 to 1, such as 7.4e-4 2.1e-4 0.076.")
        self.hazard = gompertz.hazard(*law)
        if not self.hazard.any() or survivors(self.hazard)[0, 20] < 0.001:
            raise LqiError(f"{advice}. Under these, no one dies or no one grows up; check them.")
        self.law = dict(zip(("gompertz_a", "gompertz_b", "gompertz_c"), law, strict=True))
        self.flags.append("gompertz_makeham")
        self.notes.append("The hazard is {:.4g} + {:.4g}·exp({:.4g}·age).".format(*law))

    def _fit_trend(self, files: OwnFiles, period: Period) -> None:
        """The method's forecast, fitted to the sound tables of all years."""
        if len(files.periods) < FEWEST_TABLES:
            return
        try:
            rows = files.all_rows()
            # Only tables by sex, or of deaths alone, need each year's head counts.
            weighted = (rows.sex != "both").any() or rows.deaths.notna().any()
            counts = self._counts.all_rows() if self._counts and weighted else None
        except LqiError as error:
            files.notes.append(f"No trend is fitted, as another year is at fault: {error}")
            return
        if counts is not None:
            counts = head_counts(counts).dropna(subset="year")
        about, hazard = tabulated(rows, counts)
        if about.empty:
            return
        sound = about.fault.isna().to_numpy()
        projected = about.year.isin(rows.year[rows.projected.eq(True)])
        about = about.assign(source=rows.source.iloc[0], country="", projected=projected)
        trends = Trends(Tables(about[sound], hazard[sound]), self.shock_years)
        wanted = trends.spans(pd.DataFrame({"country": [""], "year": [period.year]}))
        if len(wanted):
            self.slopes[self.forecast] = trends.slopes(self.forecast, wanted)
            self.flags += ["short_trend"] * bool(wanted.short.iloc[0])
