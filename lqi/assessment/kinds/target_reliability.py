"""How reliable must a structure be? (ISO 2394:2015, as the Sverdlovsk study has it)"""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.exchange import unscaled
from lqi.assessment.rules.criteria import LQI, Limits
from lqi.assessment.rules.reporting import report, what_governs
from lqi.assessment.rules.risk import Risk
from lqi.assessment.structures import targets
from lqi.assessment.structures.limit_states import (
    NO_LIMIT_STATE,
    OWN_MODEL,
    Dimension,
    LimitState,
    require_whole_years,
)
from lqi.assessment.structures.sampled_steps import confirm, show_design_points, show_variables
from lqi.assessment.structures.sampling import Sampling, naming_formulas
from lqi.assessment.structures.sizes import Sizes
from lqi.assessment.structures.structure import Beta, Scatter, Structure, plot_cost_and_risk
from lqi.assessment.worksheet import MONEY, Worksheet
from lqi.common.assessment import Finding, Margin
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.common.rounding import meets
from lqi.common.toml_files import MISSING
from lqi.transforms.decisions import reliability
from lqi.transforms.decisions.financing import yearly_share
from lqi.transforms.decisions.loads import Model
from lqi.transforms.decisions.optimisation import SEARCHED_BETA, economic_beta
from lqi.transforms.reliability.formulas import AGE

# No whole structure costs less, in any currency. Under that share of the SWTP it is in doubt.
DEAREST_SQUARE_METRE = 10_000
CHEAPEST_WHOLE = 0.02


class Factor(Dimension):
    safety_factor: qty.Switch = False


class Keys(Structure, Scatter, LimitState):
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
    parameter: Factor | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        qty.require_one(self, "marginal_cost", "relative_cost")
        if self.construction_cost is None:
            qty.refuse(self, ("relative_cost", "failure_cost"), "construction_cost is not given")
        if self.failure_cost is None:
            qty.refuse(self, ("owner_interest_rate",), "failure_cost is not given")
        if self.figures == "whole":
            qty.refuse(self, ("floor_area",), "it scales figures that are per square metre")
        if self.limit_state is None:
            qty.refuse(self, ("parameter",), NO_LIMIT_STATE)
            return self
        qty.refuse(self, (*Scatter.model_fields, "beta"), OWN_MODEL)
        if not self.parameter:
            raise KeyedError("parameter", MISSING)
        self.parameter.value_in(self)
        require_whole_years("reference_period", self.reference_period)
        return self

    @cached_property
    def sizes(self) -> Sizes | None:
        if not (parameter := self.parameter):
            return None
        top = {parameter.name: parameter.range[1]}
        return Sizes(Sampling(self, round(self.reference_period), constants=top), parameter)

    @property
    def model(self) -> Model:
        return self.sizes.worst_year if self.sizes else super().model

    @property
    def scatter(self) -> Text:
        return Say("by-limit-state") if self.sizes else super().scatter

    @property
    def _has_classes(self) -> bool:
        """The codes class the cost of one unit of the central safety factor."""
        return not self.parameter or self.parameter.safety_factor

    def period_beta(self, beta: float) -> float:
        if not self.sizes or self.reference_period == 1:
            return super().period_beta(beta)
        return self.sizes.period.beta(self.model.safety_factor(beta))

    @property
    def limits(self) -> Limits:
        if not (sizes := self.sizes):
            return super().limits
        return replace(super().limits, yearly=sizes.worst_year_at)

    def _all_fatalities(self, sheet: Worksheet, fixed: float) -> float | None:
        """The deaths in a failure of the whole structure, where they can be known."""
        small = 0 < fixed * unscaled(sheet.unit).value < DEAREST_SQUARE_METRE
        if self.floor_area:
            if fixed and not small and not self.figures:
                sheet.note(Say("target-reliability.scaled-by-area"))
            qty.require_believable("floor_area", self.fatalities * self.floor_area)
            formula = Say("target-reliability.area-formula", area=self.floor_area)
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

    def _optimal_beta(self, sheet: Worksheet, fixed: float, marginal: float) -> float:
        model, loss = self.model, sheet.money(self.failure_cost, "failure_cost")
        betas = tuple(map(model.beta, self.parameter.range)) if self.parameter else SEARCHED_BETA
        rates = (self.owner_interest_rate or self.interest_rate, self.obsolescence_rate)
        beta = economic_beta(model, (fixed, marginal, loss), rates, betas)
        low, high = betas
        if not low + 0.01 < beta < high - 0.01:
            sheet.note(Say("target-reliability.optimum-at-bound", low=low, high=high))
        formula = Say("target-reliability.optimum-formula")
        return sheet.step(
            Say("target-reliability.optimal-reliability-index"),
            formula,
            beta,
            "",
            Say("cite.iso", where="19"),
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
                Say("target-reliability.consequences"),
                "1 + H/C0",
                ratio,
                "",
                Say("cite.iso", where="39"),
            )
        if not (fixed and self._has_classes):
            return {}
        rows = reliability.scatter_step(self.resistance_variation, self.load_variation)
        if self.sizes:
            # One minor variable of much scatter must not lower the target.
            rows = max(reliability.scatter_step(*(v.scatter for v in self.random.values())), 0)
        return targets.classes(sheet, marginal / fixed, deaths, ratio, rows)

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

    def _k1(self, sheet: Worksheet, marginal: float) -> float:
        sheet.step(Say("target-reliability.c1"), "", marginal, MONEY)
        modelled = () if self.sizes else Scatter.model_fields
        sheet.assumed(self, "interest_rate", "obsolescence_rate", *modelled)
        rates = (self.interest_rate, self.obsolescence_rate)
        return sheet.step(
            Say("target-reliability.k1"),
            Say(
                "target-reliability.k1-formula",
                interest_rate=self.interest_rate,
                obsolescence_rate=self.obsolescence_rate,
                fatalities=self.fatalities,
            ),
            reliability.k1(marginal, sheet.societal("swtp"), self.fatalities, *rates),
            reference=Say("cite.iso", where="33"),
        )

    def _by_the_standard(self, sheet: Worksheet, k1: float) -> dict[str, Any]:
        """ISO 2394's class of K1, and its shortcut."""
        lqi_class, shortcut = None, None
        if not self._has_classes:
            sheet.note(Say("target-reliability.no-classes"))
        else:
            label = Say("target-reliability.iso-2394-class-of-k1")
            target = reliability.life_saving_class(k1)
            lqi_class = targets.show_class(sheet, label, target, Say("cite.iso-table", number=1))
            if not lqi_class and k1 < min(reliability.LIFE_SAVING_CLASSES):
                least = max(target.beta for target in reliability.LIFE_SAVING_CLASSES.values())
                sheet.note(Say("target-reliability.k1-below-table", least=least))
        if isinstance(model := self.model, reliability.Lognormal):
            shortcut = reliability.shortcut(k1, model)
        if not self.sizes:
            label = Say("target-reliability.shortcut")
            sheet.step(label, "K1 / 5", shortcut, Say("a-year"), Say("cite.iso", where="34"))
            if shortcut is None:
                sheet.note(Say("target-reliability.no-shortcut"))
        return {"shortcut_failure_probability": shortcut, "lqi_class": lqi_class}

    def _acceptable(self, sheet: Worksheet, k1: float) -> tuple[float | None, float | None]:
        """The LQI's index, and its chance of failure."""
        acceptable = sheet.step(
            Say("target-reliability.acceptable-reliability-index"),
            Say("target-reliability.acceptable-formula", scatter=self.scatter),
            self.sizes.acceptable_beta(k1) if self.sizes else self.model.acceptable_beta(k1),
            reference=Say("cite.iso", where="16, 33"),
        )
        limit = None if acceptable is None else reliability.failure_probability(acceptable)
        label = Say("target-reliability.acceptable-failure-probability")
        return acceptable, sheet.step(label, "Φ(−β)", limit, Say("a-year"))

    def _design(self, sheet: Worksheet) -> float | None:
        """The yearly index of the design that is to be judged."""
        if self.sizes:
            return None if self.sizes.given is None else self.model.beta(self.sizes.given)
        design = None if self.beta is None else self.yearly_beta(self.beta)
        self.note_period(sheet, design)
        return design

    def _at_target(self, sheet: Worksheet, sizes: Sizes, required: float) -> Text | None:
        """The size that the target takes, checked where the verdict rests on it."""
        show_variables(sheet, sizes.sampling)
        if self.reference_period > 1:
            sheet.note(Say("target-reliability.worst-year", years=self.reference_period))
        elif AGE in sizes.sampling.formula.names:
            sheet.assumption(Say("target-reliability.first-year-only"))
        size = sizes.reaching(required)
        if run := sizes.confirm(sheet, size):
            show_design_points(sheet, sizes.sampling, run)
        if sizes.given is not None:
            confirm(sheet, design := sizes.sampling.as_it_is, Say("target-reliability.the-design"))
            if design.worst.spans(reliability.failure_probability(required)):
                sheet.doubt(Say("reliability.spans", label=Say("the-target")))
        return (
            Say("target-reliability.takes", size=sizes.dimension.spoken(size)) if required else None
        )

    def _governed(
        self, acceptable: float | None, other: float, judged: float | None, risk: Risk
    ) -> tuple[Text, Margin | None, Text]:
        """The verdict, its margin and what governs. The criteria ask for `other`."""
        verdict, margin = self._verdict(acceptable, judged)
        governing, check = LQI, self.limits.strictest(risk)
        if check and judged is not None:
            governing, margin = self.limits.governing(risk, margin)
        elif check and other > (acceptable or 0):
            governing = check.label
        if governing == LQI:
            return verdict, margin, governing
        asked = self.spoken(other)
        more = Say("target-reliability.criterion-asks", governing=governing, other=asked)
        if margin and not margin.met:
            more = Say("target-reliability.criterion-not-met", governing=governing, other=asked)
        return sentences(verdict, more), margin, governing

    @naming_formulas()
    def answer(self, sheet: Worksheet) -> Finding:
        swtp, model = sheet.societal("swtp"), self.model
        fixed = sheet.money(self.construction_cost, "construction_cost")
        marginal = sheet.money(self.marginal_cost, "marginal_cost")
        marginal = marginal or fixed * (self.relative_cost or 0)
        k1 = self._k1(sheet, marginal)
        standard = self._by_the_standard(sheet, k1)
        acceptable, limit = self._acceptable(sheet, k1)
        self._sensitivity(sheet, marginal, k1)
        deaths = self._all_fatalities(sheet, fixed)
        found = self._classes(sheet, fixed, marginal, deaths)
        classes = targets.results(sheet, found)
        optimal = self._optimal_beta(sheet, fixed, marginal) if self.failure_cost else None
        design = self._design(sheet)
        judged = optimal if design is None else design
        marks: dict[Text, float | None] = {
            Say("lqi-limit"): acceptable,
            Say("optimum"): optimal,
            Say("design"): design,
        }
        self._plot(sheet, marginal, acceptable or 0, marks)
        if judged is not None:
            sheet.firmness(lambda more: self._admits(judged, k1 / more), swtp)

        other = max(reliability.index(self.limits.highest_rate(deaths or 1)), 0)
        required = max(acceptable or 0, other)
        shown = required if judged is None else judged
        risk = Risk([(reliability.failure_probability(shown), deaths or 1)])
        verdict, margin, governing = self._governed(acceptable, other, judged, risk)
        betas = {"acceptable": acceptable, "optimal": optimal, "required": required}
        return sheet.finish(
            sentences(
                verdict,
                self._at_target(sheet, self.sizes, required) if self.sizes else None,
                what_governs(self.limits, governing, risk, shown),
                targets.verdict(found, judged, required, governing),
            ),
            margin,
            swtp=swtp,
            k1=k1,
            acceptable_failure_probability=limit,
            **{f"{name}_beta": beta for name, beta in betas.items()},
            **{
                f"{name}_parameter": model.safety_factor(b) if b else None
                for name, b in betas.items()
            },
            **standard,
            **classes,
            required_beta_for_period=self.period_beta(required),
            undecided=sheet.undecided,
            governing=governing,
            criteria=report(
                sheet, self.limits, risk, Say("target-reliability.an-index-of", shown=shown)
            ),
        )

    def _admits(self, beta: float, k1: float) -> bool:
        beyond = self.sizes and self.sizes.worst_year.pays_at_end(k1)
        return not beyond and meets(self.model.acceptable_beta(k1) or 0, beta)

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
        if self.beta is None and not (self.sizes and self.sizes.given is not None):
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
