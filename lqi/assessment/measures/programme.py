"""The measures of many sites as one programme: what is funded, what is left, and how firmly."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from lqi.assessment.measures import ranking
from lqi.assessment.measures.alternatives import Choice, Option, Prices
from lqi.assessment.measures.picking import Picked, Picking, ranked
from lqi.assessment.rules.criteria import LQI, Check, Criteria, Limits, against
from lqi.assessment.rules.reporting import fn_plot
from lqi.assessment.rules.risk import Risk
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Margin
from lqi.common.messages import Say, Text, sentences
from lqi.transforms.decisions.selection import GAP

COST = Say("cost-against-what-is-affordable")
BUDGET = Say("safety-measure.the-budget")
# The verdict, its margin, and what governs.
Verdict = tuple[Text, Margin, Text]
MOST_NAMED = 5


def named(site: str | None, name: str) -> Text:
    return (
        Say("safety-measure.measure-at-site", name=name, site=site)
        if site
        else Say("quoted", name=name)
    )


def _together(options: list[Option]) -> Risk:
    return Risk([scenario for option in options for scenario in option.risk.scenarios])


@dataclass(frozen=True)
class Programme:
    picking: Picking
    choices: list[Choice]
    prices: Prices
    incumbent: Picked | None = None

    @cached_property
    def picked(self) -> Picked:
        """The `incumbent` stays unless it is beaten by more than the search can tell."""
        found = self.picking.chosen(self.choices, self.prices)
        if not (self.incumbent and self.incumbent.options and found.gap):
            return found
        old, new = (sum(o.net(self.prices) for o in own.options) for own in (self.incumbent, found))
        return self.incumbent if new - old <= GAP * abs(new) else found

    @property
    def funded(self) -> list[Option]:
        return self.picked.options or [choice.today for choice in self.choices]

    @cached_property
    def required(self) -> list[Option]:
        """Whatever the budget; and by the LQI alone, if no set meets the criteria."""
        if self.picking.budget is None and self.picked.options:
            return self.picked.options
        free = replace(self.picking, budget=None)
        lawless = replace(free, limits=Limits(Criteria()))
        return (
            free.chosen(self.choices, self.prices).options
            or lawless.chosen(self.choices, self.prices).options
        )

    @cached_property
    def statuses(self) -> ranking.Statuses:
        return ranking.statuses(self.choices, self.funded, self.required, self.prices)

    def at(self, swtp: float) -> "Programme":
        prices = self.picking.deciding(self.choices, swtp, self.prices.rates)
        return replace(self, prices=prices, incumbent=self.picked)

    @cached_property
    def _forced(self) -> list[Check]:
        """The criteria that overrule the LQI, at single sites or for all together."""
        limits = self.picking.limits
        free = [ranked([choice.today, *choice.options], self.prices)[0] for choice in self.choices]
        checks = [limits.strictest(option.risk) for option in free]
        broken = [check for check in checks if check and not check.met]
        whole = limits.keys.fn_line and against(limits.keys.fn_line, _together(free))
        return broken or ([whole] if whole and not whole.met else [])

    def _taken(self, sheet: Worksheet) -> tuple[Text, Margin]:
        taken = [(c.site, o) for c, o in zip(self.choices, self.funded, strict=True) if o.name]
        every = [option for choice in self.choices for option in choice.options]
        weighed = [option for _, option in taken] or ranked(every, self.prices)[:1]
        cost, worth = (
            sum(of(o, self.prices) for o in weighed) for of in (Option.cost, Option.worth)
        )
        margin = Margin(COST, cost, worth, Say("unit-a-year", unit=sheet.unit))
        if not taken:
            return Say("safety-measure.no-programme"), margin
        outlay, lives = (
            sheet.sum_of(sum(o.outlay.once for o in weighed)),
            sum(o.lives for o in weighed),
        )
        if len(taken) > MOST_NAMED:
            return Say(
                "programme.fund", count=len(taken), every=len(every), outlay=outlay, lives=lives
            ), margin
        listed = [named(site, option.name) for site, option in taken]
        return Say("safety-measure.best-set", listed=listed, outlay=outlay, lives=lives), margin

    def verdict(self, sheet: Worksheet) -> Verdict:
        (text, margin), governing, limits = self._taken(sheet), LQI, self.picking.limits
        idle = not any(option.name for option in self.funded)
        if self._forced:
            governing = self._forced[0].label
            text = sentences(text, Say("programme.criterion-governs", governing=governing))
            if idle:
                margin = self._forced[0].margin
            elif not margin.met:
                checks = [check for o in self.funded if (check := limits.strictest(o.risk))]
                margin = max(checks, key=lambda check: check.ratio).margin
        if unfunded := list(self.statuses.values()).count("required-but-unfunded"):
            governing, asked = BUDGET, sum(option.outlay.once for option in self.required)
            rest = Say("programme.unfunded", count=unfunded, asked=sheet.sum_of(asked))
            text = sentences(Say("programme.nothing-fits") if idle else text, rest)
            if idle:
                label = Say("safety-measure.outlay-against-the-budget")
                margin = Margin(label, asked, self.picking.budget or 0, sheet.unit)
        if (line := limits.keys.fn_line) and not (
            whole := against(line, _together(self.funded))
        ).met:
            with_more = against(line, _together(self.required)).met
            cause = Say("programme.line-needs-budget") if with_more else Say("programme.line-unmet")
            return sentences(Say("programme.above-line"), cause, text), whole.margin, whole.label
        return text, margin, governing

    def next_step(self, sheet: Worksheet) -> tuple[Text | None, dict[str, Any] | None]:
        """The unfunded step that gains most for each unit of one-off cost."""
        prices, budget = self.prices, self.picking.budget
        left = (budget or 0) - sum(option.outlay.once for option in self.funded)
        steps = [
            (gain / more, more, option.weighted - now.weighted, choice.site, option.name)
            for choice, now in zip(self.choices, self.funded, strict=True)
            for option in choice.options
            for gain, more in [
                (option.net(prices) - now.net(prices), option.outlay.once - now.outlay.once)
            ]
            if gain > 0 and more > max(left, 0) and self.picking.limits.allow(option.risk)
        ]
        if budget is None or not steps or self.funded == self.required:
            return None, None
        gain, more, lives, site, name = max(steps)
        text = Say(
            "programme.next",
            more=sheet.sum_of(more - left),
            measure=named(site, name),
            lives=lives,
            gain=gain,
        )
        return text, {
            "name": name,
            "site": site or None,
            "further_budget": more - left,
            "lives_saved": lives,
            "yearly_net_benefit_per_unit": gain,
        }

    def turning(
        self, sheet: Worksheet, rows: list[dict[str, Any]], interval: tuple[float, float]
    ) -> Text:
        """Marks the rows whose finding is another at an end of the value's interval."""
        low, high = (self.at(factor * self.prices.swtp).statuses for factor in interval)
        for row in rows:
            key = row["site"] or "", row["name"]
            row |= {"status_at_low": low[key], "status_at_high": high[key]}
            row["firm"] = low[key] == high[key] == row["status"]
        turning = [row for row in rows if not row["firm"]]
        states = ("status_at_low", "status", "status_at_high")
        sheet.table(
            Say("programme.turning-table"),
            (
                Say("ranking.rank"),
                Say("safety-measure.measure"),
                Say("programme.at-low"),
                Say("reporting.finding"),
                Say("programme.at-high"),
            ),
            (
                (r["rank"], named(r["site"], r["name"]), *(ranking.STATUSES[r[s]] for s in states))
                for r in turning
            ),
        )
        funding = sum(len({row[s] == "funded" for s in states}) > 1 for row in turning)
        return (
            Say("programme.turning", count=len(turning), funding=funding)
            if turning
            else Say("programme.none-turns")
        )

    def whole_risk(self, sheet: Worksheet) -> tuple[Text | None, dict[str, Any] | None]:
        """The F–N curve of all sites together, where today's deaths are known at each."""
        keys = self.picking.limits.keys
        before, after = _together([c.today for c in self.choices]), _together(self.funded)
        if not all(choice.today.risk.scenarios for choice in self.choices):
            sheet.note(Say("programme.no-curve"))
            return None, None
        sheet.step(Say("programme.deaths-before"), "", before.yearly_deaths, Say("a-year"))
        sheet.step(Say("programme.deaths-after"), "", after.yearly_deaths, Say("a-year"))
        if before.curve:
            risks: dict[Text, Risk] = {
                Say("programme.before"): before,
                Say("programme.after"): after,
            }
            sheet.plot(fn_plot(risks, keys, Say("programme.whole")))
        upper, lower = (
            against(line, after) if line else None for line in (keys.fn_line, keys.lower_fn_line)
        )
        text = Say("programme.under-line") if upper and upper.met else None
        if lower and (upper is None or upper.met):
            text = (
                Say("programme.under-lower-line") if lower.met else Say("programme.between-lines")
            )
        return text, {
            "before": [list(point) for point in before.curve],
            "after": [list(point) for point in after.curve],
            "upper_ratio": upper and upper.ratio,
            "lower_ratio": lower and lower.ratio,
        }
