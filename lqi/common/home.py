"""Where the product keeps its state."""

import os
from pathlib import Path
from typing import NamedTuple

HomeArgument = str | os.PathLike[str] | None
# The name under which the candidate is read like a release.
CANDIDATE = "candidate"


class Home(NamedTuple):
    root: Path

    @classmethod
    def at(cls, folder: HomeArgument = None) -> "Home":
        """The given folder, else $LQI_HOME, else ./lqi-data."""
        return cls(Path(folder or os.environ.get("LQI_HOME") or "lqi-data").expanduser().absolute())

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def settings(self) -> Path:
        return self.root / "lqi.toml"

    @property
    def raw(self) -> Path:
        return self.root / "raw"

    @property
    def inbox(self) -> Path:
        """Files fetched by hand, which every downloading refresh reads."""
        return self.root / "inbox"

    @property
    def releases(self) -> Path:
        return self.root / "releases"

    @property
    def candidate(self) -> Path:
        """A release that is built and checked, but not published."""
        return self.root / "candidate"

    @property
    def staging(self) -> Path:
        return self.root / "staging"

    @property
    def prefect(self) -> Path:
        return self.root / "prefect"

    @property
    def cache(self) -> Path:
        return self.root / "cache"

    @property
    def schedule(self) -> Path:
        return self.root / "schedule.json"

    @property
    def schedule_lock(self) -> Path:
        """Held for as long as `lqi schedule` runs."""
        return self.prefect / "schedule.lock"

    @property
    def confirmed(self) -> Path:
        """When a refresh last found the data to be up to date."""
        return self.root / "confirmed.txt"

    @property
    def lock(self) -> Path:
        return self.root / "refresh.lock"

    @property
    def state(self) -> tuple[Path, ...]:
        """What the product writes for itself, and must never load as data."""
        files = self.warehouse, self.settings, self.schedule, self.confirmed, self.lock
        folders = self.raw, self.releases, self.candidate, self.staging, self.prefect, self.cache
        return *folders, *files
