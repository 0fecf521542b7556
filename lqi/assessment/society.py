"""The society that a case is judged for: a country of the warehouse, own values, or both."""

import math
import re
from functools import cached_property
from itertools import combinations
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment import quantities as qty
from lqi.common.defaults import DEFAULT_METHOD, RECOMMENDED_METHOD, chosen_method, is_unchosen
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.methods import Method
from lqi.common.toml_files import Strict
from lqi.money.outlook import Outlook
from lqi.money.prices import Quote, quote_if_asked
from lqi.transforms import gompertz
from lqi.transforms.decisions.population import Population
from lqi.transforms.demography import stable_ages
from lqi.transforms.indicators import derive, discount_for
from lqi.transforms.inputs import Inputs
from lqi.wording import headline

MONEY = ("swtp", "g", "gdp")
# Own values of these change the life expectancies, so the country's constants are derived anew.
DEMOGRAPHIC = ("q", "growth", "population_growth", "discount_rate", "crude_death_rate")
SOURCE = ("country", "year", "method", "release", "prices", "currency", "outlook")
FAR_APART = 1.25


class SocietyKeys(Strict):
    country: str | None = None
    year: Annotated[int, Field(strict=True, ge=0, le=9999)] | None = None
    method: str | None = None
    release: str | None = None
    prices: Annotated[int, Field(strict=True)] | None = None
    currency: str | None = None
    outlook: qty.Period | None = None
    gompertz_makeham: tuple[qty.Probability, qty.Probability, qty.Probability] | None = None

    swtp: qty.PositiveMoney | None = None
    g: qty.PositiveMoney | None = None
    gdp: qty.PositiveMoney | None = None
    q: Annotated[qty.Number, Field(gt=0, le=1)] | None = None
    growth: qty.Rate | None = None
    population_growth: Annotated[qty.Number, Field(ge=-0.1, le=0.1)] | None = None
    discount_rate: qty.Rate | None = None
    crude_death_rate: Annotated[qty.Frequency, Field(gt=0, le=1)] | None = None
    c_delta: qty.Period | None = None
    c_pi: qty.Period | None = None
    e0: qty.Period | None = None
    c: Annotated[qty.Number, Field(gt=0, le=0.25)] | None = None
    p_min: Annotated[qty.Number, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        qty.require_one(self, "country", "gompertz_makeham", optional=True)
        if self.country is None:
            qty.refuse(self, SOURCE, "no country is named")
        if self.gompertz_makeham is None and self.country is None:
            qty.refuse(self, ("discount_rate", "population_growth"), "there is no life table")
        if self.gompertz_makeham and None in (self.discount_rate, self.population_growth):
            raise ValueError("gompertz_makeham needs discount_rate and population_growth")
        if own := qty.given(self, *MONEY):
            qty.refuse(self, ("prices", "currency", "outlook"), f"{own[0]} is your own")
        if self.country and self.gdp and not self.g:
            raise ValueError("with a country, an own gdp needs an own g too")
        return self


def _money_label(row: dict[str, Any]) -> str:
    """Current prices are another unit in every year, so the label names the year."""
    basis = row["price_basis"]
    if constant := re.fullmatch(r"constant (\d{4}) (.+)", basis):
        basis = f"{constant[2]} of {constant[1]}"
    elif basis.startswith("current "):
        basis = f"{basis.removeprefix('current ')} of {row['price_year']}"
    return qty.unit_label(basis)


class Society:
    def __init__(self, keys: SocietyKeys, home: Home) -> None:
        self.keys, self._home = keys, home
        self.own = {
            name: value
            for name, value in keys
            if value is not None and name not in (*SOURCE, "gompertz_makeham")
        }
        self.row: dict[str, Any] = {}
        self.caveats: list[str] = []
        self.method = Method()
        self.quote: Quote | None = None
        self._raised = dict.fromkeys(MONEY, 1.0)
        self._used: set[str] = set()
        self._recommended: list[dict[str, Any]] = []
        if keys.country is not None:
            try:
                self._read(keys.country)
            except LqiError as error:
                raise LqiError(f"society: needs the data of {keys.country}. {error}") from error

    def _read(self, country: str) -> None:
        from lqi.sql.arrays import read_inputs
        from lqi.sql.lookup import indicator_row
        from lqi.sql.warehouse import Warehouse

        method = chosen_method(self.keys.method or DEFAULT_METHOD, self._home)
        with Warehouse(self._home, self.keys.release) as warehouse:
            self.row = row = indicator_row(warehouse, country, self.keys.year, method)
            self.method = Method(**warehouse.method_options(method))
            place = [row["country"], row["year"]]
            _, self._arrays = read_inputs(warehouse.connection, "country = ? AND year = ?", place)
            fits = warehouse.rows("FROM time_allocation WHERE country = ? AND year = ?", place)
            self._time_allocation = fits[0] if fits else {}
            flags = warehouse.rows(
                "FROM flag_meanings WHERE list_contains(?, flag) ORDER BY flag", [row["flags"]]
            )
            self.caveats = [headline.explained(f["flag"], f["meaning"], row) for f in flags]
            self.quote = quote_if_asked(warehouse, row, self.keys.prices, self.keys.currency)
            self.caveats += self.quote.notes if self.quote else []
            if is_unchosen(method):
                by_method = "FROM results WHERE country = ? AND year = ? AND method = ?"
                self._recommended = warehouse.rows(by_method, [*place, RECOMMENDED_METHOD])
            if self.keys.outlook:
                self._look_ahead(Outlook(warehouse, row).required(), self.keys.outlook)

    def _look_ahead(self, outlook: Outlook, years: float) -> None:
        income, level = outlook.level("income_factor", years), outlook.over(years)
        self._raised = {"swtp": level["swtp"] / self.row["swtp"], "g": income, "gdp": income}
        self.row = self.row | {
            f"swtp_{end}": level[end] / self._raised["swtp"] for end in ("low", "high")
        }
        self.caveats.append(
            f"Sums are the outlook's level equivalents over {years:g} years at "
            f"{level['interest_rate']:.0%} interest: the SWTP is {self._raised['swtp']:.3g} times "
            f"that of {self.row['year']}. {outlook.basis}"
        )

    @property
    def warnings(self) -> list[str]:
        """What could make the country's figures unfit for this case."""
        late = None if self.keys.year else headline.outdated(self.row)
        return [*filter(None, [late]), *(self.quote.warnings if self.quote else [])]

    @property
    def advice(self) -> list[str]:
        """For a case that names no method, and would get quite another value by the recommended."""
        if self.own.keys() >= {"g", "q"} or "swtp" in self.own:
            return []
        return [
            f"This case names no method, and so uses {self.row['method']}. "
            f"{headline.difference(ours, self.row)} To use it, write "
            f'method = "{RECOMMENDED_METHOD}" under [society].'
            for ours in self._recommended
            if not 1 / FAR_APART <= ours["swtp"] / self.row["swtp"] <= FAR_APART
        ]

    @property
    def price_year(self) -> int:
        return self.quote.price_year if self.quote else self.row["local_price_year"]

    @property
    def has_table(self) -> bool:
        return bool(self.row or self.keys.gompertz_makeham)

    @property
    def grade(self) -> str | None:
        """The country's, unless the file replaces what it speaks of."""
        return None if self.own.keys() & {"swtp", "q"} else self.row.get("grade")

    @property
    def origin(self) -> str:
        if not self.row:
            return "the Gompertz–Makeham law"
        return f"{self.row['name']} {self.row['year']}"

    @property
    def money_unit(self) -> str | None:
        own = (self.own[name].unit for name in MONEY if name in self.own)
        return next(own, _money_label(self.row) if self.row else None)

    @property
    def local_rates(self) -> list[tuple[str, qty.Amount]]:
        """What the warehouse's unit is worth in the country's currency, under either label."""
        row = self.row
        if not (row.get("currency") and row.get("swtp_local") and row["swtp"]):
            return []
        currency, rate = row["currency"], row["swtp_local"] / row["swtp"]
        worth = {currency: rate}
        if self.quote:
            worth = {currency: self.quote.national, self.quote.currency: self.quote.rate}
        labels = [
            (label, rate)
            for code, rate in worth.items()
            for label in (code, f"{code} of {self.price_year}")
        ]
        return [
            (source, qty.Amount(to / per_dollar, label))
            for (source, per_dollar), (label, to) in combinations(
                [(_money_label(row), 1), *labels], 2
            )
        ]

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 90% interval as multiples of the SWTP, where that is the country's own."""
        row = self.row
        if "swtp" in self.own or not self.keeps_swtp or not row.get("swtp_low"):
            return None
        return row["swtp_low"] / row["swtp"], row["swtp_high"] / row["swtp"]

    @property
    def unused(self) -> list[str]:
        return [name for name in self.own if name not in self._used]

    @property
    def has_c_delta(self) -> bool:
        return self.has_table or "c_delta" in self.own

    @property
    def keeps_swtp(self) -> bool:
        """Whether there is an SWTP to read, or one must be worked out from own values."""
        changed = self.own.keys() & {"g", "c_delta", "c_pi", *DEMOGRAPHIC}
        return "swtp" in self.own or bool(self.row and not changed)

    @cached_property
    def _inputs(self) -> tuple[Inputs, Method]:
        law = self.keys.gompertz_makeham
        arrays: dict[str, Any] = (
            {"economy": {}, "hazard": gompertz.hazard(*law)} if law else self._arrays
        )
        own = {name: np.array([self.own[name]]) for name in DEMOGRAPHIC if name in self.own}
        self._used.update(own)
        # Of the sums derived here, only their multiples of the income are read.
        own["g"] = np.ones(1)
        method = self.method
        if (q := own.pop("q", None)) is not None:
            method = method.model_copy(update={"q": q.item()})
        return Inputs(**arrays | {"economy": arrays["economy"] | own}), method

    @cached_property
    def _derived(self) -> dict[str, Any]:
        return derive(*self._inputs).values

    def _fitted(self, name: str) -> float:
        fit = self._time_allocation
        if reason := fit.get("reason", "it has no fit"):
            raise LqiError(
                f"society.{name}: the time-allocation model gives none for {self.origin}: "
                f"{reason}. Give c and p_min."
            )
        if name == "p_min" and fit["wage_basis"] == "labour_share":
            self.caveats.append(
                "p_min rests on the labour share, not on wages alone, so years come out too few. "
                "Sums of money hardly depend on it."
            )
        return fit[name]

    def value(self, name: str) -> qty.Amount | float:
        """Compensations come as multiples of the income."""
        if name in self.own:
            self._used.add(name)
            return self.own[name]
        found = None
        if self.row and name in MONEY:
            return qty.Amount(self.row[name] * self._raised[name], _money_label(self.row))
        if self.row and name in ("c", "p_min"):
            found = self._fitted(name)
        elif self.row and not self.own.keys() & DEMOGRAPHIC:
            found = self.row[name]
            found = found / self.row["g"] if name in qty.COMPENSATIONS else found
        elif self.has_table and name in self._derived and name not in MONEY:
            found = self._derived[name].item()
        if name in qty.COMPENSATIONS and (found is None or math.isnan(found)):
            raise LqiError(f"{name} needs society.country, or a life table with g and q.")
        if found is None or math.isnan(found):
            other = f"; {self.origin} has none" if self.row else ", or name a country"
            raise LqiError(f"society.{name}: is missing. Give it{other}.")
        return found

    def population(self, key: str, proportional: bool = False) -> Population:
        """The table, ages and discounting that the method uses for this kind of change."""
        if not self.has_table:
            raise LqiError(
                f"{key}: needs a life table. Give society.country or society.gompertz_makeham."
            )
        inputs, method = self._inputs
        table = (method.c_pi_table if proportional else None) or method.table
        cohort = inputs.cohort(method.forecast)
        if table == "living" or (table == "cohort" and not cohort.usable[0]):
            raise LqiError(
                f"{key}: cannot be worked out on a {table} table for {self.origin}. "
                "Choose a method with period tables, such as iso2394."
            )
        hazard = inputs.hazard if table == "period" else cohort.hazard
        ages = inputs.observed
        if method.ages == "stable" or np.isnan(ages).any():
            ages = stable_ages(hazard, inputs["population_growth"])
        discount = discount_for(method, self._derived, ages)
        return Population(hazard[0], people=ages[0], discount_rate=discount)
