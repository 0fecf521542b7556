"""A method's w, labour share and q, from one year's inputs or the mean of several."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lqi.common.methods import USUAL_LABOUR_SHARE, USUAL_Q, Method
from lqi.transforms import values
from lqi.transforms.grid import Floats, Mask
from lqi.transforms.inputs import Inputs

WORKERS = {"employed": "employment_ratio", "labour-force": "labour_force_ratio"}
# A year is unusual if its q lies this far from the mean of USUAL_YEARS.
USUAL_YEARS, UNUSUAL, UNUSUAL_IN_A_SHOCK = 10, 0.10, 0.02

Column = Callable[[str], Floats]


class Work(NamedTuple):
    """Where a bound holds `q`, `w` and `labour_share` stay the country's own."""

    w: Floats
    labour_share: Floats
    q: Floats
    flags: dict[str, Mask]


def given_else(given: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isnan(given), otherwise, given)


def averaged(inputs: Inputs, years: int, rule: Callable[[Column], Floats]) -> Floats:
    """The mean of a rule over the `years` that end in each row's own, leaving out shock years.

    The rule gets each variable with a column a year. With no year left, the row's own counts.
    """
    own = rule(lambda variable: inputs[variable][:, None])[:, 0]
    if years == 1:
        return own
    each = rule(lambda variable: inputs.recent(variable, years))
    count = (~np.isnan(each)).sum(axis=1)
    return np.divide(np.nansum(each, axis=1), count, out=own.copy(), where=count > 0)


def _w_for(q: Floats, labour_share: Floats) -> Floats:
    return q * labour_share / (1 + q * labour_share)


def _figures(inputs: Inputs, method: Method, years: int) -> tuple[Floats, Floats]:
    def yearly_w(column: Column) -> Floats:
        counted = WORKERS.get(method.workers)
        workers = column(counted) if counted else values.WORKING_YEARS / inputs.e0[:, None]
        return given_else(
            column("w"), values.work_share(workers, column("hours"), method.commuting)
        )

    ones = np.ones(len(inputs.hazard))
    labour_share: Floats
    if method.labour_share != "country":
        labour_share = method.labour_share * ones
    elif method.q is not None:
        labour_share = USUAL_LABOUR_SHARE * ones
    else:
        labour_share = averaged(inputs, years, lambda column: column("labour_share"))
    if method.q is not None:
        return _w_for(method.q * ones, labour_share), labour_share
    return averaged(inputs, years, yearly_w) if method.w is None else method.w * ones, labour_share


def lacks_work(inputs: Inputs, method: Method) -> Mask:
    """Whether the row's own year lacks a figure that the method's q needs."""
    return np.isnan(np.add(*_figures(inputs, method, 1)))


def work(inputs: Inputs, method: Method) -> Work:
    """q = w / (β (1 − w)) (memorandum 7), unless the method fixes, assumes or bounds it.

    Args:
        inputs: hours per worker and year, and workers per head and β as fractions.
        method: who counts as a worker, and over how many years.

    Returns:
        w, β and q, all without a unit, and their flags.
    """
    w, labour_share = _figures(inputs, method, method.average_years)
    own = values.exponent(w, labour_share) if method.q is None else np.full(len(w), method.q)
    assumed = lacks_work(inputs, method) & method.assume_missing
    own = np.where(assumed, USUAL_Q, own)
    labour_share = np.where(assumed, USUAL_LABOUR_SHARE, labour_share)
    w = np.where(assumed, _w_for(own, labour_share), w)
    q = np.clip(own, *method.q_bounds) if method.q_bounds and method.q is None else own
    flags = {"q_assumed": assumed, "q_held_up": q > own, "q_held_down": q < own}
    return Work(w, labour_share, q, flags)


def is_unusual(inputs: Inputs, method: Method, q: Floats) -> Mask:
    usual = work(inputs, method.model_copy(update={"average_years": USUAL_YEARS})).q
    limit = np.where(inputs["shock_year"] == 1, UNUSUAL_IN_A_SHOCK, UNUSUAL)
    return (np.abs(q / usual - 1) > limit) & (method.average_years == 1)
