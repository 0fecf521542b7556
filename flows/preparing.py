"""The prepare step: observations to single-age tables, chosen inputs, ages and trends."""

from pathlib import Path

import pyarrow as pa

from lqi.common.errors import LqiError
from lqi.common.progress import track
from lqi.common.settings import Settings
from lqi.common.toml_files import Strict
from lqi.flows.trends import Trends
from lqi.sql import staging
from lqi.sql.arrays import as_lists, as_matrix, fetch
from lqi.transforms.demography import shares
from lqi.transforms.grid import life_expectancy
from lqi.transforms.tabulate import period_tables, population_by_age

# Enough to keep NumPy busy, and little enough to bound the memory of a refresh of any size.
TABLES_AT_ONCE = 6000


class Part(Strict):
    """The countries from one code to another, which can be derived on their own."""

    number: int
    span: tuple[str, str]


def prepare(built: Path, settings: Settings) -> list[Part]:
    with staging.opened(built) as stage:
        stage.work_out("ranked_files", "life_table_parts", "population_parts")
        _tabulate(stage)
        stage.choose_inputs(settings.shock_years)
        parts = [Part(number=number, span=span) for number, span in enumerate(_spans(stage))]
        for part in parts:
            _split_populations(stage, *part.span)
        Trends(stage, settings).store_for_methods()
    return parts


def _tabulate(stage: staging.Staging) -> None:
    [(count,)] = stage.connection.execute("SELECT max(table_id) FROM life_table_parts").fetchall()
    for first in track(range(1, (count or 0) + 1, TABLES_AT_ONCE), "Life tables"):
        span = first, first + TABLES_AT_ONCE - 1
        about, hazard = period_tables(
            stage.select("observed_tables", *span),
            ["table_id"],
            stage.select("populations_by_sex", *span),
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


def _spans(stage: staging.Staging) -> list[tuple[str, str]]:
    return stage.connection.execute(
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
        stage.select("chosen_populations", first, last),
        keys.to_pandas(),
        as_matrix(tables["hazards"]),
    )
    rows = keys.append_column("shares", as_lists(shares(people)))
    stage.insert("age_structures", rows.drop_null())
