"""Errors whose message is meant for the user."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


class LqiError(Exception):
    """Bad input or a refused action. The message names the cause and the remedy."""


class KeyedError(LqiError, ValueError):
    """Keys at fault. `faults` has each one's path, as in "designs.2.cost", and its problem.

    It is a ValueError so that a model's checks can raise it, with a path from that model on.
    """

    def __init__(self, key: str, problem: str, *more: tuple[str, str], origin: object = "") -> None:
        self.key, self.faults = key, ((key, problem), *more)
        between = "\n  " if len(self.faults) > 3 else "; "
        listed = between.join(": ".join(filter(None, fault)) for fault in self.faults)
        super().__init__(f"{origin}: " * bool(origin) + listed + "." * (listed[-1] not in ".?"))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (*self.faults[0], *self.faults[1:]), {"args": self.args}


def under(path: str, error: LqiError) -> KeyedError:
    """An error that arose within the table or key at `path`."""
    faults = error.faults if isinstance(error, KeyedError) else [("", str(error))]
    first, *more = ((".".join(filter(None, [path, key])), problem) for key, problem in faults)
    return KeyedError(*first, *more)


@contextmanager
def within(path: str) -> Iterator[None]:
    try:
        yield
    except LqiError as error:
        raise under(path, error) from error


@dataclass(frozen=True)
class Location:
    """A file, and perhaps a place `within` it such as "sheet 2019, row 12"."""

    file: str
    within: str = ""

    def at(self, place: str) -> "Location":
        return Location(self.file, ", ".join(filter(None, [self.within, place])))

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.file, self.within]))


class FileError(LqiError):
    """A fault of one file. `on_disk` is advice that holds only for a file which the user keeps."""

    def __init__(self, where: Location | str, problem: str, on_disk: str = "") -> None:
        self.where = Location(where) if isinstance(where, str) else where
        self.problem, self.on_disk = problem, on_disk
        super().__init__(f"{where}: {problem} {on_disk}".rstrip())

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.where, self.problem, self.on_disk)

    @property
    def detail(self) -> str:
        """The message for a reader who already has the file's name before them."""
        text = f"{self.problem} {self.on_disk}".rstrip()
        return f"{self.where.within}: {text}" if self.where.within else text


class UnusedFileError(FileError):
    """A file is sound but holds nothing to load. A refresh names it and goes on."""


def without_file_name(error: LqiError) -> str:
    return error.detail if isinstance(error, FileError) else str(error)


@contextmanager
def already_published(release: str) -> Iterator[None]:
    """For the work after a publication, whose failure must not read as if nothing had happened."""
    try:
        yield
    except (LqiError, OSError) as error:
        raise LqiError(
            f"The warehouse is now release {release}, but its site or reports failed: {error}"
        ) from error
