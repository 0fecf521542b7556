"""How a home stands: its release, its files, and what needs the operator."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from filelock import FileLock, Timeout

from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.settings import load_settings
from lqi.pipeline import candidate
from lqi.pipeline.agreement import disagreements
from lqi.pipeline.lateness import late_sources
from lqi.pipeline.timetable import CLOCK_SLACK, Timetable
from lqi.sources.archive import Archive, Manifest
from lqi.sql import releases, schema
from lqi.sql.warehouse import Warehouse, release_names

# A run that has fallen due may take this long before a monitor is alarmed.
GRACE = timedelta(days=1)


def status(home: Home, now: datetime) -> dict[str, Any]:
    """`overdue`, `waiting`, `held_back` and `disagreements` are empty if all is well."""
    with Warehouse(home) as warehouse:
        release = warehouse.release()
        failed = warehouse.rows("SELECT source, file_name, problem FROM failed_downloads")
        set_aside = warehouse.column(schema.text_of("queries/set_aside"))
        held_back = warehouse.column(schema.text_of("queries/held_back"))
        late = late_sources(warehouse, now.date())
    if damage := releases.damage(home):
        raise LqiError(f"{damage} `lqi refresh --offline` rebuilds it from the raw archive.")
    manifest, timetable = Archive(home).latest_manifest(release["release"]), Timetable.of(home)
    checked, overdue = _last_checked(home, manifest, now)
    limit = load_settings(home).schedule.overdue_days
    if checked and now - checked > timedelta(days=limit):
        overdue.append(
            f"The data were last refreshed on {checked:%Y-%m-%d}, over {limit:g} days ago."
        )
    due = timetable.due_since(now)
    made_up_by_hand = due and checked and checked > due
    if timetable.is_ahead_of(now):
        overdue.append("The schedule's last run lies in the future. Restart `lqi schedule`.")
    elif due and not made_up_by_hand and (now - due > GRACE or timetable.last_outcome == "failed"):
        overdue.append(f"The run that fell due at {due:%Y-%m-%d %H:%M} UTC has not succeeded.")
    # Whoever loads files by hand has chosen their age.
    overdue += [source.text for source in late if source.downloaded]
    waiting = candidate.waiting(home)
    next_run = timetable.next_run(now)
    return {
        "release": release["release"],
        "created": release["created"],
        "age_days": max((now - datetime.fromisoformat(release["created"])).days, 0),
        "restored": release["restored"],
        "releases": release_names(home),
        "checked": checked and checked.isoformat(),
        "files": [
            entry.model_dump(include={"name", "kind", "sha256", "retrieved", "stale", "options"})
            | {"place": entry.label}
            for entry in manifest.files
        ],
        "failed_downloads": failed,
        "set_aside": set_aside,
        "held_back": held_back,
        "next_run": next_run and next_run.isoformat(),
        "schedule_running": _is_served(home),
        "last_run": timetable.last_outcome,
        "overdue": overdue,
        "approved_by": manifest.approved_by,
        "waiting": waiting and waiting.model_dump(include={"built", "waits", "moves", "notes"}),
        "disagreements": disagreements(home, release["release"]),
        "late_sources": [source.text for source in late],
    }


def _last_checked(
    home: Home, manifest: Manifest, now: datetime
) -> tuple[datetime | None, list[str]]:
    """A rebuild from the archive makes the data no newer, and nor does a clock that ran fast."""
    files = [entry for entry in manifest.files if entry.kind == "download"] or manifest.files
    times = [datetime.fromisoformat(entry.retrieved) for entry in files]
    last = max(times, default=None)
    with suppress(OSError, ValueError):
        times.append(last := datetime.fromisoformat(home.confirmed.read_text()).astimezone(UTC))
    doubts = []
    if last and last > now + CLOCK_SLACK:
        doubts.append(
            f"The last refresh is dated {last:%Y-%m-%d}, in the future, so the data's age is not "
            "known. Check the clock, and refresh again."
        )
    return max((time for time in times if time <= now + CLOCK_SLACK), default=None), doubts


def _is_served(home: Home) -> bool:
    lock = home.schedule_lock
    try:
        if lock.exists():
            with FileLock(lock, blocking=False):
                pass
    except OSError as error:
        return isinstance(error, Timeout)
    return False
