"""The society that a case is judged for: a country of the warehouse, own values, or both."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text
from lqi.common.methods import Method
from lqi.common.phrases import Phrase, joined, name_of
from lqi.common.toml_files import Strict
from lqi.transforms import gompertz
from lqi.transforms.decisions.population import Population
from lqi.transforms.demography import stable_ages
from lqi.transforms.indicators import derive, discount_for
from lqi.transforms.inputs import Inputs

MONEY = ("swtp", "g", "gdp")
# Own values of these change the life expectancies, so the country's constants are derived anew.
DEMOGRAPHIC = ("q", "growth", "population_growth", "discount_rate", "crude_death_rate")
SOURCE = ("country", "year", "method", "release", "prices", "currency", "outlook")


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


def _money_label(row: Mapping[str, Any]) -> str:
    """Current prices are another unit in every year, so the label names the year."""
    basis = row["price_basis"]
    if constant := re.fullmatch(r"constant (\d{4}) (.+)", basis):
        basis = f"{constant[2]} of {constant[1]}"
    elif basis.startswith("current "):
        basis = f"{basis.removeprefix('current ')} of {row['price_year']}"
    if usual := re.fullmatch(r"PPP dollars of (\d{4})", basis):
        return Phrase("PPP dollars of {year}", year=usual[1])
    return qty.unit_label(basis)


class Quoted(NamedTuple):
    """`rate` is the worth of one of the row's dollars, and `national` the same before exchange."""

    currency: str
    price_year: int
    rate: float
    national: float


@dataclass(frozen=True)
class SocietyRecord:
    """What is known of a country in a year. It is empty for a case that names none.

    `row` is its row of indicators, `arrays` are the inputs behind that, and `raised` has the
    factors by which the outlook lifts its sums. `official` is the government's value of a life,
    in the row's dollars. Its texts are passed on to the finding.
    """

    row: Mapping[str, Any] = field(default_factory=dict)
    method: Method = field(default_factory=Method)
    arrays: Mapping[str, Any] = field(default_factory=dict)
    time_allocation: Mapping[str, Any] = field(default_factory=dict)
    quote: Quoted | None = None
    raised: Mapping[str, float] = field(default_factory=dict)
    caveats: Sequence[Text] = ()
    warnings: Sequence[Text] = ()
    advice: Sequence[Text] = ()
    credits: Sequence[Text] = ()
    official: float | None = None
    official_body: str = ""


class Society:
    def __init__(self, keys: SocietyKeys, record: SocietyRecord) -> None:
        if keys.country is not None and not record.row:
            raise KeyedError("society.country", "needs that country's record")
        self.keys, self.record = keys, record
        self.row, self.method, self.quote = record.row, record.method, record.quote
        self.own = {
            name: value
            for name, value in keys
            if value is not None and name not in (*SOURCE, "gompertz_makeham")
        }
        self.caveats = list(record.caveats)
        self._used: set[str] = set()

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
    def origin(self) -> Text:
        if not self.row:
            return Say("society.the-gompertz-makeham-law")
        return joined(name_of(self.row), str(self.row["year"]))

    @property
    def _named(self) -> str:
        """For errors, which are not translated."""
        return self.origin if isinstance(self.origin, str) else "this life table"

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
    def official(self) -> qty.Amount | None:
        value = self.record.official
        return qty.Amount(value, _money_label(self.row)) if value else None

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
            {"economy": {}, "hazard": gompertz.hazard(*law)} if law else dict(self.record.arrays)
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
        fit = self.record.time_allocation
        if reason := fit.get("reason", "it has no fit"):
            raise KeyedError(
                f"society.{name}",
                f"the time-allocation model gives none for {self._named}: "
                f"{reason}. Give c and p_min.",
            )
        if name == "p_min" and fit["wage_basis"] == "labour_share":
            self.caveats.append(Say("society.p-min-by-labour-share"))
        return fit[name]

    def value(self, name: str) -> qty.Amount | float:
        """Compensations come as multiples of the income."""
        if name in self.own:
            self._used.add(name)
            return self.own[name]
        found = None
        if self.row and name in MONEY:
            return qty.Amount(
                self.row[name] * self.record.raised.get(name, 1), _money_label(self.row)
            )
        if self.row and name in ("c", "p_min"):
            found = self._fitted(name)
        elif self.row and not self.own.keys() & DEMOGRAPHIC:
            found = self.row[name]
            found = found / self.row["g"] if name in qty.COMPENSATIONS else found
        elif self.has_table and name in self._derived and name not in MONEY:
            found = self._derived[name].item()
        if name in qty.COMPENSATIONS and (found is None or math.isnan(found)):
            raise KeyedError(
                "society", f"{name} needs society.country, or a life table with g and q."
            )
        if found is None or math.isnan(found):
            other = f"; {self._named} has none" if self.row else ", or name a country"
            raise KeyedError(f"society.{name}", f"is missing. Give it{other}.")
        return found

    def population(self, key: str, proportional: bool = False) -> Population:
        """The table, ages and discounting that the method uses for this kind of change."""
        if not self.has_table:
            raise KeyedError(
                key, "needs a life table. Give society.country or society.gompertz_makeham."
            )
        inputs, method = self._inputs
        table = (method.c_pi_table if proportional else None) or method.table
        cohort = inputs.cohort(method.forecast)
        if table == "living" or (table == "cohort" and not cohort.usable[0]):
            raise KeyedError(
                key,
                f"cannot be worked out on a {table} table for {self._named}. "
                "Choose a method with period tables, such as iso2394.",
            )
        hazard = inputs.hazard if table == "period" else cohort.hazard
        ages = inputs.observed
        if method.ages == "stable" or np.isnan(ages).any():
            ages = stable_ages(hazard, inputs["population_growth"])
        discount = discount_for(method, self._derived, ages)
        return Population(hazard[0], people=ages[0], discount_rate=discount)
