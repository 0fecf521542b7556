"""A lognormal resistance against a Gumbel or a normal load, by numerical integration."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri_exp

from lqi.transforms.decisions.curves import Curve
from lqi.transforms.decisions.reliability import Lognormal
from lqi.transforms.grid import Floats

Distribution = Literal["lognormal", "gumbel", "normal"]
TABULATED_BETA = (-6, 13)
_SCORES = np.linspace(-15, 15, 1501)
_LOG_WEIGHTS = -(_SCORES**2) / 2 - logsumexp(-(_SCORES**2) / 2)
_GUMBEL_SCALE = math.sqrt(6) / math.pi


@dataclass(frozen=True)
class OtherLoad:
    """Answers what `Lognormal` does, from a table of the index against the safety factor."""

    resistance_variation: float
    load_variation: float
    distribution: Distribution

    def _log_failure(self, log_factor: Floats) -> Floats:
        """Integrate over the narrower of the two, so that the wider makes the integrand smooth."""
        spread = math.sqrt(math.log1p(self.resistance_variation**2))
        median = log_factor[:, None] - spread**2 / 2
        gumbel = self.distribution == "gumbel"
        if self.load_variation < self.resistance_variation:
            reduced = -np.log(-log_ndtr(_SCORES))
            scores = (reduced - np.euler_gamma) * _GUMBEL_SCALE if gumbel else _SCORES
            load = np.maximum(1 + self.load_variation * scores, 1e-300)
            failing = log_ndtr((np.log(load) - median) / spread)
        else:
            scores = (np.exp(median + spread * _SCORES) - 1) / self.load_variation
            reduced = scores / _GUMBEL_SCALE + np.euler_gamma
            near = np.log(-np.expm1(-np.exp(-np.clip(reduced, -30, 30))))
            failing = np.where(reduced > 30, -reduced, near) if gumbel else log_ndtr(-scores)
        return np.minimum(logsumexp(failing + _LOG_WEIGHTS, axis=1), -1e-15)

    def _betas(self, log_factor: Floats) -> Floats:
        curve = _curve(self)
        within = np.clip(log_factor, curve.x[0], curve.x[-1])
        return curve(within) + curve(curve.x[-1], 1) * np.maximum(log_factor - within, 0)

    def beta(self, safety_factor: float) -> float:
        return float(self._betas(np.log(safety_factor)))

    def safety_factor(self, beta: float) -> float:
        return _safety_factor(self, float(beta))

    def failure_probability(
        self, resistance: float, load: Floats | float = 1, weights: Floats | None = None
    ) -> float:
        factor = np.log(resistance) - np.log(np.maximum(load, 1e-300))
        return float(np.average(ndtr(-self._betas(factor)), weights=weights))

    def acceptable_beta(self, k1: float) -> float | None:
        """The index at which -dPf/dp has fallen to K1; None if it is below that at index 0."""
        curve = _curve(self)

        def excess(x: float) -> float:
            slope = curve(min(x, curve.x[-1]), 1)
            beta = float(self._betas(np.array(x)))
            return math.log(slope / math.sqrt(2 * math.pi) / k1) - beta**2 / 2 - x

        start = math.log(self.safety_factor(0))
        return float(self._betas(brentq(excess, start, 500))) if excess(start) > 0 else None


@cache
def _curve(model: OtherLoad) -> CubicSpline:
    """A first pass finds the safety factors that matter, and a second resolves them."""
    spread = math.sqrt(math.log1p(model.resistance_variation**2))
    ends = (-3 - 6 * spread, math.log1p(80 * model.load_variation) + 14 * spread)
    for _ in range(2):
        log_factor = np.linspace(*ends, 300)
        beta = -ndtri_exp(model._log_failure(log_factor))
        first, last = np.searchsorted(beta, TABULATED_BETA)
        ends = (log_factor[max(first - 1, 0)], log_factor[min(last, len(beta) - 1)])
    return CubicSpline(log_factor, beta)


# A search for the SWTP at which a verdict turns asks for the same few indices again and again.
@lru_cache(4096)
def _safety_factor(model: OtherLoad, beta: float) -> float:
    return math.exp(brentq(lambda x: model._betas(x) - beta, _curve(model).x[0], 500))


Model = Lognormal | OtherLoad | Curve


def load_model(resistance_variation: float, load_variation: float, load: Distribution) -> Model:
    if load == "lognormal":
        return Lognormal(resistance_variation, load_variation)
    return OtherLoad(resistance_variation, load_variation, load)


def failure_probabilities(model: Model, resistance: float, loads: Floats) -> Floats:
    """P(R < S) for one mean resistance under each of several mean loads.

    Args:
        model: the distributions of R and S, apart from their means.
        resistance: the mean of R, in any unit.
        loads: means of S, in the same unit.

    Returns:
        A yearly probability for each load.
    """
    factor = np.log(resistance) - np.log(np.maximum(loads, 1e-300))
    if isinstance(model, Curve):
        return ndtr(-model.betas(np.exp(factor)))
    if isinstance(model, OtherLoad):
        return ndtr(-model._betas(factor))
    return ndtr(-(model.beta(1) + factor * (model.beta(math.e) - model.beta(1))))
