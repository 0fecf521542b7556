"""Scoring the outlook: from past origins, against the values that the warehouse has for later."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lqi.common.defaults import STANDARD_METHOD
from lqi.common.errors import LqiError
from lqi.common.methods import NAMED_METHODS
from lqi.sql.arrays import fetch, read_inputs
from lqi.sql.warehouse import Warehouse
from lqi.transforms import outlook
from lqi.transforms.inputs import Inputs

OUTLOOK_ORIGINS = (1960, 1969, 1979, 1989, 1999, 2004)
# The rival's change in yearly growth for each unit of log income, fitted on 1999 and 2004.
INCOME_SLOPE = -0.004
_OUTCOMES = """
    SELECT country, ln(start.gdp_constant_prices) AS income,
           ln(later.swtp_constant_prices / start.swtp_constant_prices) AS change
    FROM indicators AS start JOIN indicators AS later USING (country, method, constant_price_basis)
    WHERE method = $1 AND start.year = $2 AND later.year = $2 + $3
      AND least(start.swtp_constant_prices, later.swtp_constant_prices) > 0
      AND later.swtp_constant_prices + start.swtp_constant_prices IS NOT NULL"""


def _scores(warehouse: Warehouse, origin: int, horizon: int) -> Iterator[dict[str, object]]:
    outcomes = fetch(warehouse.connection, _OUTCOMES, [STANDARD_METHOD, origin, horizon])
    if not len(outcomes):
        return
    keys, arguments = read_inputs(warehouse.connection, "year = ?", [origin])
    inputs = Inputs(**arguments)
    world = outlook.world_growth(inputs["growth"])
    # Today's projections know what came after the origin, so the trend stands in for them.
    future = outlook.Future(inputs, keys.year.to_numpy(), [], horizon)
    ageing = np.log(future.factors(NAMED_METHODS[STANDARD_METHOD])[:, horizon])
    own = np.where(np.isnan(inputs["growth"]), world, inputs["growth"])
    rows = keys.assign(own=own, ageing=ageing).merge(outcomes.to_pandas())
    # A change is scored, so the error of today's level has no part in the interval.
    _, high = outlook.interval(np.array(float(horizon)), np.zeros(1), np.zeros(1))
    richest = rows.income >= rows.income.quantile(0.75)
    by_income = INCOME_SLOPE * (rows.income - rows.income.median())
    forecasts: dict[str, Any] = {
        "frozen": 0,
        "own growth": horizon * rows.own,
        "world growth": horizon * world,
        "outlook": horizon * world + rows.ageing,
        "growth by income": horizon * (world + by_income) + rows.ageing,
    }
    for model, forecast in forecasts.items():
        miss = forecast - rows.change
        yield {
            "origin": origin,
            "model": model,
            "countries": len(rows),
            "median_absolute_log_error": miss.abs().median(),
            "bias": miss.median(),
            "coverage": (miss.abs() <= np.log(high[0])).mean() if model == "outlook" else np.nan,
            "error_of_richest_quarter": miss[richest].abs().median(),
        }


def score_outlook(warehouse: Warehouse, origins: Sequence[int], horizon: int) -> pd.DataFrame:
    if not 0 < horizon <= 100:
        raise LqiError(f"--horizon {horizon}: give 1 to 100 years.")
    rows = [row for origin in origins for row in _scores(warehouse, origin, horizon)]
    if not rows:
        raise LqiError(
            f"No country has a value at constant prices both at an origin and {horizon} years on. "
            "Give other --origins, or load more years."
        )
    return pd.DataFrame(rows)
