"""The check step: holding the results against those that were last published."""

from importlib.metadata import version
from pathlib import Path

import pyarrow as pa

from lqi.common.errors import LqiError
from lqi.pipeline.request import Request
from lqi.sources.archive import Held, Manifest
from lqi.sources.countries import find_country
from lqi.sql import gate, schema, staging
from lqi.sql.arrays import fetch

# The tables of last good figures, with their keys and what of them a withheld row needs.
_REMEMBERED = {
    "previous_results": ("country, year, method", "country, year, method"),
    "previous_rates": ("country, year, variable", "country"),
}


def check(
    request: Request, built: Path, previous: Path | None, manifest: Manifest, forgotten: list[str]
) -> Manifest:
    """Returns the manifest with what is now held back.

    Whoever drops a file means the figures that it fed to change. `forgotten` holds hashes.
    """
    with staging.opened(built) as stage:
        expected = _compare_with(stage, previous, forgotten) if previous else []
        _recall(stage, manifest.held)
        known = {
            row[0]
            for row in stage.connection.execute(
                "SELECT country FROM countries UNION SELECT country FROM previous_results"
            ).fetchall()
        } | {gate.EVERYTHING}
        for name in request.accept:
            if not {name, find_country(name)} & known:
                raise LqiError(f"--accept {name}: no such country. Give its code, or `all`.")
        gate.hold_back(stage.connection, request.accepted, expected, bool(forgotten))
        return manifest.model_copy(update={"held": _to_remember(stage)})


def _compare_with(stage: staging.Staging, previous: Path, forgotten: list[str]) -> list[str]:
    """Fetch the last release's figures. Returns the rows that are expected to jump."""
    with stage.beside(previous):
        stage.run("7_history")
        rates = schema.text_of("queries/published_rates")
        stage.connection.execute(f"INSERT INTO previous_rates BY NAME {rates}")
        causes = {"fed_rows": forgotten, "corrected_rows": version("lqi-atlas")}
        return [
            key
            for query, cause in causes.items()
            for (key,) in stage.connection.execute(
                schema.text_of(f"queries/{query}"), [cause]
            ).fetchall()
        ]


def _recall(stage: staging.Staging, held: Held) -> None:
    for table, (key, _) in _REMEMBERED.items():
        if rows := held.get(table):
            stage.connection.register("remembered", pa.Table.from_pylist(rows))
            stage.connection.execute(
                f"""INSERT INTO {table} BY NAME
                    SELECT DISTINCT ON ({key}) * FROM remembered ANTI JOIN {table} USING ({key})"""
            )


def _to_remember(stage: staging.Staging) -> Held:
    queries = {
        table: f"FROM {table} SEMI JOIN withheld_results USING ({needed}) ORDER BY {key}"
        for table, (key, needed) in _REMEMBERED.items()
    }
    found = {table: fetch(stage.connection, sql).to_pylist() for table, sql in queries.items()}
    return {table: rows for table, rows in found.items() if rows}
