"""Between the warehouse's lists and NumPy's arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

from lqi.common.methods import LONGEST_INCOME_MEAN
from lqi.sql import schema

YEARS_OF_AGE = 110
# Enough to judge whether a year is unusual, and for any mean of incomes.
FEWEST_PAST_YEARS = max(10, LONGEST_INCOME_MEAN)
_FIGURES = schema.text_of("queries/figures")


def fetch(connection: DuckDBPyConnection, sql: str, parameters: Sequence[object] = ()) -> pa.Table:
    return connection.sql(sql, params=parameters).to_arrow_table()


def as_matrix(lists: pa.ChunkedArray) -> NDArray[np.floating]:
    """A null list becomes a row of NaN."""
    matrix = np.full((len(lists), YEARS_OF_AGE), np.nan)
    matrix[lists.is_valid().to_numpy()] = (
        pc.list_flatten(lists).to_numpy().reshape(-1, YEARS_OF_AGE)
    )
    return matrix


def as_lists(matrix: NDArray[np.floating]) -> pa.Array:
    """A row of NaN becomes a null list."""
    missing = pa.array(np.isnan(matrix[:, 0]))
    return pa.FixedSizeListArray.from_arrays(matrix.ravel(), YEARS_OF_AGE, mask=missing)


def names_where_true(masks: Mapping[str, NDArray[np.bool_]]) -> pa.Array:
    """For each row, the list of the masks that hold."""
    matrix = np.column_stack(list(masks.values()))
    offsets = np.append(0, matrix.sum(axis=1).cumsum())
    return pa.ListArray.from_arrays(offsets, pa.array(list(masks)).take(np.nonzero(matrix)[1]))


def read_tables(
    connection: DuckDBPyConnection, where: str = "true", parameters: Sequence[object] = ()
) -> tuple[pd.DataFrame, NDArray[np.floating]]:
    """Every usable period table of every source, and its hazards."""
    sql = f"FROM mortality_tables WHERE fault IS NULL AND ({where}) ORDER BY source, country, year"
    tables = fetch(connection, sql, parameters)
    return tables.drop_columns(["hazards", "file_ids"]).to_pandas(), as_matrix(tables["hazards"])


def read_inputs(
    connection: DuckDBPyConnection,
    where: str = "true",
    parameters: Sequence[object] = (),
    past_years: int = 0,
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The countries and years that have a life table, and the arguments of their `Inputs`."""

    def select(columns: str, relation: str) -> pa.Table:
        sql = f"SELECT country, year, {columns} FROM {relation} WHERE {where}"
        return fetch(connection, sql, parameters)

    tables = select("hazards", "chosen_tables").sort_by(
        [("country", "ascending"), ("year", "ascending")]
    )
    keys = tables.select(["country", "year"]).to_pandas()
    countries = tables["country"].unique()

    def numbered(rows: pa.Table) -> NDArray[np.integer]:
        country = pc.index_in(rows["country"], countries).fill_null(-1).to_numpy()
        return country.astype(np.int64) * 10_000 + rows["year"].to_numpy()

    index = pd.Index(numbered(tables))

    def aligned(rows: pa.Table, values: NDArray[np.floating]) -> NDArray[np.floating]:
        position = index.get_indexer(pd.Index(numbered(rows)))
        result = np.full((len(keys), *values.shape[1:]), np.nan)
        result[position[position >= 0]] = values[position >= 0]
        return result

    def by(rows: pa.Table, column: str) -> dict[str, pa.Table]:
        names = rows[column].unique().to_pylist()
        return {name: rows.filter(pc.field(column) == name) for name in names}

    shocks = [year for (year,) in connection.execute("FROM shock_years").fetchall()]
    ages = select("shares", "age_structures")
    economy = by(select("variable, value", f"({_FIGURES})"), "variable")
    trends = by(select("model, slopes", "mortality_trends"), "model")
    return keys, {
        "economy": {name: aligned(rows, rows["value"].to_numpy()) for name, rows in economy.items()}
        | {"shock_year": keys.year.isin(shocks).to_numpy(float)},
        "past": _past(connection, keys, shocks, past_years),
        "hazard": as_matrix(tables["hazards"]),
        "observed_ages": aligned(ages, as_matrix(ages["shares"])),
        "slopes": {name: aligned(rows, as_matrix(rows["slopes"])) for name, rows in trends.items()},
    }


def _past(
    connection: DuckDBPyConnection, keys: pd.DataFrame, shocks: Sequence[int], fewest: int
) -> dict[str, NDArray[np.floating]]:
    """The inputs of g and q in each row's year and those before it. q's leave out shock years."""
    if keys.empty:
        return {}
    [(longest,)] = connection.execute("SELECT max(average_years) FROM methods").fetchall()
    back = np.arange(max(longest or 0, fewest, FEWEST_PAST_YEARS))
    countries = pd.Index(keys.country.unique())
    row_country = countries.get_indexer(pd.Index(keys.country))
    first, last = int(keys.year.min() - back[-1]), int(keys.year.max())
    rows = fetch(
        connection,
        f"""FROM ({_FIGURES})
            WHERE averaged_for IS NOT NULL AND country BETWEEN ? AND ? AND year BETWEEN ? AND ?""",
        [countries[0], countries[-1], first, last],
    ).to_pandas()
    rows = rows[
        rows.country.isin(countries) & ~(rows.year.isin(shocks) & (rows.averaged_for == "q"))
    ]
    past = {}
    for variable, own in rows.groupby("variable"):
        panel = np.full((len(countries), last - first + 1), np.nan)
        panel[countries.get_indexer(own.country), own.year - first] = own.value
        past[variable] = panel[row_country[:, None], keys.year.to_numpy()[:, None] - first - back]
    return past


def typed(rows: pd.DataFrame, **columns: str) -> pa.Table:
    """These columns in these Arrow types, which a frame without rows would not tell."""
    layout = pa.schema([(name, pa.type_for_alias(kind)) for name, kind in columns.items()])
    return (
        pa.Table.from_pandas(rows, layout, preserve_index=False)
        if len(rows)
        else layout.empty_table()
    )
