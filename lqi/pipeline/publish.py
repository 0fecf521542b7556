"""The check and publish steps, and the way back to an earlier release."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import duckdb

from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.settings import Settings
from lqi.pipeline import own_figures
from lqi.pipeline.fingerprint import fingerprint
from lqi.pipeline.request import Request
from lqi.sources.archive import Archive, Manifest
from lqi.sources.countries import find_country
from lqi.sql import gate, releases, schema, staging
from lqi.sql.warehouse import DamagedError, Warehouse, first_damage, release_path


@contextmanager
def next_warehouse(home: Home) -> Iterator[Path]:
    """Where to build it. Nothing is left there, however the block ends."""
    shutil.rmtree(home.staging, ignore_errors=True)
    # DuckDB cannot write where the path has a question mark, which it takes for part of a URL.
    folder = Path(tempfile.mkdtemp(prefix="lqi-")) if "?" in str(home.root) else home.staging
    folder.mkdir(exist_ok=True)
    try:
        yield folder / "next.duckdb"
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        raise LqiError(f"The run failed, and the warehouse is as it was: {error}") from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def check(request: Request, built: Path, previous: Path | None, forgotten: list[str]) -> None:
    """Whoever drops a file means the figures that it fed to change. `forgotten` holds hashes."""
    with staging.opened(built) as stage:
        expected: list[str] = []
        if previous:
            with stage.beside(previous):
                stage.run("7_history")
                causes = {"fed_rows": forgotten, "corrected_rows": version("lqi-atlas")}
                for query, cause in causes.items():
                    rows = stage.connection.execute(schema.text_of(f"queries/{query}"), [cause])
                    expected += [key for (key,) in rows.fetchall()]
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


def publish(request: Request, built: Path, manifest: Manifest, settings: Settings) -> None:
    """Each move is atomic, and the warehouse moves last: a kill between them loses nothing."""
    home, now = request.home, datetime.now(UTC)
    name = releases.next_name(home, now.date())
    with staging.opened(built) as stage:
        manifest = own_figures.with_published_doubts(stage, manifest)
        releases.complete_history(home, stage.connection)
        created, software = now.isoformat(timespec="seconds"), version("lqi-atlas")
        releases.append(stage.connection, name, created, software, settings.shaping_json())
    releases.keep(home, built, name)
    identity = {"release": name, "fingerprint": fingerprint(manifest, settings)}
    Archive(home).write_manifest(manifest.model_copy(update=identity))
    releases.swap_in(home, built)


def record_moves(home: Home, manifest: Manifest) -> None:
    """Files may have moved although no number has, which needs no release."""
    before = Archive(home).latest_manifest()
    if (manifest.files, manifest.declined) != (before.files, before.declined):
        identity = before.model_dump(include={"release", "fingerprint"})
        Archive(home).write_manifest(manifest.model_copy(update=identity))


def roll_back(home: Home, name: str) -> tuple[Manifest, Manifest]:
    """Make a release the warehouse again, with its files. Returns the manifests before and now."""
    archive, source = Archive(home), release_path(home, name)
    before, wanted = archive.latest_manifest(), archive.latest_manifest(name)
    if not wanted.files:
        raise LqiError(f"Release {name} has no manifest in {archive.manifests}. Restore it first.")
    if damage := first_damage(source):
        raise DamagedError(source, damage)
    for entry in wanted.files:
        archive.checked_path(entry)
    with Warehouse(home, name) as old:
        row = old.release()
    undone = {entry.sha256 for entry in before.files} | set(before.declined)
    declined = sorted(undone - {entry.sha256 for entry in wanted.files})
    now = wanted.model_copy(update={"sequence": before.sequence + 1, "declined": declined})
    with next_warehouse(home) as built:
        shutil.copyfile(source, built)
        with staging.opened(built) as stage:
            schema.migrate(stage.connection)
            if current := releases.last_good(home, before.release):
                with stage.beside(current):
                    stage.connection.execute(
                        "DELETE FROM releases; INSERT INTO releases FROM previous.releases"
                    )
            releases.complete_history(home, stage.connection)
            restored = datetime.now(UTC).isoformat(timespec="seconds")
            releases.append(
                stage.connection, name, row["created"], row["software"], row["settings"], restored
            )
        archive.write_manifest(now)
        releases.swap_in(home, built)
    return before, now
