"""Life expectancies and demographic constants of many tables at once.

Functions of age come back with one column per birthday, 0 to 110; `average` turns them into
means over a population.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lqi.transforms.discounting import UNDISCOUNTED, Discount
from lqi.transforms.grid import (
    AGES,
    BIRTHDAYS,
    LAST_AGE,
    NODES,
    Floats,
    cumulate,
    per_table,
    person_years,
)

# Node k lies LAG[a, k] half years after birthday a.
LAG = np.arange(NODES.size) - 2 * np.arange(BIRTHDAYS.size)[:, None]
SIMPSON = np.where(LAG % 2, 4, 2) / 6 * (LAG >= 0)
SIMPSON[LAG == 0] /= 2
SIMPSON[:, -1] /= 2
SIMPSON[LAST_AGE] = 0


class ByAge(NamedTuple):
    """e_d(a), and its relative loss per unit of added and of proportional mortality."""

    expectancy: Floats
    additive: Floats
    proportional: Floats


def stable_ages(hazard: Floats, population_growth: Floats | float) -> Floats:
    """The ages of a population that grows steadily, h(a) ∝ exp(−n·a) · l(a) (memorandum 19).

    Args:
        hazard: deaths per person-year, with a row for each table and a column for each year of age.
        population_growth: n, a fraction per year.

    Returns:
        The share in each year of age. Each row adds up to 1.
    """
    return shares(person_years(hazard + per_table(population_growth)))


def shares(population: Floats) -> Floats:
    return population / population.sum(axis=-1, keepdims=True)


def average(by_age: Floats, ages: Floats) -> Floats:
    """The mean of a function of age over a population, ∫ h(a) f(a) da, by the trapezoid rule.

    Args:
        by_age: f at each birthday, 0 to 110.
        ages: the population's share in each year of age.

    Returns:
        One mean for each table, in the unit of f.
    """
    return (np.vecdot(by_age[:, :-1], ages) + np.vecdot(by_age[:, 1:], ages)) / 2


def death_rate(hazard: Floats, ages: Floats) -> Floats:
    """The crude death rate, Σ h(a) μ(a).

    Args:
        hazard: deaths per person-year, with a row for each table and a column for each year of age.
        ages: the population's share in each year of age.

    Returns:
        Deaths per person and year.
    """
    return np.vecdot(hazard, ages)


def cohort_hazard(period: Floats, slopes: Floats) -> Floats:
    """The table of those born in the period table's year, μ(a) · b(a)^a (memorandum 48).

    Args:
        period: deaths per person-year, with a row for each table and a column for each year of age.
        slopes: ln b(a), the yearly change of the log death rate at each age.

    Returns:
        Deaths per person-year at each age.
    """
    return period * np.exp(slopes * AGES)


def relative(loss: Floats, expectancy: Floats) -> Floats:
    """Nobody has time to lose at the last age."""
    return np.divide(loss, expectancy, out=np.zeros(loss.shape), where=expectancy != 0)


@lru_cache(maxsize=32)
def _weights(kernel: bytes) -> Floats:
    """By node and birthday. A whole refresh meets only a handful of kernels."""
    return np.ascontiguousarray((SIMPSON * np.frombuffer(kernel)[np.maximum(LAG, 0)]).T)


class Survival:
    """Discounted survival P(a, s) of tables that hold for every age alive today."""

    def __init__(self, hazard: Floats, discount: Discount = UNDISCOUNTED) -> None:
        self.cumulated = cumulate(hazard)
        self._curve = discount.curve
        self._alive = np.exp(-self.cumulated - discount.rate * NODES)

    def _integrate(self, values: Floats, kernel: Floats) -> Floats:
        """∫ values(a + s) kernel(s) ds up to the last age, per survivor at birthday a."""
        if len(kernel) == 1:
            total = values @ _weights(kernel.tobytes())
        else:
            padded = np.pad(kernel, ((0, 0), (NODES.size - 1, 0)))
            lagged = sliding_window_view(padded, NODES.size, axis=1)[:, ::-2]
            values = np.broadcast_to(values, kernel.shape)
            total = np.einsum("nk,nak,ak->na", values, lagged, SIMPSON)
        return total / self._alive[:, ::2]

    @cached_property
    def expectancy(self) -> Floats:
        return self._integrate(self._alive, self._curve)

    def additive_loss(self, latency: float = 0) -> Floats:
        """The integrand of c_delta (memorandum 24, Lentz 2.53)."""
        kernel = self._curve * np.maximum(NODES - latency, 0)
        return relative(self._integrate(self._alive, kernel), self.expectancy)

    def loss(self, cumulated_change: Floats, latency: float = 0) -> Floats:
        """The relative loss of e_d(a) under a small added hazard, given by its integral.

        The added hazard acts from `latency` years ahead (Lentz 4.19). With the table's own
        cumulated hazard this is the integrand of j_pi.
        """
        kernel = self._curve * (latency <= NODES)
        onset = np.minimum(2 * (BIRTHDAYS + latency), NODES.size - 1)
        below, past = onset.astype(int), onset % 1
        at_onset = cumulated_change[..., below]
        if past.any():
            at_onset = (
                at_onset * (1 - past) + cumulated_change[..., np.ceil(onset).astype(int)] * past
            )
        exposed = self._integrate(self._alive, kernel) if latency else self.expectancy
        loss = self._integrate(self._alive * cumulated_change, kernel) - at_onset * exposed
        return relative(loss, self.expectancy)

    def by_age(self, latency: float = 0) -> ByAge:
        return ByAge(
            self.expectancy, self.additive_loss(latency), self.loss(self.cumulated, latency)
        )
