"""The design that serves the owner best among those that the LQI admits (Rackwitz 5)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize

from lqi.common.errors import LqiError
from lqi.transforms.decisions import checks
from lqi.transforms.decisions.facility import Design, Facility
from lqi.transforms.decisions.loads import Model
from lqi.transforms.grid import Floats

Objective = Callable[[Floats], float]
# Searches run on the unit cube, and designs this close on it count as one.
SAME = 1e-4
SAMPLES_PER_PARAMETER = 150
STEP = 1e-5
SEARCHED_BETA = (0, 9)


class Optimum(NamedTuple):
    """`design` is the answer: `economic` if that is admissible, else the best admissible one.

    `limit` is the design of least societal cost. `at_bound` says that one of the three lies on a
    bound, so that the true one may lie beyond.
    """

    design: Design
    economic: Design
    limit: Design
    limit_binds: bool
    at_bound: bool


def _between(low: Floats, high: Floats, x: Floats) -> Floats:
    """The design at a point of the unit cube: in equal ratios, where the range allows."""
    ratio = np.divide(high, low, out=np.ones(low.shape), where=low > 0)
    return np.where(low > 0, low * ratio**x, low + x * (high - low))


def least(objective: Objective, low: Floats, high: Floats) -> Floats:
    """The design between two others at which the objective is least."""
    corner = np.zeros(len(low))
    return _between(low, high, _minimum(lambda x: objective(_between(low, high, x)), corner))


def least_within(objective: Objective, excess: Objective, low: Floats, high: Floats) -> Floats:
    """As `least`, among designs whose `excess` is at most zero, which that of `high` must be."""

    def onto_the_limit(x: Floats) -> Floats:
        def along(share: float) -> float:
            return excess(_between(low, high, x + share * (1 - x)))

        share = 0 if along(0) <= 0 else optimize.brentq(along, 0, 1) + 1e-9
        return x + min(share, 1) * (1 - x)

    def cost(x: Floats) -> float:
        return objective(_between(low, high, x))

    start = onto_the_limit(np.zeros(len(low)))
    level, scale = cost(start), np.abs(_slopes(cost, start)).max() or 1
    found = optimize.minimize(
        lambda x: (cost(x) - level) / scale,
        start,
        method="SLSQP",
        bounds=[(0, 1)] * len(low),
        constraints={"type": "ineq", "fun": lambda x: -excess(_between(low, high, x))},
        options={"ftol": 1e-10, "eps": STEP},
    )
    return _between(low, high, min(start, onto_the_limit(np.clip(found.x, 0, 1)), key=cost))


def _descend(objective: Objective, start: Floats, lowest: Floats) -> Floats:
    """The next minimum in the box between `lowest` and the top corner of the cube."""
    level = objective(start)
    found = optimize.minimize(
        lambda x: (objective(x) - level) / (abs(level) or 1),
        start,
        method="L-BFGS-B",
        jac="3-point",
        bounds=[(low, 1) for low in lowest],
        options={"ftol": 1e-16, "gtol": 1e-11},
    )
    return found.x if found.fun < 0 else start


def _minimum(objective: Objective, lowest: Floats) -> Floats:
    """A global search first: costs are flat or falling again where failure is all but certain."""
    rough = optimize.direct(
        lambda x: objective(lowest + x * (1 - lowest)),
        [(0, 1)] * len(lowest),
        maxfun=SAMPLES_PER_PARAMETER * len(lowest),
        locally_biased=False,
    )
    starts = (lowest + rough.x * (1 - lowest), lowest)
    return min((_descend(objective, start, lowest) for start in starts), key=objective)


def _slopes(objective: Objective, x: Floats) -> Floats:
    steps = STEP * np.eye(len(x))
    rises = [objective(np.minimum(x + h, 1)) - objective(np.maximum(x - h, 0)) for h in steps]
    return np.array(rises) / (np.minimum(x + STEP, 1) - np.maximum(x - STEP, 0))


def _best_admissible(owner: Objective, society: Objective, starts: list[Floats]) -> Floats:
    """Search under ∇S ≥ 0 (Rackwitz 5.1) from designs that are known to be admissible."""
    candidates = list(starts)
    for start in starts:
        owner_scale, society_scale = np.abs(_slopes(owner, start)).max(), society(start)
        found = optimize.minimize(
            lambda x, scale=owner_scale or 1: owner(x) / scale,
            start,
            method="SLSQP",
            jac="3-point",
            bounds=[(0, 1)] * len(start),
            constraints={
                "type": "ineq",
                # Nothing more can be asked of a parameter that is at its upper bound.
                "fun": lambda x, scale=society_scale: _slopes(society, x) * (1 - x) / scale,
            },
            options={"ftol": 1e-10, "eps": STEP},
        )
        candidates.append(_minimum(society, np.clip(found.x, 0, 1)))
    return min(candidates, key=owner)


def optimise(
    facility: Facility,
    bounds: Sequence[float] | Sequence[Sequence[float]],
    *,
    swtp: float,
    yearly_share: float | None = None,
) -> Optimum:
    """Maximise the facility's net value under the LQI limit.

    A design is admissible if no safer one saves lives for less than `swtp` each. The limit is the
    least yearly_share · cost + swtp · fatalities · failure rate (memorandum 44).

    Args:
        facility: its parameters must each make it safer as they grow.
        bounds: (lowest, highest) for one parameter, or a list of such pairs for several.
        swtp: in the facility's money, for one life saved.
        yearly_share: turns building cost into yearly cost. By default `facility.yearly_share` at
            the facility's own interest rate.

    Returns:
        The `design` to build, the `economic` optimum and the `limit`.
    """
    edges = np.asarray(bounds, dtype=float)
    if edges.ndim not in (1, 2) or edges.shape[-1] != 2 or not np.isfinite(edges).all():
        raise LqiError("bounds must be (lowest, highest), or a list of such pairs.")
    low, high = np.atleast_2d(edges).T
    if (low >= high).any():
        raise LqiError("bounds: each lowest value must be below its highest.")
    share = facility.yearly_share(facility.interest_rate) if yearly_share is None else yearly_share
    checks.positive(swtp=swtp, yearly_share=share)

    def design(x: Floats) -> Design:
        p = _between(low, high, x)
        return float(p[0]) if edges.ndim == 1 else p

    def owner(x: Floats) -> float:
        return -facility.value(design(x)).net

    def society(x: Floats) -> float:
        return facility.societal_cost(design(x), swtp, share)

    corner = np.zeros(len(low))
    economic, limit = _minimum(owner, corner), _minimum(society, corner)
    safer = _minimum(society, economic)
    binds = bool(np.abs(safer - economic).max() > SAME)
    best = _best_admissible(owner, society, [limit, safer]) if binds else economic
    at_bound = bool(np.abs(np.array([best, economic, limit]) - 0.5).max() > 0.5 - SAME)
    return Optimum(design(best), design(economic), design(limit), binds, at_bound)


def economic_beta(
    model: Model,
    costs: tuple[float, float, float],
    rates: tuple[float, float],
    between: Sequence[float] = SEARCHED_BETA,
) -> float:
    """The yearly index at which a structure that is always rebuilt costs its owner least.

    Args:
        model: the index against the design parameter p.
        costs: C0 and C1 of the building cost C0 + C1·p, and the further loss in a failure.
        rates: of interest and of obsolescence, per year.
        between: the indices to search (Sverdlovsk 19).
    """
    fixed, marginal, loss = costs
    facility = Facility(
        cost=lambda p: fixed + marginal * p,
        failure=model.failure_probability,
        loss=loss,
        interest_rate=rates[0],
        obsolescence_rate=rates[1],
    )
    low, high = np.maximum([[model.safety_factor(beta)] for beta in between], 0)
    return model.beta(float(least(lambda p: -facility.value(float(p[0])).net, low, high)[0]))
