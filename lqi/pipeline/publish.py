"""The publish step, and the way back to an earlier release."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import duckdb

from lqi.common.errors import LqiError
from lqi.common.home import CANDIDATE, Home
from lqi.common.settings import Settings
from lqi.pipeline import own_figures
from lqi.pipeline.fingerprint import fingerprint
from lqi.sources.archive import Archive, Manifest
from lqi.sql import releases, schema, staging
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


def seal(home: Home, built: Path, manifest: Manifest, settings: Settings) -> Manifest:
    """Make the built file a candidate that can be read like a release. Returns its manifest."""
    with staging.opened(built) as stage:
        manifest = own_figures.with_published_doubts(stage, manifest)
        stage.connection.execute("DELETE FROM releases WHERE release = ?", [CANDIDATE])
        releases.complete_history(home, stage.connection)
        created = datetime.now(UTC).isoformat(timespec="seconds")
        software = version("lqi-atlas")
        releases.append(stage.connection, CANDIDATE, created, software, settings.shaping_json())
    return manifest.model_copy(update={"fingerprint": fingerprint(manifest, settings)})


def publish(home: Home, built: Path, manifest: Manifest) -> str:
    """Each move is atomic, and the warehouse moves last: a kill between them loses nothing."""
    archive, now = Archive(home), datetime.now(UTC)
    name = releases.next_name(home, now.date())
    with staging.opened(built) as stage:
        stage.connection.execute(
            """UPDATE releases SET release = ?, created = ?
               WHERE sequence = (SELECT max(sequence) FROM releases)""",
            [name, now.isoformat(timespec="seconds")],
        )
    releases.keep(home, built, name)
    identity = {"release": name, "sequence": archive.latest_manifest().sequence + 1}
    archive.write_manifest(manifest.model_copy(update=identity))
    releases.swap_in(home, built)
    return name


def record_moves(home: Home, manifest: Manifest) -> None:
    """Files may have moved although no number has, which needs no release."""
    before = Archive(home).latest_manifest()
    if (manifest.files, manifest.declined) != (before.files, before.declined):
        identity = before.model_dump(include={"release", "fingerprint", "held", "approved_by"})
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
