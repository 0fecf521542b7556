"""What was read from each archived file, kept so that the next refresh need not read it again."""

import hashlib
import json
import zipfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import pyarrow as pa

from lqi.common.atomic import replacing
from lqi.common.code_digest import code_digest
from lqi.common.home import Home
from lqi.sources.archive import Archive, Entry
from lqi.sources.dataset import Dataset
from lqi.sources.read import Reading, read_entry

_TABLES = ("life_tables", "populations", "economy", "groupings")
_SHAPING = {"sha256", "name", "kind", "required", "options", "layout", "declared"}


class Readings:
    """A zip for each file, named by all that its reading depends on. A spoilt one is made anew."""

    def __init__(self, home: Home) -> None:
        self._archive, self._folder = Archive(home), home.cache
        # The readers leave out years that have not come yet.
        self._readers = f"{code_digest('sources', 'common')} {date.today().year}"
        self._wanted: set[Path] = set()

    def of(self, entry: Entry) -> Iterator[Reading]:
        source = self._archive.checked_path(entry)
        key = f"{self._readers} {entry.model_dump_json(include=_SHAPING)}"
        kept = self._folder / f"{hashlib.sha256(key.encode()).hexdigest()}.zip"
        self._wanted.add(kept)
        if _is_whole(kept):
            with zipfile.ZipFile(kept) as bundle:
                for number in range(len(bundle.namelist()) // (len(_TABLES) + 1)):
                    yield _recalled(bundle, number)
            return
        with replacing(kept) as scratch, zipfile.ZipFile(scratch, "w") as bundle:
            for number, reading in enumerate(read_entry(entry, source)):
                _keep(bundle, number, reading)
                yield reading

    def prune(self) -> None:
        for path in {*self._folder.glob("*.zip"), *self._folder.glob(".*.part")} - self._wanted:
            path.unlink()


def _is_whole(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as bundle:
            return bool(bundle.namelist()) and bundle.testzip() is None
    except (OSError, zipfile.BadZipFile, ValueError, RuntimeError, EOFError):
        return False


def _keep(bundle: zipfile.ZipFile, number: int, reading: Reading) -> None:
    about = {key: value for key, value in vars(reading.dataset).items() if key not in _TABLES}
    bundle.writestr(f"{number}.json", json.dumps(reading._asdict() | {"dataset": about}))
    packed = pa.ipc.IpcWriteOptions(compression="lz4")
    for name in _TABLES:
        rows = getattr(reading.dataset, name)
        with (
            bundle.open(f"{number}.{name}", "w", force_zip64=True) as member,
            pa.ipc.new_stream(member, rows.schema, options=packed) as writer,
        ):
            writer.write_table(rows)


def _recalled(bundle: zipfile.ZipFile, number: int) -> Reading:
    about = json.loads(bundle.read(f"{number}.json"))
    tables = {n: pa.ipc.open_stream(bundle.read(f"{number}.{n}")).read_all() for n in _TABLES}
    return Reading(**about | {"dataset": Dataset(**tables, **about["dataset"])})
