"""Averages over the tables whose life expectancy is near a given level."""

import numpy as np

from lqi.transforms.grid import Floats

LEVELS = np.arange(10.0, 101.0)
BANDWIDTH = 3.0


def nearness(levels: Floats) -> Floats:
    """Gaussian weights of tables with these life expectancies, one row for each of LEVELS.

    A level beyond all tables gets the weights of the edge, so that no single table decides.
    """
    centres = np.clip(LEVELS, levels.min(), levels.max())
    distance = ((centres[:, None] - levels) / BANDWIDTH) ** 2 / 2
    return np.exp(distance.min(axis=1, keepdims=True) - distance)


def at_level(by_level: Floats, level: Floats) -> Floats:
    """Interpolate between the rows of `by_level`, which belong to LEVELS."""
    position = np.interp(level, LEVELS, np.arange(LEVELS.size))
    below = np.minimum(position.astype(int), LEVELS.size - 2)
    past = (position - below)[:, None]
    return by_level[below] * (1 - past) + by_level[below + 1] * past
