"""All countries again, under other options, inputs or mortality."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument
from lqi.common.methods import Method
from lqi.common.toml_files import validate
from lqi.sql.arrays import fetch, read_inputs
from lqi.sql.warehouse import Warehouse
from lqi.transforms.grid import MAX_HAZARD
from lqi.transforms.indicators import derive
from lqi.transforms.inputs import Inputs

MOST_SCENARIOS = 10_000
# The variables that each multiplier scales.
MULTIPLIERS = {
    "mortality": ("crude_death_rate",),
    "gdp": ("gdp",),
    "hours": ("hours", "w"),
    "employment": ("employment_ratio", "labour_force_ratio", "w"),
}
_SHOWN = ("g", "q", "c_delta", "e0")


def scenario(
    year: int | None = None,
    method: str = DEFAULT_METHOD,
    *,
    countries: str | Sequence[str] | None = None,
    release: str | None = None,
    home: HomeArgument = None,
    **changes: Any,
) -> pd.DataFrame:
    """Work out every country's SWTP under other assumptions. Nothing is written.

    Args:
        year: by default each country's latest.
        method: the method to start from; by default that of `lqi.toml`, else `iso2394`.
        countries: codes or names; None for all.
        release: the name of an earlier release to read.
        home: the home folder; by default `$LQI_HOME`, else `./lqi-data`.
        **changes: `mortality` multiplies every death rate, and `gdp`, `hours` and `employment`
            multiply those inputs. `discount_rate` is a fraction per year, and the time preference
            of a generation-adjusted method. Any other option of a method, such as `w`,
            `labour_share` or `q`, takes the place of the method's; its bounds on q still hold,
            unless `q_bounds` is None. A list gives a row for each value, and several lists one for
            each combination.

    Returns:
        A row for each country and scenario, with the changes, `swtp`, the warehouse's own value as
        `baseline`, and their `ratio`. Sums are in each row's `price_basis`. `swtp` is missing
        where the changed method needs an input that the country lacks.
    """
    lists = {name: _values(name, given) for name, given in changed(changes).items()}
    if not 0 < math.prod(map(len, lists.values())) <= MOST_SCENARIOS:
        raise LqiError(f"Give from 1 to {MOST_SCENARIOS:,} combinations of values.")
    with Warehouse(Home.at(home), release) as warehouse:
        method = chosen_method(method, Home.at(home))
        options = warehouse.method_options(method)
        cases = [dict(zip(lists, own, strict=True)) for own in product(*lists.values())]
        methods = [_method(options, case) for case in cases]
        base, inputs = _baseline(warehouse, countries, year, method, methods)
    frames, scaled, factors = [], inputs, dict[str, float]()
    for case, rules in zip(cases, methods, strict=True):
        if (own := {name: case[name] for name in MULTIPLIERS if name in case}) != factors:
            scaled, factors = _scaled(inputs, own), own
        derived = derive(scaled, rules)
        swtp = pd.Series(derived.values["swtp"]).where(derived.complete).round()
        shown = {name: derived.values[name] for name in _SHOWN if name not in case}
        stated = {name: [value] * len(base) for name, value in case.items()}
        frames.append(base.assign(**stated, swtp=swtp, ratio=swtp / base.baseline, **shown))
    first = ["country", "name", "year", "method", *lists, "swtp", "baseline", "ratio"]
    rows = pd.concat(frames, ignore_index=True)
    rows = rows[[*first, *(name for name in rows if name not in first)]]
    return rows if rows.swtp.isna().any() else rows.astype({"swtp": "int64"})


def _values(name: str, given: Any) -> list[Any]:
    if name not in (*MULTIPLIERS, *Method.model_fields):
        known = ", ".join([*MULTIPLIERS, *Method.model_fields])
        raise LqiError(f"A scenario cannot change {name!r}. Choose from {known}.")
    several = isinstance(given, Iterable) and not isinstance(given, str)
    values = list(given) if several else [given]
    if name == "q_bounds" and several and all(isinstance(value, Real) for value in values):
        values = [tuple(values)]
    values = [value.item() if isinstance(value, np.generic) else value for value in values]
    for value in values if name in MULTIPLIERS else ():
        if (
            isinstance(value, bool)
            or not isinstance(value, Real)
            or not 0.01 <= float(value) <= 100
        ):
            raise LqiError(f"{name} is {value!r}, but must be a multiplier from 0.01 to 100.")
    return values


def changed(changes: dict[str, Any]) -> dict[str, Any]:
    """As for any argument, None leaves things as they are. Only the bounds can be taken away."""
    return {name: x for name, x in changes.items() if x is not None or name == "q_bounds"}


def _method(options: dict[str, Any], case: dict[str, Any]) -> Method:
    own = {name: value for name, value in case.items() if name not in MULTIPLIERS}
    if "discount_rate" in own and (options | own)["discounting"] != "constant":
        own["time_preference"] = own.pop("discount_rate")
    if own.keys() & {"w", "labour_share"}:
        if "q" in own:
            raise LqiError("q follows from w and the labour share. Change one or the other.")
        own["q"] = None
    return validate(Method, options | own, "scenario")


def _baseline(
    warehouse: Warehouse,
    countries: str | Sequence[str] | None,
    year: int | None,
    method: str,
    methods: Sequence[Method],
) -> tuple[pd.DataFrame, Inputs]:
    names = [countries] if isinstance(countries, str) else countries
    codes = None if names is None else [warehouse.resolve(name) for name in names]
    chosen = f"""FROM {"latest_years" if year is None else "results"}
                 WHERE method = $1 AND year = coalesce($2, year)
                   AND coalesce(list_contains($3::VARCHAR[], country), true)"""
    where, parameters = (
        f"(country, year) IN (SELECT (country, year) {chosen})",
        [method, year, codes],
    )
    base = fetch(
        warehouse.connection,
        f"""SELECT country, name, year, method, swtp AS baseline, price_basis FROM results
            JOIN countries USING (country) WHERE method = $1 AND {where} ORDER BY country""",
        parameters,
    ).to_pandas()
    if base.empty:
        raise LqiError(f'No country has a result for that year by {method}. See "FROM coverage".')
    longest = max(rules.average_years for rules in methods)
    return base, Inputs(**read_inputs(warehouse.connection, where, parameters, longest)[1])


def _scaled(inputs: Inputs, factors: dict[str, float]) -> Inputs:
    def scaled(columns: Any) -> dict[str, Any]:
        return {
            name: values * math.prod(f for key, f in factors.items() if name in MULTIPLIERS[key])
            for name, values in columns.items()
        }

    hazard = np.minimum(inputs.hazard * factors.get("mortality", 1), MAX_HAZARD)
    return replace(inputs, economy=scaled(inputs.economy), past=scaled(inputs.past), hazard=hazard)
