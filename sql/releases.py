"""Publishing a checked warehouse, and finding the one before."""

import shutil
from contextlib import suppress
from datetime import date
from pathlib import Path

from lqi.common.atomic import replacing
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.sql.warehouse import NewerSchemaError, Warehouse, release_names, release_path


def next_name(home: Home, today: date) -> str:
    taken = [name for name in release_names(home) if name.startswith(today.isoformat())]
    if not taken:
        return today.isoformat()
    return f"{today}.{int(taken[-1].partition('.')[2] or 1) + 1}"


def current_name(home: Home) -> str | None:
    """The published release, or None if there is no warehouse that opens."""
    try:
        with Warehouse(home) as warehouse:
            return warehouse.release()["release"]
    except NewerSchemaError:
        raise
    except LqiError:
        return None


def last_good(home: Home) -> Path | None:
    """What the next release is compared with: the warehouse, else the newest release that opens."""
    for name in [None, *reversed(release_names(home))]:
        with suppress(LqiError), Warehouse(home, name):
            return release_path(home, name)
    return None


def keep(home: Home, built: Path, name: str) -> None:
    # A copy, not a link: a user's client may write to the warehouse, but never to a release.
    with replacing(home.releases / f"{name}.duckdb") as scratch:
        shutil.copyfile(built, scratch)


def swap_in(home: Home, built: Path) -> None:
    """Open readers keep the old file; new ones get the new."""
    # A log left by a user's client belongs to the old file, and must not be replayed on the new.
    log = home.warehouse.with_suffix(".duckdb.wal")
    if log.exists():
        log.replace(log.with_suffix(".wal-old"))
    built.replace(home.warehouse)
