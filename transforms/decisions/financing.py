"""From a one-off cost to a yearly one (Lentz 4.2.2, memorandum footnote 8)."""

from scipy.special import exprel

from lqi.transforms.decisions import checks


def annuity(interest_rate: float, years: float) -> float:
    """The yearly payment that pays off a loan of one (Lentz 4.13; 4.12 at no interest).

    a = (e^γ − 1) / (1 − e^(−γt)), or 1 / t at no interest.

    Args:
        interest_rate: γ, a fraction per year.
        years: t, the loan's period.
    """
    checks.rates(interest_rate=interest_rate)
    checks.positive(years=years)
    return float(exprel(interest_rate)) / present_years(interest_rate, years)


def yearly_share(
    interest_rate: float, obsolescence_rate: float, service_life: float | None = None
) -> float:
    """The yearly cost of one unit spent on building (Rackwitz 4.5, Sverdlovsk 33, Lentz 4.13).

    Args:
        interest_rate: γ, per year.
        obsolescence_rate: ω, per year.
        service_life: in years, if it has a set end.

    Returns:
        γ + ω, or the annuity over the service life, per year.
    """
    if service_life is None:
        return interest_rate + obsolescence_rate
    return annuity(interest_rate, service_life)


def present_years(interest_rate: float, years: float) -> float:
    """The present value of one a year, (1 − exp(−γt)) / γ.

    Args:
        interest_rate: γ, per year, discounting continuously.
        years: t.

    Returns:
        Years.
    """
    return years * float(exprel(-interest_rate * years))


def mean_income(growth: float, years: float, interest_rate: float = 0) -> float:
    """The mean income over the years, as a multiple of today's.

    Lentz 4.14 is the total. It has to be divided by the years to stand against a yearly cost. With
    an `interest_rate` each year weighs by its present value, as the costs of that year do.

    i = ∫ e^((ζ − γ)s) ds / ∫ e^(−γs) ds, from 0 to t.

    Args:
        growth: ζ, a fraction per year.
        years: t.
        interest_rate: γ, a fraction per year.
    """
    checks.rates(growth=growth, interest_rate=interest_rate)
    checks.positive(years=years)
    return present_years(interest_rate - growth, years) / present_years(interest_rate, years)
