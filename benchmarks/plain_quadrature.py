"""The yardstick for the derivation: the trapezoid rule in NumPy, one table at a time."""

import numpy as np

from lqi.common.methods import Method
from lqi.transforms.grid import Floats
from lqi.transforms.indicators import Derived
from lqi.transforms.inputs import Inputs


def constants(hazard: Floats, n: float, log_discount: Floats, steps: int) -> Floats:
    """e_bar_d, c_delta and j_pi over stable ages, on a grid of `steps` points a year."""
    age = np.arange(110 * steps + 1) / steps
    cumulated = np.append(0, np.cumsum(np.repeat(hazard, steps)) / steps)
    lag = np.arange(age.size) - np.arange(age.size)[:, None]
    ahead = np.maximum(lag, 0)
    met = cumulated - cumulated[:, None]
    weight = np.where(lag == 0, 0.5, lag > 0)
    alive = weight * np.exp(-np.abs(met) - log_discount[ahead])
    expectancy = np.trapezoid(alive, age)
    additive = np.trapezoid(alive * age[ahead], age) / expectancy
    proportional = np.trapezoid(alive * met, age) / expectancy
    density = np.exp(-n * age - cumulated)
    return np.trapezoid(density * [expectancy, additive, proportional], age) / np.trapezoid(
        density, age
    )


def one_row(inputs: Inputs, derived: Derived, method: Method, row: int, steps: int) -> Floats:
    """The integrals of one row of `indicators`; returns those that can be compared."""
    s = np.arange(110 * steps + 1) / steps
    rate, n = derived.values["discount_rate"][row], inputs["population_growth"][row]
    growth_part = derived.values["elasticity"][row] * derived.values["growth"][row] * s
    log_discount = {
        "constant": rate * s,
        "equivalent": growth_part + rate * np.exp(-0.013 * s) * s,
        "instantaneous": growth_part + rate * (1 - np.exp(-0.013 * s)) / 0.013,
    }[method.discounting]
    found = {}
    for table in {method.table, method.c_pi_table or method.table}:
        hazard = (inputs.hazard if table == "period" else inputs.cohort("line").hazard)[row]
        constants(hazard, n, 0 * s, steps)
        found[table] = constants(hazard, n, log_discount, steps)
    return np.append(found[method.table][:2], found[method.c_pi_table or method.table][2])
