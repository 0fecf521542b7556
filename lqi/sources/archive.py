"""The raw archive: every file under its SHA-256, and one manifest for each release."""

import hashlib
import json
import shutil
from pathlib import Path
from typing import Any, Literal

from lqi.common.atomic import replacing
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.toml_files import Strict, validate

MANIFEST_FORMAT = 3
Held = dict[str, list[dict[str, Any]]]


class Entry(Strict):
    """A file that a release was built from.

    A new file in the same `slot` takes the old one's place. Within one source, the file of the
    later `batch` wins. A file that is not `required` is passed over if a publisher spoilt it.
    `accepted` holds what `--accept` named, and the doubted figures that have been published.
    `layout` is the text of the layout that lay beside the file. A file that was stored before
    agencies' layouts were `declared` goes on being read as the user's own, with the same figures.
    """

    slot: str
    name: str
    sha256: str
    kind: Literal["download", "file", "sample"]
    address: str | None = None
    retrieved: str
    licence: str | None = None
    batch: int = 0
    required: bool = True
    stale: bool = False
    options: dict[str, Any] = {}
    layout: str | None = None
    declared: bool = False
    accepted: list[str] = []

    @property
    def instructions(self) -> tuple[dict[str, Any], str | None]:
        return self.options, self.layout

    @property
    def label(self) -> str:
        """What tells the file from others of its name."""
        return self.slot if self.kind == "file" else self.name


class Failure(Strict):
    """A download that failed and has no earlier copy."""

    source: str
    name: str
    problem: str


class Manifest(Strict):
    """`declined` are the hashes of files that were forgotten, rejected or rolled back.

    `held` has, by table, the last good figures of the rows that are held back. With them the
    archive alone holds the same rows back.
    """

    format: int = MANIFEST_FORMAT
    sequence: int = 0
    release: str | None = None
    fingerprint: str | None = None
    files: list[Entry] = []
    failures: list[Failure] = []
    declined: list[str] = []
    held: Held = {}
    approved_by: str | None = None


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class Archive:
    def __init__(self, place: Home | Path) -> None:
        folder = place.raw if isinstance(place, Home) else place
        self.files = folder / "files"
        self.manifests = folder / "manifests"

    @classmethod
    def found_at(cls, folder: Path) -> "Archive | None":
        """The archive that a folder is or, as a home, has. Its name says nothing."""
        for archive in cls(folder), cls(Home(folder)):
            if archive.files.is_dir() and archive.manifest_paths():
                return archive
        return None

    def path(self, sha256: str) -> Path:
        return self.files / sha256

    def store(self, path: Path, move: bool = False) -> str:
        digest = sha256_of(path)
        target = self.path(digest)
        if not target.exists() or target.stat().st_size != path.stat().st_size:
            with replacing(target) as scratch:
                if move:
                    shutil.move(path, scratch)
                else:
                    shutil.copyfile(path, scratch)
        elif move:
            path.unlink()
        return digest

    def checked_path(self, entry: Entry) -> Path:
        path = self.path(entry.sha256)
        if path.exists() and sha256_of(path) == entry.sha256:
            return path
        # Out of the way, so that storing the file again repairs the archive.
        if path.exists():
            path.replace(path.with_suffix(".damaged"))
        raise LqiError(
            f"{entry.name}: its copy in the raw archive ({path}) is missing or damaged. "
            f"Load the file again, or drop it with `lqi refresh --forget {entry.label}`."
        )

    def manifest_paths(self, release: str | None = None) -> list[Path]:
        paths = sorted(self.manifests.glob("[0-9]" * 6 + "_*.json"))
        return [path for path in paths if release in (None, path.stem.partition("_")[2])]

    def latest_manifest(self, release: str | None = None) -> Manifest:
        """An empty one if there is none, or none of that release."""
        paths = self.manifest_paths(release)
        if not paths:
            return Manifest()
        try:
            values = json.loads(paths[-1].read_bytes())
            version = int(values["format"])
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise LqiError(
                f"{paths[-1]}: damaged. Remove it to go back to the one before."
            ) from error
        if version > MANIFEST_FORMAT:
            raise LqiError(f"{paths[-1]}: written by a newer LQI Atlas. Upgrade lqi-atlas.")
        return validate(Manifest, values | {"format": MANIFEST_FORMAT}, paths[-1])

    def write_manifest(self, manifest: Manifest) -> None:
        target = self.manifests / f"{manifest.sequence:06}_{manifest.release}.json"
        with replacing(target) as scratch:
            scratch.write_text(manifest.model_dump_json(indent=1), encoding="utf-8")
