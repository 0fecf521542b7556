"""The time-allocation index of Ditlevsen and Friis-Hansen, and what it makes of life and limb.

Equation numbers are those of "Cost and benefit including value of life and limb measured in time
units". A year is a year of the average wage per head.
"""

from typing import TypeVar

import numpy as np

from lqi.transforms.grid import Floats

Number = TypeVar("Number", float, Floats)

# The paper's assessments of r0, the share of life in good health, and of V_Y.
HEALTHY_SHARE = 0.95
LIFE_VARIATION = 0.2


def productivity_curve(w: Floats, c: Floats, p_min: Floats) -> Floats:
    """p = p_min · ((1 − w) / (1 − c))^(1 − 1/c) · c / w (Ditlevsen 4, with r = 1).

    Args:
        w: the share of life in paid work, a fraction.
        c: the w at which productivity is least, a fraction.
        p_min: the least productivity, a ratio.

    Returns:
        The ratio of GDP to wages at which that w balances work and free time.
    """
    return p_min * ((1 - w) / (1 - c)) ** (1 - 1 / c) * c / w


def lqtai(p: Floats, w: Floats, c: Floats, e0: Floats, r: float = HEALTHY_SHARE) -> Floats:
    """The index (p·w/r)^(c/r) · (1 − w/r)^(1 − c/r) · r · e0 (Ditlevsen 7, with V = J = 1).

    Args:
        p: productivity, the ratio of GDP to wages.
        w: the share of life in paid work, a fraction.
        c: as for `productivity_curve`.
        e0: life expectancy at birth, in years.
        r: the share of life in good health.

    Returns:
        Years.
    """
    return (p * w / r) ** (c / r) * (1 - w / r) ** (1 - c / r) * r * e0


def fatality_years(
    c: Number,
    p_min: Number,
    e0: Number,
    r: float = HEALTHY_SHARE,
    life_variation: float = LIFE_VARIATION,
) -> Number:
    """The implied cost of averting a death, r/c · (1 + V²)/2 · e0 · p_min (Ditlevsen 19).

    Args:
        c: the w at which productivity is least, a fraction.
        p_min: the least productivity, a ratio.
        e0: life expectancy at birth, in years.
        r: the share of life in good health.
        life_variation: V, the coefficient of variation of the length of life.

    Returns:
        Years of the average wage per head.
    """
    return r / c * (1 + life_variation**2) / 2 * e0 * p_min


def injury_years(c: Number, p_min: Number, r: float = HEALTHY_SHARE) -> Number:
    """That of an injury, (1/c + ln((r − c) / (p_min·c)) / r) · p_min (Ditlevsen 19).

    Args:
        c: the w at which productivity is least, a fraction.
        p_min: the least productivity, a ratio.
        r: the share of life in good health.

    Returns:
        Years of the average wage per head, for each year of recovery.
    """
    return (1 / c + np.log((r - c) / (p_min * c)) / r) * p_min
