"""Measure each job beside its yardstick, in one run. docs/benchmarks.md explains the rows."""

import argparse
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import repeat
from pathlib import Path

import duckdb
import generated_files
import numpy as np
import plain_quadrature
from commands import Commands
from timing import Result, seconds

import lqi
from lqi.cli.shared.output import print_table
from lqi.common.home import Home
from lqi.common.methods import NAMED_METHODS
from lqi.common.progress import say
from lqi.common.settings import Settings
from lqi.flows import server
from lqi.flows.runners import worker_count
from lqi.pipeline.derive import derive_part
from lqi.pipeline.gather import gather
from lqi.pipeline.load import load
from lqi.pipeline.prepare import prepare
from lqi.pipeline.request import Request
from lqi.sql import staging
from lqi.sql.arrays import read_inputs
from lqi.sql.warehouse import Warehouse
from lqi.transforms.indicators import derive, derive_each
from lqi.transforms.inputs import Inputs

TIMED_REFRESH = """
import json, resource, sys, time
import lqi, lqi.flows.refresh
seconds = []
for _ in range(2):
    start = time.perf_counter()
    lqi.refresh(sys.argv[3:], sample=sys.argv[2] == 'True', home=sys.argv[1])
    seconds.append(time.perf_counter() - start)
peak = [line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")]
print(json.dumps([*seconds, int(peak[0]) * 1024 / 1e9]))
"""


class Bench:
    def __init__(self, world: Path | None, folder: Path) -> None:
        self.folder, self.home = folder, Home(folder / "full")
        self.environment = os.environ | {"LQI_HOME": str(self.home.root)}
        self.sample = world is None
        lqi.refresh(home=folder / "rates", sample=True)
        self.rows = generated_files.yearly_rows(Home(folder / "rates"))
        (folder / "un").mkdir(exist_ok=True)
        generated_files.write_un_files(self.rows, folder / "un")
        self.life_tables = folder / "un" / generated_files.LIFE_TABLES
        self.files = [
            folder / "un",
            *(world / name for name in ("oecd", "worldbank", "pwt", "maddison") if world),
        ]
        self.first, self.unchanged, self.memory = self._refresh(self.home.root, self.files)

    def _run(self, *command: object, **options: object) -> bytes:
        return subprocess.check_output(list(map(str, command)), env=self.environment, **options)

    def _refresh(self, home: Path, files: list[Path]) -> list[float]:
        return json.loads(self._run(sys.executable, "-c", TIMED_REFRESH, home, self.sample, *files))

    def _load(self, files: list[Path], sample: bool = False) -> Callable[[], Path]:
        request = Request(folder=self.folder / "steps", paths=files, sample=sample)
        manifest, built = (
            gather(request, Settings(), []).manifest,
            self.folder / "steps" / "built.duckdb",
        )

        def once() -> Path:
            built.unlink(missing_ok=True)
            shutil.rmtree(request.home.cache, ignore_errors=True)
            load(request, built, manifest, Settings())
            return built

        return once

    def _read_csv(self, on_disk: bool) -> None:
        database = self.folder / "bare.duckdb"
        database.unlink(missing_ok=True)
        with duckdb.connect(database if on_disk else ":memory:") as connection:
            # Its sniffer sees no quoted name in the first rows, and would fail later on.
            sql = "CREATE TABLE t AS FROM read_csv(?, quote = '\"')"
            connection.execute(sql, [str(self.life_tables)])

    @cached_property
    def read_csv(self) -> float:
        return seconds(lambda: self._read_csv(on_disk=False))

    def load(self) -> Iterator[Result]:
        ours = seconds(self._load([self.life_tables]))
        yield Result(
            "load / read_csv to disk", ours, seconds(lambda: self._read_csv(on_disk=True)), 1.5
        )
        yield Result("load / read_csv in memory", ours, self.read_csv, 1.5)

    def derive(self) -> Iterator[Result]:
        built = self._load(self.files, self.sample)()
        parts = prepare(Request(folder=self.home.root), built, None, Settings())

        with staging.opened(built, read_only=True) as stage:
            where = "country BETWEEN ? AND ?"
            arrays = [
                Inputs(**read_inputs(stage.connection, where, part.span)[1]) for part in parts
            ]
        with ThreadPoolExecutor(worker_count(Settings().runner)) as pool:
            in_memory = seconds(lambda: list(pool.map(derive_each, arrays, repeat(NAMED_METHODS))))
            whole_step = seconds(
                lambda: list(pool.map(derive_part, repeat(built), parts, repeat(Settings())))
            )
        yield Result(
            "derive / plain quadrature", in_memory, self._plain_quadrature(), 100, faster=True
        )
        yield Result("derive step / read_csv", whole_step, self.read_csv, 2)

    def _plain_quadrature(self) -> float:
        """Its time for all rows, on the coarsest grid that is as accurate as ours."""
        with Warehouse(self.home) as warehouse:
            where = "year = 2015 AND country IN ('USA', 'JPN', 'NGA', 'IND', 'BRA', 'DEU')"
            inputs = Inputs(**read_inputs(warehouse.connection, where)[1])
        methods = [m.model_copy(update={"ages": "stable"}) for m in NAMED_METHODS.values()]
        cases = [(derive(inputs, m), m, row) for m in methods for row in range(len(inputs.hazard))]

        def plain(steps: int) -> np.ndarray:
            return np.array([plain_quadrature.one_row(inputs, *case, steps) for case in cases])

        # The trapezoid rule's error falls with the square of the step.
        exact = (4 * plain(12) - plain(6)) / 3
        ours = [
            [d.values[name][row] for name in ("e_bar_d", "c_delta", "j_pi")] for d, _, row in cases
        ]
        error = np.abs(ours / exact - 1).max()
        steps = next(n for n in range(1, 13) if np.abs(plain(n) / exact - 1).max() <= error)
        say(f"Our relative error is {error:.1e}; the trapezoid rule needs {steps} steps a year.")
        rows = generated_files.COUNTRIES * generated_files.YEARS.size * len(methods)
        return seconds(lambda: plain(steps)) / len(cases) * rows

    def all_reports(self) -> Iterator[Result]:
        def on(cores: int) -> float:
            chosen = sorted(os.sched_getaffinity(0))[:cores]
            command = (
                sys.executable,
                "-m",
                "lqi",
                "report",
                "--all",
                "--out",
                self.folder / f"all-{cores}",
            )
            return seconds(
                lambda: self._run(*command, preexec_fn=lambda: os.sched_setaffinity(0, chosen)), 1
            )

        yield Result("all reports, two cores / one", on(2), on(1), 1.7, faster=True)

    def show(self) -> Iterator[Result]:
        ours = seconds(lambda: self._run(Path(sys.executable).with_name("lqi"), "show", "USA"), 15)
        bare = seconds(lambda: self._run(sys.executable, "-c", "import duckdb"), 15)
        yield Result("lqi show / import duckdb", ours, bare, 3)

    def refresh(self) -> Iterator[Result]:
        yield Result("unchanged refresh / first", self.unchanged, self.first, 0.1)
        yield Result("refresh memory, GB / 2", self.memory, 2, 1)

    def regions(self) -> Iterator[Result]:
        home, files = Home(self.folder / "tenfold"), self.folder / "regions"
        home.root.mkdir(exist_ok=True)
        files.mkdir(exist_ok=True)
        home.settings.write_text(generated_files.write_regions(self.rows, files, copies=9))
        first, _, memory = self._refresh(home.root, [*self.files, files])
        yield Result("tenfold refresh / first", first, self.first, 12)
        yield Result("tenfold memory, GB / 4", memory, 4, 1)


def main() -> None:
    whole = ["refreshes", "pdf", "scenarios"]
    jobs = [*whole, "load", "derive", "all_reports", "show", "refresh", "regions"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=jobs, default=jobs)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave what is made")
    args = parser.parse_args()
    data = Path(os.environ.get("LQI_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    world = (data / "world").absolute() if (data / "world").is_dir() else None
    with tempfile.TemporaryDirectory() as scratch:
        folder = (args.keep or Path(scratch)).absolute()
        folder.mkdir(exist_ok=True)
        commands = Commands(world, folder / "commands")
        results = [r for job in args.only if job in whole for r in getattr(commands, job)()]
        if parts := [job for job in args.only if job not in whole]:
            with server.connected(Home(folder / "server")):
                bench = Bench(world, folder)
                results += [result for job in parts for result in getattr(bench, job)()]
    cores = len(os.sched_getaffinity(0))
    source = "the publishers' files" if world else "the sample"
    print(f"Commands on {source}, parts on GENERATED tables. {cores} cores, {platform.machine()}.")
    print_table(["work", "ours", "yardstick", "ratio", "target", "met"], map(Result.cells, results))


if __name__ == "__main__":
    main()
