"""The gather step: which files the next release is built from, and whether anything is new."""

from collections.abc import Sequence
from typing import NamedTuple

from lqi.common.errors import LqiError
from lqi.common.settings import Settings
from lqi.pipeline.fingerprint import fingerprint
from lqi.pipeline.request import Request
from lqi.sources import intake
from lqi.sources.archive import Archive, Entry, Failure, Manifest
from lqi.sources.download import Outcome
from lqi.sources.ledger import Ledger
from lqi.sql import releases
from lqi.sql.gate import EVERYTHING


class Gathered(NamedTuple):
    manifest: Manifest
    notes: list[str]
    dropped: list[Entry]
    rebuild: bool


def gather(request: Request, settings: Settings, outcomes: Sequence[Outcome]) -> Gathered:
    home = request.home
    before = Archive(home).latest_manifest()
    ledger, failures = Ledger(before), before.failures
    if EVERYTHING in request.accept:
        ledger.declined.clear()
    ledger.forget(request.forget)
    sources = [before]
    named = intake.file_entries(home, request.paths, request.options, ledger.notes, sources)
    if request.paths and not named:
        raise LqiError(" ".join([f"{request.paths[0]}: the folder holds no files.", *ledger.notes]))
    sample = intake.sample_entries(home) if request.sample else []
    if sample:
        ledger.drop_old_sample(sample)
    ledger.take([*sample, *named], request.unattended)
    ledger.note_missing([path for path in request.paths if not Archive.found_at(path)])
    if request.downloads:
        _take_downloads(ledger, request, outcomes)
        failures = [
            Failure(source=outcome.publisher, name=outcome.name, problem=outcome.problem or "")
            for outcome in outcomes
            if outcome.status == "failed"
        ]
    # A file that its publisher has withdrawn, such as a correction to an old revision, goes.
    wanted = (*(outcome.name for outcome in outcomes), *settings.downloads.skip)
    manifest = Manifest(
        sequence=before.sequence + 1,
        files=[
            entry.model_copy(update={"accepted": sorted({*entry.accepted, *request.accepted})})
            for entry in ledger.files
            if not request.downloads or entry.kind != "download" or entry.name.startswith(wanted)
        ],
        failures=failures,
        declined=sorted(ledger.declined),
        held={
            table: [row for source in sources for row in source.held.get(table, [])]
            for table in {table for source in sources for table in source.held}
        },
    )
    if not manifest.files:
        raise LqiError("No file would be left to build from, so nothing was changed.")
    is_current = fingerprint(manifest, settings) == before.fingerprint
    is_current = is_current and releases.current_name(home) == before.release
    if damage := releases.damage(home):
        ledger.notes.append(f"{damage} It is rebuilt from the raw archive.")
    rebuild = request.offline or bool(request.accept or damage) or not is_current
    return Gathered(manifest, ledger.notes, ledger.dropped, rebuild)


def _take_downloads(ledger: Ledger, request: Request, outcomes: Sequence[Outcome]) -> None:
    home = request.home
    home.inbox.mkdir(exist_ok=True)
    by_hand = intake.file_entries(home, [home.inbox], {}, ledger.notes)
    if not by_hand and not any(o.status in ("downloaded", "unchanged") for o in outcomes):
        raise LqiError(
            "No publisher could be downloaded from, so the warehouse stays as it is."
            + "".join(f"\n- {line}" for line in download_problems(outcomes))
        )
    ledger.take([*(_entry(o) for o in outcomes if o.path), *by_hand], unattended=True)


def download_problems(outcomes: Sequence[Outcome]) -> list[str]:
    return [
        f"{outcome.name}: {(outcome.problem or '').rstrip('.')}. "
        + (
            f"The copy of {outcome.retrieved} is used. "
            if outcome.path
            else "There is no earlier copy. "
        )
        + (outcome.advice or "")
        for outcome in outcomes
        if outcome.status in ("stale", "failed")
    ]


def _entry(outcome: Outcome) -> Entry:
    return Entry(
        slot=f"download:{outcome.name}",
        name=outcome.name,
        sha256=str(outcome.sha256),
        kind="download",
        address=outcome.address,
        retrieved=str(outcome.retrieved),
        stale=outcome.status == "stale",
    )
