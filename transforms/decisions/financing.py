"""From a one-off cost to a yearly one (Lentz 4.2.2, memorandum footnote 8)."""

import math

from scipy.special import exprel

from lqi.transforms.decisions import checks


def annuity(interest_rate: float, years: float) -> float:
    """The yearly payment that pays off a loan of one (Lentz 4.13; 4.12 at no interest)."""
    checks.rates(interest_rate=interest_rate)
    checks.positive(years=years)
    if interest_rate == 0:
        return 1 / years
    return math.expm1(interest_rate) / -math.expm1(-interest_rate * years)


def mean_income(growth: float, years: float) -> float:
    """The mean income over the years, as a multiple of today's.

    Lentz 4.14 is the total. It has to be divided by the years to stand against a yearly cost.
    """
    checks.rates(growth=growth)
    checks.positive(years=years)
    return float(exprel(growth * years))
