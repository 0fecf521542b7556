"""The inputs of many countries and years, and what all methods derive from them alike."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lqi.common.methods import Method, Table
from lqi.transforms import discounting
from lqi.transforms.demography import ByAge, Survival, cohort_hazard, stable_ages
from lqi.transforms.grid import Floats, Ints, Mask, life_expectancy
from lqi.transforms.mortality_changes import living_cohorts

LONGEST_COHORT_LIFE = 100
LARGEST_COHORT_GAIN = 25
RISING_AGES_FLAGGED = 10


class Cohort(NamedTuple):
    """Where `usable` is false there is no cohort table, and the arrays repeat the period's."""

    slopes: Floats
    hazard: Floats
    e0: Floats
    usable: Mask
    implausible: Mask
    rising: Mask


@dataclass
class Inputs:
    """One row per country and year. NaN, or an absent key, marks what is not known.

    `economy` is keyed by the variables of the warehouse's `inputs`. Its keys `g` and `w` take the
    place of a method's own rule, and `discount_rate` of its rate or time preference. `past` holds
    variables with a column for the row's own year and for each before it. The inputs of q are NaN
    there in shock years.
    """

    economy: Mapping[str, Floats]
    hazard: Floats
    observed_ages: Floats | None = None
    slopes: Mapping[str, Floats] = field(default_factory=dict)
    past: Mapping[str, Floats] = field(default_factory=dict)
    _cohorts: dict[str, Cohort] = field(default_factory=dict, init=False)
    _undiscounted: dict[object, ByAge] = field(default_factory=dict, init=False)

    def __getitem__(self, variable: str) -> Floats:
        known = self.economy.get(variable)
        return np.full(len(self.hazard), np.nan) if known is None else known

    def recent(self, variable: str, years: int) -> Floats:
        known = self.past.get(variable)
        return np.full((len(self.hazard), years), np.nan) if known is None else known[:, :years]

    def rows(self, chosen: slice | Ints) -> "Inputs":
        return Inputs(
            {name: column[chosen] for name, column in self.economy.items()},
            self.hazard[chosen],
            self.observed[chosen],
            {model: slopes[chosen] for model, slopes in self.slopes.items()},
            {name: columns[chosen] for name, columns in self.past.items()},
        )

    @cached_property
    def e0(self) -> Floats:
        return life_expectancy(self.hazard)

    @cached_property
    def observed(self) -> Floats:
        given = self.observed_ages
        return np.full(self.hazard.shape, np.nan) if given is None else given

    @cached_property
    def stable(self) -> Floats:
        return stable_ages(self.hazard, self["population_growth"])

    def cohort(self, forecast: str) -> Cohort:
        if forecast not in self._cohorts:
            fitted = self.slopes.get(forecast, np.full(self.hazard.shape, np.nan))
            has_trend = ~np.isnan(fitted[:, 0])
            slopes = np.fmin(fitted, 0)
            hazard = cohort_hazard(self.hazard, slopes)
            e0 = life_expectancy(hazard)
            absurd = e0 > np.minimum(LONGEST_COHORT_LIFE, self.e0 + LARGEST_COHORT_GAIN)
            slopes[absurd], hazard[absurd] = 0, self.hazard[absurd]
            usable = has_trend & ~absurd
            # Beyond 90 a flat or rising trend is the rule, and says little.
            rising = usable & ((fitted[:, :90] > 0).sum(axis=1) >= RISING_AGES_FLAGGED)
            self._cohorts[forecast] = Cohort(
                slopes, hazard, np.where(usable, e0, np.nan), usable, has_trend & absurd, rising
            )
        return self._cohorts[forecast]

    def by_age(self, table: Table, method: Method, discount: discounting.Discount) -> ByAge:
        if table == "period":
            return Survival(self.hazard, discount).by_age(method.latency)
        cohort = self.cohort(method.forecast)
        if table == "cohort":
            return Survival(cohort.hazard, discount).by_age(method.latency)
        return living_cohorts(self.hazard, cohort.slopes, discount, method.latency)

    def undiscounted(self, table: Table, method: Method) -> ByAge:
        key = (table, method.forecast, method.latency)
        if key not in self._undiscounted:
            self._undiscounted[key] = self.by_age(table, method, discounting.UNDISCOUNTED)
        return self._undiscounted[key]
