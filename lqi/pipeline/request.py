"""What a refresh is asked to do, and what can be refused before Prefect has even started."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.toml_files import Strict
from lqi.sources.archive import Archive
from lqi.sources.countries import find_country
from lqi.sources.ledger import Ledger
from lqi.sql import releases
from lqi.sql.gate import EVERYTHING


class Request(Strict):
    """With no files, no sample, nothing to forget and not `offline`, the publishers are asked.

    An `unattended` request is the schedule's, which names the same files time after time.
    """

    folder: Path
    paths: list[Path] = []
    options: dict[str, Any] = {}
    sample: bool = False
    offline: bool = False
    forget: list[str] = []
    accept: list[str] = []
    unattended: bool = False
    dry_run: bool = False

    @property
    def home(self) -> Home:
        return Home(self.folder)

    @property
    def downloads(self) -> bool:
        return not (self.paths or self.sample or self.offline or self.forget)

    @property
    def accepted(self) -> set[str]:
        """As they were typed, and as the codes that they may mean."""
        return {*self.accept, *filter(None, map(find_country, set(self.accept) - {EVERYTHING}))}

    def check(self) -> None:
        for path in self.paths:
            if not path.exists():
                raise LqiError(f"{path}: no such file or folder.")
        if self.options and not self.paths:
            raise LqiError("Options for reading a table need that table: add --from FILE.")
        releases.current_name(self.home)
        manifest = Archive(self.home).latest_manifest()
        Ledger(manifest).forget(self.forget)
        if self.offline and not (manifest.files or self.paths or self.sample):
            raise LqiError(
                f"The raw archive in {self.home.raw} is empty, so there is nothing to rebuild."
            )


@contextmanager
def exclusive(home: Home) -> Iterator[None]:
    """The system frees the lock when its process ends, however it ends. A thread may re-enter.

    Whoever gets the lock first undoes a publication that was cut short.
    """
    home.root.mkdir(parents=True, exist_ok=True)
    lock = FileLock(home.lock, blocking=False, is_singleton=True)
    try:
        lock.acquire()
    except Timeout:
        raise LqiError(
            f"Another refresh is already running in {home.root}. Wait until it has finished."
        ) from None
    try:
        for name in releases.abandoned(home):
            for path in Archive(home).manifest_paths(name):
                path.unlink()
        releases.clear_pending(home)
        yield
    finally:
        lock.release()
