"""Work time, the exponent q, and the sums of money that follow from them.

"Memorandum" is Rackwitz's, and numbers are its equations. docs/method.md cites the papers in full.
"""

import numpy as np

from lqi.transforms.demography import average
from lqi.transforms.grid import Floats, per_table

HOURS_PER_YEAR = 8760
COMMUTING = 9 / 8
WORKING_YEARS = 45
LARGEST_WORK_SHARE = 0.5


def work_share(workers_per_head: Floats, hours: Floats, commuting: bool) -> Floats:
    """The share of life spent in paid work, w = workers · hours / 8760 (memorandum 49).

    Args:
        workers_per_head: workers over the whole population, a fraction.
        hours: worked by one worker in a year.
        commuting: whether to add an hour of travel to every eight of work.

    Returns:
        w, a fraction.
    """
    return workers_per_head * hours / HOURS_PER_YEAR * (COMMUTING if commuting else 1)


def exponent(w: Floats, labour_share: Floats | float) -> Floats:
    """The exponent of income in the index, q = w / (β (1 − w)) (memorandum 7).

    Args:
        w: the share of life in paid work, a fraction.
        labour_share: β, labour's part of GDP, a fraction.

    Returns:
        q, with no unit. The higher it is, the less a society can pay for safety.
    """
    return w / (labour_share * (1 - w))


def life_saving_cost(g: Floats, q: Floats, expectancy: Floats, ages: Floats) -> Floats:
    """The life-saving cost, the mean of g · (1 − (1 + e/e0)^(−1/q)) · e (memorandum 36-37).

    Args:
        g: income per head, money per year.
        q: the exponent, with no unit.
        expectancy: e, the undiscounted life expectancy at each birthday, in years.
        ages: the population's share in each year of age.

    Returns:
        A sum in the money of g.
    """
    affordable = -np.expm1(-np.log1p(expectancy / expectancy[:, :1]) / per_table(q))
    return g * average(affordable * expectancy, ages)


def life_quality_indices(
    gdp: Floats, g: Floats, w: Floats, q: Floats, e0: Floats, e_bar_d: Floats
) -> dict[str, Floats]:
    """The index in the forms of memorandum 8, 1, 3, 5 and 20, and of Lentz 2.36.

    Args:
        gdp: per head, money per year.
        g: the part of it that the method counts as income.
        w: the share of life in paid work, a fraction.
        q: the exponent, with no unit.
        e0: life expectancy at birth, in years.
        e_bar_d: the mean discounted life expectancy, in years.

    Returns:
        Each form by the name of its column. Their units mix money and years, so only figures of one
        form and one money can be compared.
    """
    r = q / (1 + q)
    return {
        "lqi": gdp**r / r * (e0 * (1 - w)) ** (1 - r),
        "lqi_original": g**w * (e0 * (1 - w)) ** (1 - w),
        "lqi_utility": g**q / q * e0 * (1 - w),
        "lqi_time_allocation": g**w / w * (1 - w) ** (1 - w) * e0,
        "lqi_societal": g**q / q * e_bar_d,
        "lqi_lentz": g**q * e_bar_d,
    }
