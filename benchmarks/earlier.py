"""Whole commands beside those of an earlier checkout, in which `make report` has been run."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import Result, seconds

from lqi.cli.shared.output import print_table

# Each command, how often it takes turns, and its target.
COMMANDS = {"site": (3, 0.5), "report --all": (1, 0.7)}


def compared(programs: list[Path], files: list[Path], folder: Path) -> list[Result]:
    def took(program: Path, *arguments: object) -> float:
        home = {"LQI_HOME": str(folder / f"home-{programs.index(program)}")}
        line, environment = list(map(str, (program, *arguments))), os.environ | home
        options = {"env": environment, "cwd": folder, "capture_output": True}
        return seconds(lambda: subprocess.run(line, check=True, **options), 1)

    for program in programs:
        took(program, "refresh", *[f"--from={path}" for path in files] or ["--sample"])
    results = []
    for command, (turns, target) in COMMANDS.items():
        runs = [
            [took(own, *command.split(), "--out", tempfile.mkdtemp(dir=folder)) for own in programs]
            for _ in range(turns)
        ]
        results.append(Result(f"lqi {command}", *np.median(runs, axis=0), target))
    return results


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("files", type=Path, nargs="*", help="to load; default: the sample")
    args = parser.parse_args()
    both = [Path(sys.executable).with_name("lqi"), args.checkout.absolute() / ".venv/bin/lqi"]
    with tempfile.TemporaryDirectory() as scratch:
        found = compared(both, [path.absolute() for path in args.files], Path(scratch))
    print_table(["work", "now", "then", "ratio", "target", "met"], map(Result.cells, found))
