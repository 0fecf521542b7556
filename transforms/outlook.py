"""The SWTP carried forward: income grows as the world's has, and the population ages."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lqi.common.methods import Method
from lqi.transforms.demography import shares
from lqi.transforms.forecast.error import HALF_WIDTH
from lqi.transforms.grid import MAX_HAZARD, Floats, Ints
from lqi.transforms.indicators import derive
from lqi.transforms.inputs import Inputs

LAST_YEAR, STEP = 2100, 10
# With too few countries for a median, that of all the publishers' files in 1999 stands in.
FEWEST_COUNTRIES, USUAL_GROWTH = 20, 0.0146
# The standard error of the logarithm after so many years lies between a random walk's and that of
# a lasting error in the growth rate. Its size was set on the changes since 1999 alone.
YEARLY_ERROR, ERROR_EXPONENT = 0.05, 0.75


class Projected(NamedTuple):
    """A publisher's tables and head counts for one country, each with its years."""

    table_years: Ints
    hazard: Floats
    count_years: Ints
    people: Floats


def world_growth(long_run_rates: Floats) -> float:
    """The median of the countries' long-run growth, or USUAL_GROWTH if too few have any.

    Args:
        long_run_rates: of real GDP per head, per year. NaN is left out.

    Returns:
        A rate per year.
    """
    known = long_run_rates[~np.isnan(long_run_rates)]
    return float(np.median(known)) if len(known) >= FEWEST_COUNTRIES else USUAL_GROWTH


def interval(years: Floats, below: Floats, above: Floats) -> tuple[Floats, Floats]:
    """The outlook's 90% interval: today's, joined in squares with an error that grows in time.

    Args:
        years: ahead.
        below: today's half-width downwards, in logarithms.
        above: the same upwards.

    Returns:
        Its two ends, as multiples of the central value.
    """
    ahead = HALF_WIDTH * YEARLY_ERROR * years**ERROR_EXPONENT
    return np.exp(-np.hypot(below, ahead)), np.exp(np.hypot(above, ahead))


def _between(years: Floats | Ints, known_years: Floats, known: Floats) -> Floats:
    position = np.interp(years, known_years, np.arange(len(known_years)))
    below, part = position.astype(int), (position % 1)[:, None]
    return known[below] * (1 - part) + known[np.minimum(below + 1, len(known) - 1)] * part


class Future:
    """Life tables and ages at every STEP years ahead, shaped (step, row, age).

    A row without a projection follows its mortality trend, with births level and no migration.
    """

    def __init__(
        self, inputs: Inputs, base: Ints, projected: Sequence[Projected | None], years: int
    ) -> None:
        self._inputs, self.ahead = inputs, np.arange(0, years + STEP, STEP)
        cohort = inputs.cohort("line")
        self.has_trend = cohort.usable
        self._hazard = inputs.hazard * np.exp(cohort.slopes * self.ahead[:, None, None])
        start = np.where(np.isnan(inputs.observed), inputs.stable, inputs.observed)
        people = self._aged(start, cohort.slopes)
        self._ages = shares(people)
        growth = np.diff(np.log(people.sum(axis=-1)), axis=0) / STEP
        self._growth = np.vstack([inputs["population_growth"], growth])
        for row, known in enumerate(projected):
            if known is not None:
                self._follow(row, base[row], known)

    def _aged(self, people: Floats, slopes: Floats) -> Floats:
        found, births = [people], people[:, :5].mean(axis=1, keepdims=True)
        for year in range(1, self.ahead[-1] + 1):
            alive = people * np.exp(-self._inputs.hazard * np.exp(slopes * year))
            people = np.hstack([births, alive[:, :-1]])
            found += [people] * (year % STEP == 0)
        return np.array(found)

    def _follow(self, row: int, base: int, known: Projected) -> None:
        years = base + self.ahead
        logs = np.log(np.vstack([self._hazard[0, row], known.hazard]).clip(1e-7, MAX_HAZARD))
        self._hazard[1:, row] = np.exp(_between(years, np.r_[base, known.table_years], logs))[1:]
        ages = np.vstack([self._ages[0, row], shares(known.people)])
        self._ages[1:, row] = _between(years, np.r_[base, known.count_years], ages)[1:]
        growth = np.diff(np.log(known.people.sum(axis=1))) / np.diff(known.count_years)
        self._growth[1:, row] = np.interp(years[1:], known.count_years[1:], growth)

    def factors(self, method: Method) -> Floats:
        """The method's constant over today's, for each row and each year ahead.

        Period tables serve for every method, since a cohort's would reach past any projection.
        """
        count, inputs = len(self.ahead), self._inputs
        economy = {name: np.tile(values, count) for name, values in inputs.economy.items()}
        economy["population_growth"] = self._growth.ravel()
        economy.pop("crude_death_rate", None)
        past = {name: np.tile(values, (count, 1)) for name, values in inputs.past.items()}
        ages = self._hazard.shape[-1]
        future = Inputs(
            economy, self._hazard.reshape(-1, ages), self._ages.reshape(-1, ages), {}, past
        )
        period = method.model_copy(update={"table": "period", "c_pi_table": None})
        constants = derive(future, period).values[method.swtp_uses].reshape(count, -1)
        logs = np.nan_to_num(np.log(constants / constants[0]))
        return np.exp(_between(np.arange(self.ahead[-1] + 1.0), self.ahead * 1.0, logs)).T


def equivalent(path: Sequence[float] | Floats, years: float, interest_rate: float) -> float:
    """The level value with the present value of a path, ∫ v(t) exp(−γt) dt / ∫ exp(−γt) dt.

    Args:
        path: v, a sum of money for each year from now. It stays level past its end.
        years: the service life.
        interest_rate: γ, per year.

    Returns:
        A sum in the money of the path.
    """
    edges = np.linspace(0, years, 2001)
    times = (edges[1:] + edges[:-1]) / 2
    values = np.exp(np.interp(times, np.arange(len(path)), np.log(path)))
    return float(np.average(values, weights=np.exp(-interest_rate * times)))
