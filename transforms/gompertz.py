"""The Gompertz-Makeham law of mortality, μ(x) = a + b·exp(c·x)."""

import numpy as np
from scipy.optimize import least_squares
from scipy.special import exprel

from lqi.common.errors import LqiError
from lqi.transforms.grid import AGES, MAX_HAZARD, Floats, per_table, person_years

# The law describes adults: it has no term for infancy, and real hazards level off past 100.
FITTED_AGES = slice(20, 100)
FEWEST_AGES = 3
_PIVOT = 70.0


def hazard(a: Floats | float, b: Floats | float, c: Floats | float) -> Floats:
    """The mean of a + b·exp(c·x) over each year of age x.

    Args:
        a: the part that does not depend on age, per year.
        b: the part that does, at birth, per year.
        c: the rate of ageing, per year.

    Returns:
        Deaths per person-year, with a row for each set of parameters.
    """
    a, b, c = per_table(a), per_table(b), per_table(c)
    with np.errstate(over="ignore", invalid="ignore"):
        ageing = np.where(b == 0, 0, b * np.exp(c * AGES) * exprel(c))
    return np.minimum(a + ageing, MAX_HAZARD)


def fit(hazard: Floats) -> tuple[Floats, Floats, Floats]:
    """Fit the law by Poisson likelihood to each table's own deaths at ages 20 to 99.

    Args:
        hazard: deaths per person-year, with a row for each table and a column for each year of age.

    Returns:
        a, b and c, each per year. None is negative, and a table with NaN gives NaN.
    """
    fitted = np.array([_fit_one(table) for table in np.atleast_2d(hazard)]).reshape(-1, 3)
    return fitted[:, 0], fitted[:, 1], fitted[:, 2]


def _fit_one(table: Floats) -> tuple[float, float, float]:
    if np.isnan(table).any():
        return np.nan, np.nan, np.nan
    used = table[FITTED_AGES] < MAX_HAZARD
    observed, ages = table[FITTED_AGES][used], AGES[FITTED_AGES][used] - _PIVOT
    if np.count_nonzero(observed) < FEWEST_AGES:
        raise LqiError(
            f"A Gompertz-Makeham fit needs deaths at {FEWEST_AGES} or more ages from 20 to 99."
        )
    lived = person_years(table[FITTED_AGES])[used]
    mean = lived @ observed / lived.sum()

    def deviance_residuals(parameters: Floats) -> Floats:
        a, log_level, c = parameters
        ratio = observed / (mean * (a + np.exp(log_level + c * ages)))
        # x ln x - x + 1, written to stay exact near x = 1.
        excess = ratio * np.log(np.where(ratio > 0, ratio, 1)) - (ratio - 1)
        expected = lived * (a + np.exp(log_level + c * ages))
        return np.sign(ratio - 1) * np.sqrt(2 * expected * np.maximum(excess, 0))

    bounds = ([0, -50, 0], [np.inf, 50, 1])
    a, log_level, c = least_squares(deviance_residuals, [0.01, 0, 0.09], bounds=bounds).x
    return mean * a, mean * np.exp(log_level - c * _PIVOT) / exprel(c), c
