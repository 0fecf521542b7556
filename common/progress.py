"""Progress and warnings, all on standard error."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def track(items: Iterable[T], description: str, total: int | None = None) -> Iterator[T]:
    """Iterate under a progress bar. A log file gets the bar once, when it is full."""
    from rich import progress
    from rich.console import Console

    yield from progress.track(items, description, total, console=Console(stderr=True))
