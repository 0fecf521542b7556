"""Choosing among alternatives that exclude each other, at one site or at many."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import LinearConstraint, milp

from lqi.common.rounding import meets


def dominates(one: tuple[float, float], other: tuple[float, float]) -> bool:
    """Each is a gain and its cost: the one gains no less, costs no more, and is not the same."""
    return one[0] >= other[0] and one[1] <= other[1] and one != other


def increments(costs: Sequence[float], gains: Sequence[float]) -> list[float | None]:
    """What each alternative's further gain costs, over the next one down that can be best.

    Doing nothing is among them. None marks an alternative that is best at no price of the gain,
    and one that is best from a price of zero on has a cost of zero or less.
    """
    points = sorted([(0.0, 0.0, -1), *zip(gains, costs, range(len(costs)), strict=True)])
    found: list[float | None] = [None] * len(costs)
    gain, cost, _ = points[0]
    while better := [point for point in points if point[0] > gain]:
        price, _, (gain, cost, index) = min(
            ((point[1] - cost) / (point[0] - gain), -point[0], point) for point in better
        )
        if index >= 0:
            found[index] = price
    for index, own in enumerate(zip(gains, costs, strict=True)):
        if any(dominates(point[:2], own) for point in points):
            found[index] = None
    return found


def best_set(
    sites: Sequence[Sequence[tuple[float, float]]], budget: float | None
) -> list[int] | None:
    """One of each site's (net benefit, outlay), for the largest benefit that the budget allows.

    None if no set fits. Where the budget does not bind, the first of equals is taken.
    """
    if not all(sites):
        return None
    free = [int(np.argmax([benefit for benefit, _ in site])) for site in sites]
    if budget is None or meets(
        sum(site[i][1] for site, i in zip(sites, free, strict=True)), budget
    ):
        return free
    benefits, outlays = np.concatenate(sites).T
    owner = np.repeat(np.arange(len(sites)), [len(site) for site in sites])
    # The solver's tolerances are absolute, so both sums are brought to a size that dwarfs them.
    per_outlay = 1e6 / (np.abs(outlays).max() or 1)
    found = milp(
        -benefits * 1e6 / (np.abs(benefits).max() or 1),
        integrality=1,
        bounds=(0, 1),
        constraints=[
            LinearConstraint(owner == np.arange(len(sites))[:, None], 1, 1),
            LinearConstraint(outlays * per_outlay, ub=budget * per_outlay),
        ],
        options={"mip_rel_gap": 0},
    )
    if not found.success:
        return None
    return [int(found.x[owner == site].argmax()) for site in range(len(sites))]
