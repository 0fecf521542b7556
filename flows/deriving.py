"""The derive step. Parts read the staging warehouse and write Parquet, so any worker can run one."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from lqi.common.atomic import replacing
from lqi.common.settings import Settings
from lqi.sql import schema, staging
from lqi.sql.arrays import read_inputs
from lqi.transforms.grid import Mask
from lqi.transforms.indicators import MONEY, Inputs, derive


def derive_part(built: Path, number: int, first: str, last: str, settings: Settings) -> Path:
    with staging.opened(built, read_only=True) as stage:
        keys, arguments = read_inputs(stage.connection, "country BETWEEN ? AND ?", [first, last])
    inputs, tables = Inputs(**arguments), []
    for name, method in settings.all_methods.items():
        derived = derive(inputs, method)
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
    target = built.with_name(f"derived-{number}.parquet")
    with replacing(target) as scratch:
        pq.write_table(pa.concat_tables(tables), scratch, compression="none", use_dictionary=False)
    return target


def _names_where_true(masks: Mapping[str, Mask]) -> pa.Array:
    matrix = np.column_stack(list(masks.values()))
    offsets = np.append(0, matrix.sum(axis=1).cumsum())
    return pa.ListArray.from_arrays(offsets, pa.array(list(masks)).take(np.nonzero(matrix)[1]))


def collect(built: Path, parts: Sequence[Path]) -> None:
    if not parts:
        return
    with staging.opened(built) as stage:
        files = ", ".join(schema.literal(part) for part in parts)
        stage.connection.execute(f"CREATE TEMP VIEW derived AS FROM read_parquet([{files}])")
        stage.fill("results")
        stage.fill("gaps")
