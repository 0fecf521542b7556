"""Where a flow's parallel tasks run: on this machine, or on Dask."""

import os
from importlib.util import find_spec
from typing import Any

from prefect.task_runners import ProcessPoolTaskRunner, ThreadPoolTaskRunner

from lqi.common.errors import LqiError
from lqi.common.settings import Runner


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

    if runner.address:
        return DaskTaskRunner(address=runner.address)
    local = {"n_workers": workers, "threads_per_worker": 1, "host": "127.0.0.1"}
    return DaskTaskRunner(cluster_kwargs=local | {"dashboard_address": "127.0.0.1:0"})
