"""Limit states whose failure probabilities are known, by closed forms or by quadrature.

RP8, RP22 and RP28 are from TNO's reliability challenge, and the four branches from P. H. Waarts.
"""

import numpy as np
from scipy.special import ndtr


def standard(count):
    return {f"x{i}": {"normal": [0, 1]} for i in range(1, count + 1)}


def problem(chance, limit_state, variables, **keys):
    return chance, {
        "kind": "reliability",
        "limit_state": limit_state,
        "variables": variables,
    } | keys


def _slanted_planes():
    rows = np.linalg.qr(np.random.default_rng(1).normal(size=(10, 10)))[0]
    planes = (" + ".join(f"{c:.6f}*x{i}" for i, c in enumerate(row, 1)) for row in rows)
    return f"4.5 - max({', '.join(f'abs({plane})' for plane in planes)})"


TEN_LOADS = {f"S{i}": {"gumbel": [1, 0.6]} for i in range(10)}
YEARLY = {"R": {"lognormal": [250, 50]}, "S": {"gumbel": [100, 15], "renewed": "1 year"}}
ONE_YEAR = {
    "R-S": problem(7.86496e-2, "R - S", {"R": {"normal": [4, 1]}, "S": {"normal": [2, 1]}}),
    "RP8": problem(
        7.89794e-4,
        "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6",
        {name: {"lognormal": [120, 12]} for name in standard(4)}
        | {"x5": {"lognormal": [50, 10]}, "x6": {"lognormal": [40, 8]}},
    ),
    "RP22": problem(4.20731e-3, "2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)^2", standard(2)),
    "RP28": problem(
        1.45329e-7,
        "x1*x2 - 146.14",
        {"x1": {"normal": [78064, 11710]}, "x2": {"normal": [0.0104, 0.00156]}},
    ),
    "four-branch": problem(
        2.22280e-3,
        "min(3 + 0.1*(x1 - x2)^2 - abs(x1 + x2)/sqrt(2), 7/sqrt(2) - abs(x1 - x2))",
        standard(2),
    ),
    "steel-beam": problem(
        6.64919e-7,
        "theta*0.804*fy - MG - MQ",
        {"theta": {"lognormal": [1, 0.05]}, "fy": {"lognormal": [400, 28]}}
        | {"MG": {"normal": [60, 6]}, "MQ": {"gumbel": [50, 17.5]}},
    ),
    "ten-loads": problem(
        1.83483e-7, f"R - ({' + '.join(TEN_LOADS)})", {"R": {"lognormal": [24, 1.2]}} | TEN_LOADS
    ),
    "twenty-planes": problem(1 - (1 - 2 * ndtr(-4.5)) ** 10, _slanted_planes(), standard(10)),
    "sum-of-fifty": problem(
        ndtr(-4.5), f"4.5*sqrt(50) - ({' + '.join(standard(50))})", standard(50)
    ),
    "fifty-in-series": problem(
        1 - ndtr(4.5) ** 50, f"4.5 - max({', '.join(standard(50))})", standard(50)
    ),
}
PROBLEMS = ONE_YEAR | {
    "proof-load": problem(6.03773e-5, "R - S", YEARLY, proof="R > 170"),
    "fifty-years": problem(1.02508e-2, "R - S", YEARLY, reference_period="50 years"),
    "survival": problem(2.06725e-4, "R - S", YEARLY, survived="20 years"),
}
