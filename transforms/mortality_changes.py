"""Tables and changes in mortality that depend on age and on time.

Each birthday alive today gets its own path of hazards, which costs a hundred times the work of
`demography.Survival`.
"""

from collections.abc import Callable

import numpy as np

from lqi.common.errors import LqiError
from lqi.transforms.demography import LAG, SIMPSON, ByAge, Survival, average, relative
from lqi.transforms.discounting import Discount
from lqi.transforms.grid import AGES, BIRTHDAYS, LAST_AGE, NODES, Floats, cumulate

Change = Callable[[Floats, Floats], Floats | float]

TABLES_AT_ONCE = 64
YEARS_AHEAD = np.maximum(LAG, 0) / 2


def _paths(cumulated: Floats, factor: Floats) -> Floats:
    """Quadrature weights times P(a, s), by table, birthday and node."""
    met = np.where(LAG > 0, cumulated - cumulated[:, LAG == 0][..., None], 0)
    return SIMPSON * np.exp(-met) * factor[:, np.maximum(LAG, 0)]


def living_cohorts(period: Floats, slopes: Floats, discount: Discount, latency: float = 0) -> ByAge:
    """A person now aged a meets μ(x) · b(x)^(x − a) at age x (Lentz 2.5.2).

    Args:
        period: deaths per person-year, with a row for each table and a column for each year of age.
        slopes: ln b(x), the yearly change of the log death rate at each age.
        discount: the discount factor.
        latency: the years before the change acts.

    Returns:
        The discounted life expectancy at each birthday, in years, and its relative losses.
    """
    years_to_go = np.maximum(AGES - BIRTHDAYS[:, None], 0)
    acting = np.clip(years_to_go + 1 - latency, 0, 1) * (BIRTHDAYS[:, None] <= AGES)
    factor = np.broadcast_to(discount.factor, (len(period), NODES.size))
    result = ByAge(*np.empty((3, len(period), BIRTHDAYS.size)))
    for start in range(0, len(period), TABLES_AT_ONCE):
        rows = slice(start, start + TABLES_AT_ONCE)
        hazard = period[rows, None] * np.exp(slopes[rows, None] * years_to_go)
        weight = _paths(cumulate(hazard), factor[rows])
        result.expectancy[rows] = expectancy = weight.sum(axis=2)
        added = np.maximum(YEARS_AHEAD - latency, 0)
        result.additive[rows] = relative((weight * added).sum(axis=2), expectancy)
        scaled = cumulate(hazard * acting)
        result.proportional[rows] = relative((weight * scaled).sum(axis=2), expectancy)
    return result


def exact_effect(hazard: Floats, ages: Floats, discount: Discount, change: Change) -> Floats:
    """The mean relative change of e_d under μ(x) + change(x, t), not linearised (Lentz 2.51).

    Args:
        hazard: deaths per person-year, with a row for each table and a column for each year of age.
        ages: the population's share in each year of age.
        discount: the discount factor.
        change: the added deaths per person-year, from arrays of ages and of years from now.

    Returns:
        A fraction for each table, which is positive for a saving.
    """
    middles = NODES[:-1] + 0.25
    age, time = np.broadcast_arrays(middles, middles - BIRTHDAYS[:, None])
    added = np.where(time > 0, change(age, np.maximum(time, 0)), 0.0)
    if not np.isfinite(added).all():
        raise LqiError("The change in mortality must be finite at every age and time.")
    cumulated = np.pad(np.cumsum(added / 2, axis=-1), ((0, 0), (1, 0)))
    background = np.broadcast_to(cumulate(hazard)[:, None], (len(hazard), *LAG.shape))
    weight = _paths(background, discount.factor)
    gain = (weight * np.expm1(-cumulated)).sum(axis=2)
    return average(relative(gain, weight.sum(axis=2)), ages)


def age_range_constant(
    survival: Survival,
    ages: Floats,
    youngest: float = 0,
    oldest: float = LAST_AGE,
    *,
    proportional: bool = False,
    latency: float = 0,
) -> Floats:
    """The constant of a change that acts between two ages only (memorandum 6, regime α).

    Args:
        survival: the tables with their discounting.
        ages: the population's share in each year of age.
        youngest: the first age, in years.
        oldest: the age at which it ends, in years.
        proportional: whether the change is a share of the death rate, or equal at all ages.
        latency: the years before the change acts.

    Returns:
        c_delta in years, or j_pi with no unit.
    """
    inside = np.clip(np.minimum(NODES[1:], oldest) - np.maximum(NODES[:-1], youngest), 0, None)
    steps = inside * (2 * np.diff(survival.cumulated) if proportional else np.ones((1, 1)))
    cumulated = np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))
    return average(survival.loss(cumulated, latency), ages)


def cumulative_dose_constant(
    survival: Survival, ages: Floats, latency: float = 0, delay: float = 0
) -> Floats:
    """The loss per unit of slope factor times dose, where dm(a) = κx(a − T) (memorandum 45-46).

    Args:
        survival: the tables with their discounting.
        ages: the population's share in each year of age.
        latency: T, the years from a dose to its effect.
        delay: the years from paying for a measure until it acts.

    Returns:
        A constant for each table, in years².
    """
    return average(survival.loss(np.maximum(NODES - latency, 0) ** 2 / 2, delay), ages)
