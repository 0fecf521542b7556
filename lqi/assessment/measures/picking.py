"""Which alternative to take at each site, and over which horizon they are compared."""

from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from lqi.assessment.measures.alternatives import Choice, Option, Prices
from lqi.assessment.measures.spending import Rates
from lqi.assessment.rules.criteria import Limits, Line
from lqi.common.rounding import meets
from lqi.transforms.decisions.selection import best_set, dominates


def ranked(options: list[Option], prices: Prices) -> list[Option]:
    """Among equals the safer comes first, and the file's order never decides."""
    return sorted(options, key=lambda o: (-o.net(prices), -o.weighted, not o.name, o.name))


def _longest(options: list[Option]) -> float | None:
    return max(option.first_life or 0 for option in options) or None


def _under_line(options: list[Option], line: Line | None) -> list[tuple[list[float], float]]:
    """For each number of deaths: how often each option brings so many or more, and the limit."""
    if line is None:
        return []
    curves = [option.risk.curve for option in options]
    return [
        ([next((f for n, f in curve if n >= deaths), 0) for curve in curves], line.at(deaths))
        for deaths in sorted({n for curve in curves for n, _ in curve})
    ]


class Picked(NamedTuple):
    """One option for each site, or none at all where no set meets the criteria and the budget."""

    options: list[Option]
    gap: float = 0


@dataclass(frozen=True)
class Picking:
    """`horizon` is the case's own, if it gives one."""

    limits: Limits
    budget: float | None
    horizon: float | None

    def with_first_lives(self, choice: Choice, interest_rate: float) -> Choice:
        """An option gains nothing by outliving one that is cheaper and saves more."""

        terms = {
            o.name: (o.weighted, o.outlay.by_the_year(interest_rate) - o.money)
            for o in choice.options
        }

        def first_life(option: Option) -> float | None:
            better = [
                other
                for other in choice.options
                if dominates(terms[other.name], terms[option.name])
                and self.limits.allow(other.risk)
                if self.budget is None or other.outlay.once <= option.outlay.once
            ]
            return min(o.service_life or 0 for o in [option, *better]) or None

        return choice._replace(
            options=[replace(o, first_life=first_life(o)) for o in choice.options]
        )

    def _allowed(self, choice: Choice, prices: Prices) -> list[Option]:
        return [
            o for o in ranked([choice.today, *choice.options], prices) if self.limits.allow(o.risk)
        ]

    def unlimited(self, choices: list[Choice], prices: Prices) -> list[str | None]:
        """The name of each site's best option by itself, whatever the budget."""
        return [next((o.name for o in self._allowed(c, prices)), None) for c in choices]

    def chosen(self, choices: list[Choice], prices: Prices) -> Picked:
        """If no set keeps all sites together under the F–N line, each is held to it alone."""
        order = sorted(
            range(len(choices)), key=lambda i: (choices[i].site, choices[i].options[0].name)
        )
        allowed = [self._allowed(choices[i], prices) for i in order]
        nets, every = [[o.net(prices) for o in own] for own in allowed], list(chain(*allowed))
        caps = [] if self.budget is None else [([o.outlay.once for o in every], self.budget)]
        together = _under_line(every, self.limits.keys.fn_line) if len(choices) > 1 else []
        for own in (caps + together, caps)[: 1 + bool(together)]:
            loads = np.reshape([load for load, _ in own], (len(own), len(every)))
            if found := best_set(nets, loads, np.array([cap for _, cap in own])):
                taken = {
                    i: own[at] for i, own, at in zip(order, allowed, found.indices, strict=True)
                }
                return Picked([taken[i] for i in range(len(choices))], found.gap)
        return Picked([])

    def deciding(self, choices: list[Choice], swtp: float, rates: Rates) -> Prices:
        """An option that could not be taken does not set the horizon for the others."""
        if self.horizon:
            return Prices(swtp, rates, self.horizon, fixed=True)
        options = [option for choice in choices for option in choice.options]
        alone = Prices(swtp, rates)
        possible = [
            option
            for option in options
            if option.pays_alone(alone) and self.limits.allow(option.risk)
            if self.budget is None or meets(option.outlay.once, self.budget)
        ]
        return Prices(swtp, rates, _longest(possible or options))

    def shown(self, choices: list[Choice], swtp: float, rates: Rates) -> Prices:
        """The longest life of all puts every option on one footing, unless it alters the choice."""
        deciding = self.deciding(choices, swtp, rates)
        longest = max(o.service_life or 0 for choice in choices for o in choice.options) or None
        common = Prices(swtp, rates, self.horizon or longest, fixed=True)
        if common == deciding or not rates.growth:
            return common
        same = self.chosen(choices, common).options == self.chosen(choices, deciding).options
        return common if same else deciding
