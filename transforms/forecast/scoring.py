"""Forecasts of period life expectancy from past origins, beside what happened."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lqi.transforms.forecast.error import HALF_WIDTH, carried_forward, forecast_error
from lqi.transforms.forecast.history import History, Model
from lqi.transforms.grid import LAST_AGE, Floats, Ints, life_expectancy


def no_trend(history: History, series: Ints, origin: Ints) -> Floats:
    return np.zeros((len(series), LAST_AGE))


def forecasts(
    history: History, rows: Ints, outcome: Ints, models: Mapping[str, Model]
) -> pd.DataFrame:
    """Each model's forecast from each of `rows` for the year of `outcome`, with its interval."""
    series, origin, hazard = history.series[rows], history.year[rows], history.hazard[rows]
    years = (history.year[outcome] - origin)[:, None].astype(float)
    past = history.select(history.year <= origin.max())
    results = []
    for name, model in models.items():
        slopes = model(past, series, origin)
        margin = HALF_WIDTH * forecast_error(past, series, origin, model)
        forecast, low, high = (
            life_expectancy(carried_forward(hazard, slopes, years, sign * margin))
            for sign in (0, 1, -1)
        )
        actual = history.e0[outcome]
        columns = {
            "model": name,
            "series": series,
            "origin": origin,
            "year": history.year[outcome],
            "actual": actual,
            "forecast": forecast,
            "error": forecast - actual,
            "low": low,
            "high": high,
            "held": (low <= actual) & (actual <= high),
        }
        results.append(pd.DataFrame(columns))
    return pd.concat(results, ignore_index=True)


def scores(results: pd.DataFrame) -> pd.DataFrame:
    """One row per model. A negative bias is underprediction."""
    spread = results.assign(miss=results.error.abs(), width=results.high - results.low)
    return spread.groupby("model", sort=False, as_index=False).agg(
        forecasts=("miss", "size"),
        mean_absolute_error=("miss", "mean"),
        bias=("error", "mean"),
        largest_error=("miss", "max"),
        coverage=("held", "mean"),
        interval_width=("width", "mean"),
    )
