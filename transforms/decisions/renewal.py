"""Failures as a renewal process (memorandum 7, Lentz appendix B)."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq
from scipy.special import exprel, gammaincc

from lqi.common.errors import LqiError
from lqi.transforms.decisions import checks
from lqi.transforms.grid import Floats

# After this many e-foldings nothing is left to count.
HORIZON = 40
MOST_RENEWALS = 500
OLDEST_SHARE = 0.01


def _unit_quadrature() -> tuple[Floats, Floats]:
    """Gauss's rule on panels that shrink towards zero, so that every time scale is resolved."""
    edges = np.concatenate([[0], np.geomspace(1e-9, 1, 300)])
    nodes, weights = np.polynomial.legendre.leggauss(8)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()


_NODES, _WEIGHTS = _unit_quadrature()


class Lifetime(Protocol):
    """The years to failure. SciPy's frozen distributions are such."""

    def cdf(self, years: Floats, /) -> Floats: ...

    def mean(self) -> float: ...


@dataclass(frozen=True)
class Weibull:
    """Fails at `rate` in its first year, and has met a hazard of rate·t^shape by the age t.

    Shape 1 is the Poisson process, and a larger one is ageing. A plain Weibull hazard starts at
    zero, which would make an ageing structure safer than a lasting one in its first months.
    """

    rate: float
    shape: float = 1

    def cdf(self, years: Floats, /) -> Floats:
        with np.errstate(over="ignore"):
            return -np.expm1(-self.rate * np.maximum(years, years**self.shape))

    def mean(self) -> float:
        if not self.rate:
            return math.inf
        power = 1 / self.shape
        later = self.rate**-power * math.gamma(1 + power) * gammaincc(power, self.rate)
        return float(exprel(-self.rate) + later)

    def worst_rate(self, obsolescence_rate: float, least_age: float = 1) -> float:
        """Of a facility with no set end: the hazard at the age that one in a hundred reaches."""
        if not self.rate or self.shape == 1:
            return self.rate
        ended = -math.log(OLDEST_SHARE)

        def excess(log_age: float) -> float:
            failing = math.exp(math.log(self.rate) + self.shape * log_age)
            return failing + obsolescence_rate * math.exp(log_age) - ended

        oldest = min((math.log(2 * ended) - math.log(self.rate)) / self.shape, 30)
        log_age = brentq(excess, -700, oldest, xtol=1e-14) if excess(oldest) > 0 else oldest
        log_age = max(log_age, math.log(max(least_age, 1)))
        return self.shape * math.exp(math.log(self.rate) + (self.shape - 1) * log_age)


class Tabulated:
    """A lifetime from the failure rates at rising ages from 0. The last rate holds thereafter."""

    def __init__(self, ages: Floats, rates: Floats) -> None:
        self._end, self._last = ages[-1], rates[-1]
        # Slopes between rates near the smallest float overflow, and count as nothing.
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            self._hazard = PchipInterpolator(ages, rates).antiderivative()

    def cdf(self, years: Floats, /) -> Floats:
        within = np.minimum(years, self._end)
        return -np.expm1(-self._hazard(within) - self._last * (years - within))

    def mean(self) -> float:
        life = cycle(self, 0, self._end)
        return life.years + life.survival / self._last if self._last else math.inf


class Cycle(NamedTuple):
    """Discounted: the years in service, and the chances of ending in failure and of old age."""

    years: float
    failure: float
    survival: float


def cycle(lifetime: Lifetime, discount_rate: float, age: float = math.inf) -> Cycle:
    """One life that lasts until failure or `age`, discounted (memorandum 32).

    Args:
        lifetime: the distribution of the time to failure, in years.
        discount_rate: γ, per year.
        age: of replacement, in years.

    Returns:
        ∫ exp(−γt) (1 − F(t)) dt in years, the memorandum's f** = ∫ exp(−γt) f(t) dt, and the
        discounted chance of reaching `age`.
    """
    end = min(age, HORIZON / discount_rate) if discount_rate else age
    weights = _WEIGHTS * end * np.exp(-discount_rate * end * _NODES)
    failed = lifetime.cdf(np.append(_NODES, 1) * end)
    last = math.exp(-discount_rate * end)
    return Cycle(
        float(weights @ (1 - failed[:-1])),
        float(last * failed[-1] + discount_rate * weights @ failed[:-1]),
        float(last * (1 - failed[-1])),
    )


def mean_rate(lifetime: Lifetime, obsolescence_rate: float = 0, age: float = math.inf) -> float:
    """Failures in the long run: 1 / E[T] (memorandum 40), or fewer with earlier renewals.

    Args:
        lifetime: the distribution of T, the time to failure, in years.
        obsolescence_rate: per year.
        age: of replacement, in years.

    Returns:
        Failures per year.
    """
    if math.isinf(age) and not obsolescence_rate:
        return float(1 / lifetime.mean())
    life = cycle(lifetime, obsolescence_rate, age)
    return life.failure / life.years


def rate_bound(lifetime: Lifetime, years: float) -> float:
    """The slope of the upper bound on the number of renewals (memorandum 42).

    Args:
        lifetime: the distribution of the time to failure, in years.
        years: the time at which to take the slope.

    Returns:
        Failures per year.
    """
    step = years * 1e-4
    before, after = (t * mean_rate(lifetime, age=t) for t in (years - step, years + step))
    return (after - before) / (2 * step)


class Renewals(NamedTuple):
    """The expected failures so far and their rate. The bounds hold for an ageing facility."""

    failures: float
    fewest: float
    most: float
    rate: float
    rate_bound: float
    long_run_rate: float


def renewals(lifetime: Lifetime, years: float) -> Renewals:
    """Solve H(t) = F(t) + ∫ H(t - u) dF(u) for a facility that is rebuilt (memorandum 39-42).

    Args:
        lifetime: the distribution F of the years to failure, such as SciPy's.
        years: t.

    Returns:
        The expected `failures` so far and their `rate` per year, with bounds.
    """
    checks.positive(years=years)
    lives = years / lifetime.mean()
    if lives > MOST_RENEWALS:
        raise LqiError(f"{years:g} years hold over {MOST_RENEWALS} renewals. Take a shorter time.")
    steps = max(1000, math.ceil(40 * lives))
    step = years / steps
    failed = lifetime.cdf(np.arange(steps + 2) * step)
    # Each node of H stands for the half steps on either side of it.
    mass = np.diff(lifetime.cdf((np.arange(steps + 2) + 0.5) * step), prepend=0)
    count = np.zeros(steps + 2)
    for i in range(1, steps + 2):
        count[i] = (failed[i] + count[:i] @ mass[i:0:-1]) / (1 - mass[0])
    life = cycle(lifetime, 0, years)
    return Renewals(
        failures=float(count[steps]),
        fewest=max(years / life.years - 1, 0),
        most=years * life.failure / life.years,
        rate=float(count[steps + 1] - count[steps - 1]) / (2 * step),
        rate_bound=rate_bound(lifetime, years),
        long_run_rate=mean_rate(lifetime),
    )
