"""From a facility to the design to build: the owner's optimum, the LQI limit, the criteria."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lqi.assessment.rules.criteria import Limits
from lqi.assessment.rules.risk import Risk
from lqi.assessment.structures.modes import BEYOND_RANGE, Failures
from lqi.transforms.decisions.facility import Design, Facility
from lqi.transforms.decisions.optimisation import Optimum, least, least_within, optimise
from lqi.transforms.decisions.renewal import Weibull
from lqi.transforms.grid import Floats

# Designs this close, as a ratio, count as one.
SAME = 1.0002


@dataclass(frozen=True, kw_only=True)
class Judged(Facility):
    """Has a worst year even if its life has no set end. That comes no sooner than `least_age`."""

    least_age: float = 1

    def failure_rate(self, p: Design) -> float:
        if self.limit_rate == "final" and not (self.service_life or self.replacement_age):
            lifetime = self.failure(p)
            if isinstance(lifetime, Weibull) and lifetime.shape > 1:
                return lifetime.worst_rate(self.obsolescence_rate, self.least_age)
        return super().failure_rate(p)


@dataclass(frozen=True)
class Sizing:
    """`share` is society's yearly cost of a unit of building cost."""

    facility: Facility
    failures: Failures
    bounds: Floats
    swtp: float
    share: float
    limits: Limits

    @cached_property
    def optimum(self) -> Optimum:
        return optimise(
            self.facility, self.bounds.tolist(), swtp=self.swtp, yearly_share=self.share
        )

    def _societal_cost(self, p: Floats) -> float:
        return self.facility.societal_cost(p, self.swtp, self.share)

    @cached_property
    def asked(self) -> Floats:
        """The design that the LQI would raise the best in the ranges to, were there no ranges."""
        start = self.optimum.design
        found = least(self._societal_cost, start, self.bounds[:, 1] * BEYOND_RANGE)
        return found if (found > self.bounds[:, 1] * SAME).any() else start

    @property
    def admissible(self) -> bool:
        return self.asked is self.optimum.design

    @cached_property
    def limit(self) -> Floats:
        if self.admissible:
            return self.optimum.limit
        return least(self._societal_cost, self.optimum.limit, self.bounds[:, 1] * BEYOND_RANGE)

    def risk(self, p: Floats) -> Risk:
        """In the worst year, whichever rate the LQI limit looks at."""
        return self.failures.risk(p, replace(self.facility, limit_rate="final").failure_rate(p))

    def _excess(self, p: Floats) -> float:
        return float(np.log(self.limits.excess(self.risk(p)) + 1e-300))

    @cached_property
    def design(self) -> Floats:
        start, top = self.optimum.design, self.bounds[:, 1]
        if not self.admissible:
            start = np.clip(self.asked, start, top)
        if self._excess(start) <= 0:
            return start
        if self._excess(top) > 0:
            return top
        return least_within(lambda p: -self.facility.value(p).net, self._excess, start, top)

    @property
    def raised_by_criteria(self) -> bool:
        return not self.limits.allow(self.risk(self.optimum.design))

    @property
    def rank(self) -> tuple[bool, float]:
        allowed = self.admissible and self.limits.allow(self.risk(self.design))
        return allowed, self.facility.value(self.design).net

    def yearly(self, p: Floats) -> tuple[float, float]:
        """The building cost by the year, and the SWTP times the lives lost."""
        cost = self.facility.societal_cost(p, 0, self.share)
        return cost, self.facility.societal_cost(p, self.swtp, 0)

    def break_even(self, p: Floats, index: int) -> float:
        """The multiple of the SWTP from which on the LQI asks for more of one parameter."""
        step = 1e-4 * p[index] * np.eye(len(p))[index]
        cost, risk = np.subtract(self.yearly(p + step), self.yearly(p - step)).tolist()
        return cost / -risk if risk < -1e-9 * cost else np.inf
