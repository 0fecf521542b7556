"""The derive step. A part reads the staging warehouse and writes Parquet, on any worker."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from lqi.common.atomic import replacing
from lqi.common.settings import Settings
from lqi.flows.preparing import Part
from lqi.flows.trends import Trends
from lqi.sql import schema, staging
from lqi.sql.arrays import read_inputs
from lqi.transforms.grid import Mask
from lqi.transforms.indicators import MONEY, derive_each
from lqi.transforms.inputs import Inputs
from lqi.transforms.time_allocation import REASONS, time_allocation


def derive_part(built: Path, part: Part, settings: Settings) -> Path:
    with staging.opened(built, read_only=True) as stage:
        keys, arguments = read_inputs(stage.connection, "country BETWEEN ? AND ?", part.span)
    tables = []
    for name, derived in derive_each(Inputs(**arguments), settings.all_methods).items():
        columns = {
            "country": pa.array(keys.country),
            "year": pa.array(keys.year),
            "method": pa.repeat(name, len(keys)),
            "flags": _names_where_true(derived.flags),
            "gaps": _names_where_true(derived.gaps),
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


def _names_where_true(masks: Mapping[str, Mask]) -> pa.Array:
    matrix = np.column_stack(list(masks.values()))
    offsets = np.append(0, matrix.sum(axis=1).cumsum())
    return pa.ListArray.from_arrays(offsets, pa.array(list(masks)).take(np.nonzero(matrix)[1]))


def collect(built: Path, parts: Sequence[Path], settings: Settings) -> None:
    """Store the parts, and add what needs all countries or all years at once."""
    if not parts:
        return
    with staging.opened(built) as stage:
        files = ", ".join(schema.literal(part) for part in parts)
        stage.connection.execute(f"CREATE TEMP VIEW derived AS FROM read_parquet([{files}])")
        stage.fill("results")
        stage.fill("gaps")
        Trends(stage, settings).store_for_latest_years()
        _allocate_time(stage)


def _allocate_time(stage: staging.Staging) -> None:
    rows = stage.select("time_allocation_inputs")
    if rows.empty:
        return
    columns = (
        rows[name].to_numpy() for name in ("year", "w", "wage_share", "gdp", "e0", "measured")
    )
    found = time_allocation(rows.country.factorize()[0], *columns)
    labels = rows[["country", "year", "wage_basis", "price_basis"]]
    stage.insert("time_allocation", labels.join(found.assign(reason=found.reason.map(REASONS))))
