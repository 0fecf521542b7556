"""Putting a finished site in its folder in one step, and keeping what else is there."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lqi.common.errors import LqiError

INDEX, PAGES = "index.html", "countries"
ASSETS = (
    *("site.css", "view.js", "figures.js", "atlas.js", "map.js", "history.js", "country.js"),
    *("calculator.js", "theme.js", "uPlot.iife.min.js", "uPlot.min.css", "uPlot.LICENSE.md"),
)
DOWNLOADS = ("lqi-atlas.csv", "lqi-atlas.credits.txt", "lqi-atlas.xlsx", "lqi-atlas.zip")
OURS = (*ASSETS, "data.js", *DOWNLOADS, INDEX)


def _head(page: Path) -> bytes:
    return page.read_bytes()[:2000] if page.is_file() else b""


def _is_ours(page: Path) -> bool:
    return page.suffix == ".html" and b'content="LQI Atlas' in _head(page)


def release_of(folder: Path) -> str | None:
    if not _is_ours(folder / INDEX):
        return None
    found = re.search(rb"Release (\S+), by LQI Atlas", (folder / INDEX).read_bytes())
    return found[1].decode() if found else None


@contextmanager
def replacing_site(out: Path) -> Iterator[Path]:
    """Yield an empty folder, which takes the place of `out` if the block succeeds."""
    out = out.resolve()
    aside = out.with_name(f".{out.name}.old")
    if aside.is_dir() and not out.exists():
        aside.rename(out)
    if not _is_ours(out / INDEX) and (taken := [name for name in OURS if (out / name).exists()]):
        raise LqiError(f"{out / taken[-1]}: is not a file of ours. Name another folder with --out.")
    out.mkdir(parents=True, exist_ok=True)
    whole = _can_be_moved(out)
    new = out.with_name(f".{out.name}.new") if whole else out / ".lqi-site.new"
    for leftover in (new, aside) if whole else (new,):
        shutil.rmtree(leftover, ignore_errors=True)
    try:
        (new / PAGES).mkdir(parents=True)
        yield new
        for path in _others(out / PAGES):
            _keep(path, new / PAGES)
        if whole:
            for path in _others(out):
                if path.name not in (*OURS, PAGES):
                    _keep(path, new)
            _swap(new, out, aside)
        else:
            _swap(new / PAGES, out / PAGES, new / "old")
            for name in OURS:
                (new / name).replace(out / name)
    finally:
        shutil.rmtree(new, ignore_errors=True)


def _can_be_moved(out: Path) -> bool:
    """Not so the folder that someone works in, a home or its parent, or a mounted one."""
    in_use = Path.cwd().is_relative_to(out) or any(out.rglob("warehouse.duckdb"))
    return os.access(out.parent, os.W_OK) and not in_use and not os.path.ismount(out)


def _others(folder: Path) -> list[Path]:
    """What someone else has put there. Earlier versions left `.part` files when killed."""
    paths = folder.iterdir() if folder.is_dir() else ()
    ours = (".*.????????.part", "*.report.pdf")
    return [path for path in paths if not _is_ours(path) and not any(map(path.match, ours))]


def _keep(path: Path, folder: Path) -> None:
    if (target := folder / path.name).exists():
        raise LqiError(f"{path}: is not a file of ours. Name another folder with --out.")
    if path.is_dir() and not path.is_symlink():
        shutil.copytree(path, target, symlinks=True)
    else:
        shutil.copy2(path, target, follow_symlinks=False)


def _swap(new: Path, out: Path, aside: Path) -> None:
    """A kill between the two moves leaves no site, never a mixed one. The next run mends that."""
    if out.exists():
        shutil.copymode(out, new)
        out.rename(aside)
    try:
        new.rename(out)
    except OSError:
        with suppress(OSError):
            aside.rename(out)
        raise
    shutil.rmtree(aside, ignore_errors=True)
