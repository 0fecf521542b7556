"""The courses that are open for a structure that stands, weighed at one SWTP."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from lqi.assessment.rules.choosing import Offer, best, open_end
from lqi.assessment.rules.criteria import Limits
from lqi.assessment.rules.risk import Risk
from lqi.common.messages import Say, Text
from lqi.common.rounding import meets
from lqi.transforms.decisions.financing import present_years
from lqi.transforms.decisions.upgrading import BETAS, Course, Standing, Strengthening

# The last step of a strengthening that could go on, as a difference of indices.
LAST_STEP = 0.1
ACTIONS = {
    "keep": Say("existing-structure.keep"),
    "strengthen": Say("existing-structure.strengthen"),
    "replace": Say("existing-structure.replace"),
}


class Terms(NamedTuple):
    """Work with a `life` is done again after it, and only the years that are needed are paid."""

    once: float = 0
    yearly: float = 0
    life: float | None = None
    ageing: str = "goes-on"

    def present(self, standing: Standing, wait: int = 0) -> float:
        rate = standing.interest_rate
        years = present_years(rate, standing.years - wait)
        share = years / present_years(rate, self.life) if self.life else 1
        return math.exp(-rate * wait) * (share * self.once + years * self.yearly)


class Option(NamedTuple):
    """Only what the case lists has a `name`. `yearly` are its chances of failure."""

    action: Literal["keep", "strengthen", "replace", "act", "test"]
    course: Course
    deaths: float
    yearly: tuple[float, ...]
    name: str = ""
    terms: Terms = Terms()

    @property
    def spoken(self) -> Text:
        return self.name or ACTIONS[self.action]

    @property
    def risk(self) -> Risk:
        return Risk([(self.course.worst, self.deaths)])

    def offer(self, swtp: float, damage: float = 0) -> Offer:
        cost, failures = self.course.cost, self.course.failures
        name = f"{self.action} {self.name}"
        return Offer(cost + damage * failures, swtp * self.deaths * failures, name)


@dataclass(frozen=True)
class Weighing:
    """`listed` are the options whose cost and index the case states, and `work` the others."""

    standing: Standing
    keep: Option
    listed: list[Option]
    work: Strengthening | None
    limits: Limits
    damage: float
    swtp: float

    @property
    def _lives(self) -> float:
        return self.swtp * self.keep.deaths

    @cached_property
    def by_lqi(self) -> float:
        """The lowest index at which the LQI lets it stand."""
        rival = min((option.offer(self.swtp).total for option in self.listed), default=math.inf)
        return self.standing.lowest_kept(self._lives, self.work, rival)

    @cached_property
    def by_criteria(self) -> float:
        return self.standing.least_beta(self.limits.highest_rate(self.keep.deaths))

    @property
    def required(self) -> float:
        return max(self.by_lqi, self.by_criteria)

    @property
    def may_stay(self) -> bool:
        return meets(self.by_lqi, self.keep.course.beta) and self.limits.allow(self.keep.risk)

    def _strengthened(self, work: Strengthening | None, loss: float, least: float) -> list[Option]:
        course = work and self.standing.strengthened(self.keep.course.beta, work, loss, least)
        if not course:
            return []
        yearly = tuple(self.standing.yearly(course.beta).tolist())
        return [Option("strengthen", course, self.keep.deaths, yearly, terms=Terms(course.cost))]

    @cached_property
    def options(self) -> list[Option]:
        own = self._strengthened(self.work, self._lives + self.damage, self.by_criteria)
        return [self.keep, *own, *self.listed]

    @cached_property
    def chosen(self) -> Option | None:
        allowed = [option for option in self.options[1:] if self.limits.allow(option.risk)]
        offers = {o.offer(self.swtp, self.damage): o for o in allowed + [self.keep] * self.may_stay}
        return offers[best(offers)] if offers else None

    @cached_property
    def open_end(self) -> Option | None:
        """The option at which the offers end, if the LQI might ask for more than they reach."""
        work, present = self.work, self.keep.course.beta
        endless = self._strengthened(work and work._replace(highest_beta=BETAS[-1]), self._lives, 0)
        if not self.chosen or (work and all(o.course.beta <= work.highest_beta for o in endless)):
            return None
        own = self._strengthened(work, self._lives, 0)
        offers = {option.offer(self.swtp): option for option in [self.keep, *own, *self.listed]}
        limit, before = offers[best(offers)], None
        if work and limit in own:
            lower = self.standing.raised(present, work, limit.course.beta - LAST_STEP)
            before = limit._replace(course=lower).offer(self.swtp)
        return limit if open_end(list(offers), self.chosen.offer(self.swtp), before) else None
