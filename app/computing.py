"""The indicators from a user's own life table and economic figures, with no warehouse."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument
from lqi.common.methods import Method
from lqi.common.settings import Settings, load_settings
from lqi.common.toml_files import validate
from lqi.own_table import Files, OwnFiles, one_table, population_rows, tabulated
from lqi.sources.dataset import CURRENT_PPP
from lqi.sources.tables import ReadOptions
from lqi.sources.tables.assembly import assemble
from lqi.sources.tables.periods import Period, parse_period
from lqi.transforms import gompertz
from lqi.transforms.demography import shares
from lqi.transforms.forecast.history import LONGEST_WINDOW, History
from lqi.transforms.forecast.line import line
from lqi.transforms.grid import Floats, survivors
from lqi.transforms.indicators import MONEY, derive
from lqi.transforms.inputs import Inputs
from lqi.transforms.tabulate import population_by_age

SHORTEST_TREND, FULL_TREND, FEWEST_TABLES = 20, 50, 4

_FRACTION = "Write a fraction, such as 0.03 for 3%."
_BOUNDS = {
    "gdp": (lambda x: 0 < x < 1e12, "above 0 and under 1e12. It is GDP per head."),
    "g": (lambda x: 0 < x < 1e12, "above 0 and under 1e12. It is income per head."),
    "w": (lambda x: 1e-6 < x < 0.5, f"above 0 and below 0.5. {_FRACTION}"),
    "labour_share": (lambda x: 1e-6 < x <= 1, f"above 0 and at most 1. {_FRACTION}"),
    "discount_rate": (lambda x: 0 <= x <= 0.5, f"from 0 to 0.5. {_FRACTION}"),
    "growth": (lambda x: abs(x) <= 0.1, f"from -0.1 to 0.1. {_FRACTION}"),
    "population_growth": (lambda x: abs(x) <= 0.1, f"from -0.1 to 0.1. {_FRACTION}"),
}
_REMEDIES = {
    "no_growth": "needs --growth",
    "no_population_growth": "rests on a stable population; give --population-growth instead",
    "no_cohort_table": f"needs a cohort table, from a file of {SHORTEST_TREND} years or more",
    "cohort_implausible": "needs a cohort table, and this file's trend gives an implausible one",
}


def compute(
    life_table: Files | None = None,
    *,
    gdp: float,
    w: float,
    labour_share: float,
    population: Files | None = None,
    population_growth: float | None = None,
    discount_rate: float | None = None,
    method: str = "iso2394",
    g: float | None = None,
    growth: float | None = None,
    gompertz_makeham: Sequence[float] | None = None,
    fit_gompertz_makeham: bool = False,
    home: HomeArgument = None,
    **reading: Any,
) -> pd.DataFrame:
    """One row with the columns of `indicators`, from one or more life-table files.

    `reading` takes the options of the table reader, such as `year`, `country` and `sheet`.
    What was understood of the files is in the result's `attrs["notes"]`.
    """
    economy = _checked(
        gdp=gdp,
        w=w,
        labour_share=labour_share,
        population_growth=population_growth,
        discount_rate=discount_rate,
        g=g,
        growth=growth,
    )
    if (life_table is None) == (gompertz_makeham is None):
        raise LqiError("Give either --life-table or --gompertz-makeham.")
    if population is not None and population_growth is not None:
        raise LqiError("Give either --population or --population-growth.")
    if fit_gompertz_makeham and life_table is None:
        raise LqiError("--fit-gompertz-makeham needs a --life-table to fit the law to.")
    settings = load_settings(Home.at(home))
    rules = _method(settings, method)
    demography = _Demography(validate(ReadOptions, reading, "options"), settings.shock_years)
    demography.read(life_table, population, gompertz_makeham, fit_gompertz_makeham)
    flags = demography.flags
    if population is None and population_growth is None:
        economy["population_growth"] = np.zeros(1)
        flags.append("stationary_population")

    inputs = Inputs(economy, demography.hazard, demography.ages, demography.slopes)
    derived = derive(inputs, rules)
    if gaps := [gap for gap, found in derived.gaps.items() if found[0]]:
        needs = dict.fromkeys(_REMEDIES.get(gap, "needs --g") for gap in gaps)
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
    return result


def _checked(**numbers: float | None) -> dict[str, Floats]:
    given: dict[str, Floats] = {}
    for name, value in numbers.items():
        if value is None and name not in ("gdp", "w", "labour_share"):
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
    return settings.all_methods[name].model_copy(update={"labour_share": "country"})


def _rounded(values: Mapping[str, Floats]) -> dict[str, float]:
    row = {name: float(np.ravel(value)[0]) for name, value in values.items()}
    if not all(math.isfinite(row[name]) and row[name] < 2**63 for name in MONEY):
        raise LqiError("These inputs give no finite result. Check the life table, --gdp and --w.")
    return row | {name: round(row[name]) for name in MONEY}


class _Demography:
    hazard: Floats

    def __init__(self, options: ReadOptions, shock_years: list[int]) -> None:
        self.options, self.shock_years = options, shock_years
        self.place, self.period = options.country, parse_period(options.year or "")
        self.ages: Floats | None = None
        self.slopes: dict[str, Floats] = {}
        self.law: dict[str, float] = {}
        self.flags: list[str] = []
        self.notes: list[str] = []

    def read(
        self, table: Files | None, population: Files | None, law: Sequence[float] | None, fit: bool
    ) -> None:
        files = None if table is None else OwnFiles.open(table, self.options)
        if files:
            self.place, self.period = files.place, files.period_asked_for()
        people = None if population is None else self._people(population)
        if files:
            own = one_table(files, files.rows(self.period), people)
            self.hazard = own.hazard
            self.flags += own.flags
            if self.period and self.period.year in self.shock_years:
                self.flags.append("shock_year")
            if self.period and not fit:
                self._fit_trend(files, self.period)
            self.notes[:0] = files.notes
        if fit:
            law = [float(parameter[0]) for parameter in gompertz.fit(self.hazard)]
        if law is not None:
            self._use_law(law)
        if people is not None:
            self._use_people(people)

    def _people(self, population: Files) -> pd.DataFrame:
        # These options speak of the life table alone.
        own = dict.fromkeys(["year", "sex", "sheet", "measure", "per"])
        options = self.options.model_copy(
            update=own | {"country": self.options.country or self.place}
        )
        files = OwnFiles.open(population, options, unnamed="population")
        people, period = population_rows(files, self.period)
        if period and self.period and period.year != self.period.year:
            self.flags.append("population_of_other_year")
        self.place = files.place or self.place
        self.notes += files.notes
        return people

    def _use_people(self, people: pd.DataFrame) -> None:
        sexes = ["both"] if "both" in set(people.sex) else ["female", "male"]
        wanted = pd.DataFrame({"sex": sexes})
        counts = population_by_age(people, wanted, np.repeat(self.hazard, len(sexes), axis=0))
        self.ages = shares(counts.sum(axis=0, keepdims=True))

    def _use_law(self, law: Sequence[float]) -> None:
        advice = "--gompertz-makeham takes A B C of the yearly hazard A + B·exp(C·age)"
        if len(law) != 3 or not all(isinstance(x, Real) and 0 <= x <= 1 for x in law):
            raise LqiError(f"{advice}, each from 0 to 1, such as 7.4e-4 2.1e-4 0.076.")
        self.hazard = gompertz.hazard(*law)
        if not self.hazard.any() or survivors(self.hazard)[0, 20] < 0.001:
            raise LqiError(f"{advice}. Under these, no one dies or no one grows up; check them.")
        self.law = dict(zip(("gompertz_a", "gompertz_b", "gompertz_c"), law, strict=True))
        self.flags.append("gompertz_makeham")
        self.notes.append("The hazard is {:.4g} + {:.4g}·exp({:.4g}·age).".format(*law))

    def _fit_trend(self, files: OwnFiles, period: Period) -> None:
        """The papers' straight line, through the sound tables of the years before."""
        if (
            len(files.periods) < FEWEST_TABLES
            or period.year - files.periods[0].year + 1 < SHORTEST_TREND
        ):
            return
        try:
            datasets = [assemble(scan, lenient=True) for scan in files.scans]
        except LqiError as error:
            files.notes.append(f"No trend is fitted, as another year is at fault: {error}")
            return
        parts = [part for found in datasets for part in (found.life_tables, found.populations)]
        rows = pd.concat([part.to_pandas() for part in parts], ignore_index=True)
        rows = rows[rows.year.between(period.year - LONGEST_WINDOW + 1, period.year)]
        about, hazard = tabulated(rows)
        if about.empty:
            return
        sound = (about.fault.isna() & ~about.year.isin(self.shock_years)).to_numpy()
        years = about.year.to_numpy(int)[sound]
        if len(years) >= FEWEST_TABLES and (span := np.ptp(years) + 1) >= SHORTEST_TREND:
            history = History(np.zeros(len(years), int), years, hazard[sound])
            self.slopes["line"] = line(history, np.zeros(1, int), np.array([period.year]))
            self.flags += ["short_trend"] * bool(span < FULL_TREND)
