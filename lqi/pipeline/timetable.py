"""What the schedule is to do and when, as the operator set it. It lives in schedule.json."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

from cronsim import CronSim
from filelock import FileLock
from pydantic import AwareDatetime, BaseModel, ValidationError

from lqi.common.atomic import replacing
from lqi.common.home import Home
from lqi.pipeline.request import Request

CLOCK_SLACK = timedelta(days=1)


class Timetable(BaseModel):
    cron: str | None = None
    paths: list[Path] = []
    sample: bool = False
    offline: bool = False
    done_until: AwareDatetime | None = None
    failures: int = 0
    retry_at: AwareDatetime | None = None
    last_outcome: str | None = None

    @classmethod
    def of(cls, home: Home) -> "Timetable":
        try:
            return cls.model_validate_json(home.schedule.read_bytes())
        except (FileNotFoundError, ValidationError):
            return cls()

    def request(self, home: Home) -> Request:
        chosen = self.model_dump(include={"paths", "sample", "offline"})
        return Request(folder=home.root, unattended=True, **chosen)

    def is_ahead_of(self, now: datetime) -> bool:
        """A run under a wrong clock must not stand for all those up to that date."""
        return bool(self.cron and self.done_until and self.done_until > now + CLOCK_SLACK)

    def due_since(self, now: datetime) -> datetime | None:
        """When the first run fell due that has not succeeded."""
        if self.is_ahead_of(now):
            return now
        due = self.cron and self.done_until and next(CronSim(self.cron, self.done_until))
        return due if due and due <= now else None

    def next_run(self, now: datetime) -> datetime | None:
        regular = self.cron and next(CronSim(self.cron, now))
        return min(filter(None, [regular or None, self.retry_at]), default=None)

    def record(
        self, outcome: str, started: datetime, now: datetime, waits: Sequence[float]
    ) -> None:
        """A run that is `incomplete` has published without some downloads, and is repeated too."""
        self.last_outcome = outcome
        if outcome != "failed":
            self.done_until = started
        if outcome in ("failed", "incomplete") and self.failures < len(waits):
            self.retry_at = now + timedelta(hours=waits[self.failures])
            self.failures += 1
        else:
            self.retry_at, self.failures = None, 0


@contextmanager
def editing(home: Home) -> Iterator[Timetable]:
    with FileLock(home.root / ".schedule.lock"):
        timetable = Timetable.of(home)
        yield timetable
        with replacing(home.schedule) as scratch:
            scratch.write_text(timetable.model_dump_json(indent=1), encoding="utf-8")
