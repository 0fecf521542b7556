"""Whole commands, as a user waits for them, each beside its floor."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from timing import Result, seconds

EMPTY_FLOW = "from prefect import flow\nflow(lambda: None, name='empty')()"
BIN = Path(sys.executable).parent
REPEATS = 3


class Commands:
    """Without the publishers' files in `world`, the sample takes their place."""

    def __init__(self, world: Path | None, folder: Path) -> None:
        self._folder, self._own = folder, folder / "own.csv"
        self._refresh = [BIN / "lqi", "refresh", "--from", self._own]
        self._refresh += ["--from", world] if world else ["--sample"]
        self._environment = {k: v for k, v in os.environ.items() if "PREFECT_API" not in k}
        self._environment |= {
            "LQI_HOME": str(folder / "home"),
            "PREFECT_HOME": str(folder / "empty"),
        }
        self._hours = 1600
        folder.mkdir()

    def _time(self, *command: object) -> float:
        options = {"env": self._environment, "cwd": self._folder, "capture_output": True}
        return seconds(lambda: subprocess.run(list(map(str, command)), check=True, **options), 1)

    def _change_a_line(self) -> None:
        self._hours += 1
        self._own.write_text(f"country,year,hours\nSWE,2015,{self._hours}\n")

    def refreshes(self) -> Iterator[Result]:
        """Each command and its floor take turns, so that a busy machine slows both."""
        runs = []
        for _ in range(REPEATS):
            for name in ("home", "empty"):
                shutil.rmtree(self._folder / name, ignore_errors=True)
            times = []
            for _ in ("new", "used"):
                self._change_a_line()
                times += [self._time(*self._refresh), self._time(sys.executable, "-c", EMPTY_FLOW)]
            runs.append([*times, self._time(*self._refresh)])
        first, new_floor, changed, used_floor, unchanged = np.median(runs, axis=0)
        yield Result("first refresh / empty flow, new home", first, new_floor, 2.6)
        yield Result("one line changed / empty flow, used home", changed, used_floor, 2.6)
        yield Result("nothing changed / empty flow, used home", unchanged, used_floor, 0.2)

    def _load(self) -> None:
        if not self._own.exists():
            self._change_a_line()
            self._time(*self._refresh)

    def pdf(self) -> Iterator[Result]:
        self._load()
        report = BIN / "lqi", "report", "DEU"
        self._time(*report, "--format", "html")
        [page] = self._folder.glob("DEU-*.html")
        bare = BIN / "weasyprint", page, "bare.pdf"
        ours, floor = np.median(
            [[self._time(*report), self._time(*bare)] for _ in range(7)], axis=0
        )
        yield Result("lqi report / weasyprint", ours, floor, 1.4)

    def scenarios(self) -> Iterator[Result]:
        self._load()
        scenario = BIN / "lqi", "scenario", "--discount-rate"
        imports = sys.executable, "-c", "import pandas, scipy.stats"
        rates = np.linspace(0.01, 0.06, 100)
        runs = [
            [self._time(*scenario, 0.02), self._time(*imports), self._time(*scenario, *rates)]
            for _ in range(7)
        ]
        one, floor, hundred = np.median(runs, axis=0)
        yield Result("one scenario / import pandas, scipy.stats", one, floor, 2)
        yield Result("a hundred scenarios / one", hundred, one, 20)
