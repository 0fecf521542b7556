"""Choosing among alternatives that exclude each other, at one site or at many."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array

from lqi.common.rounding import meets
from lqi.transforms.grid import Floats

# Among more options than these, the search ends within GAP of the best.
SEARCHED_WHOLLY, GAP = 24, 1e-4
# A limit on the steps gives every machine the same answer, which one on the time would not.
MOST_NODES, MOST_SECONDS = 1000, 20


def dominates(one: tuple[float, float], other: tuple[float, float]) -> bool:
    """Each is a gain and its cost: the one gains no less, costs no more, and is not the same."""
    return one[0] >= other[0] and one[1] <= other[1] and one != other


def increments(costs: Sequence[float], gains: Sequence[float]) -> list[float | None]:
    """What each alternative's further gain costs, over the next one down that can be best.

    Doing nothing is among them. None marks an alternative that is best at no price of the gain,
    and one that is best from a price of zero on has a cost of zero or less.

    Args:
        costs: of each alternative, in any money.
        gains: of each, such as lives saved.

    Returns:
        Money for each unit of gain, in the order of the alternatives.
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


class Selection(NamedTuple):
    """No set has a net benefit that is higher by more than the share `gap`."""

    indices: list[int]
    gap: float = 0


def _within_caps(loads: Floats, taken: Any, caps: Floats) -> bool:
    return all(map(meets, loads[:, taken].sum(axis=1), caps))


def best_set(sites: Sequence[Sequence[float]], loads: Floats, caps: Floats) -> Selection | None:
    """One option at each site, for the largest sum of net benefits, by HiGHS' branch and bound.

    Args:
        sites: the net benefit of each site's options, in any money.
        loads: a row for each limited thing, such as a budget, with what every option takes of it.
        caps: the most that there is of each, in the unit of its row.

    Returns:
        The option of each site and the relative gap to the best bound, or None if no set is found
        to fit. Where no cap binds, the first of equals is taken.
    """
    if not all(sites):
        return None
    sizes = [len(site) for site in sites]
    starts, free = np.cumsum([0, *sizes[:-1]]), [site.index(max(site)) for site in sites]
    if _within_caps(loads, starts + free, caps):
        return Selection(free)
    benefits, owner = np.concatenate(sites), np.repeat(np.arange(len(sites)), sizes)
    one_each = csr_array((np.ones(len(owner)), (owner, np.arange(len(owner)))))
    # The solver's tolerances are absolute, so all sums are brought to a size that dwarfs them.
    scales = 1e6 / np.maximum(np.abs(loads).max(axis=1), 1e-300)
    found = milp(
        -benefits * 1e6 / (np.abs(benefits).max() or 1),
        integrality=1,
        bounds=(0, 1),
        constraints=[
            LinearConstraint(one_each, 1, 1),
            LinearConstraint(loads * scales[:, None], ub=caps * scales),
        ],
        options={
            "mip_rel_gap": GAP * (len(owner) > SEARCHED_WHOLLY),
            "node_limit": MOST_NODES,
            "time_limit": MOST_SECONDS,
        },
    )
    if found.x is None:
        return None
    indices = [int(own.argmax()) for own in np.split(found.x, starts[1:])]
    return Selection(indices, float(min(found.mip_gap, 1)))
