"""Keeping, strengthening or replacing a structure that stands, over its remaining life.

Indices are yearly and for the structure as it is today. Sums are present values, and a failure is
valued as if the risk went on after it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from lqi.common.rounding import meets
from lqi.transforms.decisions.financing import present_years
from lqi.transforms.decisions.loads import Model
from lqi.transforms.decisions.reliability import index
from lqi.transforms.grid import Floats

BETAS = np.arange(9001) / 1000
_COARSE = slice(None, None, 25)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


class Course(NamedTuple):
    """`failures` is their discounted number, and `worst` the chance of one in the last year."""

    beta: float
    cost: float
    failures: float
    worst: float


class Strengthening(NamedTuple):
    """`marginal_cost` buys one more unit of mean resistance over mean load."""

    fixed_cost: float
    marginal_cost: float
    highest_beta: float


@dataclass(frozen=True)
class Standing:
    """`remaining` gives the share of today's resistance that is left after so many years."""

    model: Model
    years: float
    interest_rate: float
    remaining: Callable[[Floats], Floats]

    @property
    def present_years(self) -> float:
        return present_years(self.interest_rate, self.years)

    def course(self, beta: float, cost: float) -> Course:
        times = self.years * (1 + _NODES) / 2
        weights = _WEIGHTS * np.exp(-self.interest_rate * times)
        factor, chance = self.model.safety_factor(beta), self.model.failure_probability
        mean = chance(factor, 1 / self.remaining(times), weights)
        worst = chance(factor, 1 / self.remaining(np.array([self.years])))
        return Course(beta, cost, mean * self.present_years, worst)

    @cached_property
    def curves(self) -> Floats:
        """At each of BETAS: the safety factor, and the discounted failures."""
        knots = BETAS[_COARSE]
        rows = [(self.model.safety_factor(b), self.course(b, 0).failures) for b in knots]
        logs = np.log(np.maximum(rows, 1e-300))
        return np.exp(PchipInterpolator(knots, logs)(BETAS)).T

    def least_beta(self, worst: float) -> float:
        """The index that it must have today to fail with no more than that chance at the end."""
        if worst > 0.999:
            return 0.0
        left = float(self.remaining(np.array(self.years)))
        return max(self.model.beta(self.model.safety_factor(index(worst)) / left), 0)

    def raised(self, beta: float, work: Strengthening, to: float) -> Course:
        more = self.model.safety_factor(to) - self.model.safety_factor(beta)
        return self.course(to, work.fixed_cost + work.marginal_cost * more)

    def strengthened(
        self, beta: float, work: Strengthening, loss: float, least: float = 0
    ) -> Course | None:
        """The index of least total cost from `least` on; None if none can be had."""
        if beta >= work.highest_beta or not meets(least, work.highest_beta):
            return None
        lowest = max(least, BETAS[np.searchsorted(BETAS[:-1], beta, "right")])
        betas = np.minimum(np.maximum(BETAS, lowest), work.highest_beta)
        factors, failures = (np.interp(betas, BETAS, curve) for curve in self.curves)
        best = (work.marginal_cost * factors + loss * failures).argmin()
        return self.raised(beta, work, float(betas[best]))

    def lowest_kept(self, loss: float, work: Strengthening | None, best_other: float) -> float:
        """The lowest index from which on nothing saves more of `loss` than it costs.

        `best_other` is the least sum of cost and loss among the courses besides `work`.
        """
        factors, failures = self.curves
        rival = np.full(BETAS.shape, best_other)
        if work:
            bought = work.marginal_cost * factors
            totals = np.where(work.highest_beta >= BETAS, bought + loss * failures, np.inf)
            best_above = np.minimum.accumulate(totals[::-1])[::-1]
            rival = np.minimum(rival, work.fixed_cost + best_above - bought)
        beaten = np.flatnonzero(rival < loss * failures * (1 - 1e-12))
        return float(BETAS[min(beaten[-1] + 1, len(BETAS) - 1)]) if beaten.size else 0.0
