"""Keeping, strengthening or replacing a structure that stands, over its remaining life.

Indices are yearly, and sums present values. A failure is valued as if the risk went on after it.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr

from lqi.common.rounding import meets
from lqi.transforms.decisions.curves import Curve, rising
from lqi.transforms.decisions.financing import present_years
from lqi.transforms.decisions.loads import Model, failure_probabilities
from lqi.transforms.decisions.reliability import index
from lqi.transforms.grid import Floats

BETAS = np.arange(9001) / 1000
# A year whose index is this far above the worst year's no longer counts.
FURTHEST_YEAR = 3
_COARSE = slice(None, None, 25)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


class Course(NamedTuple):
    """`failures` is their discounted number, and `worst` the chance of one in the worst year."""

    beta: float
    cost: float
    failures: float
    worst: float


class Strengthening(NamedTuple):
    """`marginal_cost` buys one more unit of the design parameter."""

    fixed_cost: float
    marginal_cost: float
    highest_beta: float


@dataclass(frozen=True)
class Standing(ABC):
    """What a structure of any index would risk in the `years` that are left."""

    years: float
    interest_rate: float

    @property
    def present_years(self) -> float:
        return present_years(self.interest_rate, self.years)

    @cached_property
    def ends(self) -> Floats:
        """Of the years, of which the last may be short."""
        return np.minimum(np.arange(1, math.ceil(self.years) + 1), self.years)

    @cached_property
    def weights(self) -> Floats:
        """The present value of one a year, in each year."""
        return np.diff([0, *(present_years(self.interest_rate, end) for end in self.ends)])

    @abstractmethod
    def size(self, beta: float) -> float:
        """The design parameter that gives this index."""

    @abstractmethod
    def yearly(self, beta: float) -> Floats:
        """The chance of failure in each year."""

    @abstractmethod
    def course(self, beta: float, cost: float) -> Course: ...

    @abstractmethod
    def least_beta(self, worst: float) -> float:
        """The index that it must have to fail with no more than that chance in any year."""

    @cached_property
    def curves(self) -> Floats:
        """At each of BETAS: the design parameter, and the discounted failures."""
        knots = BETAS[_COARSE]
        failures = np.log(np.maximum([self.course(b, 0).failures for b in knots], 1e-300))
        sizes = PchipInterpolator(knots, [self.size(beta) for beta in knots])(BETAS)
        return np.array([sizes, np.exp(PchipInterpolator(knots, failures)(BETAS))])

    def raised(self, beta: float, work: Strengthening, to: float) -> Course:
        more = self.size(to) - self.size(beta)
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


@dataclass(frozen=True)
class Modelled(Standing):
    """Its indices are today's. `remaining` is the share of the resistance left after some years."""

    model: Model
    remaining: Callable[[Floats], Floats]

    @cached_property
    def _least_left(self) -> Floats:
        return self.remaining(self.ends).min(keepdims=True)

    def size(self, beta: float) -> float:
        return self.model.safety_factor(beta)

    def yearly(self, beta: float) -> Floats:
        return failure_probabilities(self.model, self.size(beta), 1 / self.remaining(self.ends))

    def course(self, beta: float, cost: float) -> Course:
        times = self.years * (1 + _NODES) / 2
        weights = _WEIGHTS * np.exp(-self.interest_rate * times)
        factor, chance = self.size(beta), self.model.failure_probability
        mean = chance(factor, 1 / self.remaining(times), weights)
        worst = chance(factor, 1 / self._least_left)
        return Course(beta, cost, mean * self.present_years, worst)

    def least_beta(self, worst: float) -> float:
        if worst > 0.999:
            return 0.0
        return max(self.model.beta(self.size(index(worst)) / float(self._least_left[0])), 0)


@dataclass(frozen=True)
class Tabulated(Standing):
    """From the yearly `chances` at one or more `sizes`. Its indices are the worst year's."""

    sizes: Floats
    chances: Floats

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """The worst year's indices, and by how much each year's lies above them."""
        betas = np.vectorize(index)(self.chances)
        worst = betas.min(axis=1)
        return rising(worst), np.minimum(betas - worst[:, None], FURTHEST_YEAR)

    @cached_property
    def _curve(self) -> Curve | None:
        return Curve(self.sizes, self._table[0]) if len(self.sizes) > 1 else None

    def size(self, beta: float) -> float:
        return self._curve.safety_factor(beta) if self._curve else float(self.sizes[0])

    def yearly(self, beta: float) -> Floats:
        worst, above = self._table
        shares = np.array([np.interp(beta, worst, own) for own in np.eye(len(worst))])
        return ndtr(-beta - shares @ above)

    def course(self, beta: float, cost: float) -> Course:
        return self.along(self.yearly(beta), cost)._replace(beta=beta)

    def along(self, yearly: Floats, cost: float) -> Course:
        worst = float(yearly.max())
        return Course(index(worst), cost, float(self.weights @ yearly), worst)

    def least_beta(self, worst: float) -> float:
        return max(index(worst), 0)
