"""Should a structure that stands be kept, strengthened or replaced?"""

from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.rules.criteria import LQI, Limits
from lqi.assessment.rules.reporting import report, what_governs
from lqi.assessment.structures.courses import Option, Weighing
from lqi.assessment.structures.designs import Designs, Reliable
from lqi.assessment.structures.structure import (
    LIKELY_FAILURE,
    Beta,
    Degradation,
    Scatter,
    Structure,
    note_free_choice,
    open_ended,
    plot_cost_and_risk,
)
from lqi.assessment.worksheet import MONEY, Worksheet
from lqi.common.assessment import Finding, Margin
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import reliability
from lqi.transforms.decisions.financing import present_years
from lqi.transforms.decisions.upgrading import BETAS, Course, Standing, Strengthening

ACTIONS = {
    "keep": Say("existing-structure.keep"),
    "strengthen": Say("existing-structure.strengthen"),
    "replace": Say("existing-structure.replace"),
}


def _name(option: Option) -> Text:
    return option.name or ACTIONS[option.action]


class Work(Strict):
    fixed_cost: qty.Money
    marginal_cost: qty.PositiveMoney
    highest_beta: Beta | None = None


class Replacement(Reliable):
    cost: qty.Money
    service_life: qty.Period


class Keys(Structure, Scatter, Reliable):
    remaining_life: Annotated[qty.Period, Field(le=1000)]
    fatalities: qty.SomePeople
    failure_cost: qty.Money | None = None
    interest_rate: qty.Rate = reliability.INTEREST_RATE
    degradation: Degradation | None = None
    strengthening: Work | None = None
    upgrades: Designs | None = None
    replacement: Replacement | None = None
    complete: qty.Switch = False

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.strengthening or self.upgrades or self.replacement):
            raise ValueError("give [strengthening], upgrades or [replacement] to weigh it against")
        if not (self.strengthening or self.degradation):
            reason = "only [strengthening] and [degradation] need a model of load and resistance"
            qty.refuse(self, tuple(Scatter.model_fields), reason)
        if self.replacement and self.replacement.service_life < self.remaining_life:
            raise KeyedError("replacement.service_life", "must be at least the remaining_life")
        return self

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
        if work.highest_beta is None:
            sheet.note(Say("existing-structure.any-index"))
        elif highest <= present:
            sheet.note(Say("existing-structure.cannot-help"))
        fixed = sheet.money(work.fixed_cost, "strengthening.fixed_cost")
        marginal = sheet.money(work.marginal_cost, "strengthening.marginal_cost")
        return Strengthening(fixed, marginal, highest)

    def _listed(self, sheet: Worksheet, standing: Standing) -> list[Option]:
        options = []
        for index, upgrade in enumerate(self.upgrades or []):
            beta = self._beta(upgrade, f"upgrades.{index}.")
            course = standing.course(beta, sheet.money(upgrade.cost, f"upgrades.{index}.cost"))
            deaths = self.fatalities if upgrade.fatalities is None else upgrade.fatalities
            options.append(Option("strengthen", course, deaths, upgrade.name or " "))
        if new := self.replacement:
            years, beta = standing.present_years, self._beta(new, "replacement.")
            share = years / present_years(self.interest_rate, new.service_life)
            cost = sheet.step(
                Say("existing-structure.replacement-share"),
                Say("existing-structure.replacement-formula", service_life=new.service_life),
                share * sheet.money(new.cost, "replacement.cost"),
                MONEY,
            )
            rate = reliability.failure_probability(beta)
            options.append(
                Option("replace", Course(beta, cost, rate * years, rate), self.fatalities)
            )
            if self.degradation:
                sheet.assumption(Say("existing-structure.replacement-keeps-index"))
        return options

    def _weighing(self, sheet: Worksheet) -> Weighing:
        swtp, present = sheet.societal("swtp"), self._beta(self, "")
        damage = sheet.money(self.failure_cost, "failure_cost")
        modelled = Scatter.model_fields if self.strengthening or self.degradation else ()
        sheet.assumed(self, "interest_rate", *modelled)
        if not self.failure_cost:
            sheet.assumption(Say("existing-structure.no-failure-cost"))
        remaining = self.degradation.remaining if self.degradation else np.ones_like
        standing = Standing(self.model, self.remaining_life, self.interest_rate, remaining)
        sheet.step(Say("existing-structure.yearly-reliability-index-today"), "", present)
        if modelled:
            sheet.step(
                Say("existing-structure.safety-factor-today-p0"),
                self.scatter,
                self.model.safety_factor(present),
            )
        formula = Say("existing-structure.present-years-formula", interest_rate=self.interest_rate)
        sheet.step(
            Say("existing-structure.discounted-remaining-life"),
            formula,
            standing.present_years,
            Say("years"),
            "Rackwitz 4.5",
        )
        sheet.step(
            Say("existing-structure.worth-of-the-lives-in"),
            "SWTP · N",
            swtp * self.fatalities,
            MONEY,
        )
        keep = Option("keep", standing.course(present, 0), self.fatalities)
        work, listed = self._work(sheet, present), self._listed(sheet, standing)
        return Weighing(standing, keep, listed, work, self.limits, damage, swtp)

    def _plot(self, sheet: Worksheet, weighed: Weighing) -> None:
        standing, work, present = weighed.standing, weighed.work, weighed.keep.course.beta
        rows = [(o.course.beta, *o.offer(weighed.swtp)[:2]) for o in weighed.options]
        curved = work is not None and present < work.highest_beta
        if work and curved:
            end = min(max(beta for beta, *_ in rows) + 0.5, work.highest_beta)
            along = (standing.raised(present, work, to) for to in np.linspace(present, end, 61)[1:])
            lives = weighed.swtp * self.fatalities
            rows = [rows[0], *((c.beta, c.cost, lives * c.failures) for c in along)]
        marks: dict[Text, float | None] = {
            Say("existing-structure.today"): present,
            Say("existing-structure.lqi-limit-to-keep"): weighed.by_lqi or None,
            Say("existing-structure.chosen"): weighed.chosen.course.beta
            if weighed.chosen
            else None,
        }
        label, unit = Say("index-axis"), Say("existing-structure.money-over-life")
        plot_cost_and_risk(sheet, label, rows, marks, unit, points=not curved)

    def _tabulate(self, sheet: Worksheet, weighed: Weighing) -> list[dict[str, Any]]:
        found: list[dict[str, Any]] = [
            {
                "action": option.action,
                "name": _name(option),
                "beta": option.course.beta,
                "last_beta": reliability.index(option.course.worst),
                "cost": option.course.cost,
                "lives": option.offer(weighed.swtp).risk,
                "damage": weighed.damage * option.course.failures,
                "total": option.offer(weighed.swtp, weighed.damage).total,
            }
            for option in weighed.options
        ]
        sheet.table(
            Say("existing-structure.courses", remaining_life=self.remaining_life, unit=sheet.unit),
            (
                Say("existing-structure.course"),
                Say("existing-structure.beta-now"),
                Say("existing-structure.beta-at-end"),
                Say("cost"),
                Say("swtp-lives-lost"),
                Say("existing-structure.damage"),
                Say("total"),
            ),
            (list(course.values())[1:] for course in found),
        )
        return found

    def _advice(self, chosen: Option) -> Text:
        index = self.spoken(chosen.course.beta)
        if chosen.name:
            return Say("existing-structure.take-upgrade", name=chosen.name, index=index)
        if chosen.action == "strengthen":
            return Say("existing-structure.take-strengthening", index=index)
        return (
            Say("existing-structure.take-keeping")
            if chosen.action == "keep"
            else Say("existing-structure.take-replacement")
        )

    def _verdict(self, weighed: Weighing, last: Option | None, governing: Text) -> Text:
        chosen, present = weighed.chosen, self.spoken(weighed.keep.course.beta)
        if last:
            named = Say("design-with-index", name=_name(last), beta=self.spoken(last.course.beta))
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
        standing = Say("existing-structure.too-low-for", present=present, asks=asks)
        if weighed.may_stay:
            standing = Say("existing-structure.enough-for", present=present, asks=asks)
        if chosen is None:
            closing = Say("existing-structure.close", governing=governing)
            return sentences(closing, standing)
        by_damage = chosen.action != "keep" and weighed.may_stay
        return sentences(
            self._advice(chosen),
            standing,
            Say("existing-structure.pays-by-damage") if by_damage else None,
            what_governs(
                self.limits, governing, chosen.risk, reliability.index(chosen.course.worst)
            ),
        )

    def answer(self, sheet: Worksheet) -> Finding:
        weighed = self._weighing(sheet)
        swtp, keep, chosen = weighed.swtp, weighed.keep, weighed.chosen
        formula = Say("existing-structure.lowest-formula")
        sheet.step(
            Say("existing-structure.lowest-by-lqi"), formula, weighed.by_lqi, "", "Lentz 4.7"
        )
        governing, check = LQI, self.limits.strictest(keep.risk)
        if check and weighed.by_criteria > weighed.by_lqi:
            label = Say("existing-structure.lowest-by-criteria")
            sheet.step(label, Say("existing-structure.in-the-last-year"), weighed.by_criteria)
        if check and (chosen is None or weighed.by_criteria > weighed.by_lqi):
            governing = check.label
        courses, left = self._tabulate(sheet, weighed), chosen or keep
        self.note_period(sheet, left.course.beta)
        if left.course.worst * self.remaining_life > LIKELY_FAILURE:
            sheet.caution(Say("existing-structure.likely-failure"))
        if chosen and not (self.complete or self.strengthening):
            note_free_choice(sheet, chosen.offer(swtp), MONEY)
        self._plot(sheet, weighed)

        def outcome(more: float) -> object:
            other = replace(weighed, swtp=more * swtp)
            taken = other.chosen and (other.chosen.action, other.chosen.name)
            return taken, other.may_stay, self.complete or other.open_end is None

        sheet.firmness(outcome, swtp)
        last = None if self.complete else weighed.open_end
        taken = None if last else chosen
        value, limit = map(reliability.failure_probability, (keep.course.beta, weighed.required))
        return sheet.finish(
            self._verdict(weighed, last, governing),
            Margin(
                Say("existing-structure.failure-probability-as-it-stands"),
                value,
                limit,
                Say("a-year"),
            ),
            swtp=swtp,
            decision="undecided" if last else chosen.action if chosen else "close",
            choice=taken and _name(taken),
            open_end=last is not None,
            beta=keep.course.beta,
            acceptable_beta=weighed.by_lqi,
            required_beta=weighed.required,
            target_beta=taken and taken.course.beta,
            target_beta_for_period=taken and self.period_beta(taken.course.beta),
            courses=courses,
            governing=governing,
            criteria=report(sheet, self.limits, left.risk, Say("existing-structure.last-year")),
        )
