"""All measures in the order of their cost for each life, with what becomes of each."""

import math
from itertools import accumulate
from typing import Any

from lqi.assessment.measures.alternatives import Choice, Option, Prices
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Plot, Series
from lqi.common.messages import Say, Text

STATUSES = {
    "funded": Say("ranking.funded"),
    "required-but-unfunded": Say("ranking.unfunded"),
    "not-worth-its-cost": Say("ranking.not-worth"),
    "other-at-site": Say("ranking.other"),
}
# A row of the results is known by its site and its name.
Statuses = dict[tuple[str, str], str]


def statuses(
    choices: list[Choice], funded: list[Option], required: list[Option], prices: Prices
) -> Statuses:
    def status(option: Option, taken: Option, asked: Option) -> str:
        if option is taken or option is asked:
            return "funded" if option is taken else "required-but-unfunded"
        return "not-worth-its-cost" if option.net(prices) < 0 else "other-at-site"

    return {
        (choice.site, option.name): status(option, taken, asked)
        for choice, taken, asked in zip(choices, funded, required, strict=True)
        for option in choice.options
    }


def _row(choice: Choice, option: Option, prices: Prices, status: str) -> dict[str, Any]:
    cost, worth, years = option.cost(prices), option.worth(prices), option.years(prices)
    lives, today = option.weighted * prices.rates.income(years), choice.today.risk
    return {
        "name": option.name,
        "site": choice.site or None,
        "funded": status == "funded",
        "status": status,
        "cost_per_life": (cost - option.money) / lives if lives > 0 else None,
        "outlay": option.outlay.once,
        "running_cost": option.outlay.yearly,
        "service_life": option.service_life,
        "income_years": years,
        "lives_saved": option.lives,
        "injuries_avoided": dict(option.by_class),
        "damage_avoided": option.damage,
        "deaths_today": today.yearly_deaths if today.scenarios else None,
        "deaths_per_accident": choice.fatalities if today.scenarios else None,
        "weighted_lives": option.weighted,
        "yearly_cost": cost,
        "yearly_benefit": worth,
        "yearly_net_benefit": worth - cost,
        "benefit_cost_ratio": worth / cost if cost > 0 else None,
    }


def ranked_rows(choices: list[Choice], found: Statuses, prices: Prices) -> list[dict[str, Any]]:
    """One that saves no life comes first if it pays all the same, and else last."""

    def place(row: dict[str, Any]) -> tuple[float, str, str]:
        lifeless = math.copysign(math.inf, -row["yearly_net_benefit"])
        price = lifeless if row["cost_per_life"] is None else row["cost_per_life"]
        return price, row["site"] or "", row["name"]

    rows = [_row(c, o, prices, found[c.site, o.name]) for c in choices for o in c.options]
    return [{"rank": rank} | row for rank, row in enumerate(sorted(rows, key=place), 1)]


def tabulate(sheet: Worksheet, rows: list[dict[str, Any]]) -> None:
    def known(columns: dict[str, Text]) -> dict[str, Text]:
        return {key: label for key, label in columns.items() if any(row.get(key) for row in rows)}

    lead = known(
        {
            "rank": Say("ranking.rank"),
            "name": Say("safety-measure.measure"),
            "site": Say("safety-measure.site"),
        }
    )
    columns = lead | known(
        {
            "outlay": Say("one-off-cost"),
            "weighted_lives": Say("ranking.weighted"),
            "cost_per_life": Say("comparison.cost-per-life"),
        }
    )
    states = known(
        {"status": Say("reporting.finding"), "official_status": Say("ranking.by-official")}
    )
    sheet.table(
        Say("ranking.table", unit=sheet.unit),
        (*columns.values(), *states.values()),
        ((*map(row.get, columns), *(STATUSES[row[key]] for key in states)) for row in rows),
    )
    classes = list(dict.fromkeys(name for row in rows for name in row["injuries_avoided"]))
    given = {"rank": lead["rank"]} | known(
        {
            "outlay": Say("one-off-cost"),
            "running_cost": Say("ranking.running"),
            "service_life": Say("ranking.life"),
            "lives_saved": Say("comparison.lives-saved-column"),
            "damage_avoided": Say("existing-structure.damage"),
            "deaths_today": Say("ranking.deaths-today"),
            "deaths_per_accident": Say("failures.deaths-in-one"),
        }
    )
    sheet.table(
        Say("ranking.inputs", unit=sheet.unit),
        (
            *given.values(),
            *(
                Say("ranking.injuries", name=n) if n else Say("ranking.all-injuries")
                for n in classes
            ),
        ),
        (
            (
                *map(row.get, given),
                *map(row["injuries_avoided"].get, classes),
            )
            for row in rows
        ),
        appendix=True,
    )


def plot(
    sheet: Worksheet, rows: list[dict[str, Any]], prices: Prices, budget: float | None
) -> None:
    priced = [row for row in rows if (row["cost_per_life"] or 0) > 0]
    points = [
        Series(label, tuple(r["rank"] for r in own), tuple(r["cost_per_life"] for r in own), True)
        for status, label in STATUSES.items()
        if (own := [row for row in priced if row["status"] == status])
    ]
    limit = Series(Say("ranking.limit"), (1, len(rows)), (prices.swtp,) * 2)
    if points:
        title, unit = Say("ranking.chart"), Say("ranking.chart-unit", unit=sheet.unit)
        sheet.plot(Plot(title, unit, Say("ranking.rank"), (*points, limit), log_y=True))
    taken = [[row for row in rows if row["status"] == status] for status in list(STATUSES)[:2]]
    if len(taken[0] + taken[1]) > 1:
        # A required measure takes the place of the one that is funded at its site.
        replaced = {row["site"] for row in taken[1] if row["site"]}
        required = [
            row
            for row in rows
            if row["status"] in list(STATUSES)[:2]
            and not (row["funded"] and row["site"] in replaced)
        ]
        lines = [
            Series(
                label,
                (0, *accumulate(r["outlay"] for r in own)),
                (0, *accumulate(r["weighted_lives"] for r in own)),
            )
            for label, own in (
                (STATUSES["funded"], taken[0]),
                (Say("ranking.all-required"), required if taken[1] else []),
            )
            if own
        ]
        marks = ((Say("safety-measure.the-budget"), budget),) if budget and taken[1] else ()
        axis = Say("ranking.outlay-axis", unit=sheet.unit)
        sheet.plot(Plot(Say("ranking.gains"), Say("ranking.weighted"), axis, tuple(lines), marks))
