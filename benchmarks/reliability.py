"""Failure probabilities: their accuracy over many seeds, and their speed beside OpenTURNS."""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from timing import Result, seconds

import lqi
from lqi.cli.shared.output import print_table

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests" / "support"))
from limit_states import ONE_YEAR, PROBLEMS  # noqa: E402

PEER_DRAWS = 100_000
FIFTY_YEARS = """kind = "reliability"
limit_state = "R - S"
reference_period = "{years} years"
variables.R = {{ lognormal = [250, 50] }}
variables.S = {{ gumbel = [100, 15], renewed = "1 year" }}
"""


def accuracy(name: str, seeds: int) -> list[object]:
    truth, keys = PROBLEMS[name]
    runs = [lqi.assess(keys | {"seed": seed}).results for seed in range(seeds)]
    worst = max(abs(run["failure_probability"] / truth - 1) for run in runs)
    held = sum(run["interval"][0] <= truth <= run["interval"][1] for run in runs)
    return [name, f"{worst:.1%}", held, sum(run["undecided"] for run in runs)]


def _peer(keys: dict[str, Any]) -> tuple[float, float]:
    """The seconds that OpenTURNS' subset simulation takes, and the error that it claims."""
    import openturns as ot

    families = {
        "normal": ot.Normal,
        "lognormal": lambda *sizes: ot.LogNormalMuSigma(*sizes).getDistribution(),
        "gumbel": lambda *sizes: ot.GumbelMuSigma(*sizes).getDistribution(),
    }
    variables = keys["variables"]
    marginals = [families[f](*sizes) for v in variables.values() for f, sizes in v.items()]
    function = ot.SymbolicFunction(list(variables), [keys["limit_state"]])
    margin = ot.CompositeRandomVector(function, ot.RandomVector(ot.JointDistribution(marginals)))
    algorithm = ot.SubsetSampling(ot.ThresholdEvent(margin, ot.Less(), 0))
    algorithm.setBlockSize(1000)
    algorithm.setMaximumOuterSampling(PEER_DRAWS // 1000)
    return seconds(algorithm.run, 1), algorithm.getResult().getCoefficientOfVariation()


def speed(name: str) -> Result:
    """The peer's time is scaled to our error, by the square of the ratio."""
    keys, start = ONE_YEAR[name][1], time.perf_counter()
    results = lqi.assess(keys).results
    ours = time.perf_counter() - start
    error = np.ptp(results["interval"]) / (2 * 1.96 * results["failure_probability"])
    took, claimed = _peer(keys)
    return Result(f"{name} / OpenTURNS", ours, took * (claimed / error) ** 2, 1)


def command(label: str, text: str, target: float) -> Result:
    def run(*arguments: object) -> float:
        line = [sys.executable, *map(str, arguments)]
        return seconds(lambda: subprocess.run(line, check=True, capture_output=True), 3)

    with tempfile.TemporaryDirectory() as folder:
        (case := Path(folder) / "case.toml").write_text(text, "utf-8")
        ours = run("-m", "lqi", "assess", case)
    return Result(f"{label} / import scipy.stats", ours, run("-c", "import scipy.stats"), target)


def commands() -> list[Result]:
    bridge = (ROOT / "examples" / "corroding-bridge.toml").read_text("utf-8")
    plain = re.sub(r"survived = .*|\[\[inspections]][^[]*", "", bridge)
    return [
        command("one year", FIFTY_YEARS.format(years=1), 3),
        command("50 years", FIFTY_YEARS.format(years=50), 3),
        command("five options", plain, 10),
        command("the same with 30 years survived and an inspection", bridge, 10),
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, help="measure the accuracy instead, with so many")
    if seeds := parser.parse_args().seeds:
        header = ["problem", "largest error", "intervals that hold", "undecided"]
        print_table(header, (accuracy(name, seeds) for name in PROBLEMS))
    else:
        # The first answer also loads the code.
        lqi.assess(ONE_YEAR["R-S"][1])
        results = [*commands(), *map(speed, ONE_YEAR)]
        print_table(
            ["work", "ours", "yardstick", "ratio", "target", "met"], map(Result.cells, results)
        )
