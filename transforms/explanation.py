"""Why two values of the SWTP differ."""

from collections.abc import Callable, Sequence

import numpy as np

from lqi.common.methods import Method
from lqi.transforms.grid import Floats, Ints, Mask
from lqi.transforms.indicators import derive
from lqi.transforms.inputs import Inputs

# The inputs behind each factor, the chief one first. All the others make up the income.
CAUSES = {
    "hours": ("hours", "w"),
    "employment": ("employment_ratio", "labour_force_ratio"),
    "labour_share": ("labour_share",),
    "mortality": ("life_table", "mortality_trend", "crude_death_rate"),
    "ageing": ("age_structure", "population_growth"),
    "discounting": ("growth",),
}
OF_WORK = ("hours", "employment", "labour_share")
FACTORS = ("prices", "real_income", *CAUSES, "bounds", "sources")


def _mixed(inputs: Inputs, old: Ints, new: Ints, changed: Sequence[str]) -> Inputs:
    """The old rows, with the new rows' inputs for these causes."""
    taken = {name for cause in changed for name in CAUSES[cause]}

    def rows(name: str) -> Ints:
        return new if name in taken else old

    return Inputs(
        {name: column[rows(name)] for name, column in inputs.economy.items()},
        inputs.hazard[rows("life_table")],
        inputs.observed[rows("age_structure")],
        {model: slopes[rows("mortality_trend")] for model, slopes in inputs.slopes.items()},
        {name: columns[rows(name)] for name, columns in inputs.past.items()},
    )


def log_factors(
    inputs: Inputs,
    method: Method,
    old: Ints,
    new: Ints,
    prices: Floats,
    source_changed: Callable[[str], Mask],
) -> dict[str, Floats]:
    """Split ln(SWTP[new] / SWTP[old]) into parts that add up to it.

    The causes change one at a time, first in one order and then in the reverse, and each gets the
    mean of its two effects. So going back gives the same parts with the other sign.

    Args:
        inputs: rows of countries and years, each of which has a result.
        method: the method, whose bounds get a part of their own.
        old: the row that each comparison starts from.
        new: the row that it ends at.
        prices: the new row's price level over the old one's.
        source_changed: for a variable, the comparisons in which its source breaks.

    Returns:
        For each of FACTORS, a natural logarithm for each comparison.
    """
    income = "gdp" if method.income == "gdp-held" else method.income
    free = method.model_copy(update={"q_bounds": None, "income": income})
    held, own = derive(inputs, method), derive(inputs, free)

    def change(values: Floats) -> Floats:
        return np.log(values[new] / values[old])

    def per_income(changed: Sequence[str]) -> Floats:
        values = derive(_mixed(inputs, old, new, changed), free).values
        return np.log(values["swtp"] / values["g"])

    parts = {"prices": np.log(prices), "real_income": change(own.values["g"]) - np.log(prices)}
    parts |= {cause: np.zeros(len(old)) for cause in CAUSES}
    for order in (list(CAUSES), list(CAUSES)[::-1]):
        levels = [per_income(order[:count]) for count in range(len(order) + 1)]
        for cause, step in zip(order, np.diff(levels, axis=0), strict=True):
            parts[cause] += step / 2
    parts["bounds"] = change(held.values["swtp"] / own.values["swtp"])
    # Work cannot move a q that stays at its bound.
    at_bound = held.values["q"] != own.values["q"]
    pinned = at_bound[old] & at_bound[new] & (held.values["q"][old] == held.values["q"][new])
    for cause in OF_WORK:
        parts["bounds"] += np.where(pinned, np.nan_to_num(parts[cause]), 0)
        parts[cause] = np.where(pinned, 0, parts[cause])
    # Where q is assumed on one side, no figure of work can be said to have moved it.
    assumed = own.flags["q_assumed"][old] | own.flags["q_assumed"][new]
    for cause, variables in {**CAUSES, "real_income": ("gdp",)}.items():
        broken = source_changed(variables[0]) | np.isnan(parts[cause])
        parts[cause] = np.where(broken | (assumed & (cause in OF_WORK)), 0, parts[cause])
    rest = change(held.values["swtp"]) - np.sum(list(parts.values()), axis=0)
    return parts | {"sources": np.where(np.abs(rest) < 1e-12, 0, rest)}
