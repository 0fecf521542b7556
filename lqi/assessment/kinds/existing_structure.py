"""Should a structure that stands be kept, strengthened or replaced?"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.rules.criteria import LQI, Limits
from lqi.assessment.rules.reporting import report, what_governs
from lqi.assessment.structures import course_charts
from lqi.assessment.structures.courses import Option, Terms, Weighing
from lqi.assessment.structures.designs import Reliable
from lqi.assessment.structures.inspecting import inspect
from lqi.assessment.structures.limit_states import (
    NO_LIMIT_STATE,
    OWN_MODEL,
    Dimension,
    Known,
    LimitState,
    require_whole_years,
)
from lqi.assessment.structures.offers import Acts, Inspections, Replacement, Upgrades, Work
from lqi.assessment.structures.sampled_courses import SampledCourses
from lqi.assessment.structures.sampling import Sampling, naming_formulas
from lqi.assessment.structures.structure import (
    LIKELY_FAILURE,
    Degradation,
    Scatter,
    Structure,
    note_free_choice,
    open_ended,
)
from lqi.assessment.structures.timing import Deferral, best_time
from lqi.assessment.worksheet import MONEY, Worksheet
from lqi.common.assessment import Finding, Margin
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.transforms.decisions import reliability
from lqi.transforms.decisions.upgrading import BETAS, Course, Modelled, Standing, Strengthening
from lqi.transforms.grid import Floats


class Keys(Structure, Scatter, Reliable, Known, LimitState):
    remaining_life: Annotated[qty.Period, Field(le=1000)]
    fatalities: qty.SomePeople
    failure_cost: qty.Money | None = None
    interest_rate: qty.Rate = reliability.INTEREST_RATE
    degradation: Degradation | None = None
    parameter: Dimension | None = None
    strengthening: Work | None = None
    upgrades: Upgrades | None = None
    options: Acts = []
    inspections: Inspections = []
    replacement: Replacement | None = None
    complete: qty.Switch = False

    @property
    def _states_it(self) -> bool:
        return self.limit_state is None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.strengthening or self.upgrades or self.options or self.replacement):
            raise ValueError(
                "give [strengthening], upgrades, options or [replacement] to weigh it against"
            )
        if self.replacement and self.replacement.service_life < self.remaining_life:
            raise KeyedError("replacement.service_life", "must be at least the remaining_life")
        if self.limit_state is not None:
            self._require_sampled()
            return self
        sampled = ("options", "inspections", "parameter", *Known.model_fields)
        qty.refuse(self, sampled, NO_LIMIT_STATE)
        if not (self.strengthening or self.degradation):
            reason = "only [strengthening] and [degradation] need a model of load and resistance"
            qty.refuse(self, tuple(Scatter.model_fields), reason)
        return self

    def _require_sampled(self) -> None:
        stated = (*Scatter.model_fields, *Reliable.model_fields, "degradation", "reference_period")
        qty.refuse(self, stated, OWN_MODEL)
        qty.refuse(self, ("upgrades",), "a limit_state takes options in their place")
        require_whole_years("remaining_life", self.remaining_life)
        if not self.strengthening:
            qty.refuse(self, ("parameter",), "there is no [strengthening] to price it")
        elif not self.parameter:
            raise KeyedError("parameter", "name the constant that the strengthening raises")
        elif self.parameter.value_in(self) is None:
            raise KeyedError(f"variables.{self.parameter.name}", "give its value today")

    @property
    def limits(self) -> Limits:
        return Limits(self.criteria, "existing", self.reference_period)

    def _beta(self, keys: Reliable, key: str) -> float:
        beta = reliability.index(self.yearly(keys.probability))
        if beta < 0:
            raise KeyedError(f"{key}beta", "means a failure more likely than not within a year.")
        return beta

    def _work(self, sheet: Worksheet, present: float) -> Strengthening | None:
        if not (work := self.strengthening):
            return None
        highest = BETAS[-1] if work.highest_beta is None else self.yearly_beta(work.highest_beta)
        if self._sampled and (sizes := self._sampled.sizes):
            highest = min(highest, sizes.worst_year.beta(sizes.dimension.range[1]))
        elif work.highest_beta is None:
            sheet.note(Say("existing-structure.any-index"))
        if highest <= present:
            sheet.note(Say("existing-structure.cannot-help"))
        fixed = sheet.money(work.fixed_cost, "strengthening.fixed_cost")
        marginal = sheet.money(work.marginal_cost, "strengthening.marginal_cost")
        return Strengthening(fixed, marginal, highest)

    def _upgrades(self, sheet: Worksheet, standing: Modelled) -> Iterator[Option]:
        for index, upgrade in enumerate(self.upgrades or []):
            key = f"upgrades.{index}."
            beta, terms = self._beta(upgrade, key), upgrade.terms(sheet, upgrade.cost, key)
            own = replace(standing, remaining=self._remaining(terms))
            deaths = self.fatalities if upgrade.fatalities is None else upgrade.fatalities
            course, yearly = own.course(beta, terms.present(own)), tuple(own.yearly(beta).tolist())
            yield Option("strengthen", course, deaths, yearly, upgrade.name or " ", terms)

    def _remaining(self, terms: Terms) -> Callable[[Floats], Floats]:
        if not (worn := self.degradation) or terms.ageing == "stops":
            return np.ones_like
        if terms.ageing == "restarts" and (life := terms.life):
            return lambda years: worn.remaining(life - -years % life)
        return worn.remaining

    def _replacing(self, sheet: Worksheet, standing: Standing) -> Iterator[Option]:
        if not (new := self.replacement):
            return
        beta = self._beta(new, "replacement.")
        terms = Terms(sheet.money(new.cost, "replacement.cost"), life=new.service_life)
        cost = sheet.step(
            Say("existing-structure.replacement-share"),
            Say("existing-structure.replacement-formula", service_life=new.service_life),
            terms.present(standing),
            MONEY,
        )
        rate = reliability.failure_probability(beta)
        course = Course(beta, cost, rate * standing.present_years, rate)
        if self.degradation or self._sampled:
            sheet.assumption(Say("existing-structure.replacement-keeps-index"))
        yield Option("replace", course, self.fatalities, (rate,) * len(standing.ends), "", terms)

    @cached_property
    def _sampled(self) -> SampledCourses | None:
        if self.limit_state is None:
            return None
        sampling = Sampling(self, round(self.remaining_life), self)
        return SampledCourses(sampling, self.parameter, self.interest_rate)

    def _courses(self, sheet: Worksheet) -> tuple[Standing, Option, list[Option]]:
        """What it would risk at any index, what it risks as it is, and the listed options."""
        if sampled := self._sampled:
            options = [
                sampled.option(sheet, act, f"options.{index}", self.fatalities)
                for index, act in enumerate(self.options)
            ]
            return sampled.standing, sampled.keep(self.fatalities), options
        present, model = self._beta(self, ""), self.model
        standing = Modelled(
            self.remaining_life, self.interest_rate, model, self._remaining(Terms())
        )
        sheet.step(Say("existing-structure.yearly-reliability-index-today"), "", present)
        if self.strengthening or self.degradation:
            sheet.assumed(self, *Scatter.model_fields)
            label = Say("existing-structure.safety-factor-today-p0")
            sheet.step(label, self.scatter, model.safety_factor(present))
        yearly = tuple(standing.yearly(present).tolist())
        keep = Option("keep", standing.course(present, 0), self.fatalities, yearly)
        return standing, keep, list(self._upgrades(sheet, standing))

    def _weighing(self, sheet: Worksheet) -> Weighing:
        swtp, damage = sheet.societal("swtp"), sheet.money(self.failure_cost, "failure_cost")
        sheet.assumed(self, "interest_rate")
        if not self.failure_cost:
            sheet.assumption(Say("existing-structure.no-failure-cost"))
        standing, keep, listed = self._courses(sheet)
        sheet.step(
            Say("existing-structure.discounted-remaining-life"),
            Say("existing-structure.present-years-formula", interest_rate=self.interest_rate),
            standing.present_years,
            Say("years"),
            "Rackwitz 4.5",
        )
        label = Say("existing-structure.worth-of-the-lives-in")
        sheet.step(label, "SWTP · N", swtp * self.fatalities, MONEY)
        if any(option.terms.life for option in listed):
            sheet.note(Say("existing-structure.own-life"))
        work = self._work(sheet, keep.course.beta)
        listed += self._replacing(sheet, standing)
        return Weighing(standing, keep, listed, work, self.limits, damage, swtp)

    def _advice(self, chosen: Option) -> Text:
        index = self.spoken(chosen.course.beta)
        if chosen.action in ("act", "test"):
            return Say("existing-structure.take-option", name=chosen.name, index=index)
        if chosen.name:
            return Say("existing-structure.take-upgrade", name=chosen.name, index=index)
        if self.parameter and self._sampled and (size := self._sampled.size_of(chosen)) is not None:
            return Say(
                "existing-structure.take-size", size=self.parameter.spoken(size), index=index
            )
        if chosen.action == "strengthen":
            return Say("existing-structure.take-strengthening", index=index)
        if chosen.action == "keep":
            return Say("existing-structure.take-keeping")
        return Say("existing-structure.take-replacement")

    def _when(self, sheet: Worksheet, weighed: Weighing, when: Deferral | None) -> Text | None:
        if when is None:
            return None
        if when.years and when.option.terms.ageing == "stops":
            sheet.note(Say("existing-structure.later-stop"))
        if weighed.chosen is weighed.keep:
            return Say("existing-structure.act-later", name=when.option.spoken, years=when.years)
        if when.years:
            return Say("existing-structure.may-wait", years=when.years)
        return Say("existing-structure.act-now")

    def _governing(self, sheet: Worksheet, weighed: Weighing) -> Text:
        label, formula = (
            Say("existing-structure.lowest-by-lqi"),
            Say("existing-structure.lowest-formula"),
        )
        sheet.step(label, formula, weighed.by_lqi, "", "Lentz 4.7")
        check, stricter = (
            self.limits.strictest(weighed.keep.risk),
            weighed.by_criteria > weighed.by_lqi,
        )
        if check and stricter:
            label = Say("existing-structure.lowest-by-criteria")
            sheet.step(label, Say("existing-structure.in-the-last-year"), weighed.by_criteria)
        return check.label if check and (stricter or weighed.chosen is None) else LQI

    def _verdict(
        self, weighed: Weighing, last: Option | None, governing: Text, when: Text | None
    ) -> Text:
        chosen, present = weighed.chosen, self.spoken(weighed.keep.course.beta)
        if last:
            named = Say("design-with-index", name=last.spoken, beta=self.spoken(last.course.beta))
            at = last.offer(weighed.swtp).risk
            beyond = any(option.offer(weighed.swtp).risk < at for option in weighed.listed)
            return sentences(
                Say("existing-structure.too-low", present=present),
                open_ended(Say("structure.list"), named, beyond),
            )
        asks = Say(
            "existing-structure.asks-for",
            governing=governing,
            required=self.spoken(weighed.required),
        )
        standing: Text = Say("existing-structure.too-low-for", present=present, asks=asks)
        if weighed.may_stay:
            standing = Say("existing-structure.enough-for", present=present, asks=asks)
        if self._sampled:
            standing = sentences(standing, self._sampled.decline)
        if chosen is None:
            closing = Say("existing-structure.close", governing=governing)
            return sentences(closing, standing)
        by_damage = chosen.action != "keep" and weighed.may_stay
        return sentences(
            self._advice(chosen),
            standing,
            when,
            Say("existing-structure.pays-by-damage") if by_damage else None,
            what_governs(
                self.limits, governing, chosen.risk, reliability.index(chosen.course.worst)
            ),
        )

    @naming_formulas()
    def answer(self, sheet: Worksheet) -> Finding:
        weighed, sampled = self._weighing(sheet), self._sampled
        swtp, keep, chosen = weighed.swtp, weighed.keep, weighed.chosen
        governing = self._governing(sheet, weighed)
        courses, left = course_charts.tabulate(sheet, weighed), chosen or keep
        self.note_period(sheet, left.course.beta)
        if left.course.worst * self.remaining_life > LIKELY_FAILURE:
            sheet.caution(Say("existing-structure.likely-failure"))
        if chosen and not (self.complete or self.strengthening):
            note_free_choice(sheet, chosen.offer(swtp), MONEY)
        course_charts.plot_years(sheet, weighed)
        course_charts.plot_totals(sheet, weighed)
        if sampled:
            sampled.confirm(sheet, weighed)
        worth_a_look, inspections = (
            inspect(sheet, weighed, sampled, self.inspections)
            if sampled and self.inspections
            else (None, [])
        )

        def outcome(more: float) -> object:
            other = replace(weighed, swtp=more * swtp)
            taken = other.chosen and (other.chosen.action, other.chosen.name)
            return taken, other.may_stay, self.complete or other.open_end is None

        sheet.firmness(outcome, swtp)
        last = None if self.complete else weighed.open_end
        undecided = bool(last) or sheet.undecided
        taken, when = (None, None) if undecided else (chosen, best_time(weighed))
        value, limit = map(reliability.failure_probability, (keep.course.beta, weighed.required))
        return sheet.finish(
            sentences(
                self._verdict(weighed, last, governing, self._when(sheet, weighed, when)),
                worth_a_look,
            ),
            Margin(
                Say("existing-structure.failure-probability-as-it-stands"),
                value,
                limit,
                Say("a-year"),
            ),
            swtp=swtp,
            decision="undecided" if undecided else chosen.action if chosen else "close",
            choice=taken and taken.spoken,
            open_end=last is not None,
            beta=keep.course.beta,
            acceptable_beta=weighed.by_lqi,
            required_beta=weighed.required,
            target_beta=taken and taken.course.beta,
            target_beta_for_period=taken and self.period_beta(taken.course.beta),
            target_parameter=sampled and sampled.size_of(taken),
            act_within=when and when.years,
            action_then=when and when.option.spoken,
            courses=courses,
            inspections=inspections,
            governing=governing,
            criteria=report(sheet, self.limits, left.risk, Say("existing-structure.last-year")),
        )
