"""How far a method's economic inputs may be off, and the grade that follows.

A convention buys no certainty. A figure that a method fixes or bounds is as uncertain as the
country's own, and may be off by half its distance to that one besides.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from lqi.common.grades import BEST_BY_CONVENTION, GRADES, UNRANKED
from lqi.common.methods import Method
from lqi.common.settings import Uncertainty
from lqi.transforms.economy.income import income
from lqi.transforms.economy.work import WORKERS, Column, averaged, given_else, lacks_work, work
from lqi.transforms.forecast.error import HALF_WIDTH
from lqi.transforms.grid import Floats, Ints
from lqi.transforms.inputs import Inputs

# The least doubt about a figure that a method fixes.
ASSUMED_RANGE = 0.10
# With no data on work: the errors of borrowing from the whole world, as in usual_errors.csv.
UNKNOWN = {"hours": 0.14, "employment": 0.22, "labour_share": 0.24}
# The part of its distance from the country's own figure by which a convention may be off.
REACH = 0.5
LARGEST_DEVIATE = 3.0


class Error(NamedTuple):
    """By row, one of three kinds. The other two are 0.

    `deviation` is that of a normal error in the logarithm, and `width` half the range of a uniform
    relative one. `reach` is the logarithm at which a 90% interval ends that has one side only.
    """

    deviation: Floats
    width: Floats
    reach: Floats

    def rows(self, chosen: Ints) -> "Error":
        return Error(*(column[chosen] for column in self))

    def factors(self, uniform: Floats) -> Floats:
        """By row and draw, for draws that are uniform on -1 to 1."""
        normal = deviates(uniform)
        one_sided = self.reach[:, None] * np.maximum(normal, 0) / HALF_WIDTH
        logs = self.deviation[:, None] * normal + one_sided
        return np.exp(logs) * (1 + self.width[:, None] * uniform)

    @property
    def variance(self) -> Floats:
        """Of a one-sided error, that of the normal one whose interval reaches as far."""
        return self.deviation**2 + self.width**2 / 3 + (self.reach / HALF_WIDTH) ** 2


def deviates(uniform: Floats) -> Floats:
    return np.clip(ndtri((uniform + 1) / 2), -LARGEST_DEVIATE, LARGEST_DEVIATE)


def _work_errors(inputs: Inputs, method: Method, ranges: Uncertainty) -> dict[str, Error]:
    """The measured errors, except where the user has set a range."""
    zeros = np.zeros(len(inputs.hazard))
    unknown = lacks_work(inputs, method.without_conventions())

    def of(name: str, variable: str, whole: float, fixed: bool) -> Error:
        # A given w stands for hours and workers, and the part `whole` of its error goes here.
        def measured(column: Column) -> Floats:
            return given_else(column(f"{variable}_error"), whole * column("w_error"))

        # A survey's bias lasts, so that a mean over years is no surer than its years are.
        deviation = np.nan_to_num(averaged(inputs, method.average_years, measured))
        deviation = np.where(unknown & (fixed or method.assume_missing), UNKNOWN[name], deviation)
        own = getattr(ranges, name)
        borrowed = own if fixed else getattr(ranges, f"borrowed_{name}", own)
        widths = np.array([own, borrowed], float)[(inputs[f"{variable}_borrowed"] == 1).astype(int)]
        if fixed and name != "employment":
            least = np.where(deviation**2 < ASSUMED_RANGE**2 / 3, ASSUMED_RANGE, np.nan)
            widths = given_else(widths, least)
        return Error(np.where(np.isnan(widths), deviation, 0), np.nan_to_num(widths), zeros)

    errors = dict.fromkeys(UNKNOWN, Error(zeros, zeros, zeros))
    errors["hours"] = of("hours", "hours", 1, method.fixes_work)
    if workers := WORKERS.get(method.workers):
        errors["employment"] = of("employment", workers, 0, method.fixes_work)
    if method.labour_share != 1:
        fixed = method.q is not None or method.labour_share != "country"
        errors["labour_share"] = of("labour_share", "labour_share", np.nan, fixed)
    return errors


def economic_errors(inputs: Inputs, method: Method, ranges: Uncertainty) -> dict[str, Error]:
    """Of hours, workers and the labour share, of a convention for q, and of a bounded income."""
    zeros = np.zeros(len(inputs.hazard))

    def towards(own: Floats, used: Floats) -> Error:
        return Error(zeros, zeros, np.nan_to_num(REACH * np.log(own / used)))

    free = method.without_conventions()
    with np.errstate(all="ignore"):
        own_q = np.where(lacks_work(inputs, free), np.nan, work(inputs, free).q)
        errors = _work_errors(inputs, method, ranges)
        errors["q_convention"] = towards(own_q, work(inputs, method).q)
        errors["income"] = errors["income_convention"] = Error(zeros, zeros, zeros)
        if method.income == "gdp-held":
            errors["income"] = Error(np.nan_to_num(inputs["gdp_error"]), zeros, zeros)
            errors["income_convention"] = towards(inputs["gdp"], income(inputs, method).g)
    return errors


def q_error(errors: Mapping[str, Error], w: Floats) -> Floats:
    """The standard deviation of ln q, to first order in q = w / (β (1 − w)).

    Args:
        errors: as `economic_errors` gives them, in logarithms.
        w: the share of life in paid work, a fraction.

    Returns:
        √(var ln w / (1 − w)² + var ln β + that of a convention), with no unit.
    """
    of_w = errors["hours"].variance + errors["employment"].variance
    others = errors["labour_share"].variance + errors["q_convention"].variance
    return np.sqrt(of_w / (1 - w) ** 2 + others)


def whole_error(errors: Mapping[str, Error], w: Floats) -> Floats:
    """The standard deviation of ln(g / q), with independent errors of g and q.

    Args:
        errors: as `economic_errors` gives them, in logarithms.
        w: the share of life in paid work, a fraction.

    Returns:
        A number with no unit, about the relative error of the SWTP.
    """
    of_income = errors["income"].variance + errors["income_convention"].variance
    return np.sqrt(q_error(errors, w) ** 2 + of_income)


def grade(q: Floats, error: Floats, method: Method) -> NDArray[np.str_]:
    """The best grade whose limits a row keeps.

    Args:
        q: the exponent of each row.
        error: its `whole_error`.
        method: one that fixes an input of q gets BEST_BY_CONVENTION at best.

    Returns:
        A letter from A to D for each row. docs/economy.md has the limits.
    """
    factor = np.exp(HALF_WIDTH * error)
    by_convention = method.fixes_work or method.labour_share != "country"
    kept = {
        name: (factor <= limits.factor) & (q >= limits.lowest_q) & (q <= limits.highest_q)
        for name, limits in GRADES.items()
        if not by_convention or name >= BEST_BY_CONVENTION
    }
    return np.select(list(kept.values()), list(kept), UNRANKED)
