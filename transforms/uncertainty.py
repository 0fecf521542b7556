"""Seeded 90% intervals from independent sources of error, and the share of each.

Every row meets the same draws. The demography is computed on a small grid and interpolated.
"""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from lqi.common.methods import Method, Table
from lqi.common.settings import Uncertainty
from lqi.transforms import values
from lqi.transforms.demography import Survival, average, stable_ages
from lqi.transforms.economy.errors import Error, deviates, economic_errors
from lqi.transforms.forecast.error import COVERAGE, PRIOR_ERROR, carried_forward, shifted
from lqi.transforms.grid import AGES, Floats, Ints, life_expectancy
from lqi.transforms.indicators import derive, discount_for
from lqi.transforms.inputs import Inputs
from lqi.transforms.interpolation import Axis
from lqi.transforms.mortality_changes import living_cohorts

QUANTITIES = ("e0_cohort", "c_delta", "c_pi", "e_bar_d", "swtp", "svsl")
LISTED = ("forecast", "hours", "labour_share", "discount_rate", "employment")
SOURCES = (*LISTED, "q_convention", "income", "income_convention")
COLUMNS = ("row", "quantity", "low", "median", "high", *(f"share_{name}" for name in LISTED))
LARGEST_DRAWN_W = 0.9
FORECAST_NODES = 9
WIDEST_RATE_STEP = 0.012
DRAWS_AT_ONCE = 100_000
LADDER_STEPS = 50
ROUNDING_VARIANCE = 1e-24


class Rows(NamedTuple):
    """Some rows: `point` has their indicators, and `spread` and `errors` each source's size."""

    point: dict[str, Floats]
    spread: dict[str, Floats]
    errors: dict[str, Error]
    hazard: Floats
    slopes: Floats
    observed_ages: Floats


def intervals(
    inputs: Inputs,
    method: Method,
    settings: Uncertainty,
    forecast_error: Floats,
) -> pd.DataFrame:
    """One line of COLUMNS for each row of `inputs` and each of QUANTITIES that it has.

    `inputs` and `method` are those given to `derive`, and `row` is a position in `inputs`.
    `forecast_error` has one number per row: `forecast.error.forecast_error` for the history, series
    and origin behind the row's slopes, and for `MODELS[method.forecast]` (the pooled model for
    "un"). It may be NaN where there are no slopes.

    The shares are of the variance of the logarithm, varying one source at a time. What they
    leave of 1 is due to income and to the method's conventions, unless nothing varies at all.
    An interval always contains the point value.
    """
    derived, cohort = derive(inputs, method), inputs.cohort(method.forecast)
    errors = economic_errors(inputs, method, settings)
    spread = {
        "forecast": np.nan_to_num(forecast_error, nan=PRIOR_ERROR) * cohort.usable,
        "discount_rate": np.full(len(forecast_error), settings.discount_rate),
    }

    def some(rows: Ints) -> Rows:
        return Rows(
            {name: column[rows] for name, column in derived.values.items()},
            {name: column[rows] for name, column in spread.items()},
            {name: error.rows(rows) for name, error in errors.items()},
            inputs.hazard[rows],
            cohort.slopes[rows],
            inputs.observed[rows],
        )

    draws, complete = standard_draws(settings), np.flatnonzero(derived.complete)
    parts = np.array_split(complete, 1 + len(complete) * settings.draws // DRAWS_AT_ONCE)
    found = [_summary(some(rows), rows, method, draws) for rows in parts if len(rows)]
    if not found:
        return pd.DataFrame(columns=COLUMNS, dtype=float).astype({"row": int, "quantity": str})
    return pd.concat(found).sort_values("row", kind="stable", ignore_index=True)


def standard_draws(settings: Uncertainty) -> dict[str, Floats]:
    """A Latin hypercube: standard normal for the forecast, uniform on -1 to 1 for the others."""
    random = np.random.default_rng(settings.seed)
    ranks = {name: (random.permutation(settings.draws) + 0.5) / settings.draws for name in SOURCES}
    draws = {name: 2 * rank - 1 for name, rank in ranks.items()}
    draws["forecast"] = deviates(draws["forecast"])
    return draws


class Scenario(NamedTuple):
    """Drawn values, by row and draw. The first three are what the demography depends on."""

    shift: Floats
    discount_rate: Floats
    elasticity: Floats
    q: Floats
    income: Floats


def _scenario(rows: Rows, method: Method, draws: Mapping[str, Floats]) -> Scenario:
    point = {name: column[:, None] for name, column in rows.point.items()}
    error = {name: size[:, None] * draws[name] for name, size in rows.spread.items()}
    factor = {name: of.factors(draws[name]) for name, of in rows.errors.items()}
    labour_share = point["labour_share"] * factor["labour_share"]
    held = point["q"] / values.exponent(point["w"], point["labour_share"]) * factor["q_convention"]
    q = held * values.exponent(
        np.minimum(point["w"] * factor["hours"] * factor["employment"], LARGEST_DRAWN_W),
        np.minimum(labour_share, np.maximum(point["labour_share"], 1)),
    )
    elasticity = np.maximum(1 - q, 0)
    rate = point["discount_rate"]
    if method.discounting == "constant" and method.discount_rate == "growth":
        bound = np.maximum(point["population_growth"] + point["growth"] * (1 - elasticity), 0)
        # A rate that the user gave in place of the bound does not move with q.
        rate = np.where(rate == point["time_preference_min"], bound, rate)
    rate = np.maximum(rate + error["discount_rate"], 0)
    income = factor["income"] * factor["income_convention"]
    return Scenario(error["forecast"], rate, elasticity, q, income)


def _demography(
    rows: Rows, method: Method, table: Table, shift: Floats, rate: Floats, elasticity: Floats
) -> Floats:
    """e_bar_d, c_delta and j_pi on one kind of table, with one value of each argument per row."""
    hazard = rows.hazard
    if table != "period":
        hazard = carried_forward(hazard, rows.slopes, AGES, shift)
    ages = stable_ages(hazard, rows.point["population_growth"])
    if method.ages == "observed":
        ages = np.where(np.isnan(rows.observed_ages), ages, rows.observed_ages)
    discount = discount_for(
        method, rows.point | {"discount_rate": rate, "elasticity": elasticity}, ages
    )
    by_age = (
        living_cohorts(rows.hazard, shifted(rows.slopes, shift), discount, method.latency)
        if table == "living"
        else Survival(hazard, discount).by_age(method.latency)
    )
    return np.stack([average(column, ages) for column in by_age], axis=-1)


def _log_demography(rows: Rows, method: Method, table: Table, drawn: Scenario) -> Floats:
    """The logarithms of `_demography`, by row, draw and quantity."""
    rate_nodes = 2 + int(np.ceil(rows.spread["discount_rate"][0] / WIDEST_RATE_STEP))
    sizes = (
        1 if table == "period" else FORECAST_NODES,
        rate_nodes,
        1 if method.discounting == "constant" else 2,
    )
    axes = [Axis.spanning(along, size) for along, size in zip(drawn, sizes, strict=False)]
    nodes = product(*(axis.nodes for axis in axes))
    grid = np.log(np.stack([_demography(rows, method, table, *node) for node in nodes], axis=1))
    shift, rate, elasticity = (axis.weights(at) for axis, at in zip(axes, drawn, strict=False))
    by_discount = (shift @ grid.reshape(len(grid), sizes[0], -1)).reshape(*rate.shape, -1, 3)
    return np.einsum("ndr,nde,ndreq->ndq", rate, elasticity, by_discount)


def _log_quantities(rows: Rows, method: Method, drawn: Scenario) -> dict[str, Floats]:
    """The logarithm of each quantity by row and draw, up to a constant for each row."""
    pi_table = method.c_pi_table or method.table
    logs = {name: _log_demography(rows, method, name, drawn) for name in {method.table, pi_table}}
    axis = Axis.spanning(drawn.shift, FORECAST_NODES)
    lives = [
        life_expectancy(carried_forward(rows.hazard, rows.slopes, AGES, s)) for s in axis.nodes
    ]
    found = {
        "e0_cohort": np.einsum("ndk,kn->nd", axis.weights(drawn.shift), np.log(lives)),
        "c_delta": logs[method.table][..., 1],
        "c_pi": logs[pi_table][..., 2],
        "e_bar_d": logs[method.table][..., 0],
    }
    found["swtp"] = found[method.swtp_uses] + np.log(drawn.income / drawn.q)
    found["svsl"] = found["e_bar_d"] + np.log(drawn.income / drawn.q)
    return found


def _summary(rows: Rows, index: Ints, method: Method, draws: Mapping[str, Floats]) -> pd.DataFrame:
    # The columns are the point, the joint draws, and then each source alone on an even ladder.
    count = len(draws["forecast"])
    ladder = ((np.arange(LADDER_STEPS) + 0.5) * count / LADDER_STEPS).astype(int)
    design = {
        name: np.concatenate(
            [[0], column, *(np.sort(column)[ladder] * (name == alone) for alone in SOURCES)]
        )
        for name, column in draws.items()
    }
    # A constant that does not exist, or is 0 under a long latency, runs through as NaN.
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = _log_quantities(rows, method, _scenario(rows, method, design))
        changes = {name: logs[name][:, 1:] - logs[name][:, :1] for name in QUANTITIES}
    lines = []
    for quantity, change in changes.items():
        point = rows.point[quantity]
        known = np.isfinite(point) & np.isfinite(change).all(axis=1)
        point, change = point[known], change[known]
        levels = [(1 - COVERAGE) / 2, 0.5, (1 + COVERAGE) / 2]
        low, median, high = point * np.exp(np.quantile(change[:, :count], levels, axis=1))
        variance = change[:, count:].reshape(-1, len(SOURCES), LADDER_STEPS).var(axis=2)
        variance[variance < ROUNDING_VARIANCE] = 0
        total = variance.sum(axis=1, keepdims=True)
        shares = np.divide(variance, total, out=np.zeros(variance.shape), where=total > 0)
        columns = (index[known], quantity, np.minimum(low, point), median, np.maximum(high, point))
        listed = shares.T[: len(LISTED)]
        lines.append(pd.DataFrame(dict(zip(COLUMNS, (*columns, *listed), strict=True))))
    return pd.concat(lines)
