"""Holding the user's own figures against the publishers'."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from lqi.sources.archive import Manifest
from lqi.sql import schema
from lqi.sql.arrays import as_matrix, fetch, typed
from lqi.sql.staging import Staging
from lqi.transforms.economy.doubts import doubts
from lqi.transforms.tabulate import Fault

_KEY = "concat_ws(' ', country, year, variable)"
# Looking for a table's true country costs a query, and the first few tell the story.
_TABLES_TRACED = 20


def doubted(stage: Staging) -> Iterator[pa.Table]:
    found = doubts(stage.select("comparable_figures"))
    tables = found[(found.variable == "life_table") & ~found.future]
    for at, table in tables.sort_values("year").tail(_TABLES_TRACED).iterrows():
        found.loc[found.index == at, "reason"] += _resemblance(stage, table)
    numbers = {"file_id": "int32", "year": "int32", "value": "float64", "kept": "bool"}
    texts = dict.fromkeys(("country", "variable", "reason"), "string")
    yield typed(found.assign(kept=False), **numbers, **texts)


def _resemblance(stage: Staging, table: pd.Series) -> str:
    tables = fetch(
        stage.connection,
        """SELECT country, hazards FROM mortality_tables
           WHERE fault IS NULL AND NOT projected
             AND (NOT is_own(source) OR (country, year) = ($1, $2))
           QUALIFY rank() OVER (PARTITION BY source, country ORDER BY abs(year - $2)) = 1
           ORDER BY NOT is_own(source), country""",
        [table["country"], int(table["year"])],
    )
    logs = np.log(as_matrix(tables["hazards"])[:, :90].clip(1e-5))
    distances = np.abs(logs[1:] - logs[0]).mean(axis=1)
    nearest = tables["country"][1 + int(distances.argmin())]
    return f". It is most like that of {nearest}" if distances.min() < 0.15 else ""


def settle(stage: Staging, previous: Path | None) -> None:
    """Keep what was accepted or has been published, and mark the other life tables as faulty."""
    stage.connection.execute(
        f"""UPDATE doubted_figures SET kept = true FROM source_files AS files
            WHERE files.file_id = doubted_figures.file_id
              AND list_has_any(accepted, ['all', country, {_KEY}])"""
    )
    if previous and stage.connection.execute("FROM doubted_figures WHERE NOT kept").fetchall():
        with stage.beside(previous):
            stage.connection.execute(
                f"""UPDATE doubted_figures SET kept = true WHERE (file_id, country, year, variable)
                    IN ({schema.text_of("queries/published_figures")})"""
            )
    stage.connection.execute(
        """UPDATE mortality_tables AS tables SET fault = reason, fault_kind = ?
           FROM doubted_figures AS doubted
           WHERE variable = 'life_table' AND NOT kept AND is_own(source) AND NOT projected
             AND (doubted.country, doubted.year) = (tables.country, tables.year)""",
        [Fault.DOUBTED.value],
    )


def with_published_doubts(stage: Staging, manifest: Manifest) -> Manifest:
    """The archive remembers them, so that it alone still rebuilds the same numbers."""
    kept = stage.connection.execute(
        f"""SELECT sha256, list({_KEY}) FROM doubted_figures JOIN source_files USING (file_id)
            WHERE kept GROUP BY sha256"""
    )
    keys = dict(kept.fetchall())
    files = [
        e.model_copy(update={"accepted": sorted({*e.accepted, *keys.get(e.sha256, ())})})
        for e in manifest.files
    ]
    return manifest.model_copy(update={"files": files})
