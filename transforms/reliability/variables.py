"""Random variables as functions of standard normal ones, joined by a normal copula (Nataf)."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.optimize import brentq

from lqi.common.errors import LqiError
from lqi.transforms.grid import Floats

# The value that has the same fractile as a standard normal score.
Quantile = Callable[[Floats], Floats]
POSITIVE = ("lognormal", "weibull", "gamma")
_SCORES = np.linspace(-14, 14, 5601)


def _lognormal(mean: float, deviation: float) -> Quantile:
    spread = math.sqrt(math.log1p((deviation / mean) ** 2))
    return lambda u: mean * np.exp(spread * u - spread**2 / 2)


def _tabulated(values: Floats) -> Quantile:
    """Between its values at _SCORES, since the special functions are slow for every draw."""
    steps, rises = 1 / (_SCORES[1] - _SCORES[0]), np.append(np.diff(values), 0)

    def quantile(u: Floats) -> Floats:
        # In place, since a life of many years makes these the largest arrays of all.
        place = np.array(u - _SCORES[0])
        place *= steps
        below = place.clip(0, len(values) - 1, out=place).astype(np.intp)
        place -= below
        place *= rises.take(below)
        place += values.take(below)
        return place

    return quantile


def _gumbel(mean: float, deviation: float) -> Quantile:
    scale = deviation * math.sqrt(6) / math.pi
    return _tabulated(mean - scale * (np.euler_gamma + np.log(-special.log_ndtr(_SCORES))))


def _weibull(mean: float, deviation: float) -> Quantile:
    def excess(power: float) -> float:
        ratio = special.gammaln(1 + 2 * power) - 2 * special.gammaln(1 + power)
        return ratio - math.log1p((deviation / mean) ** 2)

    power = brentq(excess, 0, 50)
    return _tabulated(mean / math.gamma(1 + power) * (-special.log_ndtr(-_SCORES)) ** power)


def _gamma(mean: float, deviation: float) -> Quantile:
    shape, tail = (mean / deviation) ** 2, special.ndtr(-np.abs(_SCORES))
    exact = np.where(
        _SCORES < 0, special.gammaincinv(shape, tail), special.gammainccinv(shape, tail)
    )
    return _tabulated(mean / shape * np.maximum(exact, 1e-300))


# Each takes the mean and the standard deviation, but the uniform its two ends.
FAMILIES: dict[str, Callable[[float, float], Quantile]] = {
    "normal": lambda mean, deviation: lambda u: mean + deviation * u,
    "lognormal": _lognormal,
    "gumbel": _gumbel,
    "weibull": _weibull,
    "gamma": _gamma,
    "uniform": lambda low, high: lambda u: low + (high - low) * special.ndtr(u),
}


def mean_from_characteristic(family: str, value: float, variation: float, fractile: float) -> float:
    """The mean that has a characteristic value, value / F⁻¹(fractile) of a unit mean.

    Args:
        family: a key of FAMILIES.
        value: the characteristic value, in any unit.
        variation: the coefficient of variation.
        fractile: the probability of falling short of the value.

    Returns:
        The mean, in the unit of the value.
    """
    of_unit_mean = float(FAMILIES[family](1, variation)(special.ndtri(fractile)))
    if of_unit_mean <= 0:
        raise ValueError("with so much scatter, that fractile is not above zero")
    return value / of_unit_mean


class Variable(NamedTuple):
    """It is drawn anew every `renewed` years, or only once if that is 0."""

    quantile: Quantile
    renewed: int = 0


def _normal_correlation(one: Quantile, other: Quantile, wanted: float) -> float | None:
    nodes, weights = np.polynomial.hermite_e.hermegauss(48)
    weights = weights / weights.sum()

    def standardised(quantile: Quantile, u: Floats) -> Floats:
        mean = weights @ quantile(nodes)
        return (quantile(u) - mean) / math.sqrt(weights @ (quantile(nodes) - mean) ** 2)

    def excess(rho: float) -> float:
        second = standardised(other, rho * nodes[:, None] + math.sqrt(1 - rho**2) * nodes)
        return float((weights * standardised(one, nodes)) @ second @ weights) - wanted

    return brentq(excess, -1, 1) if excess(-1) < 0 < excess(1) else None


class Group:
    """Variables that are renewed together. Only those can be correlated."""

    def __init__(
        self, variables: Mapping[str, Variable], correlations: Mapping[tuple[str, str], float]
    ) -> None:
        self.names, self._quantiles = list(variables), [v.quantile for v in variables.values()]
        matrix = np.eye(len(variables))
        for (one, other), wanted in correlations.items():
            if one in variables and other in variables:
                rho = _normal_correlation(
                    variables[one].quantile, variables[other].quantile, wanted
                )
                if rho is None:
                    raise LqiError(
                        f"no distributions like {one} and {other} correlate by {wanted:g}"
                    )
                i, j = self.names.index(one), self.names.index(other)
                matrix[i, j] = matrix[j, i] = rho
        try:
            self.root = np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError as error:
            raise LqiError(
                "they contradict each other: their matrix is not positive definite"
            ) from error
        self._correlated = np.count_nonzero(matrix) > len(matrix)

    def values(self, u: Floats) -> dict[str, Floats]:
        """For independent standard normal scores, with the variables along the last axis."""
        scores = u @ self.root.T if self._correlated else u
        return {
            name: quantile(scores[..., i])
            for i, (name, quantile) in enumerate(zip(self.names, self._quantiles, strict=True))
        }
