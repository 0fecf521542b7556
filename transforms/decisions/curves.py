"""The reliability index against a design parameter, from a table of the two."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr

from lqi.transforms.grid import Floats

# Between these indices the knots lie no further apart than STEP.
BAND, STEP = (0.5, 6.5), 1.0
# As shares of the range.
WIDEST, NARROWEST = 0.3, 1 / 200
_FINE = 4001


def _scale(low: float) -> tuple[Any, Any]:
    """An index is nearly straight in the logarithm of a size, where the range allows that."""
    return (np.log, np.exp) if low > 0 else (np.positive, np.positive)


def knots(index_at: Callable[[float], float], sizes: Iterable[float]) -> dict[float, float]:
    """The index at these sizes, and at as many between them as a smooth curve needs."""
    found = {size: index_at(size) for size in sorted(set(sizes))}
    to, back = _scale(min(found))
    whole = to(max(found)) - to(min(found))
    while True:
        halves = [
            float(back((to(low) + to(high)) / 2))
            for (low, below), (high, above) in pairwise(sorted(found.items()))
            for width in [(to(high) - to(low)) / whole]
            if above > BAND[0] and below < BAND[1] and width > NARROWEST
            if above - below > STEP or width > WIDEST
        ]
        if not halves:
            return dict(sorted(found.items()))
        found |= {size: index_at(size) for size in halves}


def rising(betas: Floats) -> Floats:
    """Scatter of the draws is levelled downwards, which is the safe side."""
    return np.minimum.accumulate(betas[::-1])[::-1] + 1e-7 * np.arange(1 - len(betas), 1)


def _extended(x: Floats, y: Floats) -> Callable[[Any], Floats]:
    """Smooth between the points, and straight beyond them."""
    curve = PchipInterpolator(x, y)
    first, last = (np.diff(y) / np.diff(x))[[0, -1]]
    return lambda at: (
        curve(np.clip(at, x[0], x[-1]))
        + first * np.minimum(at - x[0], 0)
        + last * np.maximum(at - x[-1], 0)
    )


class Curve:
    """Answers what `Lognormal` does, with the design parameter as its safety factor."""

    def __init__(self, sizes: Floats, betas: Floats) -> None:
        self._to, self._back = _scale(sizes[0])
        self._index = _extended(self._to(sizes), rising(betas))
        self._fine = np.linspace(self._to(sizes[0]), self._to(sizes[-1]), _FINE)
        self._size = _extended(self._index(self._fine), self._fine)

    def betas(self, sizes: Any) -> Floats:
        return self._index(self._to(sizes))

    def sizes(self, betas: Any) -> Floats:
        """Where the index has stopped rising, a higher one takes a size beyond all reason."""
        return self._back(
            np.clip(self._size(betas), -1e30, 1e30 if self._to is np.positive else 70)
        )

    def beta(self, safety_factor: float) -> float:
        return float(self.betas(safety_factor))

    def safety_factor(self, beta: float) -> float:
        return float(self.sizes(beta))

    def failure_probability(
        self, resistance: float, load: Floats | float = 1, weights: Floats | None = None
    ) -> float:
        return float(np.average(ndtr(-self.betas(resistance / load)), weights=weights))

    def acceptable_beta(self, k1: float) -> float | None:
        """The index from which on -dPf/dp stays under K1; None if that is outside the table."""
        betas = self._index(self._fine)
        slopes = -np.diff(ndtr(-betas)) / np.diff(self._back(self._fine))
        paying = np.flatnonzero((slopes > k1) & (betas[1:] > 0))
        if not paying.size or paying[-1] == len(slopes) - 1:
            return None
        return float(betas[paying[-1] + 1])

    def pays_at_end(self, k1: float) -> bool:
        """Whether more safety is still worth its cost at the table's largest size."""
        last = self._fine[-2:]
        return bool(-np.diff(ndtr(-self._index(last)))[0] > k1 * np.diff(self._back(last))[0])
