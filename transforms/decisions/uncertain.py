"""Means over quantities that are numbers or distributions."""

from types import SimpleNamespace
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import ndtr
from scipy.stats import qmc

from lqi.transforms.grid import Floats

SAMPLES = 2**16
_SCORES = np.linspace(-7.5, 7.5, 751)


class Distribution(Protocol):
    """SciPy's frozen distributions are such."""

    def ppf(self, probabilities: Floats, /) -> Floats: ...


Uncertain = float | Distribution


def sample(*quantities: Uncertain) -> list[Floats]:
    """Independent draws on a fixed Sobol sequence, so that a case always has the same answer."""
    shares = qmc.Sobol(len(quantities), seed=0).random(SAMPLES).T.clip(1e-12, None)
    return [
        quantity.ppf(share) if hasattr(quantity, "ppf") else np.full(SAMPLES, quantity, float)
        for quantity, share in zip(quantities, shares, strict=True)
    ]


def quadrature(quantity: Uncertain) -> tuple[Floats, Floats]:
    """Values and weights that reach into the far tail, where no sample would."""
    if not hasattr(quantity, "ppf"):
        return np.array([quantity], float), np.ones(1)
    weights = np.exp(-(_SCORES**2) / 2)
    return quantity.ppf(ndtr(_SCORES)), weights / weights.sum()


def scaled(quantity: Uncertain, factor: float) -> Uncertain:
    if not hasattr(quantity, "ppf"):
        return quantity * factor
    return SimpleNamespace(ppf=lambda probabilities: factor * quantity.ppf(probabilities))


def from_draws(draws: Floats) -> Uncertain:
    """A quantity that was worked out from others, to be drawn from in its turn."""
    if draws.min() == draws.max():
        return float(draws[0])
    shares = (np.arange(draws.size) + 0.5) / draws.size
    return SimpleNamespace(
        ppf=lambda probabilities: np.interp(probabilities, shares, np.sort(draws))
    )


class Spread(NamedTuple):
    """The sizes that something can take, rising, and how often it takes each."""

    weights: Floats
    sizes: Floats

    @classmethod
    def of(cls, sizes: Floats | float, weights: Floats | None = None) -> "Spread":
        """Sizes within 2% of each other become one, which keeps the mean."""
        listed = np.atleast_1d(np.asarray(sizes, float))
        weights = np.full(listed.shape, 1 / listed.size) if weights is None else weights
        listed, weights = listed[weights > 0], weights[weights > 0]
        _, classes = np.unique(np.floor(50 * np.log(listed + 1e-300)), return_inverse=True)
        totals = np.bincount(classes, weights).astype(float)
        return cls(totals, np.bincount(classes, weights / totals[classes] * listed).astype(float))

    @property
    def mean(self) -> float:
        return float(self.weights @ self.sizes)

    def with_mean(self, mean: float) -> "Spread":
        """For a spread from other draws than those of the mean."""
        if len(self.sizes) == 1 or not self.mean:
            return Spread.of(mean)
        return Spread(self.weights, self.sizes * (mean / self.mean))

    def times(self, other: "Spread") -> "Spread":
        """The product of two that are independent."""
        sizes, weights = np.outer(self.sizes, other.sizes), np.outer(self.weights, other.weights)
        return Spread.of(sizes.ravel(), weights.ravel())
