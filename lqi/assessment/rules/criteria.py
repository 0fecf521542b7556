"""The criteria that stand beside the LQI (Lentz 4.4.1 and appendix A)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from lqi.assessment.case import quantities as qty
from lqi.assessment.rules.risk import Risk
from lqi.common.assessment import Margin
from lqi.common.messages import Say, Text
from lqi.common.rounding import meets
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import reliability

LQI: Text = Say("criteria.the-lqi")
OPTIMUM: Text = Say("criteria.the-economic-optimum")
# The yearly chances of death of the British Health and Safety Executive.
INDIVIDUAL_RISK = {"broadly-acceptable": 1e-6, "public": 1e-4, "workers": 1e-3}


class Line(Strict):
    """N or more deaths may come at `frequency` · N^-`slope`."""

    frequency: Annotated[qty.Frequency, Field(gt=0)]
    slope: Annotated[qty.Number, Field(ge=0, le=5)]

    def at(self, deaths: float) -> float:
        return self.frequency * deaths**-self.slope


class Criteria(Strict):
    reliability_class: Literal["RC1", "RC2", "RC3", "CC1", "CC2", "CC3"] | None = None
    consequence_class: Literal["CC1", "CC2", "CC3"] | None = None
    minimum_beta: Annotated[qty.Number, Field(ge=0, le=8)] | None = None
    individual_risk: (
        Annotated[float, qty.named(INDIVIDUAL_RISK, qty.yearly), Field(gt=0, le=1)] | None
    ) = None
    death_in_failure: Annotated[qty.Probability, Field(gt=0)] | None = None
    fn_line: Line | None = None
    lower_fn_line: Line | None = None


class Check(NamedTuple):
    """A risk in so many `years` against a criterion, whose `label` names it within a sentence."""

    label: Text
    value: float
    limit: float
    source: Text | None = None
    years: int = 1

    @property
    def ratio(self) -> float:
        return self.value / self.limit

    @property
    def met(self) -> bool:
        return meets(self.value, self.limit)

    @property
    def margin(self) -> Margin:
        unit = Say("a-year") if self.years == 1 else Say("criteria.in-years", years=self.years)
        return Margin(Say("criteria.risk-against", label=self.label), self.value, self.limit, unit)


def against(line: Line, risk: Risk) -> Check:
    """At the number of deaths at which the curve comes nearest to the line, or furthest above."""
    checks = (Check(Say("criteria.fn-line"), f, line.at(n)) for n, f in risk.curve or [(1, 0)])
    return max(checks, key=lambda check: check.ratio)


def human_safety(name: str, risk: Risk) -> Check:
    limit = reliability.HUMAN_SAFETY[int(name[-1]) - 1]
    label = Say("criteria.human-safety", number=name[-1])
    return Check(label, risk.failure_rate, limit, Say("criteria.fib-source"))


@dataclass(frozen=True)
class Limits:
    """The criteria that a case gives, all of which bind. `period` is that of its indices.

    `yearly` turns a chance in that period into the worst year's, where the variables are known.
    """

    keys: Criteria
    structure: Literal["new", "existing"] | None = None
    period: float = 1
    yearly: Callable[[float], float] | None = None

    @property
    def eurocode_classes(self) -> list[str]:
        """The Eurocode's targets are for new work, so a standing structure must ask for them."""
        by_consequence = None if self.structure == "existing" else self.keys.consequence_class
        return list(dict.fromkeys(filter(None, [self.keys.reliability_class, by_consequence])))

    @property
    def human_safety_class(self) -> str | None:
        if self.structure != "existing":
            return None
        return self.keys.consequence_class or self.keys.reliability_class

    def eurocode(self, name: str, risk: Risk) -> Check:
        """By the code's own column for the case's period, and else by its yearly one."""
        years = int(self.period) if self.period in reliability.EUROCODE else 1
        beta = reliability.EUROCODE[years][int(name[-1]) - 1]
        limit = reliability.over_years(reliability.failure_probability(beta), 1 / years)
        if self.yearly and years != 1:
            limit = self.yearly(reliability.failure_probability(beta))
        source: Text = Say("criteria.eurocode-yearly", beta=beta)
        if years != 1:
            source = Say("criteria.eurocode-for-years", beta=beta, years=years)
        label = Say("criteria.eurocode-class", name=name)
        if years != 1 and risk.over_period is not None:
            return Check(
                label, risk.over_period, reliability.failure_probability(beta), source, years
            )
        return Check(label, risk.failure_rate, limit, source)

    def individual(self, risk: Risk) -> float:
        if self.keys.death_in_failure:
            return risk.failure_rate * self.keys.death_in_failure
        # Nobody's chance of dying in a failure exceeds the deaths expected in it.
        bound = sum(frequency * min(deaths, 1) for frequency, deaths in risk.scenarios)
        return bound if risk.individual is None else risk.individual

    def checks(self, risk: Risk) -> Iterator[Check]:
        for name in self.eurocode_classes:
            yield self.eurocode(name, risk)
        if (beta := self.keys.minimum_beta) is not None:
            limit = reliability.failure_probability(beta)
            yield Check(Say("criteria.minimum-index", beta=beta), risk.failure_rate, limit)
        if most := self.keys.individual_risk:
            yield Check(Say("criteria.individual-risk"), self.individual(risk), most)
        if line := self.keys.fn_line:
            yield against(line, risk)
        if self.human_safety_class:
            yield human_safety(self.human_safety_class, risk)

    def strictest(self, risk: Risk) -> Check | None:
        return max(self.checks(risk), key=lambda check: check.ratio, default=None)

    def excess(self, risk: Risk) -> float:
        """The factor by which the failure rate would have to fall."""
        return max((check.ratio for check in self.checks(risk)), default=0)

    def allow(self, risk: Risk) -> bool:
        return not self.keys.model_fields_set or meets(self.excess(risk), 1)

    def highest_rate(self, deaths: float) -> float:
        """Every criterion limits the failure rate, so any rate tells the one that they allow."""
        return 1 / max(self.excess(Risk([(1, deaths)])), 1)

    def governing(self, risk: Risk, lqi: Margin | None) -> tuple[Text, Margin | None]:
        """The criterion that leaves the least room, and its margin."""
        other = self.strictest(risk)
        if other is None or (lqi and (lqi.limit <= 0 or lqi.value / lqi.limit >= other.ratio)):
            return LQI, lqi
        return other.label, other.margin
