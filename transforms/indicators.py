"""All indicators of one method, for many countries and years at once."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lqi.common.methods import Method, Table
from lqi.transforms import discounting, values
from lqi.transforms.demography import (
    average,
    death_rate,
    stable_ages,
)
from lqi.transforms.economy.income import CONSUMPTION, income, needed_inputs
from lqi.transforms.economy.work import WORKERS, given_else, is_unusual, work
from lqi.transforms.grid import Floats, Mask
from lqi.transforms.inputs import Inputs

LOW_WORK_SHARE = 0.05
ROWS_AT_ONCE = 750
MONEY = ("gdp", "g", "swtp", "svsl", "vlyl", "shc", "slsc")


class Derived(NamedTuple):
    """`gaps` holds the reasons for which a row has no result; its values are then meaningless."""

    values: dict[str, Floats]
    flags: dict[str, Mask]
    gaps: dict[str, Mask]

    @property
    def complete(self) -> Mask:
        return ~np.any(list(self.gaps.values()), axis=0)


def _work_inputs(method: Method) -> tuple[str, ...]:
    return () if method.fixes_work else (*filter(None, [WORKERS.get(method.workers)]), "hours")


def economic_inputs(method: Method) -> tuple[str, ...]:
    """The variables without which the method has no result, unless g or w is given."""
    return (
        "gdp",
        *needed_inputs(method),
        *_work_inputs(method),
        *(("labour_share",) if method.labour_share == "country" and method.q is None else ()),
        *(("growth",) if method.needs_growth else ()),
    )


def used_inputs(method: Method) -> tuple[str, ...]:
    """With those that the method reads where they are known."""
    bounding = CONSUMPTION if method.income == "gdp-held" else ()
    return (*economic_inputs(method), *bounding, *(() if method.fixes_work else ("w",)))


def _economy(inputs: Inputs, method: Method) -> tuple[dict[str, Floats], dict[str, Mask]]:
    w, labour_share, q, work_flags = work(inputs, method)
    g, income_flags = income(inputs, method)
    elasticity = np.maximum(1 - q, 0)
    n, growth = inputs["population_growth"], np.maximum(inputs["growth"], 0)
    row = {
        "gdp": inputs["gdp"],
        "g": g,
        "w": w,
        "labour_share": labour_share,
        "q": q,
        "elasticity": elasticity,
        "growth": growth,
        "population_growth": n,
        # The Ramsey bounds (Rackwitz 6.3).
        "time_preference_min": np.maximum(n + growth * (1 - elasticity), 0),
        "interest_max": n + elasticity * growth,
        "interest_max_wide": n + growth,
    }
    return row, work_flags | income_flags


def _ages(inputs: Inputs, table: Table, method: Method) -> Floats:
    if table == "period":
        stable = inputs.stable
    else:
        stable = stable_ages(inputs.cohort(method.forecast).hazard, inputs["population_growth"])
    return given_else(inputs.observed, stable) if method.ages == "observed" else stable


def _rate(inputs: Inputs, method: Method, economy: Mapping[str, Floats]) -> Floats:
    """The constant rate, or the time preference of the generation-adjusted kinds."""
    if method.discounting != "constant":
        return given_else(inputs["discount_rate"], method.time_preference)
    own = (
        economy["time_preference_min"] if method.discount_rate == "growth" else method.discount_rate
    )
    return given_else(inputs["discount_rate"], own)


def discount_for(method: Method, row: Mapping[str, Floats], ages: Floats) -> discounting.Discount:
    """The method's discounting: at a constant rate, or adjusted for generations.

    Args:
        method: its `discounting` chooses the form.
        row: `discount_rate` and `growth` per year, and `elasticity`, as results have them.
        ages: the population's share in each year of age.

    Returns:
        What `demography` takes as its discount.
    """
    rate = row["discount_rate"]
    if method.discounting == "constant":
        return discounting.constant(rate)
    shared = rate[:1] if (rate == rate[:1]).all() else rate
    growth_part = row["elasticity"] * row["growth"]
    return discounting.generation_adjusted(method.discounting, growth_part, shared, ages)


def _four_forms(name: str, plain: Floats, discounted: Floats, ages: Floats) -> dict[str, Floats]:
    return {
        name: average(discounted, ages),
        f"{name}_undiscounted": average(plain, ages),
        f"{name}_at_birth_discounted": discounted[:, 0],
        f"{name}_at_birth": plain[:, 0],
    }


def derive_each(inputs: Inputs, methods: Mapping[str, Method]) -> dict[str, Derived]:
    """By method, in blocks of rows whose arrays stay in the processor's cache."""
    starts = range(0, len(inputs.hazard), ROWS_AT_ONCE)
    blocks = (inputs.rows(slice(start, start + ROWS_AT_ONCE)) for start in starts)
    found = [[derive(block, method) for method in methods.values()] for block in blocks]

    def joined(parts: tuple[dict[str, Any], ...]) -> dict[str, Any]:
        return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    return {
        name: Derived(*map(joined, zip(*pieces, strict=True)))
        for name, pieces in zip(methods, zip(*found, strict=True), strict=True)
    }


def derive(inputs: Inputs, method: Method) -> Derived:
    """All indicators of one method, chief of them SWTP = g / q · C (memorandum 23).

    Args:
        inputs: the economy and the life table of each country and year.
        method: the options.

    Returns:
        The columns of the data dictionary, with sums in the money of each row's GDP.
    """
    # Rows with missing inputs run through as NaN, and `gaps` then says why.
    with np.errstate(all="ignore"):
        return _derive(inputs, method)


def _derive(inputs: Inputs, method: Method) -> Derived:
    unobserved = np.isnan(inputs.observed[:, 0])
    stationary = unobserved & np.isnan(inputs["population_growth"]) & method.assume_missing
    if stationary.any():
        level = np.where(stationary, 0, inputs["population_growth"])
        inputs = replace(inputs, economy={**inputs.economy, "population_growth": level})
    row, flags = _economy(inputs, method)
    row["discount_rate"] = _rate(inputs, method, row)
    cohort = inputs.cohort(method.forecast)
    pi_table = method.c_pi_table or method.table
    ages = {table: _ages(inputs, table, method) for table in {method.table, pi_table}}
    plain = {table: inputs.undiscounted(table, method) for table in ages}
    discounted = {
        table: inputs.by_age(table, method, discount_for(method, row, ages[table]))
        for table in ages
    }
    main, h = method.table, ages[method.table]

    implied_rate = death_rate(inputs.hazard, _ages(inputs, "period", method))
    counted_rate = given_else(
        inputs["crude_death_rate"], death_rate(inputs.hazard, inputs.observed)
    )
    row["crude_death_rate"] = crude_rate = given_else(counted_rate, implied_rate)
    row["e0"], row["e0_cohort"] = inputs.e0, cohort.e0
    row["e0_d"] = discounted[main].expectancy[:, 0]
    row["e_bar"] = average(plain[main].expectancy, h)
    row["e_bar_d"] = average(discounted[main].expectancy, h)
    row |= _four_forms("c_delta", plain[main].additive, discounted[main].additive, h)
    j_pi = _four_forms(
        "pi", plain[pi_table].proportional, discounted[pi_table].proportional, ages[pi_table]
    )
    for form, constant in j_pi.items():
        row[f"j_{form}"] = np.where(cohort.usable | (pi_table == "period"), constant, np.nan)
        row[f"c_{form}"] = row[f"j_{form}"] / crude_rate

    g, q = row["g"], row["q"]
    row["swtp"] = g / q * row[method.swtp_uses]
    row["svsl"] = g / q * row["e_bar_d"]
    row["vlyl"] = row["swtp"] / row["e_bar_d"]
    row["shc"] = g * row["e_bar"]
    row["slsc"] = values.life_saving_cost(g, q, plain[main].expectancy, h)
    row |= values.life_quality_indices(row["gdp"], g, row["w"], q, inputs.e0, row["e_bar_d"])

    always = np.ones(len(q), bool)
    uses_stable = always if method.ages == "stable" else unobserved
    from_growth = method.discounting == "constant" and method.discount_rate == "growth"
    projects = main != "period" or pi_table != "period"
    unbounded = method.q_bounds is None
    flags |= {
        "stationary_population": stationary,
        "stable_ages_assumed": unobserved & (method.ages == "observed"),
        "shrinking_population": uses_stable & (row["population_growth"] < 0),
        "negative_growth": (inputs["growth"] < 0) & method.needs_growth,
        "negative_time_preference": from_growth
        & (row["population_growth"] + row["growth"] * (1 - row["elasticity"]) < 0),
        "q_above_one": q > 1,
        "unusual_year": is_unusual(inputs, method, q),
        "work_time_low": (row["w"] < LOW_WORK_SHARE) & unbounded,
        "death_rate_implied": np.isnan(counted_rate) & (projects or method.swtp_uses == "c_pi"),
        "death_rate_atypical": np.abs(np.log(crude_rate / implied_rate)) > np.log(2),
        "no_cohort_table": ~cohort.usable & ~cohort.implausible,
        "cohort_implausible": cohort.implausible,
        "rising_mortality": cohort.rising,
    }
    needs_cohort = main != "period" or (pi_table != "period" and method.swtp_uses == "c_pi")
    gaps = _missing_inputs(inputs, method) | {
        "no_population_growth": np.isnan(row["population_growth"]) & (uses_stable | from_growth),
        "no_cohort_table": flags["no_cohort_table"] & needs_cohort,
        "cohort_implausible": cohort.implausible & needs_cohort,
        "work_time_implausible": (row["w"] <= 0)
        | (row["w"] > values.LARGEST_WORK_SHARE) & unbounded,
    }
    return Derived(row, flags, gaps)


def _missing_inputs(inputs: Inputs, method: Method) -> dict[str, Mask]:
    replaced_by = dict.fromkeys(needed_inputs(method), "g")
    replaced_by |= dict.fromkeys(_work_inputs(method), "w")
    assumed = (*_work_inputs(method), "labour_share") if method.assume_missing else ()
    return {
        f"no_{variable}": np.isnan(inputs[variable])
        & np.isnan(inputs[replaced_by.get(variable, variable)])
        for variable in economic_inputs(method)
        if variable not in assumed
    }
