"""The chance of dying in a collapse, a flood, a fire or a blast (Lentz 5.4, 5.5 and C.2)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from lqi.common.errors import LqiError
from lqi.transforms.decisions import checks
from lqi.transforms.decisions.escape import Route, escape_times
from lqi.transforms.decisions.uncertain import Spread, Uncertain, sample

FLOOD_CLASSES = 256
# Lind and Hartford's factor of stability in a current: mean and standard deviation.
STABILITY = (0.10, 0.018)
HEAD_ABOVE_WATER = 0.15
# The middle of the 10 to 20% that Lentz proposes for the dose that incapacitates.
DOSE_VARIATION = 0.15
# Purser's doses accrue even in clean air. Each counts from the first level on, and in full from
# the second. The levels are ours: people work for hours at the first.
HARMFUL_CELSIUS, HARMFUL_CO2, HARMFUL_O2 = (40, 60), (2, 4), (19.5, 18)
ATMOSPHERE = 101_325


class Range(NamedTuple):
    suggested: float
    lowest: float
    highest: float


# Graham's table: no warning, then vague and precise understanding at 15-60 minutes and at more.
_DAM_FAILURE: dict[str, Sequence[tuple[float, float, float]]] = {
    "high": [(0.75, 0.30, 1.00)] * 5,
    "medium": [
        (0.15, 0.03, 0.35),
        (0.04, 0.01, 0.08),
        (0.02, 0.005, 0.04),
        (0.03, 0.005, 0.06),
        (0.01, 0.002, 0.02),
    ],
    "low": [
        (0.01, 0, 0.02),
        (0.007, 0, 0.015),
        (0.002, 0, 0.004),
        (0.0003, 0, 0.0006),
        (0.0002, 0, 0.0004),
    ],
}


def collapse_death(volume_lost: float, immediate: float, later: float = 0) -> float:
    """The chance that someone inside dies in a collapse (Lentz 5.16).

    It is volume_lost · (immediate + later · (1 − immediate)).

    Args:
        volume_lost: the share of the building that is lost, and so the chance of being trapped.
        immediate: the chance that someone trapped dies at once.
        later: the chance that a trapped survivor is not rescued in time.
    """
    checks.probabilities(volume_lost=volume_lost, immediate=immediate, later=later)
    return volume_lost * (immediate + later * (1 - immediate))


def swept_away(depth: Uncertain, velocity: Uncertain, mass: Uncertain, height: Uncertain) -> float:
    """The chance that someone outdoors loses their footing in a flood (Lentz 5.20).

    That happens where depth · velocity / √mass exceeds a normally distributed limit, or the water
    nears the head. Each argument is a number or a SciPy distribution.

    Args:
        depth: in m.
        velocity: in m/s.
        mass: the body's, in kg.
        height: the body's, in m.
    """
    return swept_by_flood(depth, velocity, mass, height).mean


def swept_by_flood(
    depth: Uncertain, velocity: Uncertain, mass: Uncertain, height: Uncertain
) -> Spread:
    """The share swept away by a flood, Φ((v·d/√m − μ) / σ) with STABILITY (Lentz 5.4).

    Args:
        depth: d, in m. Water up to the head sweeps everyone away.
        velocity: v, in m/s.
        mass: m, of a person, in kg.
        height: of a person, in m.

    Returns:
        The distribution of that fraction from one flood to the next, if all meet the same water.
    """
    d, v, m, tall = sample(depth, velocity, mass, height)
    checks.not_negative(depth=d, velocity=v)
    checks.positive(mass=m, height=tall)
    toppled = np.where(v * d > 0, ndtr((v * d / np.sqrt(m) - STABILITY[0]) / STABILITY[1]), 0)
    swept = np.where(d >= tall - HEAD_ABOVE_WATER, 1, toppled)
    if np.ptp(d) == np.ptp(v) == 0:
        return Spread.of(float(swept.mean()))
    # The draws of like floods stand for the people in one.
    return Spread.of(swept[np.lexsort((d, v * d))].reshape(FLOOD_CLASSES, -1).mean(axis=1))


def rising_flood_lethality(depth: float, rise: float) -> float:
    """The chance of death in a rising flood, by the Dutch standard method (Lentz 5.34).

    It is (8.5 e^(0.6 depth − 6) − 0.15) · (8.5 e^(1.2 rise − 4.3) − 0.15), with each factor held
    between 0 and 1. Escape is included. The limits of 0.3 and 2 are printed for the current's
    speed. They are the rates of rise at which the second factor leaves 0 and reaches 1, and are
    applied to that.

    Args:
        depth: in m.
        rise: in m/h.
    """
    checks.not_negative(depth=depth, rise=rise)
    if depth < 3 or rise < 0.3:
        return 0.0
    if depth > 6.25 and rise > 2:
        return 1.0
    exponents = np.minimum([0.6 * depth - 6, 1.2 * rise - 4.3], 0)
    return float(np.clip(8.5 * np.exp(exponents) - 0.15, 0, 1).prod())


def dam_failure_lethality(severity: str, warning_minutes: float, understood: bool = False) -> Range:
    """Graham's fatality rate (Lentz table C.2). Escape is included, except at high severity.

    Args:
        severity: "low", "medium" or "high".
        warning_minutes: the time from the warning to the flood.
        understood: whether people have a precise idea of the flood, not a vague one.

    Returns:
        The `suggested`, `lowest` and `highest` share of the people at risk who die.
    """
    if severity not in _DAM_FAILURE:
        raise LqiError(f"severity must be one of {', '.join(_DAM_FAILURE)}, not {severity!r}.")
    checks.not_negative(warning_minutes=warning_minutes)
    row = 0 if warning_minutes < 15 else (1 if warning_minutes <= 60 else 3) + understood
    return Range(*_DAM_FAILURE[severity][row])


class Smoke(NamedTuple):
    """The air that a fleeing person meets for a number of seconds.

    Args:
        seconds: how long.
        co_ppm: carbon monoxide, in parts per million.
        co2_percent: carbon dioxide, in per cent by volume.
        o2_percent: oxygen, likewise.
        celsius: the temperature.
    """

    seconds: float
    co_ppm: float = 0
    co2_percent: float = 0.04
    o2_percent: float = 20.9
    celsius: float = 20


def _harm(level: float, harmless: float, harmful: float) -> float:
    return min(max((level - harmless) / (harmful - harmless), 0), 1)


def _doses_a_minute(air: Smoke) -> tuple[float, float, float]:
    """Purser's incapacitating doses of toxic gas, of CO2 and of heat (5.24-5.29)."""
    checks.positive(seconds=air.seconds)
    checks.not_negative(co_ppm=air.co_ppm)
    checks.probabilities(co2_share=air.co2_percent / 100, o2_share=air.o2_percent / 100)
    # Light activity, and unconsciousness at 30% carboxyhaemoglobin.
    monoxide = 8.30e-4 / 30 * air.co_ppm**1.036
    breathing = math.exp(0.1903 * air.co2_percent + 2.0004) / 7.1
    hypoxia = math.exp(0.54 * (20.9 - air.o2_percent) - 8.13)
    return (
        monoxide * breathing + hypoxia * _harm(air.o2_percent, *HARMFUL_O2),
        math.exp(0.519 * air.co2_percent - 6.16) * _harm(air.co2_percent, *HARMFUL_CO2),
        math.exp(0.0273 * air.celsius - 5.18) * _harm(air.celsius, *HARMFUL_CELSIUS),
    )


def fire_lethality(
    stages: Sequence[Smoke],
    reaction: Uncertain | None = None,
    route: Route = (),
    variation: float = DOSE_VARIATION,
) -> float:
    """The chance of being overcome before the exit is reached (5.30).

    Without a `reaction` the stages are lived through as given. With one, exposure lasts until the
    route is run, and the last stage goes on for as long as that takes. A person has one threshold
    throughout: 5.35 draws a new one in each step, so that shorter steps would kill more people.

    Args:
        stages: the air, in the order in which it is met.
        reaction: the seconds until the flight begins; a number or a SciPy distribution.
        route: legs of length in m and speed in m/s, likewise.
        variation: the coefficient of variation of the dose that a person bears.
    """
    checks.positive(variation=variation, **{"the number of stages": len(stages)})
    if route and reaction is None:
        raise LqiError("A route needs a reaction time.")
    per_second = np.array([_doses_a_minute(air) for air in stages]) / 60
    lengths = np.array([air.seconds for air in stages], dtype=float)
    exposed = lengths.sum(keepdims=True) if reaction is None else escape_times(reaction, route)[0]
    starts = np.cumsum(lengths) - lengths
    spent = np.clip(exposed[:, None] - starts, 0, np.append(lengths[:-1], np.inf))
    # Nobody's threshold is below zero, so no dose kills nobody.
    below_zero = ndtr(-1 / variation)
    overcome = ndtr(((spent @ per_second).max(axis=1) - 1) / variation) - below_zero
    return float(np.mean(overcome) / (1 - below_zero))


class Blast(NamedTuple):
    """In kg/m³, Pa and Pa·s; then the two scaled values of the chart for lung damage."""

    charge_density: float
    overpressure: float
    impulse: float
    scaled_pressure: float
    scaled_impulse: float


def tunnel_blast(
    tnt: float,
    section: float,
    distance: float,
    duration: float,
    body_mass: float,
    overpressure: float | None = None,
) -> Blast:
    """An explosion in a tunnel (Lentz 5.21-5.23). 5.22 is taken as printed.

    Args:
        tnt: the equivalent mass of TNT, in kg.
        section: of the tunnel, in m².
        distance: from the charge, in m.
        duration: of the overpressure, in s.
        body_mass: in kg.
        overpressure: the peak in Pa, in the place of 5.22.

    Returns:
        The density of the charge in kg/m³, the peak in Pa, the impulse in Pa·s, and the last two
        scaled by the atmosphere and the body.
    """
    density = tnt / (section * distance)
    peak = 10_000 * (density**0.852 + 16.63) if overpressure is None else overpressure
    impulse = peak * duration / 2
    scaled = impulse / (math.sqrt(ATMOSPHERE) * body_mass ** (1 / 3))
    return Blast(density, peak, impulse, peak / ATMOSPHERE, scaled)
