"""Target reliabilities from the willingness to pay (ISO 2394:2015, as the Sverdlovsk study has it).

The design parameter p is the central safety factor: mean resistance over mean load. Probabilities
and reliability indices are for one year.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from lqi.common.rounding import meets
from lqi.transforms.decisions import checks
from lqi.transforms.decisions.financing import yearly_share
from lqi.transforms.grid import Floats

# The assumptions under the standard's own table (Sverdlovsk table 1), and so under `target_table`.
INTEREST_RATE = 0.04
OBSOLESCENCE_RATE = 0.02
VARIATION = 0.3
TABLE_ROWS, TABLE_LARGEST_K1 = 10, 1e-2

SHORTCUT_VARIATION = (0.1, 0.3)
SHORTCUT_LARGEST_K1 = 1e-2


class Target(NamedTuple):
    name: str
    beta: float
    failure_probability: float


# By the smallest K1 of each class; a class spans one power of ten (table 1).
LIFE_SAVING_CLASSES = {
    1e-3: Target("large", 3.1, 1e-3),
    1e-4: Target("medium", 3.7, 1e-4),
    1e-5: Target("small", 4.2, 1e-5),
}
# By the smallest C1/C0 of each class, then by consequences (tables 2 and 3). The codes describe the
# cost of safety in words only: these bands are the Sverdlovsk study's.
MONETARY_CLASSES = {
    1e-2: ("large", [(3.1, 1e-3), (3.3, 5e-4), (3.7, 1e-4)]),
    1e-3: ("medium", [(3.7, 1e-4), (4.2, 1e-5), (4.4, 5e-6)]),
    1e-4: ("small", [(4.2, 1e-5), (4.4, 5e-6), (4.7, 1e-6)]),
}
# Where each class ends: by the ratio of failure cost to construction cost, and by the fatalities.
JCSS_CONSEQUENCES = {2.0: "small", 5.0: "medium", 10.0: "large"}
ISO_CONSEQUENCES = {5.0: "class 2", 50.0: "class 3", 500.0: "class 4"}
# The indices of EN 1990:2002 for its classes 1 to 3, by the reference period in years.
EUROCODE = {1: (4.2, 4.7, 5.2), 50: (3.3, 3.8, 4.3)}
# fib Bulletin 80 allows an individual risk of 1e-5 a year. In buildings of CC1 to CC3 a person dies
# in 1%, 5% and 20% of failures (Pandey et al. 2025, table 2).
HUMAN_SAFETY = (1e-3, 2e-4, 5e-5)
# The JCSS's targets are for coefficients of variation in between.
JCSS_SCATTER = (0.1, 0.4)


def failure_probability(beta: float) -> float:
    """P = Φ(−β) (EN 1990, annex C).

    Args:
        beta: the reliability index, for any period.

    Returns:
        The probability of failure in that period.
    """
    return float(ndtr(-beta))


def index(probability: float) -> float:
    """β = −Φ⁻¹(P) (EN 1990, annex C), kept finite so that it can be printed.

    Args:
        probability: of failure, in any period.

    Returns:
        The reliability index for that period.
    """
    return 0.0 - float(ndtri(np.clip(probability, 1e-300, 1 - 1e-16)))


def over_years(probability: float, years: float) -> float:
    """1 − (1 − P)ⁿ, for periods that are independent (EN 1990, annex C).

    Args:
        probability: P, of failure in one period.
        years: n, the number of periods. 1/n leads back.

    Returns:
        The probability of a failure in any of them.
    """
    if years == 1 or probability >= 1:
        return min(probability, 1)
    return -math.expm1(years * math.log1p(-probability))


@dataclass(frozen=True)
class Lognormal:
    """Lognormal resistance and load, given by their coefficients of variation.

    β = (ln p − (r − s) / 2) / √(r + s), with r and s the variances ln(1 + V²) of the logarithms,
    and p the mean resistance over the mean load (Sverdlovsk 16).

    Args:
        resistance_variation: V of the resistance, a fraction.
        load_variation: V of the year's largest load, a fraction.
    """

    resistance_variation: float
    load_variation: float

    def __post_init__(self) -> None:
        checks.not_negative(**vars(self))
        checks.positive(**{"resistance_variation or load_variation": self._spread})

    @property
    def _spread(self) -> float:
        return math.sqrt(
            math.log1p(self.resistance_variation**2) + math.log1p(self.load_variation**2)
        )

    @property
    def _shift(self) -> float:
        return (math.log1p(self.resistance_variation**2) - math.log1p(self.load_variation**2)) / 2

    def beta(self, safety_factor: float) -> float:
        """The yearly reliability index at a central safety factor."""
        return (math.log(safety_factor) - self._shift) / self._spread

    def safety_factor(self, beta: float) -> float:
        """The mean resistance over the mean load that gives this index."""
        return math.exp(beta * self._spread + self._shift)

    def failure_probability(
        self, resistance: float, load: Floats | float = 1, weights: Floats | None = None
    ) -> float:
        """For a mean resistance, averaged over mean loads with these weights (Lentz 7.3-7.4)."""
        with np.errstate(divide="ignore"):
            beta = (np.log(resistance) - np.log(load) - self._shift) / self._spread
        return float(np.average(ndtr(-beta), weights=weights))

    def acceptable_beta(self, k1: float) -> float | None:
        """The index at which -dPf/dp has fallen to K1 (Sverdlovsk 33).

        None where safety is so dear that no index above zero is called for. Since
        -dPf/dp = φ(β) / (σp) and ln p is linear in β, the condition is a quadratic.
        """
        checks.positive(k1=k1)
        spread = self._spread
        excess = -2 * (self._shift + math.log(k1 * spread * math.sqrt(2 * math.pi)))
        return math.sqrt(spread**2 + excess) - spread if excess > 0 else None


def k1(
    marginal_cost: float,
    swtp: float,
    fatalities: float,
    interest_rate: float = INTEREST_RATE,
    obsolescence_rate: float = OBSOLESCENCE_RATE,
) -> float:
    """The yearly cost of a unit of p over the worth of the lives at stake (Sverdlovsk 33).

    K1 = C1 · (γ + ω) / (SWTP · N).

    Args:
        marginal_cost: C1, the money for one more unit of the central safety factor p.
        swtp: in the same money, for one life saved.
        fatalities: N, the deaths expected in a failure.
        interest_rate: γ, a fraction per year.
        obsolescence_rate: ω, per year.
    """
    checks.positive(marginal_cost=marginal_cost, swtp=swtp, fatalities=fatalities)
    checks.rates(interest_rate=interest_rate, obsolescence_rate=obsolescence_rate)
    return marginal_cost * yearly_share(interest_rate, obsolescence_rate) / (swtp * fatalities)


def _decade(value: float, smallest: list[float]) -> float | None:
    """The class that holds a value. One on a border takes the safer class, rounding aside."""
    rounded = float(f"{value:.12g}")
    return next((low for low in sorted(smallest) if low <= rounded <= low * 10), None)


def life_saving_class(k1: float) -> Target | None:
    """The class of ISO 2394's table of the LQI's minimum reliabilities.

    Args:
        k1: the yearly cost of safety over the worth of the lives at stake, as `k1` gives it.

    Returns:
        The yearly target of its class, or None outside the table.
    """
    low = _decade(k1, list(LIFE_SAVING_CLASSES))
    return None if low is None else LIFE_SAVING_CLASSES[low]


def consequence_class(consequence: float, classes: dict[float, str]) -> int:
    """0, 1 or 2. A border takes the safer class, and what is beyond the table its last."""
    return sum(meets(end, consequence) for end in list(classes)[:-1])


def scatter_step(*variations: float) -> int:
    """By how many rows the JCSS moves its target: up for little scatter, and down for much."""
    low, high = JCSS_SCATTER
    return (max(variations) < low) - (max(variations) > high)


class Classed(NamedTuple):
    """Cheaper safety or worse consequences than the table has call for at least its nearest."""

    target: Target
    in_table: bool


def monetary_class(
    relative_cost: float,
    consequence: float,
    classes: dict[float, str],
    least_class: int = 0,
    safer_rows: int = 0,
) -> Classed | None:
    """The economic target of the JCSS Probabilistic Model Code or of ISO 2394.

    Args:
        relative_cost: the marginal cost of safety over the cost of construction.
        consequence: on the scale of `classes`.
        classes: JCSS_CONSEQUENCES or ISO_CONSEQUENCES.
        least_class: the lowest class of consequences to take, from 0 to 2.
        safer_rows: by how many rows to move the target up, as `scatter_step` gives it.

    Returns:
        The yearly target, or None if safety is dearer than in any row.
    """
    rows = list(MONETARY_CLASSES)
    low = _decade(max(relative_cost, rows[-1]), rows)
    if low is None:
        return None
    cost, targets = MONETARY_CLASSES[rows[min(max(rows.index(low) + safer_rows, 0), 2)]]
    column = max(consequence_class(consequence, classes), least_class)
    name = f"{cost} cost, {list(classes.values())[column]} consequences"
    in_table = meets(rows[-1], relative_cost) and meets(consequence, max(classes))
    return Classed(Target(name, *targets[column]), in_table)


def shortcut(k1: float, model: Lognormal) -> float | None:
    """The acceptable failure probability by the rule K1 / 5 (Sverdlovsk 34).

    Args:
        k1: as `k1` gives it.
        model: its coefficients of variation must lie within SHORTCUT_VARIATION.

    Returns:
        A probability per year, or None outside the rule's range.
    """
    low, high = SHORTCUT_VARIATION
    holds = all(low <= v <= high for v in (model.resistance_variation, model.load_variation))
    return k1 / 5 if holds and k1 <= SHORTCUT_LARGEST_K1 else None


class TargetRow(NamedTuple):
    """`cost_per_fatality` is C1 over the deaths in a failure, on which alone K1 depends."""

    cost_per_fatality: float
    k1: float
    target: Target | None
    beta: float | None
    failure_probability: float | None


def target_table(swtp: float) -> list[TargetRow]:
    """Minimum reliabilities for round costs, across all three classes of ISO 2394.

    Args:
        swtp: money for each life saved.

    Returns:
        A row for each marginal cost, in that money, of a structure whose failure kills one person.
    """
    model = Lognormal(VARIATION, VARIATION)
    costs = [digit * 10.0**power for power in range(12, -9, -1) for digit in (5, 2, 1)]
    rows = []
    for cost in [cost for cost in costs if k1(cost, swtp, 1) <= TABLE_LARGEST_K1][:TABLE_ROWS]:
        ratio = k1(cost, swtp, 1)
        beta = model.acceptable_beta(ratio)
        probability = None if beta is None else failure_probability(beta)
        rows.append(TargetRow(cost, ratio, life_saving_class(ratio), beta, probability))
    return rows
