"""Which design pays best under the LQI limit? (memorandum 7, Rackwitz 2 and 5, Lentz B)"""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.measures.spending import Financing
from lqi.assessment.rules.criteria import LQI, OPTIMUM
from lqi.assessment.rules.reporting import report, what_governs
from lqi.assessment.structures.modes import Failure, Failures, Mode, Parameter
from lqi.assessment.structures.sizing import Judged, Sizing
from lqi.assessment.structures.structure import LIKELY_FAILURE, Structure, plot_cost_and_risk
from lqi.assessment.worksheet import MONEY, Worksheet
from lqi.common.assessment import Finding, Margin
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import reliability, renewal
from lqi.transforms.decisions.facility import Facility
from lqi.transforms.decisions.financing import mean_income, yearly_share
from lqi.transforms.grid import Floats

# The rate at which the standard method discounts life years.
SOCIETAL_INTEREST = 0.03
PRESENT_VALUES = (
    Say("cost-benefit.present-value-of-benefit"),
    Say("cost-benefit.present-value-of-construction"),
    Say("cost-benefit.present-value-of-failures"),
    Say("cost-benefit.present-value-of-obsolescence"),
    Say("cost-benefit.present-value-of-replacements"),
)


class AgeReplacement(Strict):
    ages: Annotated[list[qty.Period], Field(min_length=1)]
    cost: qty.Money


class Limit(Financing):
    """How society turns building cost into yearly cost, at its own rate (Rackwitz 4.5)."""

    interest_rate: qty.Rate = SOCIETAL_INTEREST
    service_life: qty.Period | None = None
    rate: Literal["final", "mean"] = "final"


class Keys(Structure):
    interest_rate: qty.Interest
    base_cost: qty.Money
    yearly_benefit: qty.PositiveMoney | None = None
    compensation: qty.Compensation | None = None
    obsolescence_rate: qty.Rate = 0
    demolition_cost: qty.Money | None = None
    ageing: Annotated[qty.Number, Field(ge=1, le=20)] = 1
    service_life: qty.Period | None = None
    replacement: AgeReplacement | None = None
    limit: Limit = Limit()
    parameters: Annotated[list[Parameter], Field(min_length=1)]
    failures: Annotated[list[Mode], Field(min_length=1)]

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        qty.require_one(self, "service_life", "replacement", optional=True)
        qty.require_distinct_names("parameters", self.parameters)
        names = [parameter.name for parameter in self.parameters]
        for index, mode in enumerate(self.failures):
            if mode.parameter not in names:
                raise KeyedError(
                    f"failures.{index}.parameter", f"must be one of {', '.join(names)}"
                )
            if self.service_life:
                qty.refuse(
                    mode, ("rebuilt_share", "outage"), "with service_life nothing is rebuilt"
                )
            if mode.degradation:
                qty.refuse(self, ("ageing",), "a degradation says how the structure ages")
                if not (self.service_life or self.replacement):
                    raise KeyedError(
                        f"failures.{index}.degradation", "needs a service_life or a [replacement]"
                    )
            if mode.outage and self.yearly_benefit is None:
                raise KeyedError(f"failures.{index}.outage", "needs a yearly_benefit to lose")
        if self.compensation is None and any(mode.kills for mode in self.failures):
            raise KeyedError("compensation", "give what the owner pays for a fatality")
        if not (self.limit.service_life or self.service_life):
            terms = ("period", "income_growth", "society_growth")
            qty.refuse(self.limit, terms, "limit.service_life is not given")
        return self

    def _note_inputs(self, sheet: Worksheet) -> None:
        sheet.assumed(self.limit, "interest_rate", table="limit.")
        self.note_period(sheet)
        if not any(mode.kills for mode in self.failures):
            sheet.caution(Say("cost-benefit.nobody-dies"))
            sheet.idle(self, ["compensation"], Say("cost-benefit.no-failure-has-fatalities"))
        if not (self.service_life or self.obsolescence_rate):
            sheet.idle(self, ["demolition_cost"], Say("cost-benefit.no-demolition"))
        if not (self.service_life or self.replacement or self.ageing > 1):
            sheet.idle(self.limit, ["rate"], Say("cost-benefit.no-ageing"), "limit.")
        if self.service_life and not self.yearly_benefit:
            sheet.note(Say("cost-benefit.no-benefit"))
        for parameter in self.parameters:
            if all(mode.parameter != parameter.name for mode in self.failures):
                sheet.note(Say("cost-benefit.idle-parameter", name=parameter.name))
        if self.ageing > 1:
            older = self.ageing * 50 ** (self.ageing - 1)
            sheet.note(Say("cost-benefit.ageing", older=older))

    def _yearly_share(self, sheet: Worksheet) -> float:
        label, limit = Say("yearly-share"), self.limit
        if life := limit.service_life or self.service_life:
            payment = limit.annuity(sheet, life)
            growth = limit.rates(sheet).growth
            formula = Say("cost-benefit.mean-income-formula", growth=growth, life=life)
            income = mean_income(growth, life)
            sheet.step(
                Say("cost-benefit.mean-income-over-todays"), formula, income, "", "Lentz 4.14"
            )
            return sheet.step(label, "a / i", payment / income, Say("a-year"), "Lentz 4.16")
        formula = Say("cost-benefit.yearly-share-formula", interest_rate=limit.interest_rate)
        share = yearly_share(limit.interest_rate, self.obsolescence_rate)
        return sheet.step(label, formula, share, Say("a-year"), "Rackwitz 4.5")

    def _sizings(self, sheet: Worksheet, swtp: float) -> list[Sizing]:
        """One for each age of replacement."""
        base = sheet.money(self.base_cost, "base_cost")
        benefit = sheet.money(self.yearly_benefit, "yearly_benefit")
        compensation = sheet.money(self.compensation, "compensation")
        prices = [
            sheet.money(p.cost, f"parameters.{i}.cost") for i, p in enumerate(self.parameters)
        ]
        exponents = [parameter.cost_exponent for parameter in self.parameters]
        names = [parameter.name for parameter in self.parameters]
        modes = [
            (Failure(sheet, mode, f"failures.{i}", self.parameters[index]), index)
            for i, mode in enumerate(self.failures)
            for index in [names.index(mode.parameter)]
        ]
        losses = [m.losses + m.mode.outage * benefit + m.deaths * compensation for m, _ in modes]
        deaths = [mode.deaths for mode, _ in modes]
        rebuilt = [np.full(m.deaths.shape, m.mode.rebuilt_share) for m, _ in modes]
        share, bounds = self._yearly_share(sheet), np.array([p.range for p in self.parameters])

        def sizing(age: float | None, cost: float | None) -> Sizing:
            failures = Failures(modes, self.ageing, age or self.service_life or 0)
            facility = Judged(
                cost=lambda p: base + float(np.dot(prices, p**exponents)),
                failure=failures.lifetime,
                loss=lambda p: failures.mean(p, losses),
                fatalities=lambda p: failures.mean(p, deaths),
                rebuilt_share=lambda p: failures.mean(p, rebuilt),
                benefit=benefit,
                interest_rate=self.interest_rate,
                obsolescence_rate=self.obsolescence_rate,
                demolition_cost=sheet.money(self.demolition_cost, "demolition_cost"),
                service_life=self.service_life,
                replacement_age=age,
                replacement_cost=cost,
                limit_rate=self.limit.rate,
                least_age=max(self.replacement.ages) if self.replacement else 1,
            )
            return Sizing(facility, failures, bounds, swtp, share, self.limits)

        if not self.replacement:
            return [sizing(None, None)]
        cost = sheet.money(self.replacement.cost, "replacement.cost")
        never = [] if any(mode.degradation for mode in self.failures) else [sizing(None, None)]
        sizings = never + [sizing(age, cost) for age in self.replacement.ages]
        header: tuple[Text, ...] = (
            Say("cost-benefit.age-in-years"),
            *names,
            Say("cost-benefit.failures-a-year"),
            "Z",
            Say("allowed"),
        )
        rows = (
            (
                s.facility.replacement_age or Say("cost-benefit.never"),
                *s.design.tolist(),
                rate,
                s.rank[1],
                allowed,
            )
            for s in sizings
            for rate, allowed in [
                (s.facility.failure_rate(s.design), Say("yes") if s.rank[0] else Say("no"))
            ]
        )
        sheet.table(Say("cost-benefit.by-replacement-age"), header, rows)
        return sizings

    def _renewals(self, sheet: Worksheet, facility: Facility, design: Floats) -> None:
        lifetime: Any = facility.failure(design)
        age = facility.service_life or facility.replacement_age
        times = [age] if age and age < lifetime.mean() else []
        if np.isfinite(lifetime.mean()):
            times += [lifetime.mean() * lives for lives in (0.25, 0.5, 1, 2)]
        header = (
            Say("years"),
            Say("cost-benefit.failures"),
            Say("cost-benefit.at-least"),
            Say("cost-benefit.at-most"),
            Say("cost-benefit.rate"),
            Say("cost-benefit.its-bound"),
            Say("cost-benefit.long-run-rate"),
        )
        rows = ((years, *renewal.renewals(lifetime, years)) for years in sorted(times))
        sheet.table(Say("cost-benefit.renewals"), header, rows, appendix=True)

    def _sizes(self, design: Floats) -> list[Text]:
        pairs = zip(self.parameters, design.tolist(), strict=True)
        return [parameter.spoken(size) for parameter, size in pairs]

    def _plots(self, sheet: Worksheet, sizing: Sizing) -> None:
        """Each parameter in turn, with the others as they are to be built."""
        designs = {Say("lqi-limit"): sizing.limit, Say("optimum"): sizing.optimum.economic}
        for index, parameter in enumerate(self.parameters):
            marks: dict[Text, float | None] = {n: float(p[index]) for n, p in designs.items()}
            marks[Say("cost-benefit.to-build")] = float(sizing.design[index])
            shown = [size for size in marks.values() if size]
            sizes = np.linspace(0.7 * min(shown), 1.4 * max(shown), 61)
            own = np.arange(len(self.parameters)) == index
            cost, risk = np.array([sizing.yearly(np.where(own, x, sizing.design)) for x in sizes]).T
            rows = zip(sizes, cost - cost[0], risk, strict=True)
            label = ", ".join(filter(None, [parameter.name, parameter.unit]))
            plot_cost_and_risk(sheet, label, rows, marks)

    def _firmness(self, sheet: Worksheet, sizing: Sizing) -> None:
        free = sizing.design if sizing.raised_by_criteria else sizing.optimum.economic
        indices = np.arange(len(free))
        tops = (np.where(indices == i, sizing.bounds[:, 1], sizing.design) for i in indices)
        binds = min(sizing.break_even(free, i) for i in range(len(free)))
        leaves = min(sizing.break_even(top, i) for i, top in enumerate(tops))
        subject = Say("cost-benefit.what-governs-the-design")
        sheet.firmness(lambda more: (more > binds, more > leaves), sizing.swtp, subject)

    def _verdict(self, sizing: Sizing, beta: float) -> tuple[Text, Margin | None, Text]:
        """With a margin only where no design in the ranges is allowed."""
        facility, design = sizing.facility, sizing.design
        check = self.limits.strictest(sizing.risk(design))
        if not sizing.admissible:
            value, limit = (facility.failure_rate(p) for p in (design, sizing.asked))
            if len(design) > 1:
                value, limit = (sizing.yearly(p)[1] / sizing.swtp for p in (design, sizing.asked))
            label = Say("cost-benefit.rate-at-range-end")
            if len(design) > 1:
                label = Say("cost-benefit.lives-at-range-end")
            asked, last = self._sizes(sizing.asked), self._sizes(design)
            return (
                Say("cost-benefit.range-ends-before-limit", asked=asked, last=last),
                Margin(label, value, limit, Say("a-year")),
                LQI,
            )
        if check and not check.met:
            verdict = Say("cost-benefit.range-ends-before-criterion", label=check.label)
            return verdict, check.margin, check.label
        governing = LQI if sizing.optimum.limit_binds else OPTIMUM
        if check and sizing.raised_by_criteria:
            governing = check.label
        sizes, age = self._sizes(design), facility.replacement_age
        build = Say("cost-benefit.build-as-asked", sizes=sizes, governing=governing)
        if governing == OPTIMUM:
            build = Say("cost-benefit.build-optimum", sizes=sizes)
        verdict = sentences(
            build,
            Say("cost-benefit.replace-it-every-years", age=age) if age else None,
            Say("cost-benefit.its-yearly-index-is", beta=self.spoken(beta))
            if self.reference_period != 1
            else None,
        )
        return verdict, None, governing

    def _reliability(self, sheet: Worksheet, sizing: Sizing) -> tuple[float, float]:
        """The rate that the limit looks at, and the index of the worst year."""
        facility, design = sizing.facility, sizing.design
        first, worst = sizing.failures.first_rate(design), sizing.risk(design).failure_rate
        formula = [
            Say("cost-benefit.mode", name=mode.name, scatter=mode.spoken) for mode in self.failures
        ]
        sheet.step(
            Say("cost-benefit.failure-rate-when-new"),
            Say("cost-benefit.first-rate-formula", formula=formula),
            first,
            Say("a-year"),
            "Lentz 4.5",
        )
        rate = sheet.step(
            Say("cost-benefit.rate-in-limit"), "", facility.failure_rate(design), Say("a-year")
        )
        beta = reliability.index(worst)
        sheet.step(Say("cost-benefit.yearly-index"), Say("cost-benefit.yearly-index-formula"), beta)
        age = facility.service_life or facility.replacement_age or 50
        if (chance := sizing.failures.lifetime(design).cdf(np.array(age))) > LIKELY_FAILURE:
            sheet.caution(Say("cost-benefit.likely-failure", age=age, chance=chance))
        return rate, beta

    def answer(self, sheet: Worksheet) -> Finding:
        swtp = sheet.societal("swtp")
        self._note_inputs(sheet)
        sizing = max(self._sizings(sheet, swtp), key=lambda sizing: sizing.rank)
        facility, design = sizing.facility, sizing.design
        designs = {"design": design, "optimum": sizing.optimum.economic, "limit": sizing.limit}
        sheet.table(
            Say("cost-benefit.designs"),
            (
                Say("cost-benefit.parameter"),
                Say("cost-benefit.unit"),
                Say("cost-benefit.best-in-the-range"),
                Say("cost-benefit.economic-optimum"),
                Say("lqi-limit"),
            ),
            (
                (parameter.name, parameter.unit, *(float(p[i]) for p in designs.values()))
                for i, parameter in enumerate(self.parameters)
            ),
        )
        if sizing.optimum.at_bound:
            sheet.note(Say("cost-benefit.at-bound"))
        if self.ageing > 1:
            self._renewals(sheet, facility, design)
        self._plots(sheet, sizing)
        sizing.failures.confirm(sheet, design)
        self._firmness(sheet, sizing)

        reference: Text = Say("cite.memorandum", number=28)
        if facility.service_life or facility.replacement_age:
            reference = (
                Say("cite.memorandum", number=31)
                if facility.service_life
                else Say("cite.memorandum", number=32)
            )
        binds = sizing.optimum.limit_binds or not sizing.admissible
        sheet.step(
            Say("lqi-limit"),
            Say("cost-benefit.limit-formula"),
            Say("binds") if binds else Say("cost-benefit.does-not-bind"),
            "",
            Say("cite.memorandum", number=44),
        )
        rate, beta = self._reliability(sheet, sizing)
        value = facility.value(design)
        for label, amount in zip(PRESENT_VALUES, value[:-1], strict=True):
            if amount:
                sheet.step(label, "", amount, MONEY, reference)
        sheet.step(
            Say("cost-benefit.net-present-value-z"),
            Say("cost-benefit.benefit-costs"),
            value.net,
            MONEY,
            reference,
        )

        verdict, margin, governing = self._verdict(sizing, beta)
        allowed, largest = margin is None, None
        if self.yearly_benefit:
            largest = facility.largest_interest_rate(design)
            sheet.step(
                Say("cost-benefit.largest-admissible-interest-rate"),
                "Z = 0",
                largest,
                Say("a-year"),
                Say("cite.memorandum", number=34),
            )
            if largest and largest > self.interest_rate and value.net < 0:
                sheet.note(Say("cost-benefit.pays-at-higher-rates"))
            if allowed:
                costs = value.benefit - value.net
                margin = Margin(
                    Say("cost-benefit.costs-against-benefit"), costs, value.benefit, sheet.unit
                )
                verdict = sentences(
                    verdict,
                    Say("cost-benefit.it-pays") if margin.met else Say("cost-benefit.does-not-pay"),
                )
        if allowed:
            verdict = sentences(
                verdict, what_governs(self.limits, governing, sizing.risk(design), beta)
            )
        names = [parameter.name for parameter in self.parameters]
        return sheet.finish(
            verdict,
            margin,
            swtp=swtp,
            **{key: dict(zip(names, p.tolist(), strict=True)) for key, p in designs.items()},
            limit_binds=binds,
            net_present_value=value.net,
            failure_rate=rate,
            replacement_age=facility.replacement_age,
            largest_interest_rate=largest,
            admissible=allowed,
            undecided=sheet.undecided,
            beta=beta,
            beta_for_period=self.period_beta(beta),
            governing=governing,
            criteria=report(
                sheet, self.limits, sizing.risk(design), Say("cost-benefit.worst-year")
            ),
        )
