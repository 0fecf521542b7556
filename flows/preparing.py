"""The prepare step: observations to single-age tables, chosen inputs, ages and trends."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa

from lqi.common.errors import LqiError
from lqi.common.progress import track
from lqi.common.settings import Settings
from lqi.sql import schema, staging
from lqi.sql.arrays import as_lists, as_matrix, fetch, read_tables
from lqi.transforms.demography import shares
from lqi.transforms.forecast.history import History
from lqi.transforms.forecast.line import line
from lqi.transforms.grid import life_expectancy
from lqi.transforms.tabulate import period_tables, population_by_age

# Enough to keep NumPy busy, and little enough to bound the memory of a refresh of any size.
TABLES_AT_ONCE = 6000


def prepare(built: Path, settings: Settings) -> list[tuple[str, str]]:
    """Returns the first and last country of each part that can be derived on its own."""
    with staging.opened(built) as stage:
        stage.work_out("ranked_files", "life_table_parts", "population_parts")
        _tabulate(stage)
        stage.choose_inputs(settings.shock_years)
        parts = list(_parts(stage))
        for first, last in parts:
            _split_populations(stage, first, last)
        _fit_trends(stage, settings)
    return parts


def _select(stage: staging.Staging, step: str, *parameters: object) -> pd.DataFrame:
    rows = fetch(stage.connection, schema.text_of(f"steps/{step}"), parameters)
    return rows.to_pandas()


def _tabulate(stage: staging.Staging) -> None:
    [(count,)] = stage.connection.execute("SELECT max(table_id) FROM life_table_parts").fetchall()
    for first in track(range(1, (count or 0) + 1, TABLES_AT_ONCE), "Life tables"):
        span = first, first + TABLES_AT_ONCE - 1
        about, hazard = period_tables(
            _select(stage, "observed_tables", *span),
            ["table_id"],
            _select(stage, "populations_by_sex", *span),
        )
        tables = pa.Table.from_pandas(
            about.assign(e0=life_expectancy(hazard)), preserve_index=False
        )
        stage.connection.register("tabulated", tables.append_column("hazards", as_lists(hazard)))
        stage.fill("mortality_tables")
    lone = stage.connection.execute(
        """SELECT file_name, country, year, fault FROM mortality_tables, source_files
           WHERE source = 'user' AND fault LIKE 'only the %' AND file_id = file_ids[1] LIMIT 1"""
    ).fetchall()
    if lone:
        raise LqiError("{}: for {} in {}, {} with another --from.".format(*lone[0]))


def _parts(stage: staging.Staging) -> Iterator[tuple[str, str]]:
    yield from stage.connection.execute(
        """SELECT min(country), max(country) FROM (
               SELECT country, sum(count(*)) OVER (ORDER BY country) // ? AS part
               FROM inputs WHERE variable = 'life_table' GROUP BY country
           ) GROUP BY part ORDER BY part""",
        [TABLES_AT_ONCE],
    ).fetchall()


def _split_populations(stage: staging.Staging, first: str, last: str) -> None:
    sql = "FROM chosen_tables WHERE country BETWEEN ? AND ? ORDER BY country, year"
    tables = fetch(stage.connection, sql, [first, last])
    keys = tables.select(["country", "year"])
    people = population_by_age(
        _select(stage, "chosen_populations", first, last),
        keys.to_pandas(),
        as_matrix(tables["hazards"]),
    )
    rows = keys.append_column("shares", as_lists(shares(people)))
    stage.insert("age_structures", rows.drop_null())


def _fit_trends(stage: staging.Staging, settings: Settings) -> None:
    about, hazard = read_tables(stage.connection, "NOT projected")
    series, names = pd.MultiIndex.from_frame(about[["source", "country"]]).factorize()
    history = History(series, about.year.to_numpy(), hazard).without(settings.shock_years)
    wanted = fetch(
        stage.connection,
        """SELECT country, year, source, source_country FROM inputs
           WHERE variable = 'mortality_trend' ORDER BY country, year""",
    ).to_pandas()
    fitted = names.get_indexer(pd.MultiIndex.from_frame(wanted[["source", "source_country"]]))
    slopes = line(history, fitted, wanted.year.to_numpy())
    rows = pa.Table.from_pandas(wanted[["country", "year"]].assign(model="line"))
    stage.insert("mortality_trends", rows.append_column("slopes", as_lists(slopes)))
