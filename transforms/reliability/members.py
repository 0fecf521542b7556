"""The index of a code's typical member, and the partial factors that give it (EN 1990, 6.10).

Every variable is a multiple of its characteristic value. The member fails where
z·θR·R < (1 − a)·G + a·θQ·Q, and the code designs it to z = γM·((1 − a)·γG + a·γQ), with a the
variable load's share of the two. Sums of independent variables are integrated, not sampled.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from lqi.transforms.decisions.curves import Curve
from lqi.transforms.grid import Floats
from lqi.transforms.reliability.variables import Quantile

SCORES = np.linspace(-10, 10, 201)
_LOG_WEIGHTS = -(SCORES**2) / 2 - logsumexp(-(SCORES**2) / 2)
# The fixed sensitivities of EN 1990:2002, annex C.
RESISTANCE_ALPHA, LOAD_ALPHA = 0.8, -0.7


def _sum(one: Floats, other: Floats) -> Floats:
    """Of two independent variables, each given by its values at SCORES."""
    narrow, wide = sorted((one, other), key=lambda own: np.ptp(np.interp([-2, 2], SCORES, own)))
    if not np.ptp(narrow):
        return wide + narrow
    totals = one + other
    own = np.interp(totals[:, None] - narrow, wide, SCORES, -40, 40)
    below, above = (logsumexp(log_ndtr(sign * own) + _LOG_WEIGHTS, axis=1) for sign in (1, -1))
    scores = np.where(below < above, 1, -1) * ndtri_exp(np.minimum(below, above))
    return np.interp(SCORES, scores, totals)


def _log(values: Floats) -> Floats:
    return np.log(np.maximum(values, 1e-9))


def product(one: Floats, other: Floats) -> Floats:
    """What a normal variable has below zero counts as none."""
    return np.exp(_sum(_log(one), _log(other)))


def largest_of(quantile: Quantile, years: float) -> Floats:
    """The largest of so many independent yearly loads, by F_n = Fⁿ.

    Args:
        quantile: the yearly load, as a function of its standard normal score.
        years: n.

    Returns:
        The largest load at each of SCORES, in the load's unit.
    """
    return quantile(ndtri_exp(log_ndtr(SCORES) / years))


def _mean(values: Floats) -> float:
    return float(np.exp(_LOG_WEIGHTS) @ values)


class Factors(NamedTuple):
    """`materials` has one for each kind of member."""

    permanent: float
    variable: float
    materials: tuple[float, ...]


@dataclass(frozen=True)
class Situation:
    """One `kind` of member at one load `ratio`. The variables are their values at SCORES."""

    kind: int
    ratio: float
    weight: float
    resistance: Floats
    permanent: Floats
    variable: Floats

    @cached_property
    def _load(self) -> Floats:
        return _sum((1 - self.ratio) * self.permanent, self.ratio * self.variable)

    @cached_property
    def curve(self) -> Curve:
        """The index against z."""
        sizes = np.exp(_sum(_log(self._load), -_log(self.resistance)[::-1]))
        told = (SCORES >= -2) & (SCORES <= 8) & (np.diff(sizes, prepend=0) > 0)
        return Curve(sizes[told], SCORES[told])

    def central_factor(self, betas: Floats) -> Floats:
        """The mean resistance over the mean load that gives these indices."""
        return self.curve.sizes(betas) * _mean(self.resistance) / _mean(self._load)

    def designed(self, factors: Factors) -> float:
        load = (1 - self.ratio) * factors.permanent + self.ratio * factors.variable
        return factors.materials[self.kind] * load


def weights(situations: Sequence[Situation]) -> Floats:
    return np.array([own.weight for own in situations]) / sum(own.weight for own in situations)


def typical(situations: Sequence[Situation]) -> Curve:
    """The index against the mean central safety factor, when all are designed to that index."""
    betas = np.linspace(-1, 8, 46)
    return Curve(weights(situations) @ [own.central_factor(betas) for own in situations], betas)


def achieved(situations: Sequence[Situation], factors: Factors) -> Floats:
    """The reliability index of each member that is designed with these partial factors.

    Args:
        situations: the members, each with a load ratio and a weight.
        factors: γG, γQ and each γM.

    Returns:
        An index for each, for the period of the situations' curves.
    """
    return np.array([own.curve.beta(own.designed(factors)) for own in situations])


def calibrated(situations: Sequence[Situation], target: float, permanent: float) -> Factors:
    """The least weighted squares of the misses of the target.

    Only products of factors matter, so that of the permanent load is held. So is the variable
    load's, at the same value, where no member has two load ratios to tell it from the material's.

    Args:
        situations: the members, each with a load ratio and a weight.
        target: the index, for the period of the situations' curves.
        permanent: γG.

    Returns:
        The partial factors that minimise Σ weight · (β − target)².
    """
    kinds = 1 + max(own.kind for own in situations)
    free = len({(own.kind, own.ratio) for own in situations}) > len({s.kind for s in situations})

    def factors(x: Floats) -> Factors:
        variable = permanent * np.exp(x[0] * free)
        return Factors(permanent, float(variable), tuple(np.exp(x[1:]).tolist()))

    def misses(x: Floats) -> Floats:
        return np.sqrt(weights(situations)) * (achieved(situations, factors(x)) - target)

    return factors(least_squares(misses, np.zeros(1 + kinds), bounds=(-5, 5)).x)


def by_fixed_sensitivities(situations: Sequence[Situation], beta: float) -> Factors:
    """Partial factors from each variable at its fractile Φ(−αβ) (EN 1990, annex C).

    Args:
        situations: the members, each with a load ratio and a weight.
        beta: the target, for the variable load's own period.

    Returns:
        The factors for α = 0.8 on the resistance and −0.7 on the loads.
    """
    resistances = {own.kind: own.resistance for own in situations}
    permanent, variable = (
        float(np.interp(-LOAD_ALPHA * beta, SCORES, load))
        for load in (situations[0].permanent, situations[0].variable)
    )
    materials = (
        1 / float(np.interp(-RESISTANCE_ALPHA * beta, SCORES, resistances[kind]))
        if kind in resistances
        else 1
        for kind in range(1 + max(resistances))
    )
    return Factors(permanent, variable, tuple(materials))
