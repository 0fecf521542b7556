"""Taking files into the archive."""

import os
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.sources import sample
from lqi.sources.archive import Archive, Entry, Manifest
from lqi.sources.declared import layout


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def as_text(path: Path | str) -> str:
    """A name that is not UTF-8 keeps its bytes as escapes, so that it can be stored."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def sample_entries(home: Home) -> list[Entry]:
    return [
        Entry(
            slot=f"sample:{path.name}",
            name=path.name,
            sha256=Archive(home).store(path),
            kind="sample",
            retrieved=_now(),
        )
        for path in sample.files()
    ]


def file_entries(
    home: Home,
    paths: Sequence[Path],
    options: dict[str, Any],
    notes: list[str],
    restored: list[Manifest] | None = None,
) -> list[Entry]:
    """Archive files, the files under folders, and the latest release of another archive.

    The manifests of such archives are added to `restored`.
    """
    archive, entries = Archive(home), []
    for given in paths:
        _refuse_part_of_archive(given)
        other = None if given.resolve() == home.root.resolve() else Archive.found_at(given)
        found = [given] if other else list(_files_under(given, home))
        files, archives = [p for p in found if p.is_file()], [p for p in found if p.is_dir()]
        if not files and len(archives) == 1:
            manifest = _restored(archive, archives[0], options)
            entries += manifest.files
            if restored is not None:
                restored.append(manifest)
            continue
        notes += [
            f"{as_text(path)} is a home or a raw archive, and was passed over. "
            "Name it with --from to load the files of its latest release."
            for path in archives
        ]
        entries += [
            Entry(
                slot=as_text(path.resolve()),
                name=as_text(path.name),
                sha256=archive.store(path),
                kind="file",
                address=path.resolve().as_uri(),
                retrieved=_now(),
                required=path == given,
                options=options,
                layout=layout.text_beside(path),
                declared=True,
            )
            for path in files
            if not path.name.endswith(layout.SUFFIX)
        ]
    return entries


def _restored(archive: Archive, folder: Path, options: dict[str, Any]) -> Manifest:
    other = Archive.found_at(folder)
    assert other is not None
    if options:
        raise LqiError(f"{folder}: an archive keeps each file's own options. Give none.")
    manifest = other.latest_manifest()
    for entry in manifest.files:
        archive.store(other.checked_path(entry))
    return manifest


def _refuse_part_of_archive(given: Path) -> None:
    parent = given.resolve().parent
    if given.is_dir() and Archive(parent).manifest_paths() and Archive(parent).files.is_dir():
        raise LqiError(
            f"{given}: is part of a raw archive, and holds forgotten files too. "
            f"Give --from {parent}."
        )


def _files_under(given: Path, home: Home) -> Iterator[Path]:
    """Files, and the folders that are archives or homes. This home's own state is left out."""
    if given.is_file():
        yield given
        return
    own = {path.resolve() for path in home.state}
    for path in sorted(given.iterdir()):
        if path.name.startswith((".", "~$")) or path.resolve() in own:
            continue
        if path.is_file() or Archive.found_at(path):
            yield path
        elif path.is_dir() and not path.is_symlink():
            yield from _files_under(path, home)
