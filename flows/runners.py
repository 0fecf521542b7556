"""What the flows share: how a task is made, where tasks run, and how a run is summed up."""

import logging
import multiprocessing
import os
import re
import threading
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

from prefect import task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import ProcessPoolTaskRunner, ThreadPoolTaskRunner

from lqi.common.errors import LqiError
from lqi.common.garbage import collect_seldom
from lqi.common.settings import Runner

step = partial(task, cache_policy=NO_CACHE, persist_result=False)


def worker_count(runner: Runner) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return runner.workers or cores or 1


def task_runner(runner: Runner, processes: bool) -> Any:
    """NumPy and DuckDB run in parallel on threads; matplotlib and WeasyPrint need `processes`."""
    workers = worker_count(runner)
    if runner.kind == "local":
        pool = ProcessPoolTaskRunner if processes and workers > 1 else ThreadPoolTaskRunner
        return pool(max_workers=workers)
    if not find_spec("prefect_dask"):
        raise LqiError(
            'runner.kind = "dask" needs the extra: pip install ".[dask]" in the checkout.'
        )
    from prefect_dask import DaskTaskRunner

    logging.getLogger("distributed").setLevel(logging.WARNING)
    if runner.address:
        return DaskTaskRunner(address=runner.address)
    local = {"n_workers": workers, "threads_per_worker": 1, "host": "127.0.0.1"}
    return DaskTaskRunner(cluster_kwargs=local | {"dashboard_address": "127.0.0.1:0"})


@cache
def prepare_worker() -> None:
    """A pool's worker would otherwise outlive a command that was killed."""
    if parent := multiprocessing.parent_process():
        collect_seldom()

        def watch() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


def leave_artifact(key: str, text: str) -> None:
    """File names and publishers' messages stay text in Prefect's Markdown."""
    create_markdown_artifact(re.sub(r"([\\`*_<>\[\]])", r"\\\1", text), key=key)
