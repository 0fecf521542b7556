"""A release that is built and checked, and waits for a person to approve or reject it."""

import shutil
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from pydantic import BaseModel, ValidationError

from lqi.common.errors import LqiError
from lqi.common.home import CANDIDATE, Home
from lqi.common.settings import Settings
from lqi.pipeline.moves import Moves, moves
from lqi.pipeline.publish import next_warehouse, publish
from lqi.pipeline.request import Request
from lqi.sources.archive import Archive, Entry, Manifest
from lqi.sql import releases
from lqi.sql.warehouse import DamagedError, Warehouse, first_damage, release_path

NAMED = 8


class Review(BaseModel):
    """What a build would change in the release `base`. It is published unless it `waits`."""

    base: str | None
    built: str
    moves: list[str]
    notes: list[str]
    waits: str | None
    manifest: Manifest


def review(
    request: Request, built: Path, previous: Path | None, manifest: Manifest, settings: Settings
) -> Review:
    found = Moves([], [], [])
    if previous:
        with Warehouse(previous) as old, Warehouse(built) as new:
            found = moves(old, new)
    return Review(
        base=releases.current_name(request.home),
        built=datetime.now(UTC).isoformat(timespec="seconds"),
        moves=found.lines,
        notes=found.older,
        waits=_why_it_waits(request, settings, found),
        manifest=manifest,
    )


def _why_it_waits(request: Request, settings: Settings, found: Moves) -> str | None:
    approval = settings.publish.approval or ("large-changes" if request.unattended else "never")
    more = f" and {len(found.large) - NAMED} more" * (len(found.large) > NAMED)
    if found.large and (request.dry_run or approval != "never"):
        return f"figures of {', '.join(found.large[:NAMED])}{more} move by over a quarter"
    if request.dry_run:
        return "it is a dry run"
    if found.older and approval != "never":
        return "an older publication has replaced a newer one"
    return "lqi.toml asks for approval always" if approval == "always" else None


def settle(home: Home, built: Path, reviewed: Review) -> None:
    """Publish the build, or keep it as the candidate. Either way an earlier candidate goes."""
    if not reviewed.waits:
        publish(home, built, reviewed.manifest)
        drop(home)
        return
    folder = built.parent / CANDIDATE
    folder.mkdir(exist_ok=True)
    (folder / "review.json").write_text(reviewed.model_dump_json(indent=1), encoding="utf-8")
    built.replace(folder / "candidate.duckdb")
    drop(home)
    shutil.move(folder, home.candidate)


def waiting(home: Home) -> Review | None:
    """The candidate, unless the release that it was compared with is no longer the current one."""
    with suppress(OSError, ValidationError):
        found = Review.model_validate_json((home.candidate / "review.json").read_bytes())
        if found.base == releases.current_name(home):
            return found
    return None


def drop(home: Home) -> None:
    shutil.rmtree(home.candidate, ignore_errors=True)


def _required(home: Home) -> Review:
    if not (found := waiting(home)):
        raise LqiError("No candidate is waiting. `lqi refresh --dry-run` builds one.")
    return found


def approve(home: Home, by: str) -> tuple[str, Review]:
    """Publish just what was looked at, whatever has changed in the files or the settings since."""
    found, source = _required(home), release_path(home, CANDIDATE)
    if damage := first_damage(source):
        raise DamagedError(source, damage)
    for entry in found.manifest.files:
        Archive(home).checked_path(entry)
    with next_warehouse(home) as built:
        shutil.copyfile(source, built)
        name = publish(home, built, found.manifest.model_copy(update={"approved_by": by}))
    drop(home)
    return name, found


def reject(home: Home) -> list[Entry]:
    """Returns the files that it brought, which are now barred."""
    found, archive = _required(home), Archive(home)
    current = archive.latest_manifest()
    published = {entry.sha256 for entry in current.files}
    brought = [entry for entry in found.manifest.files if entry.sha256 not in published]
    declined = sorted({*current.declined, *(entry.sha256 for entry in brought)})
    barred = {"sequence": current.sequence + 1, "declined": declined}
    archive.write_manifest(current.model_copy(update=barred))
    drop(home)
    return brought
