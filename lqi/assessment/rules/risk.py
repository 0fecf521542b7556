"""How often something fails, and how many die of it."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple


class Risk(NamedTuple):
    """`scenarios` are ways to fail, as (frequency, deaths).

    `individual` is the yearly chance of death of the most exposed person, where it is known.
    So is `over_period`, the chance of a failure within the case's reference period.
    """

    scenarios: Sequence[tuple[float, float]]
    individual: float | None = None
    over_period: float | None = None

    @property
    def failure_rate(self) -> float:
        return sum(frequency for frequency, _ in self.scenarios)

    @property
    def yearly_deaths(self) -> float:
        return sum(frequency * deaths for frequency, deaths in self.scenarios)

    @property
    def curve(self) -> list[tuple[float, float]]:
        """Each N with the frequency of N or more deaths. Under one death is a chance of one."""
        whole = [(f * min(deaths, 1), max(deaths, 1)) for f, deaths in self.scenarios]
        falling = sorted(((deaths, f) for f, deaths in whole if f), reverse=True)
        at_least = accumulate(frequency for _, frequency in falling)
        return sorted({n: f for (n, _), f in zip(falling, at_least, strict=True)}.items())
