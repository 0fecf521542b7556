"""The indicators from a user's own life table and economic figures, with no warehouse."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument
from lqi.common.methods import Method
from lqi.common.settings import Settings, load_settings
from lqi.common.toml_files import validate
from lqi.pipeline.own_demography import OwnDemography
from lqi.pipeline.own_files import Files
from lqi.sources.dataset import CURRENT_PPP
from lqi.sources.user_tables import ReadOptions
from lqi.transforms.economy.income import CONSUMPTION
from lqi.transforms.forecast.span import SHORTEST_TREND
from lqi.transforms.forecast.trends import PROJECTION
from lqi.transforms.grid import Floats
from lqi.transforms.indicators import MONEY, derive
from lqi.transforms.inputs import Inputs

_FRACTION = "Write a fraction, such as 0.03 for 3%."
_BOUNDS = {
    "gdp": (lambda x: 0 < x < 1e12, "above 0 and under 1e12. It is GDP per head."),
    "g": (lambda x: 0 < x < 1e12, "above 0 and under 1e12. It is income per head."),
    "w": (lambda x: 1e-6 < x < 0.5, f"above 0 and below 0.5. {_FRACTION}"),
    "labour_share": (lambda x: 1e-6 < x <= 1, f"above 0 and at most 1. {_FRACTION}"),
    "consumption_share": (lambda x: 0.02 <= x <= 3, f"from 0.02 to 3. {_FRACTION}"),
    "discount_rate": (lambda x: 0 <= x <= 0.5, f"from 0 to 0.5. {_FRACTION}"),
    "growth": (lambda x: abs(x) <= 0.1, f"from -0.1 to 0.1. {_FRACTION}"),
    "population_growth": (lambda x: abs(x) <= 0.1, f"from -0.1 to 0.1. {_FRACTION}"),
}
_REMEDIES = {
    **dict.fromkeys(["no_hours", "no_employment_ratio", "no_labour_force_ratio"], "needs --w"),
    "no_labour_share": "needs --labour-share",
    "no_growth": "needs --growth",
    "no_population_growth": "rests on a stable population; give --population-growth",
    "no_cohort_table": f"needs a cohort table, from a file of {SHORTEST_TREND} years or more",
    "cohort_implausible": "needs a cohort table, and this file's trend gives an implausible one",
}


def compute(
    life_table: Files | None = None,
    *,
    gdp: float,
    w: float | None = None,
    labour_share: float | None = None,
    population: Files | None = None,
    population_growth: float | None = None,
    discount_rate: float | None = None,
    method: str = DEFAULT_METHOD,
    g: float | None = None,
    growth: float | None = None,
    gompertz_makeham: Sequence[float] | None = None,
    fit_gompertz_makeham: bool = False,
    home: HomeArgument = None,
    consumption_share: float | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Derive the indicators from your own life table, with no warehouse.

    SWTP = g / q · C, with q = w / (β (1 − w)) and the life table's demographic constant C in years.

    Args:
        life_table: one file or DataFrame, or several for the sexes or for deaths and exposures.
        gdp: per head and year. The results are in the same money.
        w: the share of life in paid work, as a fraction. It replaces a method's fixed one.
        labour_share: β, as a fraction. It replaces a method's fixed one.
        population: files or DataFrames of head counts by age.
        population_growth: a fraction per year, for a stable population.
        discount_rate: a fraction per year; the time preference of a generation-adjusted method.
        method: the method's name; by default that of `lqi.toml`, else `iso2394`.
        g: income per head and year, where the method does not take it from GDP.
        growth: the long-run growth of income, as a fraction per year.
        gompertz_makeham: A, B and C of the yearly hazard A + B·exp(C·age), in place of a table.
        fit_gompertz_makeham: fit that law to the table, and use it.
        home: the folder whose `lqi.toml` has the methods.
        consumption_share: private and government consumption over GDP, by which the method
            `recommended` bounds g.
        **reading: the table reader's options, such as `year`, `country` and `sheet`.

    Returns:
        One row with the columns of `indicators`. Its `attrs["notes"]` say how the files were read.
    """
    economy = _checked(
        gdp=gdp,
        w=w,
        labour_share=labour_share,
        population_growth=population_growth,
        discount_rate=discount_rate,
        g=g,
        growth=growth,
        consumption_share=consumption_share,
    )
    if (life_table is None) == (gompertz_makeham is None):
        raise LqiError("Give either --life-table or --gompertz-makeham.")
    if fit_gompertz_makeham and life_table is None:
        raise LqiError("--fit-gompertz-makeham needs a --life-table to fit the law to.")
    settings = load_settings(Home.at(home))
    method = chosen_method(method, Home.at(home))
    rules = _method(settings, method)
    assumes_q = rules.assume_missing and rules.w is None and rules.labour_share == "country"
    if (rules.q is not None or assumes_q) and (w is None) != (labour_share is None):
        does = "has a q for want of data" if rules.q is None else "fixes q"
        raise LqiError(f"The method {method} {does}. Give both --w and --labour-share, or neither.")
    if consumption_share is not None:
        if rules.income != "gdp-held" or g is not None:
            raise LqiError("--consumption-share bounds g, so give it with --method recommended.")
        whole = economy.pop("consumption_share")
        economy |= dict(zip(CONSUMPTION, (whole, 0 * whole), strict=True))
    rules = rules.as_given(*(name for name in ("w", "labour_share") if name in economy))
    options = validate(ReadOptions, reading, "options")
    demography = OwnDemography(options, settings.shock_years, rules.forecast)
    demography.read(life_table, population, gompertz_makeham, fit_gompertz_makeham)
    options.refuse_idle(options.used | {"country", "year"})
    flags = demography.flags
    if population is None and population_growth is None:
        economy["population_growth"] = np.zeros(1)
        flags.append("stationary_population")

    inputs = Inputs(economy, demography.hazard, demography.ages, demography.slopes)
    derived = derive(inputs, rules)
    if gaps := [gap for gap, found in derived.gaps.items() if found[0]]:
        needs = dict.fromkeys(_REMEDIES.get(gap, "needs --g") for gap in gaps)
        if "no_cohort_table" in gaps and rules.forecast == PROJECTION:
            needs["needs the UN's projected tables in it"] = None
        raise LqiError(f"The method {method} {', and '.join(needs)}.")
    flags += [flag for flag, raised in derived.flags.items() if np.any(raised)]
    row = {
        "country": demography.place,
        "year": demography.period.year if demography.period else None,
        "method": method,
        "price_basis": CURRENT_PPP,
        **_rounded(derived.values),
        **demography.law,
        "flags": sorted(flags),
    }
    result = pd.DataFrame([row])
    result.attrs["notes"] = list(dict.fromkeys(demography.notes))
    if g is not None and g > gdp:
        result.attrs["notes"].append(
            f"Warning: g ({g:,.0f}) exceeds GDP ({gdp:,.0f}), of which it is a part. "
            "Are both per head, and in the same money?"
        )
    return result


def _checked(**numbers: float | None) -> dict[str, Floats]:
    given: dict[str, Floats] = {}
    for name, value in numbers.items():
        if value is None and name != "gdp":
            continue
        holds, expected = _BOUNDS[name]
        if isinstance(value, bool) or not isinstance(value, Real) or not holds(value):
            raise LqiError(f"--{name.replace('_', '-')} is {value!r}, but must be {expected}")
        given[name] = np.array([value], float)
    return given


def _method(settings: Settings, name: str) -> Method:
    if name not in settings.all_methods:
        known = ", ".join(settings.all_methods)
        raise LqiError(f"The method {name!r} is not known. Give --method one of: {known}.")
    return settings.all_methods[name]


def _rounded(values: Mapping[str, Floats]) -> dict[str, float]:
    row = {name: float(np.ravel(value)[0]) for name, value in values.items()}
    if not all(math.isfinite(row[name]) and row[name] < 2**63 for name in MONEY):
        raise LqiError("These inputs give no finite result. Check the life table, --gdp and --w.")
    return row | {name: round(row[name]) for name in MONEY}
