"""One country's outlook, as the warehouse has it."""

import math
from functools import cached_property

from lqi.common.errors import LqiError
from lqi.common.phrases import Phrase
from lqi.sql.warehouse import Row, Warehouse
from lqi.transforms.outlook import equivalent

USUAL_INTEREST = 0.03
SUMS = ("swtp", "low", "high")
_DEMOGRAPHY = {
    "un-wpp": Phrase("Life tables and ages are the UN's projections."),
    "un-wpp-sample": Phrase(
        "Life tables and ages are the UN's projections, from the bundled sample."
    ),
    "trend": Phrase("Mortality follows its trend, and the population ages with births level."),
    "level": Phrase("Mortality stays as it is, and the population ages with births level."),
}


class Outlook:
    """`path` is empty unless `row` is the country's latest, in a release that has outlooks.

    It begins with the service life: in the row's year, or in the release's if the row is outdated.
    """

    def __init__(self, warehouse: Warehouse, row: Row) -> None:
        self._row = row
        self.start = int(row["release"][:4]) if row["outdated"] else row["year"]
        self.path = warehouse.rows(
            """FROM outlook WHERE (country, method, base_year) = (?, ?, ?) AND year >= ?
               ORDER BY year""",
            [row["country"], row["method"], row["year"], self.start],
        )

    def required(self) -> "Outlook":
        if not self.path:
            raise LqiError(
                f"{self._row['name']} has no outlook from {self._row['year']}. It starts from the "
                "latest year, and a release from before there were outlooks needs "
                "`lqi refresh --offline`."
            )
        return self

    @cached_property
    def growth(self) -> float:
        return math.log(self.path[1]["income_factor"] / self.path[0]["income_factor"])

    @property
    def basis(self) -> str:
        return Phrase(
            "Real income grows by {growth:.2%} a year, the median of the countries' long-run "
            "rates, and q stays as it is. {demography} The service life starts in {start}.",
            growth=self.growth,
            demography=_DEMOGRAPHY[self.path[0]["demography"]],
            start=self.start,
        )

    def level(self, column: str, years: float, interest_rate: float = USUAL_INTEREST) -> float:
        return equivalent([max(step[column], 1e-9) for step in self.path], years, interest_rate)

    def over(self, years: float, interest_rate: float = USUAL_INTEREST) -> Row:
        sums = {name: round(self.level(name, years, interest_rate)) for name in SUMS}
        return {"years": years, "interest_rate": interest_rate} | sums
