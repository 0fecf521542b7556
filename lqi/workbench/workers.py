"""Running a job apart from the server, so that it can be stopped and holds up no page."""

import asyncio
import logging
import multiprocessing
import time
from collections.abc import Awaitable, Callable
from multiprocessing.connection import Connection
from typing import Any

from lqi.assessment import KINDS
from lqi.common.errors import LqiError

MOST_AT_ONCE = 4
POLL_SECONDS = 0.02
Warnings = list[str]


class _Collecting(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.found: Warnings = []

    def emit(self, record: logging.LogRecord) -> None:
        self.found.append(record.getMessage())


def _work(pipe: Connection, job: Callable[..., Any], *arguments: Any) -> None:
    logging.getLogger("lqi").addHandler(warnings := _Collecting())
    try:
        pipe.send((job(*arguments), warnings.found))
    except LqiError as error:
        pipe.send((error, []))


class Workers:
    def __init__(self, seconds: float) -> None:
        self._seconds, self._room = seconds, asyncio.Semaphore(MOST_AT_ONCE)
        forks = "forkserver" in multiprocessing.get_all_start_methods()
        self._context: Any = multiprocessing.get_context("forkserver" if forks else "spawn")
        if forks:
            # Every job then starts with the slow imports done.
            kinds = [f"lqi.assessment.kinds.{kind.replace('-', '_')}" for kind in KINDS]
            self._context.set_forkserver_preload(["lqi.workbench.jobs", *kinds])

    async def run(
        self, abandoned: Callable[[], Awaitable[bool]], job: Callable[..., Any], *arguments: Any
    ) -> tuple[Any, Warnings]:
        async with self._room:
            ours, theirs = self._context.Pipe(duplex=False)
            process = self._context.Process(
                target=_work, args=(theirs, job, *arguments), daemon=True
            )
            await asyncio.to_thread(process.start)
            theirs.close()
            try:
                end = time.monotonic() + self._seconds
                while not ours.poll():
                    if await abandoned():
                        raise LqiError("The page no longer waits for this.")
                    if time.monotonic() > end:
                        raise LqiError(
                            f"This took over {self._seconds:g} seconds, and was stopped. Save the "
                            "case and run lqi assess on it, or raise --seconds."
                        )
                    await asyncio.sleep(POLL_SECONDS)
                result, warnings = await asyncio.to_thread(ours.recv)
            except EOFError:
                raise LqiError("The work broke off. The terminal of lqi serve says why.") from None
            finally:
                process.kill()
                ours.close()
        if isinstance(result, LqiError):
            raise result
        return result, warnings
