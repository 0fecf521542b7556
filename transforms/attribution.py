"""What moves the SWTP: between two releases, and when one input is varied."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lqi.common.methods import Method
from lqi.transforms.grid import Floats, per_table
from lqi.transforms.indicators import derive
from lqi.transforms.inputs import Inputs

RELATIVE_STEP = 0.1
RATE_STEP = 0.01
POPULATION_STEP = 0.005


def logarithmic_mean(old: Floats, new: Floats) -> Floats:
    """(new − old) / ln(new / old), which turns the parts of a log change into sums of money."""
    log_change = np.log(new / old)
    return np.divide(new - old, log_change, out=old.astype(float), where=log_change != 0)


def split_change(old: Mapping[str, Floats], new: Mapping[str, Floats]) -> dict[str, Floats]:
    """The parts of a change in swtp = g / q · C, which add up to it.

    Each factor's log change is weighted by the logarithmic mean of the two SWTPs, so that the
    split does not depend on an order.

    Args:
        old: `swtp` and `g` in one money, `q`, and `demographic_constant` in years.
        new: the same, after the change.

    Returns:
        `change`, and its parts `income`, `work_time` and `demography`, in that money.
    """
    change, mean = new["swtp"] - old["swtp"], logarithmic_mean(old["swtp"], new["swtp"])
    work_time = np.round(mean * np.log(old["q"] / new["q"]))
    demography = np.round(mean * np.log(new["demographic_constant"] / old["demographic_constant"]))
    # g is stored in whole dollars, so its part is more exact as the remainder.
    remainder = change - work_time - demography
    rounding = np.where((new["g"] == old["g"]) & (np.abs(remainder) <= 2), remainder, 0)
    in_work_time = np.abs(work_time) > np.abs(demography)
    return {
        "change": change,
        "income": remainder - rounding,
        "work_time": work_time + rounding * in_work_time,
        "demography": demography + rounding * ~in_work_time,
    }


class Swing(NamedTuple):
    """The SWTP with one input lowered and raised, as multiples of the SWTP itself."""

    input: str
    lowered: float
    raised: float


class Sensitivity:
    """The SWTP of one country and year under other inputs."""

    def __init__(self, inputs: Inputs, method: Method) -> None:
        self._inputs, self._method = inputs, method
        self._point = derive(inputs, method).values

    def _swtp(self, mortality: Floats | float = 1.0, **changed: Floats) -> Floats:
        count = max(np.size(values) for values in (mortality, *changed.values()))
        same = self._inputs.rows(np.zeros(count, int))
        known = {name: self._point[name].repeat(count) for name in ("g", "w", "labour_share")}
        economy = {**same.economy, **known, **changed}
        varied = replace(same, economy=economy, hazard=same.hazard * per_table(mortality))
        method = self._method.as_given("w", "labour_share")
        return derive(varied, method).values["swtp"]

    def by_discount_rate(self, rates: Floats) -> Floats:
        return self._swtp(discount_rate=rates)

    def swings(self) -> list[Swing]:
        sides = np.array([-1.0, 1.0])
        factors = 1 + RELATIVE_STEP * sides
        varied = {
            name: self._swtp(**{name: self._point[name] * factors})
            for name in ("g", "w", "labour_share")
        }
        varied["discount_rate"] = self.by_discount_rate(
            np.maximum(self._point["discount_rate"] + RATE_STEP * sides, 0)
        )
        varied["mortality"] = self._swtp(factors)
        if self._method.ages == "stable" or np.isnan(self._inputs.observed).any():
            growth = self._point["population_growth"] + POPULATION_STEP * sides
            varied["population_growth"] = self._swtp(population_growth=growth)
        return [Swing(name, *(swtp / self._point["swtp"])) for name, swtp in varied.items()]
