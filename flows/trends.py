"""Fitting the forecast models to the staging warehouse's life tables."""

import numpy as np
import pandas as pd
import pyarrow as pa

from lqi.common.settings import Settings
from lqi.sql.arrays import as_lists, read_tables
from lqi.sql.staging import Staging
from lqi.transforms.forecast import MODELS
from lqi.transforms.forecast.error import forecast_error
from lqi.transforms.forecast.history import History
from lqi.transforms.forecast.projection import projected_slopes
from lqi.transforms.grid import Floats, Ints

PROJECTION, PROJECTING_SOURCE = "un", "un-wpp"


class Trends:
    def __init__(self, stage: Staging, settings: Settings) -> None:
        self._stage, self._shock_years = stage, settings.shock_years
        self._in_methods = sorted({method.forecast for method in settings.all_methods.values()})
        self._history, self._names = self._read("NOT projected")

    def _read(self, where: str) -> tuple[History, pd.MultiIndex]:
        about, hazard = read_tables(self._stage.connection, where)
        keys = pd.MultiIndex.from_frame(about[["source", "country"]])
        names = keys.unique()
        history = History(
            names.get_indexer(keys), about.year.to_numpy(), hazard, about.country.factorize()[0]
        )
        return history.without(self._shock_years), names

    def _series(self, wanted: pd.DataFrame) -> Ints:
        return self._names.get_indexer(
            pd.MultiIndex.from_frame(wanted[["source", "source_country"]])
        )

    def _slopes(self, model: str, wanted: pd.DataFrame) -> Floats:
        if model != PROJECTION:
            return MODELS[model](self._history, self._series(wanted), wanted.year.to_numpy())
        history, names = self._read(f"source = '{PROJECTING_SOURCE}'")
        series = names.get_level_values(1).get_indexer(pd.Index(wanted.source_country))
        return projected_slopes(history, series, wanted.year.to_numpy())

    def _store(self, model: str, wanted: pd.DataFrame) -> None:
        if len(wanted):
            slopes = self._slopes(model, wanted)
            rows = pa.Table.from_pandas(wanted[["country", "year"]].assign(model=model))
            fitted = rows.append_column("slopes", as_lists(slopes)).filter(~np.isnan(slopes[:, 0]))
            self._stage.insert("mortality_trends", fitted)

    def store_for_methods(self) -> None:
        """The models that some method uses, for every year."""
        wanted = self._stage.select("wanted_trends", False)
        for model in self._in_methods:
            self._store(model, wanted)

    def store_for_latest_years(self) -> None:
        """The other models, for comparison, and the errors that the intervals need."""
        wanted = self._stage.select("wanted_trends", True)
        for model in [*MODELS, PROJECTION]:
            if model not in self._in_methods:
                self._store(model, wanted)
                continue
            judged = MODELS["pooled" if model == PROJECTION else model]
            error = forecast_error(
                self._history, self._series(wanted), wanted.year.to_numpy(), judged
            )
            rows = wanted[["country", "year"]].assign(model=model, slope_error=error)
            self._stage.insert("forecast_errors", rows)
