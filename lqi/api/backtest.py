"""Trying the forecasts and the inputs' errors on the warehouse's own data."""

from collections.abc import Sequence

import pandas as pd

from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument
from lqi.sql.warehouse import Warehouse
from lqi.transforms.forecast.error import HORIZON
from lqi.validation.forecasts import DEFAULT_ORIGINS, score_forecasts
from lqi.validation.inflation import score_inflation
from lqi.validation.inputs import score_inputs
from lqi.validation.outlook import OUTLOOK_ORIGINS, score_outlook


def backtest(
    countries: str | Sequence[str] | None = None,
    origins: int | Sequence[int] = DEFAULT_ORIGINS,
    horizon: int = HORIZON,
    *,
    source: str | None = None,
    details: bool = False,
    inputs: bool = False,
    outlook: bool = False,
    inflation: bool = False,
    release: str | None = None,
    home: HomeArgument = None,
) -> pd.DataFrame:
    """Score forecasts against what the warehouse knows came of them.

    By default it scores each mortality model's period life expectancy, in years.

    Args:
        countries: codes or names, or "all". By default 21 rich countries as far as they are loaded,
            else all.
        origins: the years to forecast from.
        horizon: the years ahead.
        source: score only this source's tables. All are still pooled.
        details: give a row for each forecast.
        inputs: give instead the trials behind the errors of hours, employment and the labour share,
            and how often the SWTP's interval holds.
        outlook: score instead the SWTP's outlook, by |ln(forecast / outcome)|.
        inflation: score instead the rules for continuing inflation, by the log of the price level.
        release: the name of an earlier release to read.
        home: the home folder; by default `$LQI_HOME`, else `./lqi-data`.

    Returns:
        A row for each model, trial or forecast.
    """
    of_forecasts = countries, origins, horizon, source, details
    plain = of_forecasts == (None, DEFAULT_ORIGINS, HORIZON, None, False)
    if inputs and not plain:
        raise LqiError("--inputs tries all countries, and takes none of the forecasts' options.")
    if inflation and (inputs or outlook or not plain):
        raise LqiError("--inflation tries all countries and years, and takes no other option.")
    if outlook and (inputs or countries or source or details):
        raise LqiError("--outlook tries all countries, and takes only --origins and --horizon.")
    with Warehouse(Home.at(home), release) as warehouse:
        if inflation:
            return score_inflation(warehouse)
        if outlook:
            given = [origins] if isinstance(origins, int) else origins
            chosen = OUTLOOK_ORIGINS if origins is DEFAULT_ORIGINS else given
            return score_outlook(warehouse, chosen, horizon)
        return score_inputs(warehouse) if inputs else score_forecasts(warehouse, *of_forecasts)
