"""The verdict on the alternatives at one site, and on criteria that nothing meets."""

from lqi.assessment.measures.alternatives import Choice, Option, Prices
from lqi.assessment.measures.picking import ranked
from lqi.assessment.measures.programme import BUDGET, COST, Verdict
from lqi.assessment.rules.choosing import open_end
from lqi.assessment.rules.criteria import LQI, Limits
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Margin
from lqi.common.messages import Say, Text, sentences


def impossible(sheet: Worksheet, limits: Limits, choices: list[Choice], budget: float) -> Verdict:
    needed = 0.0
    for choice in choices:
        every = [choice.today, *choice.options]
        safest = min(every, key=lambda option: limits.excess(option.risk))
        if (check := limits.strictest(safest.risk)) and not check.met:
            text = Say("safety-measure.none-meets", label=check.label)
            if choice.site:
                text = Say("safety-measure.none-meets-at-site", site=choice.site, label=check.label)
            return (
                sentences(text, Say("safety-measure.look-further")),
                check.margin,
                check.label,
            )
        needed += min(o.outlay.once for o in every if limits.allow(o.risk))
    return (
        Say("safety-measure.budget-too-small", needed=sheet.sum_of(needed)),
        Margin(Say("safety-measure.least-outlay-against-the-budget"), needed, budget, sheet.unit),
        BUDGET,
    )


def one_site(
    sheet: Worksheet,
    limits: Limits,
    choice: Choice,
    chosen: Option,
    prices: Prices,
    budget: float | None,
) -> Verdict:
    best = chosen if chosen.name else ranked(choice.options, prices)[0]
    cost, worth = best.cost(prices), best.worth(prices)
    margin = Margin(COST, cost, worth, Say("unit-a-year", unit=sheet.unit))
    sums = Say("safety-measure.cost-and-limit", cost=cost, worth=sheet.sum_of(worth))
    several = len(choice.options) > 1
    free = ranked([choice.today, *choice.options], prices)[0]
    broken = limits.strictest(free.risk)
    if broken and not broken.met:
        check = limits.strictest(best.risk) or broken
        rival: Text = (
            Say("quoted", name=free.name) if free.name else Say("safety-measure.doing-nothing")
        )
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


def note_open_ends(
    sheet: Worksheet, choices: list[Choice], chosen: list[Option], prices: Prices
) -> None:
    """A measure stays worth its cost, but the duty to look further does not end with it."""
    left = [
        ends[0]
        for choice, option in zip(choices, chosen, strict=True)
        for offers in [[o.offer(prices) for o in (choice.today, *choice.options)]]
        if option.name and (ends := open_end(offers, option.offer(prices)))
    ]
    if left:
        worth = sheet.sum_of(sum(left))
        sheet.caution(Say("safety-measure.open-end", worth=worth))
