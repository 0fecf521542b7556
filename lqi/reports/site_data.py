"""The figures that the site's scripts read. Every page takes its numbers from the same record."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from lqi.common.grades import GRADES, UNRANKED
from lqi.money import prices
from lqi.reports import world_map
from lqi.sources.countries import spellings
from lqi.sql import schema
from lqi.sql.lookup import YEARS_BEHIND
from lqi.sql.warehouse import Row, Warehouse

_ROWS = """
    SELECT country, year, method, swtp, svsl, round(q, 4) AS q, grade, swtp_low, swtp_high,
           round(gdp) AS gdp, round(e0, 2) AS e0, swtp_local, swtp_constant_prices, currency,
           price_basis, price_year, local_price_year, constant_price_basis
    FROM indicators ORDER BY country, year, swtp"""
_PLACES = """
    SELECT country, name, min(reason) AS reason FROM coverage GROUP BY country, name ORDER BY 1"""
# The label of each measure, whether it is money, and the borders of the map's classes.
MEASURES = {
    "swtp": ("Willingness to pay (SWTP)", True, world_map.LIMITS),
    "svsl": ("Value of a statistical life (SVSL)", True, world_map.LIMITS),
    "gdp": ("GDP per head", True, (2000, 5000, 10_000, 20_000, 40_000, 70_000)),
    "q": ("Exponent q", False, (0.12, 0.15, 0.18, 0.22, 0.28, 0.4)),
    "e0": ("Life expectancy", False, (55, 60, 65, 70, 75, 80)),
}


def _rate(row: Row, column: str) -> float | None:
    return float(f"{row[column] / row['swtp']:.7g}") if row[column] and row["swtp"] else None


class SiteData:
    """A place has `values` by method and year, and `years` with what all methods share.

    `today` has the latest years' rates to today's money, which `quotes` keeps by code and year.
    """

    def __init__(self, warehouse: Warehouse, method: str) -> None:
        self._warehouse, self._method = warehouse, method
        self._units: dict[str | None, int] = {}
        self.quotes: dict[tuple[str, int], prices.Quote | None] = {}
        self.places: dict[str, Row] = {
            own.pop("country"): own
            | {"keys": [], "years": {}, "values": defaultdict(dict), "latest": {}, "today": {}}
            for own in warehouse.rows(_PLACES)
        }
        stored = warehouse.connection.execute("SELECT spelling, country FROM country_spellings")
        for spelling, code in sorted({*stored.fetchall(), *spellings().items()}):
            if code in self.places:
                self.places[code]["keys"].append(spelling)
        for own in warehouse.rows("FROM latest_years"):
            self.places[own["country"]]["latest"][own["method"]] = own["year"]
        latest: dict[tuple[str, int], Row] = {}
        for row in warehouse.rows(_ROWS):
            self._add(row)
            key = row["country"], row["year"]
            is_latest = self.places[row["country"]]["latest"].get(row["method"]) == row["year"]
            if is_latest and (row["method"] == method or key not in latest):
                latest[key] = row
        for (code, year), row in latest.items():
            quote = self.quotes[code, year] = prices.todays_quote(warehouse, row | {"name": code})
            if quote:
                self.places[code]["today"][year] = [quote.rate, quote.money, " ".join(quote.notes)]

    def _unit(self, label: str | None) -> int:
        return self._units.setdefault(label, len(self._units))

    def _add(self, row: Row) -> None:
        place = self.places[row["country"]]
        interval = [row["swtp_low"], row["swtp_high"]] if row["swtp_low"] else []
        own = [row["swtp"], row["svsl"], row["q"], row["grade"], *interval]
        place["values"][row["method"]][row["year"]] = own
        # The largest sum comes last, and gives the rates with the most digits.
        place["years"][row["year"]] = row

    def _shared(self, row: Row) -> list[Any]:
        local = row["swtp_local"] and f"{row['currency']} at {row['local_price_year']} prices"
        units = map(self._unit, (prices.dollars(row), local, row["constant_price_basis"]))
        return [
            row["gdp"],
            row["e0"],
            _rate(row, "swtp_local"),
            _rate(row, "swtp_constant_prices"),
            *units,
        ]

    def finished(self, about: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Row]]:
        """What every page needs, and the places."""
        places = {
            code: own | {"years": {year: self._shared(row) for year, row in own["years"].items()}}
            for code, own in self.places.items()
        }
        latest = Counter((m, year) for own in places.values() for m, year in own["latest"].items())
        usual: dict[str, Any] = {
            m: year for (m, year), _ in sorted(latest.items(), key=lambda n: (n[1], n[0]))
        }
        meanings = schema.column_meanings()
        return {
            **about,
            "method": self._method,
            "oldest": {method: year - YEARS_BEHIND for method, year in usual.items()},
            "units": list(self._units),
            "grades": {name: grade.meaning for name, grade in GRADES.items()},
            "unranked": UNRANKED,
            "colours": world_map.COLOURS,
            "measures": {
                key: {
                    "label": label,
                    "money": money,
                    "limits": limits,
                    "meaning": meanings[f".{key}"]["meaning"],
                }
                for key, (label, money, limits) in MEASURES.items()
            },
        }, places
