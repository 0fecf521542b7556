"""A whole `lqi assess` of a table of measures, beside the import of scipy.stats."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import Result, seconds

from lqi.cli.shared.output import print_table

CASE = """kind = "safety-measure"
measures = "measures.csv"
budget = "{budget} EUR"
financing.interest_rate = 0.03
society.swtp = "5e6 EUR"
"""


def _run(*arguments: object) -> float:
    line = [sys.executable, *map(str, arguments)]
    return seconds(lambda: subprocess.run(line, check=True, capture_output=True), 3)


def command(count: int, alike: bool, target: float) -> Result:
    """Three measures at each site. `alike` ones all cost the same for each life."""
    random = np.random.default_rng(count)
    costs = np.exp(random.normal(11.5, 1, count)).round()
    lives = costs * (3e-8 if alike else np.exp(random.normal(-17.5, 1, count)))
    rows = (f"m{i},s{i // 3},{costs[i]},20,{lives[i]}\n" for i in range(count))
    with tempfile.TemporaryDirectory() as folder:
        heading = "name,site,cost (EUR),service_life (years),lives_saved (/year)\n"
        Path(folder, "measures.csv").write_text(heading + "".join(rows))
        (case := Path(folder, "case.toml")).write_text(CASE.format(budget=count * 25_000))
        ours = _run("-m", "lqi", "assess", case)
    label = f"{count} measures" + ", all at one cost per life" * alike
    return Result(label, ours, _run("-c", "import scipy.stats"), target)


if __name__ == "__main__":
    sizes = {36: 3, 200: 3, 2000: 10}
    results = [command(n, alike, target) for n, target in sizes.items() for alike in (False, True)]
    print_table(["work", "ours", "yardstick", "ratio", "target", "met"], map(Result.cells, results))
