"""How likely is a structure to fail, given the distributions of its resistance and loads?"""

from typing import Any, Self

import numpy as np
from pydantic import model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.keys import Case
from lqi.assessment.rules.criteria import Check, Criteria, Limits
from lqi.assessment.rules.reporting import report
from lqi.assessment.rules.risk import Risk
from lqi.assessment.structures.limit_states import LimitState, SomeYears, naming_formulas
from lqi.assessment.structures.structure import Beta
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Finding, Margin, Plot, Series
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.common.progress import say
from lqi.transforms.decisions.reliability import failure_probability, index
from lqi.transforms.reliability import estimates
from lqi.transforms.reliability.estimates import Years
from lqi.transforms.reliability.form import design_points
from lqi.transforms.reliability.formulas import AGE
from lqi.transforms.reliability.life import Life

# A life of more draws takes long enough to say so.
MANY_DRAWS = 100
# A wider interval, as a share of the chance, means that the sampler ran out of draws.
WIDE = 0.2
UNLIKELY_KNOWLEDGE = 1e-3


def _beta(chance: float) -> float | None:
    return index(chance) if chance else None


class Keys(Case, LimitState):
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

    def _estimate(self, sheet: Worksheet, life: Life) -> tuple[Years, float | None]:
        random = np.random.default_rng(self.seed)
        if (size := life.space.history_size(life.survived + self._years)) > MANY_DRAWS:
            say(f"Sampling lives of {size} draws each…")
        known = estimates.chance_of_known(life, random)
        if not known.chance:
            key = qty.given(self, "proof", "measurements", "survived")[0]
            raise KeyedError(key, "what is known cannot happen with these distributions")
        if self.survived and known.chance < UNLIKELY_KNOWLEDGE and not self.measurements:
            sheet.caution(Say("reliability.unlikely-knowledge", chance=known.chance))
        if not (found := estimates.over_years(life, self._years, known, random)):
            raise KeyedError(
                "limit_state",
                "never fails, or with a chance below 1e-20. It must be negative in a failure: "
                "check its sign and its units"
                + ", and that a load is renewed"
                * bool(self.survived),
            )
        if not self.proof:
            return found, None
        breaking = estimates.chance_of_breaking(life, life.conditions[0], known, random)
        return found, sheet.step(Say("reliability.proof-step"), self.proof, breaking)

    def _note_inputs(self, sheet: Worksheet, life: Life) -> None:
        renewed = any(variable.renewed for variable in self.random.values())
        if not renewed and (self._years > 1 or self.survived):
            sheet.assumption(Say("reliability.nothing-renewed"))
        if not (self.proof or self.measurements):
            for name in self.variables:
                if name not in life.limit_state.names:
                    sheet.assumption(Say("reliability.unused", name=name))
        if AGE in life.limit_state.names:
            sheet.note(Say("reliability.age", age=self.survived + 1))
        sheet.table(
            Say("reliability.variables"),
            (
                Say("name"),
                Say("reliability.distribution"),
                Say("reliability.mean"),
                Say("reliability.deviation"),
                Say("reliability.renewed"),
            ),
            ((name, v.family, *v.parameters, v.renewed) for name, v in self.random.items()),
        )

    def _design_points(self, sheet: Worksheet, life: Life, year: int) -> list[dict[str, Any]]:
        points = design_points(life, life.survived + year, np.random.default_rng(self.seed))
        if not points:
            sheet.note(Say("reliability.no-design-point"))
            return []
        names = sorted(self.random, key=lambda name: -abs(points[0].sensitivities[name]))
        sheet.step(Say("reliability.form-index"), Say("reliability.form-formula"), points[0].beta)
        for number, point in enumerate(points[:4], 1):
            sheet.table(
                Say("reliability.design-point", number=number, count=len(points), beta=point.beta),
                (Say("name"), Say("reliability.value"), "α", "α²"),
                (
                    (n, point.values[n], a, a**2)
                    for n in names
                    for a in [round(point.sensitivities[n], 3)]
                ),
            )
        return [
            {
                "beta": point.beta,
                "values": {name: point.values[name] for name in names},
                "sensitivities": {name: point.sensitivities[name] for name in names},
            }
            for point in points
        ]

    def _show(self, sheet: Worksheet, found: Years) -> None:
        period, years = found.period, self._years
        label = Say("reliability.chance")
        sheet.step(label, Say("reliability.sampled", draws=found.draws), period.chance)
        sheet.step(Say("reliability.second"), Say("reliability.subset"), period.second)
        sheet.step(Say("reliability.index"), "−Φ⁻¹(Pf)", index(period.chance))
        betas = {year: index(p) for year, p in enumerate(found.yearly.tolist(), 1) if p}
        if len(betas) > 1:
            curve = Series(Say("index-axis"), tuple(betas), tuple(betas.values()))
            sheet.plot(Plot(Say("reliability.chart"), "β", Say("reliability.year-axis"), (curve,)))
        if len(found.yearly) < years:
            sheet.caution(Say("reliability.few-standing", years=len(found.yearly)))
        if period.chance > 0.5:
            sheet.caution(Say("reliability.check-sign"))
        if np.ptp(period.interval) > WIDE * period.chance:
            sheet.caution(Say("reliability.wide"))

    def _verdict(self, found: Years) -> tuple[Text, Margin | None, Check | None, bool]:
        """With the check that governs, and whether the case is undecided."""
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
        if other := next((own for own in (period, worst) if not own.agrees), None):
            differ = Say("reliability.disagree", first=other.chance, second=other.second)
            return sentences(differ, figures), None, check, True
        if not check:
            return figures, None, None, False
        best, least = map(self._strictest, worst.interval, period.interval)
        if best and least and best.met != least.met:
            return (
                sentences(Say("reliability.spans", label=least.label), figures),
                None,
                check,
                True,
            )
        finding = (
            Say("reliability.met", label=check.label)
            if check.met
            else Say("reliability.not-met", label=check.label)
        )
        source = check.source and Say(
            "reporting.source-of-target", label=check.label, source=check.source
        )
        return sentences(finding, figures, source), check.margin, check, False

    @naming_formulas()
    def answer(self, sheet: Worksheet) -> Finding:
        life = self.as_life(self._years)
        self._note_inputs(sheet, life)
        found, breaking = self._estimate(sheet, life)
        self._show(sheet, found)
        period, year = found.period, int(found.yearly.argmax())
        verdict, margin, check, undecided = self._verdict(found)
        risk = self._risk(found.worst.chance, period.chance)
        return sheet.finish(
            verdict,
            margin,
            failure_probability=period.chance,
            beta=index(period.chance),
            interval=list(period.interval),
            first_year_beta=_beta(found.yearly[0]),
            worst_year=year + 1,
            worst_year_beta=index(found.worst.chance),
            yearly_betas=list(map(_beta, found.yearly.tolist())),
            proof_failure_probability=breaking,
            second_failure_probability=period.second,
            undecided=undecided,
            design_points=self._design_points(sheet, life, year),
            governing=check and check.label,
            criteria=report(sheet, self._limits, risk, Say("reliability.subject")),
        )
