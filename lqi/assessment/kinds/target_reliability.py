"""How reliable must a structure be? (ISO 2394:2015, as the Sverdlovsk study has it)"""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.exchange import unscaled
from lqi.assessment.rules.criteria import LQI
from lqi.assessment.rules.reporting import report, what_governs
from lqi.assessment.rules.risk import Risk
from lqi.assessment.structures import targets
from lqi.assessment.structures.structure import Beta, Scatter, Structure, plot_cost_and_risk
from lqi.assessment.worksheet import MONEY, Worksheet
from lqi.common.assessment import Finding, Margin
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.common.rounding import meets
from lqi.transforms.decisions import reliability
from lqi.transforms.decisions.facility import Facility
from lqi.transforms.decisions.financing import yearly_share
from lqi.transforms.decisions.optimisation import optimise

SEARCHED_BETA = (0, 9)
# No whole structure costs less, in any currency. Under that share of the SWTP it is in doubt.
DEAREST_SQUARE_METRE = 10_000
CHEAPEST_WHOLE = 0.02


class Keys(Structure, Scatter):
    construction_cost: qty.PositiveMoney | None = None
    marginal_cost: qty.PositiveMoney | None = None
    relative_cost: Annotated[qty.Probability, Field(gt=0)] | None = None
    fatalities: qty.SomePeople
    figures: Literal["whole", "per-square-metre"] | None = None
    floor_area: qty.Area | None = None
    interest_rate: qty.Interest = reliability.INTEREST_RATE
    obsolescence_rate: qty.Rate = reliability.OBSOLESCENCE_RATE
    failure_cost: qty.Money | None = None
    owner_interest_rate: qty.Interest | None = None
    beta: Beta | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        qty.require_one(self, "marginal_cost", "relative_cost")
        if self.construction_cost is None:
            qty.refuse(self, ("relative_cost", "failure_cost"), "construction_cost is not given")
        if self.failure_cost is None:
            qty.refuse(self, ("owner_interest_rate",), "failure_cost is not given")
        if self.figures == "whole":
            qty.refuse(self, ("floor_area",), "it scales figures that are per square metre")
        return self

    def _all_fatalities(self, sheet: Worksheet, fixed: float) -> float | None:
        """The deaths in a failure of the whole structure, where they can be known."""
        small = 0 < fixed * unscaled(sheet.unit).value < DEAREST_SQUARE_METRE
        if self.floor_area:
            if fixed and not small and not self.figures:
                sheet.note(Say("target-reliability.scaled-by-area"))
            qty.require_believable("floor_area", self.fatalities * self.floor_area)
            formula = f"N · {self.floor_area:g} m²"
            return sheet.step(
                Say("target-reliability.deaths-in-the-whole"),
                formula,
                self.fatalities * self.floor_area,
            )
        if self.figures == "whole" or not (small or self.figures):
            if not self.figures and 0 < fixed < CHEAPEST_WHOLE * sheet.societal("swtp"):
                sheet.assumption(Say("target-reliability.taken-as-whole"))
            return self.fatalities
        if self.criteria.fn_line:
            raise KeyedError("criteria.fn_line", 'needs a floor_area, or figures = "whole".')
        (sheet.note if self.figures else sheet.assumption)(
            Say("target-reliability.taken-per-square-metre")
        )
        return None

    def _optimal_beta(self, sheet: Worksheet, fixed: float, marginal: float, loss: float) -> float:
        model = self.model
        facility = Facility(
            cost=lambda p: fixed + marginal * p,
            failure=model.failure_probability,
            loss=loss,
            fatalities=self.fatalities,
            interest_rate=self.owner_interest_rate or self.interest_rate,
            obsolescence_rate=self.obsolescence_rate,
        )
        bounds = [model.safety_factor(beta) for beta in SEARCHED_BETA]
        beta = model.beta(optimise(facility, bounds, swtp=sheet.societal("swtp")).economic)
        if not SEARCHED_BETA[0] + 0.01 < beta < SEARCHED_BETA[1] - 0.01:
            low, high = SEARCHED_BETA
            sheet.note(Say("target-reliability.optimum-at-bound", low=low, high=high))
        formula = Say("target-reliability.optimum-formula")
        return sheet.step(
            Say("target-reliability.optimal-reliability-index"), formula, beta, "", "Sverdlovsk 19"
        )

    def _sensitivity(self, sheet: Worksheet, marginal: float, k1: float) -> None:
        rows = (
            (marginal * cost, self.fatalities * lives, ratio, self.model.acceptable_beta(ratio))
            for cost in (0.1, 1, 10)
            for lives in (0.1, 1, 10)
            for ratio in [k1 * cost / lives]
        )
        header = (
            Say("target-reliability.marginal-cost"),
            Say("fatalities"),
            "K1",
            Say("target-reliability.acceptable-beta"),
        )
        sheet.table(Say("target-reliability.sensitivity"), header, rows)

    def _classes(
        self, sheet: Worksheet, fixed: float, marginal: float, deaths: float | None
    ) -> targets.Classes:
        ratio = None
        if self.failure_cost:
            ratio = 1 + sheet.money(self.failure_cost, "failure_cost") / fixed
            sheet.step(
                Say("target-reliability.consequences"), "1 + H/C0", ratio, "", "Sverdlovsk 39"
            )
        return targets.classes(sheet, marginal / fixed, deaths, ratio, self) if fixed else {}

    def _plot(
        self, sheet: Worksheet, marginal: float, centre: float, marks: dict[Text, float | None]
    ) -> None:
        shown = [beta for beta in marks.values() if beta is not None]
        betas = np.linspace(min([centre - 1, *shown]) - 0.2, max([centre + 1, *shown]) + 0.2, 61)
        betas = np.unique(np.maximum(betas, 0))
        yearly = marginal * yearly_share(self.interest_rate, self.obsolescence_rate)
        at_stake, least = (
            sheet.societal("swtp") * self.fatalities,
            self.model.safety_factor(betas[0]),
        )
        rows = (
            (beta, yearly * (self.model.safety_factor(beta) - least), at_stake * chance)
            for beta in betas.tolist()
            for chance in [reliability.failure_probability(beta)]
        )
        plot_cost_and_risk(sheet, Say("index-axis"), rows, marks)

    def answer(self, sheet: Worksheet) -> Finding:
        swtp, model = sheet.societal("swtp"), self.model
        fixed = sheet.money(self.construction_cost, "construction_cost")
        marginal = sheet.money(self.marginal_cost, "marginal_cost")
        marginal = marginal or fixed * (self.relative_cost or 0)
        sheet.step(Say("target-reliability.c1"), "", marginal, MONEY)
        sheet.assumed(self, "interest_rate", "obsolescence_rate", *Scatter.model_fields)
        rates = (self.interest_rate, self.obsolescence_rate)
        k1 = sheet.step(
            Say("target-reliability.k1"),
            Say(
                "target-reliability.k1-formula",
                interest_rate=self.interest_rate,
                obsolescence_rate=self.obsolescence_rate,
                fatalities=self.fatalities,
            ),
            reliability.k1(marginal, swtp, self.fatalities, *rates),
            reference="Sverdlovsk 33",
        )
        lqi_class = targets.show_class(
            sheet,
            Say("target-reliability.iso-2394-class-of-k1"),
            reliability.life_saving_class(k1),
            "Sverdlovsk table 1",
        )
        if not lqi_class and k1 < min(reliability.LIFE_SAVING_CLASSES):
            least = max(target.beta for target in reliability.LIFE_SAVING_CLASSES.values())
            sheet.note(Say("target-reliability.k1-below-table", least=least))
        shortcut = None
        if isinstance(model, reliability.Lognormal):
            shortcut = reliability.shortcut(k1, model)
        sheet.step(
            Say("target-reliability.shortcut"), "K1 / 5", shortcut, Say("a-year"), "Sverdlovsk 34"
        )
        if shortcut is None:
            sheet.note(Say("target-reliability.no-shortcut"))
        acceptable = sheet.step(
            Say("target-reliability.acceptable-reliability-index"),
            Say("target-reliability.acceptable-formula", scatter=self.scatter),
            model.acceptable_beta(k1),
            reference="Sverdlovsk 16, 33",
        )
        limit = None if acceptable is None else reliability.failure_probability(acceptable)
        sheet.step(
            Say("target-reliability.acceptable-failure-probability"), "Φ(−β)", limit, Say("a-year")
        )
        self._sensitivity(sheet, marginal, k1)

        deaths = self._all_fatalities(sheet, fixed)
        found = self._classes(sheet, fixed, marginal, deaths)
        classes = targets.results(sheet, found)
        optimal = None
        if self.failure_cost:
            loss = sheet.money(self.failure_cost, "failure_cost")
            optimal = self._optimal_beta(sheet, fixed, marginal, loss)
        design = None if self.beta is None else self.yearly_beta(self.beta)
        self.note_period(sheet, design)
        judged = optimal if design is None else design
        marks: dict[Text, float | None] = {
            Say("lqi-limit"): acceptable,
            Say("optimum"): optimal,
            Say("design"): design,
        }
        self._plot(sheet, marginal, acceptable or 0, marks)
        if judged is not None:
            sheet.firmness(lambda more: meets(model.acceptable_beta(k1 / more) or 0, judged), swtp)

        rate = self.limits.highest_rate(deaths or 1)
        other = max(reliability.index(rate), 0)
        required = max(acceptable or 0, other)
        shown = required if judged is None else judged
        risk = Risk([(reliability.failure_probability(shown), deaths or 1)])
        verdict, margin = self._verdict(acceptable, judged)
        governing, check = LQI, self.limits.strictest(risk)
        if check and judged is not None:
            governing, margin = self.limits.governing(risk, margin)
        elif check and other > (acceptable or 0):
            governing = check.label
        if governing != LQI:
            more = Say(
                "target-reliability.criterion-asks", governing=governing, other=self.spoken(other)
            )
            if margin and not margin.met:
                more = Say(
                    "target-reliability.criterion-not-met",
                    governing=governing,
                    other=self.spoken(other),
                )
            verdict = sentences(verdict, more)
        by_class = targets.verdict(found, judged, required, governing)
        return sheet.finish(
            sentences(verdict, what_governs(self.limits, governing, risk, shown), by_class),
            margin,
            swtp=swtp,
            k1=k1,
            acceptable_beta=acceptable,
            acceptable_failure_probability=limit,
            shortcut_failure_probability=shortcut,
            optimal_beta=optimal,
            lqi_class=lqi_class,
            **classes,
            required_beta=required,
            required_beta_for_period=self.period_beta(required),
            governing=governing,
            criteria=report(
                sheet, self.limits, risk, Say("target-reliability.an-index-of", shown=shown)
            ),
        )

    def _verdict(self, acceptable: float | None, beta: float | None) -> tuple[Text, Margin | None]:
        if acceptable is None:
            return Say("target-reliability.no-limit"), None
        demand = Say("target-reliability.lqi-asks", acceptable=self.spoken(acceptable))
        if beta is None:
            return demand, None
        label, subject = (
            Say("target-reliability.chance-of-design"),
            Say("target-reliability.the-design"),
        )
        if self.beta is None:
            label, subject = (
                Say("target-reliability.chance-of-optimum"),
                Say("target-reliability.the-optimum"),
            )
        value, limit = map(reliability.failure_probability, (beta, acceptable))
        margin = Margin(label, value, limit, Say("a-year"))
        if margin.met:
            return sentences(
                demand,
                Say("target-reliability.at-meets-that", subject=subject, beta=self.spoken(beta)),
            ), margin
        return sentences(
            demand,
            Say("target-reliability.at-falls-short", subject=subject, beta=self.spoken(beta)),
        ), margin
