"""Which alternative to take at each site, and over which horizon they are compared."""

from dataclasses import dataclass, replace

from lqi.assessment.measures.alternatives import Choice, Option, Prices
from lqi.assessment.measures.spending import Rates
from lqi.assessment.rules.criteria import Limits
from lqi.common.rounding import meets
from lqi.transforms.decisions.selection import best_set, dominates


def ranked(options: list[Option], prices: Prices) -> list[Option]:
    """Among equals the safer comes first, and the file's order never decides."""
    return sorted(options, key=lambda o: (-o.net(prices), -o.weighted, not o.name, o.name))


def _longest(options: list[Option]) -> float | None:
    return max(option.first_life or 0 for option in options) or None


@dataclass(frozen=True)
class Picking:
    """`horizon` is the case's own, if it gives one."""

    limits: Limits
    budget: float | None
    horizon: float | None

    def with_first_lives(self, choice: Choice, interest_rate: float) -> Choice:
        """An option gains nothing by outliving one that is cheaper and saves more."""

        def terms(option: Option) -> tuple[float, float]:
            return option.weighted, option.outlay.by_the_year(interest_rate) - option.money

        def first_life(option: Option) -> float | None:
            better = [
                other
                for other in choice.options
                if dominates(terms(other), terms(option)) and self.limits.allow(other.risk)
                if self.budget is None or other.outlay.once <= option.outlay.once
            ]
            return min(o.service_life or 0 for o in [option, *better]) or None

        return choice._replace(
            options=[replace(o, first_life=first_life(o)) for o in choice.options]
        )

    def chosen(self, choices: list[Choice], prices: Prices) -> list[Option]:
        """One option for each site; none at all where no set meets the criteria and the budget."""
        ordered = sorted(choices, key=lambda choice: choice.site)
        allowed = [
            [o for o in ranked([c.today, *c.options], prices) if self.limits.allow(o.risk)]
            for c in ordered
        ]
        offers = [[(o.net(prices), o.outlay.once) for o in own] for own in allowed]
        found = best_set(offers, self.budget)
        if found is None:
            return []
        chosen = {c.site: own[i] for c, own, i in zip(ordered, allowed, found, strict=True)}
        return [chosen[choice.site] for choice in choices]

    def deciding(self, choices: list[Choice], swtp: float, rates: Rates) -> Prices:
        """An option that could not be taken does not set the horizon for the others."""
        if self.horizon:
            return Prices(swtp, rates, self.horizon, fixed=True)
        options = [option for choice in choices for option in choice.options]
        possible = [
            option
            for option in options
            if option.pays_alone(Prices(swtp, rates)) and self.limits.allow(option.risk)
            if self.budget is None or meets(option.outlay.once, self.budget)
        ]
        return Prices(swtp, rates, _longest(possible or options))

    def shown(self, choices: list[Choice], swtp: float, rates: Rates) -> Prices:
        """The longest life of all puts every option on one footing, unless it alters the choice."""
        deciding = self.deciding(choices, swtp, rates)
        longest = max(o.service_life or 0 for choice in choices for o in choice.options) or None
        common = Prices(swtp, rates, self.horizon or longest, fixed=True)
        if common == deciding or self.chosen(choices, common) == self.chosen(choices, deciding):
            return common
        return deciding
