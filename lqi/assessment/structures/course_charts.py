"""The courses for a structure that stands, as a table and as charts."""

from typing import Any

import numpy as np

from lqi.assessment.structures.courses import Weighing
from lqi.assessment.structures.structure import plot_cost_and_risk
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Plot, Series
from lqi.common.messages import Say, Text
from lqi.transforms.decisions.reliability import index

LINES_IN_A_CHART = 7
COLUMNS = {
    "name": Say("existing-structure.course"),
    "first_beta": Say("existing-structure.beta-now"),
    "last_beta": Say("existing-structure.beta-at-worst"),
    "cost": Say("cost"),
    "lives": Say("swtp-lives-lost"),
    "damage": Say("existing-structure.damage"),
    "total": Say("total"),
}


def _beta(chance: float) -> float | None:
    return index(chance) if chance else None


def tabulate(sheet: Worksheet, weighed: Weighing) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = [
        {
            "action": option.action,
            "name": option.spoken,
            "beta": option.course.beta,
            "first_beta": _beta(option.yearly[0]),
            "last_beta": index(option.course.worst),
            "cost": option.course.cost,
            "lives": option.offer(weighed.swtp).risk,
            "damage": weighed.damage * option.course.failures,
            "total": option.offer(weighed.swtp, weighed.damage).total,
            "allowed": weighed.may_stay
            if option is weighed.keep
            else weighed.limits.allow(option.risk),
            "yearly_betas": list(map(_beta, option.yearly)),
        }
        for option in weighed.options
    ]
    sheet.table(
        Say("existing-structure.courses", remaining_life=weighed.standing.years, unit=sheet.unit),
        (*COLUMNS.values(), Say("allowed")),
        ([*map(own.get, COLUMNS), Say("yes") if own["allowed"] else Say("no")] for own in found),
    )
    return found


def plot_years(sheet: Worksheet, weighed: Weighing) -> None:
    if len(set(weighed.keep.yearly)) == 1:
        return
    ends = weighed.standing.ends.tolist()
    lines = [
        Series(option.spoken, tuple(told), tuple(told.values()))
        for option in weighed.options
        if (told := {end: index(p) for end, p in zip(ends, option.yearly, strict=True) if p})
    ]
    least = index(weighed.limits.highest_rate(weighed.keep.deaths))
    floor = [Series(Say("existing-structure.criteria-line"), (ends[0], ends[-1]), (least, least))]
    for start in range(0, len(lines), LINES_IN_A_CHART):
        series = (*lines[start : start + LINES_IN_A_CHART], *floor * (least > 0))
        sheet.plot(Plot(Say("reliability.chart"), "β", Say("reliability.year-axis"), series))


def plot_totals(sheet: Worksheet, weighed: Weighing) -> None:
    """Along the strengthening where there is one, and else option by option."""
    standing, work, present = weighed.standing, weighed.work, weighed.keep.course.beta
    unit = Say("existing-structure.money-over-life")
    if not (work and present < work.highest_beta):
        totals = tuple(
            option.offer(weighed.swtp, weighed.damage).total for option in weighed.options
        )
        names = tuple(option.spoken for option in weighed.options)
        bars = Series(Say("total"), totals, tuple(range(len(names))), names=names)
        title = Say("existing-structure.totals")
        sheet.plot(Plot(title, sheet.in_money(unit), "", (bars,), bars=True))
        return
    end = min(max(option.course.beta for option in weighed.options) + 0.5, work.highest_beta)
    along = (standing.raised(present, work, to) for to in np.linspace(present, end, 61)[1:])
    lives = weighed.swtp * weighed.keep.deaths
    rows = [(c.beta, c.cost, lives * c.failures) for c in (weighed.keep.course, *along)]
    marks: dict[Text, float | None] = {
        Say("existing-structure.today"): present,
        Say("existing-structure.lqi-limit-to-keep"): weighed.by_lqi or None,
        Say("existing-structure.chosen"): weighed.chosen.course.beta if weighed.chosen else None,
    }
    plot_cost_and_risk(sheet, Say("index-axis"), rows, marks, unit)
