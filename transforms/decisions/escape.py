"""Warning and escape (Lentz 5.3 and 5.5), in seconds and metres."""

from collections.abc import Sequence

import numpy as np

from lqi.transforms.decisions import checks
from lqi.transforms.decisions.uncertain import Spread, Uncertain, from_draws, sample
from lqi.transforms.grid import Floats

# The length of each leg, and the speed along it.
Route = Sequence[tuple[Uncertain, Uncertain]]

FREE_FLOW_DENSITY = 0.55
AREA_PER_PERSON = 0.266


def crowd_factor(persons_per_m2: float) -> float:
    """The share of the base speed that a crowd keeps, 1 − a·density (Lentz 5.11).

    Args:
        persons_per_m2: the density. Up to FREE_FLOW_DENSITY, the share is 0.85.

    Returns:
        A fraction.
    """
    return 0.85 if persons_per_m2 <= FREE_FLOW_DENSITY else 1 - AREA_PER_PERSON * persons_per_m2


def flood_warning_time(
    distance: Uncertain, wave_speed: Uncertain, issued_after: Uncertain = 0
) -> Uncertain:
    """The time from a warning to the wave, distance / speed − delay (Lentz 5.7 and 5.8).

    Args:
        distance: from the dam, in m.
        wave_speed: in m/s.
        issued_after: the delay from the failure to the warning, in s.

    Returns:
        Seconds, and never less than zero.
    """
    length, speed, delay = sample(distance, wave_speed, issued_after)
    checks.positive(wave_speed=speed)
    return from_draws(np.maximum(length / speed - delay, 0))


def escape_times(reaction: Uncertain, route: Route, *others: Uncertain) -> list[Floats]:
    """Draws of the time needed to escape, reaction + Σ length / speed (Lentz 5.9).

    Args:
        reaction: in s.
        route: the length in m and the speed in m/s of each leg.
        others: further quantities to draw, independently.

    Returns:
        The draws of the time in s, and then those of each of the others.
    """
    needed, *draws = sample(reaction, *others, *(part for leg in route for part in leg))
    checks.not_negative(reaction=needed)
    legs = draws[len(others) :]
    for length, speed in zip(legs[::2], legs[1::2], strict=True):
        checks.not_negative(length=length)
        checks.positive(speed=speed)
        needed = needed + length / speed
    return [needed, *draws[: len(others)]]


def escape_probability(
    warning_time: Uncertain,
    reaction: Uncertain,
    route: Route = (),
    *,
    issued: float = 1,
    perceived: float = 1,
    heeded: float = 1,
) -> float:
    """The chance of escaping after one kind of warning (Lentz 5.3–5.5).

    It is issued · perceived · heeded · P(warning_time > reaction + Σ length / speed). Times,
    lengths and speeds are numbers or SciPy distributions.

    Args:
        warning_time: in seconds.
        reaction: in seconds.
        route: legs of length in m and speed in m/s.
        issued: the chance that the warning is given.
        perceived: the chance that it is noticed.
        heeded: the chance that it is acted on.
    """
    checks.probabilities(issued=issued, perceived=perceived, heeded=heeded)
    needed, available = escape_times(reaction, route, warning_time)
    return issued * perceived * heeded * float(np.mean(available > needed))


def left_behind(
    warning_time: Uncertain, reaction: Uncertain, route: Route, issued: float, acting: float
) -> Spread:
    """The share that a warning does not save, 1 − issued · acting · P(in time) (Lentz 5.3).

    Whether it is issued, and how early, holds for everyone at once.

    Args:
        warning_time: in s.
        reaction: in s.
        route: the length in m and the speed in m/s of each leg.
        issued: the probability that there is a warning.
        acting: the share that perceives and heeds it.

    Returns:
        The distribution of that fraction from one event to the next.
    """
    needed, available = escape_times(reaction, route, warning_time)
    in_time = np.searchsorted(np.sort(needed), available) / needed.size
    weights = np.append(np.full(needed.size, issued / needed.size), 1 - issued)
    mean = 1 - issued * acting * float(np.mean(available > needed))
    return Spread.of(np.append(1 - acting * in_time, 1), weights).with_mean(mean)


def stepwise_lethality(
    escape: Sequence[float], struck: Sequence[float], death: Sequence[float] | float = 1
) -> float:
    """The chance of dying in a slow event, from the chances in each of its steps (5.33).

    Who neither keeps ahead nor withstands is struck, and then dies or is carried to safety. All
    others face the next step; 5.32 lets only those go on who kept ahead.

    Args:
        escape: for each step, the chance of keeping ahead.
        struck: for each step, the chance of being struck otherwise.
        death: the chance that being struck kills; one for all steps, or one for each.
    """
    ahead, hit, fatal = np.broadcast_arrays(escape, struck, death)
    checks.probabilities(escape=ahead, struck=hit, death=fatal)
    caught = (1 - ahead) * hit
    remaining = np.cumprod(np.append(1, 1 - caught))[:-1]
    return float(remaining @ (caught * fatal))
