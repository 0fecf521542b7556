"""A value in the money of another year, or in another currency."""

from contextlib import suppress
from datetime import date
from numbers import Integral
from typing import NamedTuple

from lqi.common.errors import LqiError
from lqi.common.phrases import Phrase
from lqi.common.units import UNNAMED_CURRENCY
from lqi.money.exchange import Market
from lqi.money.inflation import Deflator
from lqi.sql.warehouse import Row, Warehouse

NATIONAL_CURRENCY = Phrase("national currency")


class Quote(NamedTuple):
    """`rate` is the worth of one of the row's dollars, and `national` the same before exchange."""

    currency: str
    price_year: int
    rate: float
    national: float
    notes: list[str]

    @property
    def money(self) -> str:
        currency = NATIONAL_CURRENCY if self.currency == UNNAMED_CURRENCY else self.currency
        return Phrase("{currency} at {year} prices", currency=currency, year=self.price_year)

    @property
    def warnings(self) -> list[str]:
        return [note for note in self.notes if note.startswith("Warning")]

    def of(self, row: Row) -> Row:
        sums = {name: row[name] for name in ("swtp", "svsl", "swtp_low", "swtp_high")}
        return {name: value and round(value * self.rate) for name, value in sums.items()} | {
            "currency": self.currency,
            "price_year": self.price_year,
            "notes": self.notes,
        }


def dollars(row: Row) -> str:
    if row["price_basis"].startswith("current"):
        return Phrase("PPP dollars at current {year} prices", year=row["price_year"])
    return row["price_basis"]


def _exchange(warehouse: Warehouse, row: Row, currency: str, year: int, notes: list[str]) -> float:
    if (own := row["currency"]) == UNNAMED_CURRENCY:
        raise LqiError(
            f"The sources do not tell which currency the figures of {row['name']} are in, so they "
            "cannot be exchanged. Leave --currency out."
        )
    market = Market(warehouse, year, notes)
    rate = market.per_dollar(currency) / market.per_dollar(own)
    market.check(own, row["country"])
    market.check(currency)
    notes.append(
        Phrase(
            "1 {own} counts as {rate:.4g} {other}, at the official rate.",
            own=own,
            rate=rate,
            other=currency,
        )
    )
    return rate


def quote(warehouse: Warehouse, row: Row, year: int | None, currency: str | None) -> Quote:
    """The sum in national currency, carried by the GDP deflator and exchanged in that year."""
    if year is not None and (not isinstance(year, Integral) or not 1800 < year < 2200):
        raise LqiError(f"--prices {year!r}: give a year.")
    if not (row["swtp_local"] and row["swtp"]):
        raise LqiError(
            f"{row['name']} has no rate to national currency for {row['year']}, so its value "
            "cannot be given at other prices. Load its gdp_local or ppp."
        )
    year, notes = int(year or row["local_price_year"]), list[str]()
    currency = row["currency"] if currency is None else currency.strip().upper()
    prices = Deflator.of(warehouse, row["country"])
    rate = national = (
        row["swtp_local"] / row["swtp"] * prices.factor(row["local_price_year"], year, notes)
    )
    if currency != row["currency"]:
        rate *= _exchange(warehouse, row, currency, year, notes)
    return Quote(currency, year, rate, national, list(dict.fromkeys(notes)))


def quote_if_asked(
    warehouse: Warehouse, row: Row, year: int | None, currency: str | None
) -> Quote | None:
    return None if (year, currency) == (None, None) else quote(warehouse, row, year, currency)


def todays_quote(
    warehouse: Warehouse, row: Row, year: int | None = None, currency: str | None = None
) -> Quote | None:
    """In the money asked for, else at this year's prices, else as near to them as the data allow.

    None if the country has no rate to its national currency.
    """
    if not row["swtp_local"]:
        return None
    today, own = date.today().year, row["local_price_year"]
    nearest = max(min(today, Deflator.of(warehouse, row["country"]).reach), own)
    for wanted in dict.fromkeys([year or nearest, own]):
        with suppress(LqiError):
            found = quote(warehouse, row, wanted, currency)
            late = Phrase("The prices that are loaded do not reach {year}.", year=year or today)
            return found._replace(notes=found.notes + [late] * (wanted != (year or today)))
    return todays_quote(warehouse, row, year) if currency else None
