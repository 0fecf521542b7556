"""The alternatives of a site side by side: by the year, as present values, and step by step."""

from typing import Any

from lqi.assessment.measures.alternatives import Choice, Option, Prices
from lqi.assessment.worksheet import MONEY, Worksheet
from lqi.common.assessment import Plot, Series
from lqi.common.messages import Say, Text
from lqi.transforms.decisions.financing import annuity, mean_income, present_years
from lqi.transforms.decisions.selection import increments

# More names than these would run into each other in the chart.
MOST_NAMED = 4
YEARLY = {
    "name": Say("comparison.alternative"),
    "lives_saved": Say("comparison.lives-saved-column"),
    "yearly_cost": Say("cost"),
    "yearly_willingness_to_pay": Say("comparison.affordable"),
    "yearly_net_benefit": Say("comparison.net-benefit"),
    "cost_per_life": Say("comparison.cost-per-life"),
    "incremental_cost_per_life": Say("per-further-life"),
}
PRESENT = {
    "name": Say("comparison.alternative"),
    "outlay": Say("one-off-cost"),
    "present_cost": Say("comparison.cost-with-financing"),
    "present_benefit": Say("comparison.benefit"),
    "net_present_value": Say("comparison.net"),
}


def _lentz_sum(sheet: Worksheet, option: Option, prices: Prices, prefix: str) -> float:
    """The paper's one-off sum for the lives alone, in which income growth is not discounted."""
    worth, rates = prices.swtp * option.lives, prices.rates
    if not (option.service_life and option.outlay.loan):
        return worth
    income = mean_income(rates.growth, option.service_life)
    if rates.growth and rates.interest:
        sheet.note(Say("comparison.lentz-overrates"))
    return sheet.step(
        Say("comparison.lentz-sum", prefix=prefix),
        Say("comparison.lentz-formula", income=income),
        income * worth / annuity(rates.interest, option.outlay.loan),
        MONEY,
        "Lentz 4.16",
    )


def compare(sheet: Worksheet, choice: Choice, prices: Prices) -> list[dict[str, Any]]:
    rates, horizon = prices.rates, prices.horizon
    options, at = choice.options, f"{choice.site}: " if choice.site else ""
    years = present_years(rates.interest, horizon) if horizon else 1
    net_costs = [option.cost(prices) - option.money for option in options]
    further = increments(net_costs, [option.weighted for option in options])
    rows: list[dict[str, Any]] = []
    for option, net_cost, increment in zip(options, net_costs, further, strict=True):
        cost, worth, prefix = option.cost(prices), option.worth(prices), f"{at}{option.name}: "
        lives = "ΔN" if option.weighted == option.lives else "(ΔN + injury_weight · ΔI)"
        formula: Text = f"i · SWTP · {lives}" + (" + ΔH" if option.money else "")
        if (income := rates.income(option.years(prices))) != rates.income(horizon):
            formula = Say("comparison.over-own-life", formula=formula, income=income)
        sheet.step(
            Say("comparison.affordable-step", prefix=prefix),
            formula,
            worth,
            Say("money-a-year"),
            "Lentz 4.15",
        )
        rows.append(
            {
                "name": option.name,
                "lives_saved": option.lives,
                "yearly_cost": cost,
                "yearly_willingness_to_pay": worth,
                "yearly_net_benefit": worth - cost,
                "cost_per_life": net_cost / option.weighted if option.weighted > 0 else None,
                "willingness_to_pay": _lentz_sum(sheet, option, prices, prefix),
                "site": choice.site or None,
                "injuries_avoided": option.injuries,
                "yearly_damage_avoided": option.money,
                "incremental_cost_per_life": increment,
                "outlay": option.outlay.once,
                "present_cost": cost * years,
                "present_benefit": worth * years,
                "net_present_value": (worth - cost) * years,
            }
        )
    ranked = sorted(rows, key=lambda row: -row["yearly_net_benefit"])
    tables = {Say("comparison.by-the-year", at=at, unit=sheet.unit): YEARLY}
    if horizon:
        tables[Say("comparison.present-values", at=at, horizon=horizon, unit=sheet.unit)] = PRESENT
    for title, columns in tables.items():
        sheet.table(title, list(columns.values()), ([r[key] for key in columns] for r in ranked))
    if len(options) > 1:
        sheet.note(Say("comparison.per-further-life-note", life=sheet.sum_of(prices.life)))
    if any(option.lives < 0 for option in options):
        sheet.note(Say("comparison.adds-risk"))
    return rows


def plot(sheet: Worksheet, choice: Choice, prices: Prices) -> None:
    named = [(option.name, option) for option in choice.options]
    saved = tuple(option.weighted for _, option in named)
    costs = tuple(option.cost(prices) - option.money for _, option in named)
    names = [name for name, _ in named]
    if len(names) > MOST_NAMED:
        numbered = [f"{i}, {n}" for i, n in enumerate(names, 1)]
        sheet.note(Say("comparison.in-the-chart", numbered=numbered))
        names = [str(number) for number in range(1, len(names) + 1)]
    ends = (min(0, *saved), 1.1 * max(0, *saved))
    sheet.plot(
        Plot(
            Say("comparison.chart-title"),
            Say("comparison.chart-unit", unit=sheet.unit),
            Say("lives-saved-a-year"),
            (
                Series(
                    Say("comparison.the-lqi-limit"), ends, tuple(prices.life * end for end in ends)
                ),
                Series(Say("comparison.alternatives"), saved, costs, True, tuple(names)),
            ),
        )
    )
