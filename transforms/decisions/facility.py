"""What a design is worth to its owner (memorandum 7.1, Rackwitz 2, Lentz appendix B)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.optimize import brentq

from lqi.common.errors import LqiError
from lqi.transforms.decisions import checks, financing, renewal

# A float where there is one design parameter, and an array where there are several.
Design = Any
Amount = float | Callable[[Design], float]
SMALLEST_INTEREST = 1e-6


class Valuation(NamedTuple):
    """Present values; `net` is the objective Z(p)."""

    benefit: float
    construction: float
    failures: float
    obsolescence: float
    replacements: float
    net: float


def _amount(name: str, amount: Amount, p: Design) -> float:
    value = float(amount(p) if callable(amount) else amount)
    if not 0 <= value < math.inf:
        raise LqiError(f"{name} must be zero or more, but is {value:g} for the design {p}.")
    return value


@dataclass(frozen=True, kw_only=True)
class Facility:
    """A facility whose amounts are numbers or functions of the design p.

    Its net value is the present benefit less construction, failures, obsolescence and replacements
    (memorandum 30). It is rebuilt after each failure for ever, unless it has a `service_life`. It
    is then given up at that age, or at its first failure or obsolescence, and a failure costs the
    benefit to come or, where there is none, the facility's cost.

    Args:
        cost: of construction, in money.
        failure: the failures a year, or a distribution of the years to failure.
        interest_rate: a fraction per year.
        loss: the money that a failure costs besides rebuilding, compensation included.
        fatalities: the deaths in a failure.
        benefit: money a year.
        rebuilt_share: the share of `cost` that rebuilding takes.
        obsolescence_rate: per year.
        demolition_cost: in money.
        service_life: in years.
        replacement_age: the years after which it is replaced, if it has not failed.
        replacement_cost: in money.
        limit_rate: whether the LQI limit looks at the "final" or the "mean" failure rate of a life
            that ends at a set age.
    """

    cost: Amount
    failure: Callable[[Design], float | renewal.Lifetime]
    interest_rate: float
    loss: Amount = 0
    fatalities: Amount = 0
    benefit: Amount = 0
    rebuilt_share: Amount = 1
    obsolescence_rate: float = 0
    demolition_cost: Amount = 0
    service_life: float | None = None
    replacement_age: float | None = None
    replacement_cost: Amount | None = None
    limit_rate: Literal["final", "mean"] = "final"

    def __post_init__(self) -> None:
        checks.rates(obsolescence_rate=self.obsolescence_rate)
        checks.positive(interest_rate=self.interest_rate)
        checks.rates(interest_rate=self.interest_rate)
        if self.limit_rate not in ("final", "mean"):
            raise LqiError(f"limit_rate must be 'final' or 'mean', not {self.limit_rate!r}.")
        if (self.replacement_age is None) != (self.replacement_cost is None):
            raise LqiError("Give replacement_age and replacement_cost together.")
        if self.service_life is not None:
            checks.positive(service_life=self.service_life)
            if self.replacement_age is not None:
                raise LqiError("Give service_life or replacement_age, not both.")
        if self.replacement_age is not None:
            checks.positive(replacement_age=self.replacement_age)

    @property
    def _age(self) -> float:
        return self.service_life or self.replacement_age or math.inf

    def _at(self, name: str, p: Design) -> float:
        return _amount(name, getattr(self, name) or 0, p)

    def _lifetime(self, p: Design) -> renewal.Lifetime:
        given: Any = self.failure(p)
        return given if hasattr(given, "cdf") else renewal.Weibull(_amount("failure", given, p))

    def _value(self, p: Design, interest_rate: float) -> Valuation:
        cost, omega = self._at("cost", p), self.obsolescence_rate
        life = renewal.cycle(self._lifetime(p), interest_rate + omega, self._age)
        earned, loss = self._at("benefit", p), self._at("loss", p)
        if self.service_life is None:
            # The discounted number of lives, one after another (memorandum 28-29 and 32).
            lives, rebuilding, ending = 1 / (interest_rate * life.years), cost, "replacement_cost"
            loss += cost * self._at("rebuilt_share", p)
        else:
            # Memorandum 31, which leaves out the benefit of a facility that does not fail.
            lives, rebuilding, ending = 1, 0, "demolition_cost"
            # A collapse must not be a cheap way to be rid of the facility.
            loss = max(loss + (0 if earned else cost), self._at(ending, p))
        benefit = lives * life.years * earned
        costs = (
            cost,
            lives * life.failure * loss,
            lives * life.years * omega * (rebuilding + self._at("demolition_cost", p)),
            lives * life.survival * self._at(ending, p),
        )
        return Valuation(benefit, *costs, benefit - sum(costs))

    def value(self, p: Design) -> Valuation:
        """The present values of a design, in money."""
        return self._value(p, self.interest_rate)

    def failure_rate(self, p: Design) -> float:
        """The rate that the LQI limit looks at (memorandum 7.2).

        Where life ends at a set age, it is the bound at that age, or the mean until then.
        """
        if self.limit_rate == "final" and math.isfinite(self._age):
            return renewal.rate_bound(self._lifetime(p), self._age)
        return renewal.mean_rate(self._lifetime(p), self.obsolescence_rate, self._age)

    def largest_interest_rate(self, p: Design) -> float | None:
        """The highest rate at which the design pays (memorandum 34); None if it never does.

        With a large cost at the end of its life, it may not pay at low rates either.
        """
        cost, earned = self._at("cost", p), self._at("benefit", p)
        if not cost or 2 * earned <= SMALLEST_INTEREST * cost:
            return None

        def net(rate: float) -> float:
            return self._value(p, rate).net

        beyond = 2 * earned / cost
        rates = {*np.geomspace(SMALLEST_INTEREST, beyond, 200), min(self.interest_rate, beyond)}
        paying = next((rate for rate in sorted(rates, reverse=True) if net(rate) > 0), None)
        return None if paying is None else brentq(net, paying, beyond)

    def yearly_share(self, interest_rate: float) -> float:
        """The yearly cost of one unit spent on building (Rackwitz 4.5, Sverdlovsk 33)."""
        return financing.yearly_share(interest_rate, self.obsolescence_rate, self.service_life)

    def societal_cost(self, p: Design, swtp: float, yearly_share: float) -> float:
        """S(p) of memorandum 44, by the year. Its minimum is the LQI limit."""
        lives_lost = self._at("fatalities", p) * self.failure_rate(p)
        return yearly_share * self._at("cost", p) + swtp * lives_lost
