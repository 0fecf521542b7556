"""The derive step. A part reads the staging warehouse and writes Parquet, on any worker."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq

from lqi.common.atomic import replacing
from lqi.common.defaults import STANDARD_METHOD
from lqi.common.settings import Settings
from lqi.pipeline.prepare import Part
from lqi.pipeline.trends import TrendSteps
from lqi.sql import staging
from lqi.sql.arrays import names_where_true, read_inputs
from lqi.transforms.economy.errors import economic_errors, grade, q_error, whole_error
from lqi.transforms.indicators import MONEY, derive_each
from lqi.transforms.inputs import Inputs
from lqi.transforms.time_allocation import REASONS, time_allocation


def derive_part(built: Path, part: Part, settings: Settings) -> Path:
    with staging.opened(built, read_only=True) as stage:
        keys, arguments = read_inputs(stage.connection, "country BETWEEN ? AND ?", part.span)
    tables, inputs = [], Inputs(**arguments)
    for name, derived in derive_each(inputs, settings.all_methods).items():
        method = settings.all_methods[name]
        errors, w = economic_errors(inputs, method, settings.uncertainty), derived.values["w"]
        columns = {
            "country": pa.array(keys.country),
            "year": pa.array(keys.year),
            "method": pa.repeat(name, len(keys)),
            "flags": names_where_true(derived.flags),
            "gaps": names_where_true(derived.gaps),
            "grade": pa.array(grade(derived.values["q"], whole_error(errors, w), method)),
            "q_error": pa.array(q_error(errors, w)),
        }
        for column, values in derived.values.items():
            # A sum too large for a whole number becomes null, which the checks then catch.
            unusable = ~(np.abs(values) < 1e18) if column in MONEY else np.isnan(values)
            columns[column] = pa.array(values, mask=unusable)
        tables.append(pa.table(columns))
    target = built.with_name(f"derived-{part.number}.parquet")
    with replacing(target) as scratch:
        pq.write_table(pa.concat_tables(tables), scratch, compression="none", use_dictionary=False)
    return target


def collect(built: Path, parts: Sequence[Path]) -> None:
    if parts:
        with staging.opened(built) as stage:
            stage.run("6_results", derived=lambda: [ds.dataset(parts)])


def complete(built: Path, settings: Settings) -> None:
    """Add what rests on all the years that passed the checks, or on the latest of them."""
    with staging.opened(built) as stage:
        trends = TrendSteps(stage, settings)
        stage.run(
            "8_latest",
            time_allocation=lambda: _time_allocation(stage),
            compared_trends=trends.compared_trends,
            forecast_errors=trends.forecast_errors,
        )


def _time_allocation(stage: staging.Staging) -> Iterator[pd.DataFrame]:
    rows = stage.select("time_allocation_inputs", STANDARD_METHOD)
    if rows.empty:
        return
    columns = (
        rows[name].to_numpy() for name in ("year", "w", "wage_share", "gdp", "e0", "measured")
    )
    found = time_allocation(rows.country.factorize()[0], *columns)
    labels = rows[["country", "year", "wage_basis", "price_basis"]]
    yield labels.join(found.assign(reason=found.reason.map(REASONS)))
