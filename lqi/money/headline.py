"""The one value that a reader gets first, in today's money, and what stands beside it."""

import csv
from contextlib import suppress
from functools import cache, cached_property
from importlib.resources import files

from lqi.common.defaults import RECOMMENDED_METHOD, STANDARD_METHOD
from lqi.common.errors import LqiError
from lqi.common.phrases import Phrase
from lqi.money.inflation import Deflator
from lqi.money.prices import Quote, dollars
from lqi.sql.warehouse import Row, Warehouse

OFFICIAL_WITHIN = 5


@cache
def _official_values() -> list[Row]:
    # Not through lqi.common.papers, which loads pandas.
    with (files("lqi.common") / "papers" / "official-values.csv").open(encoding="utf-8") as text:
        return [
            row | {key: int(row[key]) for key in ("price_year", "value")}
            for row in csv.DictReader(text)
        ]


class Headline:
    """A row of `indicators` in the money of `quote`, or without one in its own dollars."""

    def __init__(self, warehouse: Warehouse, row: Row, quote: Quote | None) -> None:
        self._warehouse, self.row, self.quote = warehouse, row, quote
        self.rate = quote.rate if quote else 1
        self.money = quote.money if quote else dollars(row)
        self.notes = quote.notes if quote else [Phrase("No rate to national currency is loaded.")]
        self.doubted = bool(quote and quote.warnings)
        self.swtp, self.low, self.high = (
            row[key] and round(row[key] * self.rate) for key in ("swtp", "swtp_low", "swtp_high")
        )

    @cached_property
    def by_method(self) -> dict[str, Row]:
        rows = self._warehouse.rows(
            "FROM results WHERE country = ? AND year = ?", [self.row["country"], self.row["year"]]
        )
        return {row["method"]: row for row in rows}

    @property
    def standard(self) -> Row | None:
        return self.by_method.get(STANDARD_METHOD)

    @property
    def recommended(self) -> Row | None:
        return self.by_method.get(RECOMMENDED_METHOD)

    @cached_property
    def official(self) -> Row | None:
        """The government's value of the nearest year. `converted` is it in our money, if known."""
        row, quote = self.row, self.quote
        own = [value for value in _official_values() if value["country"] == row["country"]]
        value = min(own, key=lambda value: abs(value["price_year"] - row["year"]), default=None)
        if not value or abs(value["price_year"] - row["year"]) > OFFICIAL_WITHIN:
            return None
        converted = None
        if quote and value["currency"] == row["currency"]:
            with suppress(LqiError):
                prices = Deflator.of(self._warehouse, row["country"])
                carried = prices.factor(value["price_year"], quote.price_year, [])
                converted = round(value["value"] * carried * quote.rate / quote.national)
        return value | {"converted": converted}

    def record(self) -> Row:
        row, quote, standard = self.row, self.quote, self.standard
        return {
            "swtp": self.swtp,
            "low": self.low,
            "high": self.high,
            "currency": quote.currency if quote else "PPP dollars",
            "price_year": quote.price_year if quote else _year_of_dollars(row),
            **{key: row[key] for key in ("grade", "year", "flags", "q")},
            "own_q": own_q(row),
            "g_over_gdp": row["g"] / row["gdp"],
            "iso2394": standard and round(standard["swtp"] * self.rate),
            "official": self.official,
            "notes": self.notes,
        }


def _year_of_dollars(row: Row) -> int:
    """A basis is "current PPP dollars", or such as "constant 2021 PPP dollars"."""
    word = row["price_basis"].split()[1]
    return int(word) if word.isdigit() else row["price_year"]


def own_q(row: Row) -> float:
    """Before any bound held it."""
    return row["w"] / (row["labour_share"] * (1 - row["w"]))
