"""From published rates to a hazard for each year of age: splitting, closing, joining sexes."""

import numpy as np

from lqi.transforms.grid import AGES, LAST_AGE, MAX_HAZARD, Floats, Ints, person_years, survivors

BOYS_PER_GIRL = 1.05
OLD_AGE_FIT_YEARS = 20
STEEPEST_AGEING = 0.2
# Keeps logarithms finite where a small population had no deaths.
SHAPE_FLOOR = 1e-6


def split_groups(edges: Ints, rates: Floats, central: bool = False) -> Floats:
    """Spread the mean hazards of age groups over single years.

    The shape is log-linear between the groups' middles, scaled so that each group's survival is
    kept.

    Args:
        edges: the ages at which the groups start, and the end of the last, in years.
        rates: per year, with a row for each table and a column for each group.
        central: whether the rates are deaths per person-year, which the result then reproduces.

    Returns:
        The hazard in each year of age, per year.
    """
    widths = np.diff(edges)
    if (widths == 1).all():
        return rates
    group = np.repeat(np.arange(widths.size), widths)
    member = (group[:, None] == np.arange(widths.size)).astype(float)
    middles = edges[:-1] + widths / 2
    ages = np.arange(edges[-1]) + 0.5
    left = np.clip(np.searchsorted(middles, ages) - 1, 0, widths.size - 2)
    along = (ages - middles[left]) / np.diff(middles)[left]
    logs = np.log(np.maximum(rates, SHAPE_FLOOR))
    hazard = np.exp(logs[:, left] * (1 - along) + logs[:, left + 1] * along)
    hazard *= (rates * widths / (hazard @ member))[:, group]
    for _ in range(4 if central else 0):
        lived = person_years(np.minimum(hazard, MAX_HAZARD))
        deaths = (hazard * lived) @ member
        wanted = rates * (lived @ member)
        hazard *= np.divide(wanted, deaths, out=np.ones(rates.shape), where=deaths > 0)[:, group]
    return hazard


def close(hazard: Floats, remaining: Floats) -> Floats:
    """Extend tables to the last age by Kannisto's law, logit μ(x) = a + b·x, fitted to their oldest
    ages.

    Args:
        hazard: deaths per person-year, with a row for each table and a column for each year of age.
        remaining: the life expectancy where each table stops, in years. The law is scaled to keep
            it, unless it is NaN.

    Returns:
        Deaths per person-year at ages 0 to 109.
    """
    stop = hazard.shape[1]
    if stop >= LAST_AGE:
        return hazard[:, :LAST_AGE]
    oldest = hazard[:, max(stop - OLD_AGE_FIT_YEARS, 0) :]
    ages = AGES[stop - oldest.shape[1] : stop]
    # An age without deaths says nothing about the law, but a table of such ages must still close.
    weight = np.where(oldest > 0, 1.0, 1e-12)
    weight /= weight.sum(axis=1, keepdims=True)
    bounded = np.clip(oldest, SHAPE_FLOOR, 0.95)
    logit = np.log(bounded / (1 - bounded))
    centre = (weight @ ages)[:, None]
    slope = (weight * (ages - centre) * logit).sum(axis=1) / (weight * (ages - centre) ** 2).sum(1)
    slope = np.clip(slope, 0, STEEPEST_AGEING)[:, None]
    level = (weight * logit).sum(axis=1, keepdims=True)
    tail = 1 / (1 + np.exp(-level - slope * (AGES[stop:] - centre)))
    known = remaining > 0
    tail[known] = _scaled_to(tail[known], remaining[known])
    return np.hstack([hazard, tail])


def _scaled_to(tail: Floats, remaining: Floats) -> Floats:
    for _ in range(60):
        # The published figure counts life beyond the last age too.
        expected = person_years(tail).sum(axis=1) + survivors(tail)[:, -1] / tail[:, -1]
        excess = expected / remaining
        tail = tail * excess[:, None]
        if np.allclose(excess, 1, rtol=0, atol=1e-9):
            break
    return tail


def join_sexes(female: Floats, male: Floats, male_share: Floats) -> Floats:
    """The hazard of both sexes, (1 − s) μ_f + s μ_m.

    Args:
        female: deaths per person-year, with a row for each table and a column for each year of age.
        male: likewise.
        male_share: s, the men's share of each age. Where it is NaN, survivors give it.

    Returns:
        Deaths per person-year.
    """
    women, men = person_years(female), BOYS_PER_GIRL * person_years(male)
    share = np.where(np.isnan(male_share), men / (women + men), male_share)
    return female * (1 - share) + male * share


def split_population(group_start: Ints, group_total: Floats, hazard: Floats) -> Floats:
    """Spread each age group's people over its years as the life table's survivors are spread.

    Args:
        group_start: for each table and year of age, the first age of its group.
        group_total: likewise, the persons in its group.
        hazard: death rates per year, in the same shape.

    Returns:
        Persons in each year of age: the total times L(a) / Σ L, with L the years lived at that age.
    """
    lived = person_years(hazard)
    group = (group_start + LAST_AGE * np.arange(len(hazard))[:, None]).ravel()
    lived_in_group = np.bincount(group, lived.ravel())[group].reshape(lived.shape)
    return group_total * lived / lived_in_group
