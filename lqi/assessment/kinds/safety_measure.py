"""Is a safety measure worth its cost, and which are best? (Lentz chapter 4, memorandum 7.2)"""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.keys import Case
from lqi.assessment.measures import comparison
from lqi.assessment.measures.alternatives import (
    STATE,
    Choice,
    InjuryValue,
    Option,
    Place,
    Prices,
    Site,
)
from lqi.assessment.measures.picking import Picking, ranked
from lqi.assessment.measures.spending import Financing, Rates
from lqi.assessment.rules.choosing import open_end
from lqi.assessment.rules.criteria import LQI, Criteria, Limits
from lqi.assessment.rules.reporting import report
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Finding, Margin
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences

COST = Say("cost-against-what-is-affordable")
BUDGET = Say("safety-measure.the-budget")
# The verdict, its margin, and what governs.
Verdict = tuple[Text, Margin, Text]


class Keys(Case, Place):
    financing: Financing = Financing()
    horizon: qty.Period | None = None
    injury_cost: qty.Money | None = None
    injury_weight: qty.Probability = 0
    budget: qty.Money | None = None
    sites: Annotated[list[Site], Field(min_length=1)] | None = None
    complete: qty.Switch = False
    criteria: Criteria = Criteria()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.sites:
            qty.refuse(self, (*STATE, "alternatives"), "each of the sites has its own")
            qty.require_distinct_names("sites", self.sites)
        else:
            self.require_alternatives()
        values = ("injury_cost", "injury_weight")
        places: list[Place] = [self, *(self.sites or [])]
        if not any(qty.given(place, "injuries") for place in places):
            qty.refuse(self, values, "there are no injuries")
        elif not qty.given(self, *values):
            raise KeyedError("injuries", "need an injury_cost, an injury_weight or both")
        return self

    @property
    def limits(self) -> Limits:
        return Limits(self.criteria)

    def _impossible(self, sheet: Worksheet, choices: list[Choice], budget: float) -> Verdict:
        needed = 0.0
        for choice in choices:
            every = [choice.today, *choice.options]
            safest = min(every, key=lambda option: self.limits.excess(option.risk))
            if (check := self.limits.strictest(safest.risk)) and not check.met:
                text = Say("safety-measure.none-meets", label=check.label)
                if choice.site:
                    text = Say(
                        "safety-measure.none-meets-at-site", site=choice.site, label=check.label
                    )
                return (
                    sentences(text, Say("safety-measure.look-further")),
                    check.margin,
                    check.label,
                )
            needed += min(o.outlay.once for o in every if self.limits.allow(o.risk))
        return (
            Say("safety-measure.budget-too-small", needed=sheet.sum_of(needed)),
            Margin(
                Say("safety-measure.least-outlay-against-the-budget"), needed, budget, sheet.unit
            ),
            BUDGET,
        )

    def _one_site(
        self, sheet: Worksheet, choice: Choice, chosen: Option, prices: Prices, budget: float | None
    ) -> Verdict:
        best = chosen if chosen.name else ranked(choice.options, prices)[0]
        cost, worth = best.cost(prices), best.worth(prices)
        margin = Margin(COST, cost, worth, Say("unit-a-year", unit=sheet.unit))
        sums = Say("safety-measure.cost-and-limit", cost=cost, worth=sheet.sum_of(worth))
        several = len(choice.options) > 1
        free = ranked([choice.today, *choice.options], prices)[0]
        broken = self.limits.strictest(free.risk)
        if broken and not broken.met:
            check = self.limits.strictest(best.risk) or broken
            rival: Text = f"“{free.name}”" if free.name else Say("safety-measure.doing-nothing")
            rule = Say("safety-measure.criterion-overrules", rival=rival, label=broken.label)
            if not chosen.name:
                return (
                    sentences(Say("safety-measure.do-nothing"), rule),
                    broken.margin,
                    broken.label,
                )
            margin = margin if margin.met else check.margin
            return (
                sentences(Say("safety-measure.needed", name=best.name), rule, sums),
                margin,
                broken.label,
            )
        if not chosen.name and margin.met:
            return (
                sentences(Say("safety-measure.exceeds-budget", name=best.name), sums),
                Margin(
                    Say("safety-measure.outlay-against-the-budget"),
                    best.outlay.once,
                    budget or 0,
                    sheet.unit,
                ),
                BUDGET,
            )
        if chosen is not free:
            text = Say("safety-measure.best-in-budget", name=best.name)
            rest = Say("safety-measure.budget-governs", name=free.name)
            if not margin.met:
                text = Say("safety-measure.none-in-budget", name=best.name)
            return sentences(text, sums, rest), margin, BUDGET
        text = {
            (True, False): Say("safety-measure.worth-its-cost", name=best.name),
            (True, True): Say("safety-measure.best", name=best.name),
            (False, False): Say("safety-measure.not-worth-its-cost", name=best.name),
            (False, True): Say("safety-measure.none-worth-its-cost", name=best.name),
        }[margin.met, several]
        others = Say("safety-measure.lqi-governs") if broken else None
        return sentences(text, sums, others), margin, LQI

    def _programme(
        self, sheet: Worksheet, choices: list[Choice], chosen: list[Option], prices: Prices
    ) -> Verdict:
        taken = [(c.site, o) for c, o in zip(choices, chosen, strict=True) if o.name]
        sheet.table(
            Say("safety-measure.the-programme-in", unit=sheet.unit),
            (
                Say("safety-measure.site"),
                Say("safety-measure.measure"),
                Say("one-off-cost"),
                Say("lives-saved-a-year"),
                Say("safety-measure.net-benefit-a-year"),
            ),
            (
                (
                    choice.site,
                    option.name or Say("safety-measure.none"),
                    option.outlay.once,
                    option.lives,
                    net,
                )
                for choice, option in zip(choices, chosen, strict=True)
                for net in [option.net(prices)]
            ),
        )
        unlimited = Picking(self.limits, None, self.horizon).chosen(choices, prices)
        forced = [
            check
            for choice in choices
            for free in ranked([choice.today, *choice.options], prices)[:1]
            if (check := self.limits.strictest(free.risk)) and not check.met
        ]
        weighed = [option for _, option in taken] or ranked(
            [option for choice in choices for option in choice.options], prices
        )[:1]
        cost, worth = sum(o.cost(prices) for o in weighed), sum(o.worth(prices) for o in weighed)
        margin, governing = Margin(COST, cost, worth, Say("unit-a-year", unit=sheet.unit)), LQI
        text = Say("safety-measure.no-programme")
        if taken:
            listed = [
                Say("safety-measure.measure-at-site", name=option.name, site=site)
                for site, option in taken
            ]
            outlay, lives = sum(o.outlay.once for o in chosen), sum(o.lives for o in chosen)
            text = Say(
                "safety-measure.best-set", listed=listed, outlay=sheet.sum_of(outlay), lives=lives
            )
        if forced:
            governing = forced[0].label
            text = sentences(
                text, Say("safety-measure.sites-governed", count=len(forced), governing=governing)
            )
            checks = [check for o in chosen if (check := self.limits.strictest(o.risk))]
            if not taken:
                margin = forced[0].margin
            elif not margin.met:
                margin = max(checks, key=lambda check: check.ratio).margin
        if unlimited != chosen:
            governing, asked = BUDGET, sum(option.outlay.once for option in unlimited)
            text = sentences(
                text, Say("safety-measure.budget-governs-programme", asked=sheet.sum_of(asked))
            )
            if not taken:
                budget = sheet.money(self.budget, "budget")
                margin = Margin(
                    Say("safety-measure.outlay-against-the-budget"), asked, budget, sheet.unit
                )
        return text, margin, governing

    def _note_open_ends(
        self, sheet: Worksheet, choices: list[Choice], chosen: list[Option], prices: Prices
    ) -> None:
        """A measure stays worth its cost, but the duty to look further does not end with it."""
        left = [
            ends[0]
            for choice, option in zip(choices, chosen, strict=True)
            for offers in [[o.offer(prices) for o in (choice.today, *choice.options)]]
            if option.name and (ends := open_end(offers, option.offer(prices)))
        ]
        if left and not self.complete:
            worth = sheet.sum_of(sum(left))
            sheet.caution(Say("safety-measure.open-end", worth=worth))

    def answer(self, sheet: Worksheet) -> Finding:
        swtp = sheet.societal("swtp")
        injury = InjuryValue(sheet.money(self.injury_cost, "injury_cost"), self.injury_weight)
        choices = [
            site.choice(sheet, self.financing, injury, f"sites.{index}.", site.name)
            for index, site in enumerate(self.sites or [])
        ] or [self.choice(sheet, self.financing, injury, "", "")]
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
        rows = [comparison.compare(sheet, choice, prices) for choice in choices]
        comparison.plot(sheet, choices, prices)

        def names(swtp: float, rates: Rates) -> list[str]:
            chosen = picking.chosen(choices, picking.deciding(choices, swtp, rates))
            return [option.name for option in chosen]

        sheet.firmness(lambda factor: names(factor * swtp, rates), swtp)
        if timed:
            self.financing.note_defaults(sheet, lambda other: names(swtp, other))

        chosen = picking.chosen(choices, prices)
        if not chosen:
            verdict, margin, governing = self._impossible(sheet, choices, budget or 0)
        elif self.sites:
            verdict, margin, governing = self._programme(sheet, choices, chosen, prices)
        else:
            verdict, margin, governing = self._one_site(
                sheet, choices[0], chosen[0], prices, budget
            )
        left = chosen or [choice.today for choice in choices]
        if governing == LQI:
            self._note_open_ends(sheet, choices, left, prices)
        return sheet.finish(
            verdict,
            margin,
            swtp=swtp,
            **self._results(choices, left, rows, prices),
            alternatives=[row for own in rows for row in own],
            horizon=prices.horizon,
            governing=governing,
            criteria=[
                check | {"site": choice.site or None}
                for choice, option in zip(choices, left, strict=True)
                for state in [
                    f"“{option.name}”" if option.name else Say("safety-measure.todays-state")
                ]
                for subject in [
                    Say("safety-measure.state-at-site", state=state, site=choice.site)
                    if choice.site
                    else state
                ]
                for check in report(sheet, self.limits, option.risk, subject)
            ],
        )

    def _results(
        self,
        choices: list[Choice],
        chosen: list[Option],
        rows: list[list[dict[str, Any]]],
        prices: Prices,
    ) -> dict[str, Any]:
        if self.sites:
            programme = {c.site: o.name or None for c, o in zip(choices, chosen, strict=True)}
            return dict.fromkeys(("fatalities", "willingness_to_pay", "choice")) | {
                "programme": programme
            }
        best = chosen[0].name or ranked(choices[0].options, prices)[0].name
        return {
            "fatalities": choices[0].fatalities,
            "willingness_to_pay": next(r for r in rows[0] if r["name"] == best)[
                "willingness_to_pay"
            ],
            "choice": chosen[0].name or None,
            "programme": None,
        }
