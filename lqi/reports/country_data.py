"""What the warehouse has for a country report."""

import json
from functools import cached_property

import numpy as np

from lqi.common import papers
from lqi.common.grades import graded
from lqi.common.methods import Method
from lqi.common.phrases import Phrase
from lqi.common.settings import Uncertainty
from lqi.money.explanation import Explanation, explanation
from lqi.money.headline import Headline, own_q
from lqi.money.outlook import Outlook
from lqi.money.prices import dollars, quote_if_asked, todays_quote
from lqi.sources.publishers import PUBLISHERS
from lqi.sql import schema
from lqi.sql.arrays import read_inputs
from lqi.sql.lookup import indicator_row
from lqi.sql.warehouse import Row, Warehouse
from lqi.transforms.attribution import Sensitivity, split_change
from lqi.transforms.decisions import reliability
from lqi.transforms.inputs import Inputs
from lqi.wording import headline as words
from lqi.wording import methods as wording
from lqi.wording.credits import credits_of_country
from lqi.wording.stored import retold

WIDEST_COMPARISON = 8


class CountryData:
    """Templates read its attributes, so a section that is left out costs nothing."""

    def __init__(
        self,
        warehouse: Warehouse,
        country: str,
        year: int | None,
        method: str,
        prices: int | None = None,
        currency: str | None = None,
    ) -> None:
        self._warehouse, self._method = warehouse, method
        self.row = indicator_row(warehouse, country, year, method)
        self._key = [self.row["country"], self.row["year"], method]
        self.method = Method(**warehouse.method_options(method))
        self.release = warehouse.release()
        self.ranges = Uncertainty(**json.loads(self.release["settings"])["uncertainty"])
        self.dollars = retold(dollars(self.row))
        self.is_region = any(
            warehouse.column("SELECT parent FROM countries WHERE country = ?", self._key[:1])
        )
        self.income = wording.income(self.method)
        self.own_q = own_q(self.row)
        self.q_is_held = bool({"q_held_up", "q_held_down"} & set(self.row["flags"]))
        self.grade = graded(self.row["grade"])
        self.arrays = Inputs(
            **read_inputs(warehouse.connection, "country = ? AND year = ?", self._key[:2])[1]
        )
        # What was asked for and cannot be given is an error, where today's money only falls back.
        quote_if_asked(warehouse, self.row, prices, currency)
        self.quote = todays_quote(warehouse, self.row, prices, currency)
        self.headline = Headline(warehouse, self.row, self.quote)
        self.money, self.titles = retold(self.headline.money), words.titles(warehouse)
        self.outlook = Outlook(warehouse, self.row)
        self.sensitivity = Sensitivity(self.arrays, self.method)

    def _for_year(self, relation: str) -> list[Row]:
        return self._warehouse.rows(
            f"FROM {relation} WHERE country = ? AND year = ?", self._key[:2]
        )

    @cached_property
    def inputs(self) -> dict[str, Row]:
        labels = schema.variable_labels()
        return {
            r["variable"]: r | {"label": retold(labels[r["variable"]])}
            for r in self._for_year("inputs")
        }

    @cached_property
    def used_inputs(self) -> list[Row]:
        names = [source["variable"] for source in self.row["sources"]]
        return [self.inputs[name] for name in [*names, "to_local_currency"] if name in self.inputs]

    @cached_property
    def history(self) -> list[Row]:
        """Rows of the country and its parent up to the year, but none whose GDP is carried."""
        return self._warehouse.rows(
            """SELECT country, name, method, year, g, gdp, w, labour_share, q, e0, e0_cohort, swtp,
                      c_delta, c_pi, flags,
                      price_basis, swtp_constant_prices, constant_price_basis
               FROM indicators WHERE year <= $2 AND year IN (price_year, $2)
               AND (country = $1 OR country = (SELECT parent FROM countries WHERE country = $1))
               ORDER BY country <> $1, year""",
            self._key[:2],
        )

    @cached_property
    def flags(self) -> list[Row]:
        return self._warehouse.rows(
            "FROM flag_meanings WHERE list_contains(?::VARCHAR[], flag) ORDER BY flag",
            [self.row["flags"]],
        )

    @cached_property
    def by_method(self) -> dict[str, Row]:
        return {row["method"]: row for row in self._for_year("indicators")}

    @cached_property
    def methods(self) -> list[Row]:
        """This report's method first, each with its row or the reasons for having none."""
        gaps = self._for_year("gaps JOIN flag_meanings USING (flag)")
        names = sorted(self.titles, key=self._key[2].__ne__)
        return [
            {
                "name": name,
                "title": self.titles[name],
                "rules": wording.describe(Method(**self._warehouse.method_options(name))),
                "row": self.by_method.get(name),
                "reasons": sorted(retold(gap["meaning"]) for gap in gaps if gap["method"] == name),
            }
            for name in names[:WIDEST_COMPARISON]
        ]

    @cached_property
    def forecasts(self) -> dict[str, float | None]:
        return {
            label: float(self.arrays.cohort(model).e0[0])
            for model, label in wording.FORECASTS.items()
            if model in self.arrays.slopes
        }

    @cached_property
    def intervals(self) -> dict[str, Row]:
        return {
            r["quantity"]: r for r in self._for_year("intervals") if r["method"] == self._key[2]
        }

    @cached_property
    def set_aside(self) -> list[Row]:
        used = [entry["variable"] for entry in self.used_inputs]
        labels = schema.variable_labels()
        rows = self._for_year("set_aside")
        return [
            row | {"label": retold(labels[row["variable"]])}
            for row in rows
            if row["variable"] in used
        ]

    @cached_property
    def time_allocation(self) -> Row | None:
        return next(iter(self._for_year("time_allocation")), None)

    @cached_property
    def targets(self) -> list[reliability.TargetRow]:
        return reliability.target_table(self.headline.swtp)

    @cached_property
    def since_last_year(self) -> Explanation | None:
        found = self._warehouse.rows(
            "FROM indicators WHERE country = ? AND year = ? - 1 AND method = ?", self._key
        )
        return explanation(self._warehouse, found[0], self.row) if found else None

    @cached_property
    def change(self) -> Row | None:
        """Against the last release's row for this year, or for its latest year before."""
        found = self._warehouse.rows(
            """FROM previous_results WHERE country = $1 AND year <= $2 AND method = $3
               ORDER BY year DESC LIMIT 1""",
            self._key,
        )
        if not found:
            return None
        old, new = found[0], self.row | {"demographic_constant": self.row[self.method.swtp_uses]}
        factors = ("swtp", "g", "q", "demographic_constant")
        parts = split_change(
            *({name: np.array([row[name]]) for name in factors} for row in (old, new))
        )
        comparable = old["price_basis"] == new["price_basis"]
        return old | {"comparable": comparable} | {name: part[0] for name, part in parts.items()}

    @cached_property
    def peers(self) -> list[Row]:
        rows = self._warehouse.rows(schema.text_of("queries/peers"), self._key)
        return sorted(rows, key=lambda row: (-row["swtp"], row["country"]))

    @cached_property
    def peer_history(self) -> list[Row]:
        """The peers' median, for the years in which three quarters of them have a value."""
        others = [peer["country"] for peer in self.peers if peer["country"] != self._key[0]]
        return self._warehouse.rows(
            """SELECT year, median(swtp_constant_prices) AS swtp FROM indicators
               WHERE list_contains($1::VARCHAR[], country) AND year <= $2 AND method = $3
                 AND constant_price_basis = $4
               GROUP BY year QUALIFY count(*) >= 0.75 * max(count(*)) OVER () ORDER BY year""",
            [others, *self._key[1:], self.row["constant_price_basis"]],
        )

    @cached_property
    def papers(self) -> list[Row]:
        """Each paper's printed values beside ours for the same year, by the paper's method."""
        memorandum = papers.memorandum_table_7()
        memorandum["g"] = (memorandum.g_private + memorandum.g_private_and_government) / 2
        tables = {
            "rackwitz": (Phrase("{work}, table {number}", work="Rackwitz", number="7"), memorandum),
            "lentz": (
                Phrase("{work}, table {number}", work="Lentz", number="2.5"),
                papers.lentz_table_2_5(),
            ),
        }
        code = self._key[0]
        ours = self._warehouse.rows(
            "FROM indicators WHERE country = ? AND year = ?", [code, papers.REFERENCE_YEAR]
        )
        return [
            {
                "label": label,
                "method": method,
                "printed": table.loc[code].to_dict(),
                "ours": next((row for row in ours if row["method"] == method), None),
            }
            for method, (label, table) in tables.items()
            if code in table.index
        ]

    @cached_property
    def files(self) -> list[Row]:
        variables = [entry["variable"] for entry in self.used_inputs]
        return self._warehouse.rows(
            schema.text_of("queries/report_files"), [*self._key[:2], variables]
        )

    @property
    def publishers(self) -> dict[str, Row]:
        return {key: p._asdict() | {"publisher": retold(p.name)} for key, p in PUBLISHERS.items()}

    @property
    def credits(self) -> list[str]:
        """For all years, since the charts show them."""
        return credits_of_country(self._warehouse, self.row["country"])
