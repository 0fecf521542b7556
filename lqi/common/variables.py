"""One record for each variable of a country and year."""

from math import inf
from typing import NamedTuple

Span = tuple[float, float]


class Variable(NamedTuple):
    """`unit` is None for money, whose reader states it. Only what results use has a `label`.

    A value outside `possible` is set aside, whoever gave it. A user's table is refused outside
    `usual`, where that is narrower: such a figure is nearly always in the wrong unit.
    """

    unit: str | None = None
    label: str = ""
    possible: Span | None = None
    usual: Span | None = None

    @property
    def is_fraction(self) -> bool:
        return (self.unit or "").startswith("fraction")

    @property
    def accepted(self) -> Span:
        return self.usual or self.possible or ((0, 1) if self.is_fraction else (1e-9, inf))


_SHARE, _RATE = "fraction", "fraction per year"
_PEOPLE = Variable("persons", usual=(1, 2e10))
_DOLLARS = Variable("current US dollars", usual=(10, 1e6))

# What a file may hold. Money is in PPP dollars, current or constant, or in a national currency.
OBSERVED = {
    "gdp": Variable(None, "GDP per head", (100, 1e6)),  # in PPP dollars
    "gdp_real": Variable(),  # per head at constant prices; gives levels too if in PPP dollars
    "gdp_local": Variable(),  # per head, in national currency at current prices
    "gdp_relative": Variable("times the parent's GDP per head", usual=(0.05, 20)),
    "ppp": Variable(),  # national currency per current PPP dollar
    "exchange_rate": Variable(),  # national currency per US dollar, the year's mean
    "inflation": Variable(_RATE, usual=(-0.99, 1e3)),  # of the GDP deflator
    "gdp_usd": _DOLLARS,  # per head, at market exchange rates
    "national_income_usd": _DOLLARS,  # net, per head
    "population": _PEOPLE,
    "employment": _PEOPLE,
    "labour_force": _PEOPLE,
    "unemployment_rate": Variable(_SHARE, usual=(0, 0.9)),
    "hours": Variable("hours per worker and year", "yearly working time", (500, 4000)),
    "weekly_hours": Variable("hours per worker and week", usual=(10, 84)),
    "w": Variable(_SHARE, "share of life spent in work", (0.005, 0.5), (0.01, 0.5)),
    "labour_share": Variable(_SHARE, "labour share", (0.02, 1), (0.05, 1)),
    "wage_share": Variable(_SHARE, "wage share", (0.02, 1), (0, 1)),  # of employees alone
    "consumption_share": Variable(_SHARE, usual=(0.01, 3)),  # private and government
    "private_consumption_share": Variable(
        _SHARE, "share of private consumption", (0.02, 3), (0.01, 2)
    ),
    "government_consumption_share": Variable(
        _SHARE, "share of government consumption", (0, 2), (0, 1)
    ),
    "investment_share": Variable(_SHARE, "share of investment", (-0.2, 0.95), (0, 1)),
    "growth": Variable(_RATE, "long-run growth rate", (-0.2, 0.2), (-0.1, 0.1)),
    "population_growth": Variable(_RATE, "population growth rate", (-0.25, 0.25), (-0.1, 0.1)),
    "crude_death_rate": Variable(_RATE, "crude death rate", (0.0002, 0.7), (0.0005, 0.2)),
    # National accounts totals at current prices. Shares come from totals of the same unit.
    "gdp_total": Variable(),
    "private_consumption_total": Variable(),
    "government_consumption_total": Variable(),
    "investment_total": Variable(),
    "wages_total": Variable(),
    "national_income_total": Variable(),
}
DERIVED = {
    "employment_ratio": Variable(_SHARE, "employed share of the population", (0.02, 1.5)),
    "labour_force_ratio": Variable(_SHARE, "labour force's share of the population", (0.02, 1.5)),
    "national_income_share": Variable(_SHARE, "share of net national income"),
    "life_table": Variable(label="life table"),
    "age_structure": Variable(label="age distribution"),
    "mortality_trend": Variable(label="mortality trend"),
    "to_local_currency": Variable(label="conversion to national currency"),
    "to_constant_prices": Variable(label="conversion to constant prices"),
}
RECORDS = OBSERVED | DERIVED
