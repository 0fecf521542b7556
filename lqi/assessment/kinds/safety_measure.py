"""Is a safety measure worth its cost, and which are best? (Lentz chapter 4, memorandum 7.2)"""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.keys import Case
from lqi.assessment.measures import comparison, listed, ranking, verdicts
from lqi.assessment.measures.alternatives import STATE, Choice, InjuryValue, Place, Site
from lqi.assessment.measures.listed import InjuryClasses, Measures, plain_name
from lqi.assessment.measures.picking import Picking, ranked
from lqi.assessment.measures.programme import Programme, Verdict
from lqi.assessment.measures.spending import Financing, Rates
from lqi.assessment.rules.criteria import LQI, Criteria, Limits
from lqi.assessment.rules.reporting import report
from lqi.assessment.worksheet import MONEY, Worksheet
from lqi.common.assessment import Finding
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.transforms.decisions.selection import SEARCHED_WHOLLY

# The steps and tables of more sites than these would bury the answer.
MOST_SITES_SHOWN = 6
INJURY_KEYS = ("injury_cost", "injury_weight")


class Keys(Case, Place):
    measures: Measures | None = None
    sites: Annotated[list[Site], Field(min_length=1)] | None = None
    budget: qty.Money | None = None
    disproportion: Annotated[qty.Number, Field(ge=1, le=100)] = 1
    value_of_life: Literal["country", "official", "both"] | None = None
    official_value: qty.PositiveMoney | None = None
    injury_cost: qty.Money | None = None
    injury_weight: qty.Probability = 0
    injury_classes: InjuryClasses = {}
    horizon: qty.Period | None = None
    complete: qty.Switch = False
    financing: Financing = Financing()
    criteria: Criteria = Criteria()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.value_of_life == "country":
            qty.refuse(self, ("official_value",), "value_of_life is the country's")
        if self.measures:
            qty.refuse(self, (*STATE, "alternatives", "sites"), "the measures say what they avert")
            classes = [
                *map(plain_name, self.injury_classes),
                *[""] * bool(qty.given(self, *INJURY_KEYS)),
            ]
            if found := list(
                listed.faults(self.measures, classes, bool(self.criteria.model_fields_set)).items()
            ):
                raise KeyedError(*found[0], *found[1:])
            return self
        qty.refuse(self, ("injury_classes",), "only a list of measures has classes of injuries")
        if self.sites:
            qty.refuse(self, (*STATE, "alternatives"), "each of the sites has its own")
            qty.require_distinct_names("sites", self.sites)
        else:
            self.require_alternatives()
        places: list[Place] = [self, *(self.sites or [])]
        if not any(qty.given(place, "injuries") for place in places):
            qty.refuse(self, INJURY_KEYS, "there are no injuries")
        elif not qty.given(self, *INJURY_KEYS):
            raise KeyedError("injuries", "need an injury_cost, an injury_weight or both")
        return self

    @property
    def limits(self) -> Limits:
        return Limits(self.criteria)

    @property
    def _is_programme(self) -> bool:
        return bool(self.sites or self.measures)

    def _official(self, sheet: Worksheet) -> float | None:
        if not (self.official_value or self.value_of_life in ("official", "both")):
            return None
        if not (value := self.official_value or sheet.society.official):
            raise KeyedError("official_value", "is missing, and none is known for this society")
        origin = Say("given") if self.official_value else sheet.society.record.official_body
        amount = sheet.money(value, "official_value")
        return sheet.step(Say("safety-measure.official"), "", amount, MONEY, origin)

    def _injury_values(self, sheet: Worksheet) -> dict[str, InjuryValue]:
        return {
            "": InjuryValue(sheet.money(self.injury_cost, "injury_cost"), self.injury_weight)
        } | {
            plain_name(name): InjuryValue(
                sheet.money(own.cost, f"injury_classes.{name}.cost"), own.weight
            )
            for name, own in self.injury_classes.items()
        }

    def _programme(
        self, sheet: Worksheet, shown: Worksheet, swtp: float, values: dict[str, InjuryValue]
    ) -> Programme:
        if self.measures:
            choices = listed.choices(sheet, self.measures, values)
        else:
            choices = [
                site.choice(shown, self.financing, values[""], f"sites.{index}.", site.name)
                for index, site in enumerate(self.sites or [])
            ] or [self.choice(sheet, self.financing, values[""], "", "")]
        budget = sheet.money(self.budget, "budget") if self.budget else None
        if budget is not None and any(o.outlay.yearly for c in choices for o in c.options):
            sheet.note(Say("safety-measure.budget-is-one-off"))
        lives = {option.service_life for choice in choices for option in choice.options}
        timed = self.horizon or any(lives)
        rates = self.financing.rates(sheet) if timed else Rates(0, 0)
        picking = Picking(self.limits, budget, self.horizon)
        choices = [picking.with_first_lives(choice, rates.interest) for choice in choices]
        prices = picking.shown(choices, swtp, rates)
        if prices.horizon or not timed:
            self.financing.income(sheet, prices.horizon)
        if prices.horizon and lives != {prices.horizon}:
            sheet.note(Say("safety-measure.one-horizon", horizon=prices.horizon))
        return Programme(picking, choices, prices)

    def _firmness(self, sheet: Worksheet, plan: Programme, value: float) -> None:
        """Of a table or many sites, what is required: the funded set is only near the best."""
        picking, choices, (swtp, rates, horizon, _) = plan.picking, plan.choices, plan.prices
        options = sum(1 + len(choice.options) for choice in choices)
        large = self.measures or (self.sites and options > SEARCHED_WHOLLY)

        def names(swtp: float, rates: Rates) -> object:
            prices = (
                picking.deciding(choices, swtp, rates)
                if rates.growth
                else plan.prices._replace(swtp=swtp, rates=rates)
            )
            if large:
                return picking.unlimited(choices, prices)
            return [option.name for option in picking.chosen(choices, prices).options]

        subject = Say("programme.what-is-required") if large else None
        own = self.value_of_life == "official"
        sheet.firmness(lambda factor: names(factor * swtp, rates), value, subject, own)
        if horizon:
            self.financing.note_defaults(sheet, lambda other: names(swtp, other))

    def _verdict(self, sheet: Worksheet, plan: Programme) -> Verdict:
        budget = plan.picking.budget
        if not plan.picked.options:
            return verdicts.impossible(sheet, self.limits, plan.choices, budget or 0)
        if self._is_programme:
            return plan.verdict(sheet)
        return verdicts.one_site(
            sheet, self.limits, plan.choices[0], plan.funded[0], plan.prices, budget
        )

    def _by_official(
        self, sheet: Worksheet, plan: Programme, rows: list[dict[str, Any]], official: float
    ) -> Text:
        other = plan.at(official * self.disproportion).statuses
        for row in rows:
            row["official_status"] = other[row["site"] or "", row["name"]]
        count = sum(row["official_status"] != row["status"] for row in rows)
        return Say("safety-measure.by-official", value=sheet.sum_of(official), count=count)

    def _whole(
        self, sheet: Worksheet, plan: Programme, rows: list[dict[str, Any]]
    ) -> tuple[Text, dict[str, Any]]:
        """What is said of a programme beside its verdict."""
        ranking.tabulate(sheet, rows)
        ranking.plot(sheet, rows, plan.prices, plan.picking.budget)
        (further, step), (region, curves) = plan.next_step(sheet), plan.whole_risk(sheet)
        interval = None if self.value_of_life == "official" else sheet.society.interval
        turning = plan.turning(sheet, rows, interval) if interval else None
        if gap := plan.picked.gap:
            (sheet.caution if gap > 0.01 else sheet.note)(Say("programme.gap", gap=100 * gap))
        taken = zip(plan.choices, plan.funded, strict=True)
        return sentences(further, region, turning), {
            **dict.fromkeys(("fatalities", "willingness_to_pay", "choice")),
            "programme": {c.site: o.name or None for c, o in taken if c.site or self.sites},
            "outlay": sum(option.outlay.once for option in plan.funded),
            "lives_saved": sum(option.lives for option in plan.funded),
            "yearly_net_benefit": sum(option.net(plan.prices) for option in plan.funded),
            "gap": gap,
            "next": step,
            "fn_curve": curves,
        }

    def _single(
        self, sheet: Worksheet, plan: Programme, compared: list[dict[str, Any]]
    ) -> dict[str, Any]:
        (choice,), (taken,) = plan.choices, plan.funded
        comparison.plot(sheet, choice, plan.prices)
        best = taken.name or ranked(choice.options, plan.prices)[0].name
        return {
            "fatalities": choice.fatalities,
            "willingness_to_pay": next(
                r["willingness_to_pay"] for r in compared if r["name"] == best
            ),
            "choice": taken.name or None,
            "programme": None,
        }

    def _criteria(self, sheet: Worksheet, plan: Programme) -> list[dict[str, Any]]:
        def subject(choice: Choice, name: str) -> Text:
            state = Say("quoted", name=name) if name else Say("safety-measure.todays-state")
            return (
                Say("safety-measure.state-at-site", state=state, site=choice.site)
                if choice.site
                else state
            )

        return [
            check | {"site": choice.site or None}
            for choice, option in zip(plan.choices, plan.funded, strict=True)
            if not self.measures or self.criteria.model_fields_set
            for check in report(sheet, self.limits, option.risk, subject(choice, option.name))
        ]

    def answer(self, sheet: Worksheet) -> Finding:
        country = None if self.value_of_life == "official" else sheet.societal("swtp")
        official, values = self._official(sheet), self._injury_values(sheet)
        value = country or official or 0
        if self.disproportion != 1:
            label = Say("safety-measure.with-disproportion", factor=self.disproportion)
            sheet.step(label, "", value * self.disproportion, MONEY)
            sheet.assumption(Say("safety-measure.disproportion", factor=self.disproportion))
        brief = self.measures or len(self.sites or []) > MOST_SITES_SHOWN
        shown = sheet.brief() if brief else sheet
        plan = self._programme(sheet, shown, value * self.disproportion, values)
        self._firmness(sheet, plan, value)
        verdict, margin, governing = self._verdict(sheet, plan)
        if governing == LQI and not (self.complete or self.measures):
            verdicts.note_open_ends(sheet, plan.choices, plan.funded, plan.prices)
        rows = ranking.ranked_rows(plan.choices, plan.statuses, plan.prices)
        beside = self._by_official(sheet, plan, rows, official) if country and official else None
        more, results = self._whole(sheet, plan, rows) if self._is_programme else (None, {})
        compared = [
            row
            for c in plan.choices
            if not self.measures
            for row in comparison.compare(shown, c, plan.prices)
        ]
        return sheet.finish(
            sentences(verdict, more, beside),
            margin,
            swtp=value,
            official_value=official,
            disproportion=self.disproportion,
            **results or self._single(sheet, plan, compared),
            measures=rows,
            alternatives=compared,
            horizon=plan.prices.horizon,
            interest_rate=plan.prices.rates.interest,
            income_growth=plan.prices.rates.growth,
            injury_classes={
                name: {"weight": own.deaths, "cost": own.money}
                for name, own in values.items()
                if any(name in row["injuries_avoided"] for row in rows)
            },
            governing=governing,
            criteria=self._criteria(sheet.scratch() if brief else sheet, plan),
        )
