"""The four kinds of discounting (memorandum 11-14, Lentz 2.38)."""

from dataclasses import dataclass

import numpy as np

from lqi.common.methods import Discounting
from lqi.transforms.grid import NODES, Floats, cumulate, per_table

GENERATION_DECAY = 0.013


@dataclass(frozen=True)
class Discount:
    """D(s) = exp(-rate * s) * curve(s), with s on the half-year grid.

    The rate differs between tables and the curve mostly does not. Keeping them apart lets one
    matrix product integrate all tables at once.
    """

    rate: Floats
    curve: Floats

    @property
    def factor(self) -> Floats:
        return np.exp(-self.rate * NODES) * self.curve


def constant(rate: Floats | float) -> Discount:
    """Discounting at one rate, D(s) = exp(−γ·s).

    Args:
        rate: γ, a fraction per year, for all tables or for each.

    Returns:
        The discount factor.
    """
    return Discount(per_table(rate), np.ones((1, NODES.size)))


UNDISCOUNTED = constant(0.0)


def generation_adjusted(
    kind: Discounting,
    growth_part: Floats | float,
    time_preference: Floats | float,
    ages: Floats | None = None,
) -> Discount:
    """Discounting at εζ throughout, and at ρ for the living only (memorandum 11-14, Lentz 2.38).

    Args:
        kind: which of the papers' three forms to take.
        growth_part: εζ, the elasticity times the growth of income, a fraction per year.
        time_preference: ρ, a fraction per year.
        ages: the population's share in each year of age. Only the exact kind needs it.

    Returns:
        The discount factor.
    """
    rho = per_table(time_preference)
    fading = np.exp(-GENERATION_DECAY * NODES)
    if kind == "equivalent":
        curve = np.exp(-rho * fading * NODES)
    elif kind == "instantaneous":
        curve = np.exp(-rho * (1 - fading) / GENERATION_DECAY)
    elif kind == "exact" and ages is not None:
        # Whoever is aged a < s in s years is unborn today, and impatient for a years only.
        younger = cumulate(ages)
        unborn = np.diff(younger, prepend=0.0) * np.exp(-rho * (NODES - 0.25))
        curve = np.cumsum(unborn, axis=1) + np.exp(-rho * NODES) * (1 - younger)
    else:
        raise ValueError(f"{kind} is not generation-adjusted, or lacks the age distribution")
    return Discount(per_table(growth_part), curve)
