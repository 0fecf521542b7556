"""The first-order reliability method, for design points and sensitivities. No verdict rests on it.

A. M. Hasofer and N. C. Lind, Journal of the Engineering Mechanics Division 100 (1974).
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

from lqi.transforms.grid import Floats
from lqi.transforms.reliability.formulas import FormulaError
from lqi.transforms.reliability.life import Life

STARTS, STEP = 8, 1e-5
# Points this near each other are one, and those this much further out than the first are dropped.
SAME, FURTHEST = 0.2, 1.5
REACH = np.arange(0.25, 8, 0.25)


class DesignPoint(NamedTuple):
    """`sensitivities` are positive for a resistance, and their squares add up to 1."""

    beta: float
    scores: Floats
    values: dict[str, float]
    sensitivities: dict[str, float]


def _slopes(margin: Callable[[Floats], Floats], u: Floats) -> Floats:
    steps = STEP * np.eye(len(u))
    return (margin(u + steps) - margin(u - steps)) / (2 * STEP)


def _nearest(margin: Callable[[Floats], Floats], start: Floats) -> Floats | None:
    # A search may stray to where the formula has no value, and no draw ever comes.
    with suppress(FormulaError), np.errstate(all="ignore"):
        scale = np.linalg.norm(_slopes(margin, start)) or 1
        on_limit = {
            "type": "eq",
            "fun": lambda u: margin(u[None]) / scale,
            "jac": lambda u: _slopes(margin, u) / scale,
        }
        found = minimize(
            lambda u: (u @ u / 2, u),
            start,
            jac=True,
            method="SLSQP",
            bounds=[(-12, 12)] * len(start),
            constraints=on_limit,
            options={"ftol": 1e-9, "maxiter": 60},
        )
        if found.success and _slopes(margin, found.x).any():
            return found.x
    return None


def design_points(life: Life, year: int, random: np.random.Generator) -> list[DesignPoint]:
    """Of one year by itself, without what is known. The likeliest comes first.

    Args:
        life: the limit state with its variables.
        year: counted from 0.
        random: the source of the starts.

    Returns:
        Each point's index β = ±‖u‖, its standard normal scores u, the variables' values in their
        own units, and the sensitivities α.
    """
    space = life.space

    def margin(points: Floats) -> Floats:
        return life.margins(space.values(points), len(points), range(year, year + 1))[:, 0]

    directions = random.standard_normal((STARTS // 2, space.size))
    directions *= 3 / np.linalg.norm(directions, axis=1, keepdims=True)
    ends = (_nearest(margin, start) for start in (directions[0] / 100, *directions, *-directions))
    root = block_diag(*(group.root for group in space.groups.values() if group.names))
    found: list[DesignPoint] = []
    for u in sorted((end for end in ends if end is not None), key=lambda u: u @ u):
        distance, slopes = float(np.linalg.norm(u)), _slopes(margin, u)
        if found and distance > abs(found[0].beta) + FURTHEST:
            break
        if all(np.linalg.norm(u - other.scores) > SAME for other in found):
            # By each variable's own score, so that their order does not matter if they correlate.
            own = np.linalg.solve(root.T, slopes)
            values = space.values(u[None])
            found.append(
                DesignPoint(
                    distance if slopes @ u < 0 else -distance,
                    u,
                    {name: values[name].item() for name in space.names},
                    dict(zip(space.names, (own / np.linalg.norm(own)).tolist(), strict=True)),
                )
            )
    return found


def lone_failures(life: Life, year: int) -> Floats:
    """The nearest points at which one variable fails it alone, as in a long series system."""
    axes = np.vstack([np.eye(life.space.size), -np.eye(life.space.size)])
    points = axes[:, None] * REACH[:, None]
    flat = points.reshape(-1, life.space.size)
    try:
        margins = life.margins(life.space.values(flat), len(flat), range(year, year + 1))
    except FormulaError:
        return flat[:0]
    failing = margins.reshape(len(axes), -1) < 0
    return points[np.arange(len(axes)), failing.argmax(axis=1)][failing.any(axis=1)]
