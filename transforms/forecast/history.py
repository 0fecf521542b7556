"""What every forecast model reads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lqi.transforms.grid import Floats, Ints

LONGEST_WINDOW = 100
_YEARS_PER_SERIES = 10_000


@dataclass(frozen=True)
class History:
    """Period tables of many series, one row each, sorted by series and year.

    A series is one country from one source. Its years may have gaps.
    """

    series: Ints
    year: Ints
    hazard: Floats

    def without(self, years: Sequence[int]) -> "History":
        kept = ~np.isin(self.year, years)
        return History(self.series[kept], self.year[kept], self.hazard[kept])

    def window(self, series: Ints, origin: Ints, length: int = LONGEST_WINDOW) -> tuple[Ints, Ints]:
        """The rows, from start to before stop, of the `length` years that end in each origin."""
        keys = self.series.astype(np.int64) * _YEARS_PER_SERIES + self.year
        ends = series.astype(np.int64) * _YEARS_PER_SERIES + origin
        return np.searchsorted(keys, ends - length, "right"), np.searchsorted(keys, ends, "right")
