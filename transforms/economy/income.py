"""A method's income g: a part of GDP, from one year or the mean of several."""

from typing import NamedTuple

import numpy as np

from lqi.common.methods import LEAST_INCOME_SHARE, USUAL_INCOME_SHARE, Method
from lqi.transforms.economy.work import Column, given_else
from lqi.transforms.grid import Floats, Mask
from lqi.transforms.inputs import Inputs

CONSUMPTION = ("private_consumption_share", "government_consumption_share")
NEEDED: dict[str, tuple[str, ...]] = {
    "gdp-less-investment": ("investment_share",),
    "private": CONSUMPTION[:1],
    "consumption-mean": CONSUMPTION,
}
# A bound that takes less than this off g goes unsaid.
NOTICEABLE = 0.995


class Income(NamedTuple):
    g: Floats
    flags: dict[str, Mask]


def needed_inputs(method: Method) -> tuple[str, ...]:
    return NEEDED.get(str(method.income), ())


def _consumption(column: Column) -> Floats:
    return column(CONSUMPTION[0]) + column(CONSUMPTION[1])


def _share(column: Column, method: Method) -> Floats:
    private, government = map(column, CONSUMPTION)
    if not isinstance(method.income, str):
        return np.full(private.shape, method.income)
    held = np.clip(_consumption(column) / USUAL_INCOME_SHARE, LEAST_INCOME_SHARE, 1)
    return {
        "gdp": np.ones(private.shape),
        "gdp-held": given_else(held, 1),
        "gdp-less-investment": 1 - column("investment_share"),
        "private": private,
        "consumption-mean": private + government / 2,
    }[method.income]


def income(inputs: Inputs, method: Method) -> Income:
    """The income g = GDP · mean(share · real GDP) / the row's real GDP.

    The mean is over the `income_years` that end in the row's own. Shock years count, since their
    income was real.

    Args:
        inputs: GDP per head and year, and the shares of its uses as fractions.
        method: which share of GDP counts.

    Returns:
        g per head and year, in the money of each row's GDP, and its flags.
    """

    def column(variable: str) -> Floats:
        return np.column_stack([inputs[variable], inputs.recent(variable, years)[:, 1:]])

    years = method.income_years
    shares, real, series = _share(column, method), column("gdp_real"), column("gdp_series")
    # A user's GDP, a publisher's and a parent country's differ in level, not by growth.
    levels = np.where((series == series[:, :1]) & ~np.isnan(shares), real / real[:, :1], np.nan)
    levels[:, 0] = 1
    counted = ~np.isnan(levels)
    part = np.mean(shares * levels, axis=1, where=counted)
    own = np.isnan(inputs["g"])
    bounded = own & (method.income == "gdp-held")
    consumption = _consumption(inputs.__getitem__)
    flags = {
        "g_held_by_consumption": bounded & (part < NOTICEABLE * np.nanmean(levels, axis=1)),
        "g_at_half_of_gdp": bounded & (consumption < LEAST_INCOME_SHARE * USUAL_INCOME_SHARE),
        "g_not_checked": bounded & np.isnan(consumption),
        "g_of_fewer_years": own & ~counted.all(axis=1),
    }
    return Income(given_else(inputs["g"], inputs["gdp"] * part), flags)
