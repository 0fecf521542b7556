"""The load step: archived files into the staging warehouse's observations."""

from pathlib import Path

import pyarrow as pa

from lqi.common.errors import LqiError
from lqi.common.progress import track
from lqi.common.settings import Settings
from lqi.common.variables import RECORDS
from lqi.pipeline import reconcile
from lqi.pipeline.request import Request
from lqi.sources.archive import Entry, Manifest
from lqi.sources.download import reach
from lqi.sources.publishers import PUBLISHERS
from lqi.sources.read import Reading
from lqi.sources.readings import Readings
from lqi.sources.user_tables import ReadOptions
from lqi.sql import schema, staging
from lqi.transforms.indicators import used_inputs
from lqi.wording.credits import ORIGINAL_PAPERS, citations

# Every method shows a cohort life expectancy, a death rate and the Ramsey bounds.
COMMON_INPUTS = (
    "national_income_share",
    "life_table",
    "age_structure",
    "population_growth",
    "crude_death_rate",
    "mortality_trend",
)


def load(request: Request, built: Path, manifest: Manifest, settings: Settings) -> Manifest:
    """Returns the manifest with the licence of each file that was used."""
    readings = Readings(request.home)
    for part_loaded in built.parent.glob(f"{built.name}*"):
        part_loaded.unlink()
    with staging.opened(built) as stage:
        _describe_settings(stage, manifest, settings)
        licensed, file_id, used = [], 0, set[str]()
        for entry in track(manifest.files, "Loading"):
            licences = set()
            for reading in readings.of(entry):
                file_id += 1
                used.update(reading.used_options if entry.options == request.options else ())
                licences |= {PUBLISHERS[s].licence for s in _store(stage, file_id, entry, reading)}
            licensed.append(
                entry.model_copy(update={"licence": ", ".join(sorted(licences)) or None})
            )
        for source, citation in citations(stage.connection).items():
            stage.connection.execute(
                "UPDATE publishers SET credit = ? WHERE source = ?", [citation, source]
            )
        _refuse_if_none_used(stage, request, licensed)
        ReadOptions(**request.options).refuse_idle(used)
        reconcile.unify_regions(stage, settings)
        if any(entry.kind == "sample" for entry in licensed):
            reconcile.drop_superseded_sample(stage)
    readings.prune()
    return manifest.model_copy(update={"files": licensed})


def _refuse_if_none_used(stage: staging.Staging, request: Request, entries: list[Entry]) -> None:
    given = [path.resolve() for path in request.paths]
    named = [entry for entry in entries if any(map(Path(entry.slot).is_relative_to, given))]
    if named and not any(entry.licence for entry in named):
        reasons = stage.connection.execute(
            "SELECT file_name, unused_reason FROM source_files WHERE list_contains(?, sha256)",
            [[entry.sha256 for entry in named]],
        ).fetchall()
        raise LqiError(
            "There is nothing to load." + "".join(f"\n- {n}: {why}" for n, why in reasons)
        )


def _store(stage: staging.Staging, file_id: int, entry: Entry, reading: Reading) -> list[str]:
    data = reading.dataset
    observations = {
        "life_table_observations": data.life_tables,
        "population_observations": data.populations,
        "economy_observations": data.economy,
    }
    for table, rows in observations.items():
        stage.insert(table, rows, file_id=file_id)
    groupings = data.groupings.rename_columns({"region": "world_region"})
    stage.insert("grouping_observations", groupings, file_id=file_id)
    regions = [
        {"country": code, "name": name, "parent": data.parents[code]}
        for code, name in data.regions.items()
    ]
    stage.insert("region_observations", pa.Table.from_pylist(regions), file_id=file_id)
    sources = {s for rows in observations.values() for s in rows["source"].unique().to_pylist()}
    sources = sources or ({"worldbank"} if len(groupings) else set())
    described = entry.model_dump(
        include={"sha256", "kind", "address", "retrieved", "batch", "stale", "accepted"}
    )
    described |= {
        "file_name": reading.name,
        "sources": sorted(sources),
        "vintage": data.vintage,
        "edition": reading.edition,
        "unused_reason": reading.unused_reason
        or (None if sources else "it holds no country's data"),
        "notes": data.notes
        + [ORIGINAL_PAPERS.format(c) + works for c, works in data.papers.items()],
    }
    stage.insert("source_files", pa.Table.from_pylist([described]), file_id=file_id)
    return sorted(sources)


def _describe_settings(stage: staging.Staging, manifest: Manifest, settings: Settings) -> None:
    tables: dict[str, list[dict[str, object]]] = {
        "publishers": [
            {
                "source": key,
                "rank": rank,
                "publisher": p.name,
                "credit": p.name,
                "licence": p.licence,
            }
            for rank, (key, p) in enumerate(PUBLISHERS.items())
        ],
        "methods": [
            {
                "method": name,
                "options": method.model_dump_json(),
                "swtp_uses": method.swtp_uses,
                "average_years": method.average_years,
                "variables": [*used_inputs(method), *COMMON_INPUTS],
            }
            for name, method in settings.all_methods.items()
        ],
        "flag_meanings": [
            {"flag": flag, "caveat": caveat, "meaning": meaning}
            for flag, (caveat, meaning) in schema.flag_meanings().items()
        ],
        "shock_years": [{"year": year} for year in sorted(set(settings.shock_years))],
        "variable_limits": [
            {"variable": name, "low": float(record.possible[0]), "high": float(record.possible[1])}
            for name, record in RECORDS.items()
            if record.possible
        ],
        "failed_downloads": [
            {
                "source": f.source,
                "file_name": f.name,
                "problem": f.problem,
                "feeds": reach.inputs_fed(f.source, f.name),
                "covers": reach.countries_covered(f.source),
            }
            for f in manifest.failures
        ],
    }
    for table, rows in tables.items():
        stage.insert(table, pa.Table.from_pylist(rows))
