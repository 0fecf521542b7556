"""How likely is a structure to fail, given the distributions of its resistance and loads?"""

from typing import Self

import numpy as np
from pydantic import model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.keys import Case
from lqi.assessment.rules.criteria import Check, Criteria, Limits
from lqi.assessment.rules.reporting import report
from lqi.assessment.rules.risk import Risk
from lqi.assessment.structures.limit_states import Known, LimitState, SomeYears, Variables, Written
from lqi.assessment.structures.sampled_steps import show_design_points, show_variables
from lqi.assessment.structures.sampling import Sampling, naming_formulas
from lqi.assessment.structures.structure import Beta
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Finding, Plot, Series
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.transforms.decisions.reliability import failure_probability, index
from lqi.transforms.reliability.estimates import Years

# A wider interval, as a share of the chance, means that the sampler ran out of draws.
WIDE = 0.2


def _beta(chance: float) -> float | None:
    return index(chance) if chance else None


class Keys(Case, Known, LimitState):
    limit_state: Written
    variables: Variables
    reference_period: SomeYears = 1
    target_beta: Beta | None = None
    fatalities: qty.SomePeople | None = None
    criteria: Criteria = Criteria()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.criteria.fn_line and not self.fatalities:
            raise KeyedError("fatalities", "give the deaths in a failure, for the F–N line")
        return self

    @property
    def _years(self) -> int:
        return int(self.reference_period)

    @property
    def _limits(self) -> Limits:
        standing = self.survived or self.proof or self.measurements
        return Limits(self.criteria, "existing" if standing else "new", self._years)

    def _risk(self, worst: float, period: float) -> Risk:
        return Risk([(worst, self.fatalities or 1)], over_period=period)

    def _strictest(self, worst: float, period: float) -> Check | None:
        checks = list(self._limits.checks(self._risk(worst, period)))
        if (beta := self.target_beta) is not None:
            label = Say("reliability.target", beta=beta)
            checks.append(Check(label, period, failure_probability(beta), years=self._years))
        return max(checks, key=lambda check: check.ratio, default=None)

    def _show(self, sheet: Worksheet, found: Years) -> None:
        period, years = found.period, self._years
        label = Say("reliability.chance")
        sheet.step(label, Say("reliability.sampled", draws=found.found.draws), period.chance)
        sheet.step(Say("reliability.second"), Say("reliability.subset"), period.second)
        sheet.step(Say("reliability.index"), "−Φ⁻¹(Pf)", index(period.chance))
        betas = {
            year: index(p) for year, p in enumerate(found.yearly[: found.told].tolist(), 1) if p
        }
        if len(betas) > 1:
            curve = Series(Say("index-axis"), tuple(betas), tuple(betas.values()))
            sheet.plot(Plot(Say("reliability.chart"), "β", Say("reliability.year-axis"), (curve,)))
        if found.told < years:
            sheet.caution(Say("reliability.few-standing", years=found.told))
        if period.chance > 0.5:
            sheet.caution(Say("reliability.check-sign"))
        if np.ptp(period.interval) > WIDE * period.chance:
            sheet.caution(Say("reliability.wide"))

    def _verdict(self, sheet: Worksheet, found: Years) -> tuple[Text, Check | None]:
        """With the check that governs."""
        period, worst, (low, high) = found.period, found.worst, found.period.interval
        span = (
            Say("reliability.one-year")
            if self._years == 1
            else Say("reliability.years", years=self._years)
        )
        figures = Say(
            "reliability.figures",
            span=span,
            chance=period.chance,
            low=low,
            high=high,
            beta=index(period.chance),
        )
        if self._years > 1:
            year = int(found.yearly.argmax()) + 1
            figures = sentences(
                figures, Say("reliability.worst-year", year=year, beta=index(worst.chance))
            )
        check = self._strictest(worst.chance, period.chance)
        best, least = map(self._strictest, worst.interval, period.interval)
        if odds := found.at_odds:
            sheet.doubt(Say("reliability.disagree", first=odds.chance, second=odds.second))
        elif best and least and best.met != least.met:
            sheet.doubt(Say("reliability.spans", label=least.label))
        if sheet.undecided or not check:
            return figures, check
        finding = (
            Say("reliability.met", label=check.label)
            if check.met
            else Say("reliability.not-met", label=check.label)
        )
        source = check.source and Say(
            "reporting.source-of-target", label=check.label, source=check.source
        )
        return sentences(finding, figures, source), check

    @naming_formulas()
    def answer(self, sheet: Worksheet) -> Finding:
        sampling = Sampling(self, self._years, self)
        show_variables(sheet, sampling)
        found, life, breaking = sampling.as_it_is, sampling.life, None
        if self.proof:
            breaking = sampling.chance_of_breaking(life, life.conditions[0], found.known)
            sheet.step(Say("reliability.proof-step"), self.proof, breaking)
        self._show(sheet, found)
        period, year = found.period, int(found.yearly.argmax())
        verdict, check = self._verdict(sheet, found)
        risk = self._risk(found.worst.chance, period.chance)
        return sheet.finish(
            verdict,
            check and check.margin,
            failure_probability=period.chance,
            beta=index(period.chance),
            interval=list(period.interval),
            first_year_beta=_beta(found.yearly[0]),
            worst_year=year + 1,
            worst_year_beta=index(found.worst.chance),
            yearly_betas=list(map(_beta, found.yearly[: found.told].tolist())),
            proof_failure_probability=breaking,
            second_failure_probability=period.second,
            undecided=sheet.undecided,
            design_points=show_design_points(sheet, sampling, found),
            governing=check and check.label,
            criteria=report(sheet, self._limits, risk, Say("reliability.subject")),
        )
