"""What every forecast model reads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lqi.transforms.grid import Floats, Ints, Mask, life_expectancy

LONGEST_WINDOW = 100
_YEARS_PER_SERIES = 10_000


@dataclass(frozen=True)
class History:
    """Period tables of many series, one row each, sorted by series and year.

    A series is one country from one source. Its years may have gaps. `country` numbers each row's
    country, so that one with two series counts once in a pool; without it each series counts.
    """

    series: Ints
    year: Ints
    hazard: Floats
    country: Ints | None = None

    def select(self, kept: Mask) -> "History":
        country = None if self.country is None else self.country[kept]
        return History(self.series[kept], self.year[kept], self.hazard[kept], country)

    def without(self, years: Sequence[int]) -> "History":
        return self.select(~np.isin(self.year, years))

    @cached_property
    def e0(self) -> Floats:
        return life_expectancy(self.hazard)

    def window(
        self, series: Ints, origin: Ints, length: Ints | int = LONGEST_WINDOW
    ) -> tuple[Ints, Ints]:
        """The rows, from start to before stop, of the `length` years that end in each origin."""
        keys = self.series.astype(np.int64) * _YEARS_PER_SERIES + self.year
        ends = series.astype(np.int64) * _YEARS_PER_SERIES + origin
        return np.searchsorted(keys, ends - length, "right"), np.searchsorted(keys, ends, "right")

    def latest(self, series: Ints, year: Ints, within: int = LONGEST_WINDOW) -> Ints:
        """The last row of the `within` years that end in each year, or -1."""
        start, stop = self.window(series, year, within)
        return np.where(stop > start, stop - 1, -1)

    def countries(self, rows: Ints) -> Ints:
        return (self.series if self.country is None else self.country)[rows]

    def weights(self, rows: Ints) -> Floats:
        """Weights for a pool of rows: the years that each stands for, shared within a country."""
        before = self.latest(self.series[rows], self.year[rows] - 1, within=5)
        years = np.where(before >= 0, self.year[rows] - self.year[before], 1)
        _, first, series = np.unique(self.series[rows], return_index=True, return_inverse=True)
        _, country = np.unique(self.countries(rows[first]), return_inverse=True)
        return years / np.bincount(country)[country][series]


Model = Callable[[History, Ints, Ints], Floats]
"""Yearly slopes of log mortality by age, for pairs of series and origin, from nothing later."""
