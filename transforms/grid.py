"""The age grid that every table shares.

A hazard array has one row per table and one column per year of age, 0 to 109. Integrals use
Simpson's rule on half years, whose panels end where the hazard steps.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Mask = NDArray[np.bool_]

LAST_AGE = 110
AGES = np.arange(LAST_AGE, dtype=float)
BIRTHDAYS = np.arange(LAST_AGE + 1, dtype=float)
NODES = np.arange(2 * LAST_AGE + 1) / 2

# Under 1% live through a year at this hazard, and exp(-110 * 5) does not yet underflow.
MAX_HAZARD = 5.0


def cumulate(hazard: Floats) -> Floats:
    """The integral of a yearly step function along the last axis, at every half year."""
    cumulated = np.zeros((*hazard.shape[:-1], 2 * hazard.shape[-1] + 1))
    np.cumsum(hazard, axis=-1, out=cumulated[..., 2::2])
    cumulated[..., 1::2] = cumulated[..., 2::2] - hazard / 2
    return cumulated


def survivors(hazard: Floats) -> Floats:
    """The life table's survivors, l(a) = exp(−∫ μ).

    Args:
        hazard: deaths per person-year, with a row for each table and a column for each year of age.

    Returns:
        The share alive at each birthday, from 1 at birth.
    """
    cumulated = np.zeros((*hazard.shape[:-1], hazard.shape[-1] + 1))
    np.cumsum(hazard, axis=-1, out=cumulated[..., 1:])
    return np.exp(-cumulated)


def person_years(hazard: Floats) -> Floats:
    """The years lived in each year of age, L(a) = l(a) · (1 − exp(−μ)) / μ.

    Args:
        hazard: deaths per person-year, with a row for each table and a column for each year of age.

    Returns:
        Years per person born.
    """
    lived = np.divide(-np.expm1(-hazard), hazard, out=np.ones(hazard.shape), where=hazard != 0)
    return survivors(hazard)[..., :-1] * lived


def life_expectancy(hazard: Floats) -> Floats:
    """The life expectancy at birth, Σ L(a).

    Args:
        hazard: deaths per person-year, with a row for each table and a column for each year of age.

    Returns:
        Years, for each table.
    """
    return person_years(hazard).sum(axis=-1)


def per_table(values: Floats | float) -> Floats:
    """One number for all tables, or one for each, as a column that broadcasts over ages."""
    return np.asarray(values, dtype=float).reshape(-1, 1)
