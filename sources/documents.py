"""Opening a file, whatever it is packed in."""

import bz2
import gzip
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from lqi.common.errors import LqiError

LARGEST_UNPACKED = 8 * 2**30
_STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}


@dataclass(frozen=True)
class Document:
    """An uncompressed file. `name` is what the user knows it by; `path` has no useful suffix."""

    name: str
    path: Path

    @cached_property
    def head(self) -> bytes:
        with self.path.open("rb") as stream:
            return stream.read(2**16)

    @property
    def head_text(self) -> str:
        return self.head.decode("utf-8-sig", errors="replace")


@contextmanager
def unpacked(path: Path, name: str | None = None) -> Iterator[list[Document]]:
    """The documents in a file: itself, or what it unpacks to. A workbook stays whole."""
    name = name or str(path)
    with tempfile.TemporaryDirectory(prefix="lqi-") as folder:
        try:
            documents = _Unpacker(Path(folder)).open(Document(name, path))
        except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            raise LqiError(f"{name}: cannot be read ({error}). Fetch or save it again.") from error
        yield documents


class _Unpacker:
    def __init__(self, folder: Path) -> None:
        self.folder, self.files, self.size = folder, 0, 0

    def open(self, document: Document, depth: int = 0) -> list[Document]:
        if depth > 3:
            raise LqiError(f"{document.name}: is packed too many times over. Unpack it first.")
        for magic, opener in _STREAMS.items():
            if document.head.startswith(magic):
                with opener(document.path) as stream:
                    return self.open(self._copy(document.name, stream), depth + 1)
        if not document.head.startswith(b"PK\x03\x04"):
            return [document]
        found = []
        with zipfile.ZipFile(document.path) as archive:
            if _WORKBOOK_PARTS & set(archive.namelist()):
                return [document]
            for member in archive.infolist():
                if not member.is_dir():
                    with archive.open(member) as stream:
                        copy = self._copy(f"{document.name}:{member.filename}", stream)
                    found += self.open(copy, depth + 1)
        return found

    def _copy(self, name: str, stream: IO[bytes]) -> Document:
        self.files += 1
        target = self.folder / str(self.files)
        with target.open("wb") as copy:
            while block := stream.read(2**20):
                self.size += len(block)
                if self.size > LARGEST_UNPACKED:
                    raise LqiError(f"{name}: unpacks to more than {LARGEST_UNPACKED >> 30} GiB.")
                copy.write(block)
        return Document(name, target)
