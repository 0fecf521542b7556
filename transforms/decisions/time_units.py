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
    """The p that balances work and free time (4, with r = 1)."""
    return p_min * ((1 - w) / (1 - c)) ** (1 - 1 / c) * c / w


def lqtai(p: Floats, w: Floats, c: Floats, e0: Floats, r: float = HEALTHY_SHARE) -> Floats:
    """I_r·r·E in years (7, with V = J = 1 and c(r) = c/r)."""
    return (p * w / r) ** (c / r) * (1 - w / r) ** (1 - c / r) * r * e0


def fatality_years(
    c: Number,
    p_min: Number,
    e0: Number,
    r: float = HEALTHY_SHARE,
    life_variation: float = LIFE_VARIATION,
) -> Number:
    """The implied cost of averting one fatality (the first term of 19)."""
    return r / c * (1 + life_variation**2) / 2 * e0 * p_min


def injury_years(c: Number, p_min: Number, r: float = HEALTHY_SHARE) -> Number:
    """The implied cost of averting an injury, per year of recovery (the second term of 19)."""
    return (1 / c + np.log((r - c) / (p_min * c)) / r) * p_min
