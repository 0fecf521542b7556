"""Carrying a sum from one year's prices to another's."""

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import fmean

from lqi.common.errors import LqiError
from lqi.common.phrases import Phrase, name_of
from lqi.sql.warehouse import Row, Warehouse

YEARS_CONTINUED = RECENT_YEARS = 3
# Assumed inflation that raises a sum by more than this factor is warned of.
BOLD_GUESS = 1.25
SAMPLE_NOTE = Phrase("Prices come from the bundled sample.")
REMEDY = "A downloading refresh loads the World Bank's {}, as does --from with that file."


def continued(recent: Sequence[float]) -> float:
    """The yearly change of log prices to assume, from the last ones in order.

    Neither high inflation nor falling prices tend to last. `lqi backtest --inflation` scores it.
    """
    return max(min(fmean(recent), recent[-1]), 0)


# The atlas and the site ask for every country in turn.
@lru_cache(1)
def _price_changes(warehouse: Warehouse) -> dict[str, Row]:
    rows = warehouse.rows(
        """SELECT country, name, parent, changes FROM countries LEFT JOIN (
               SELECT country, list({year: year, change: ln(1 + inflation),
                                     sample: suffix(source, '-sample')} ORDER BY year) AS changes
               FROM price_changes GROUP BY country) USING (country)"""
    )
    return {row["country"]: row for row in rows}


class Deflator:
    """The GDP deflator of one country, or the median of several."""

    def __init__(self, rows: Sequence[Row], label: str) -> None:
        """The rows have each `year` in order, its log `change`, and whether it is a `sample`."""
        self._changes, self._label = {row["year"]: row["change"] for row in rows}, label
        self._sampled = {row["year"] for row in rows if row["sample"]}
        self._last = max(self._changes, default=0)
        self.reach = self._last + YEARS_CONTINUED

    @classmethod
    def median(cls, warehouse: Warehouse, countries: list[str], label: str) -> "Deflator":
        rows = warehouse.rows(
            """SELECT year, median(ln(1 + inflation)) AS change,
                      bool_or(suffix(source, '-sample')) AS sample
               FROM price_changes WHERE list_contains(?, country) GROUP BY year ORDER BY year""",
            [countries],
        )
        return cls(rows, label)

    @classmethod
    def of(cls, warehouse: Warehouse, country: str) -> "Deflator":
        """A region without one takes its parent's."""
        places = _price_changes(warehouse)
        own = places[country]
        priced = own if own["changes"] else places.get(own["parent"], own)
        return cls(priced["changes"] or [], name_of(priced))

    def factor(self, start: int, end: int, notes: list[str]) -> float:
        years = range(min(start, end) + 1, max(start, end) + 1)
        changes = self._changes | self._assumed(years, notes)
        if missing := [year for year in years if year not in changes]:
            raise LqiError(f"The GDP deflator of {self._label} lacks {missing[-1]}.")
        if self._sampled.intersection(years):
            notes.append(SAMPLE_NOTE)
        return math.exp(math.copysign(1, end - start) * sum(changes[year] for year in years))

    def _assumed(self, years: range, notes: list[str]) -> dict[int, float]:
        last, label = self._last, self._label
        if not (unpublished := [year for year in years if year > last]):
            return {}
        if not self._changes:
            raise LqiError(
                f"No GDP deflator is loaded for {label}. " + REMEDY.format("NY.GDP.DEFL.KD.ZG")
            )
        if years[-1] > self.reach:
            raise LqiError(
                f"The GDP deflator of {label} ends in {last}, so prices can be given up to "
                f"{self.reach}."
            )
        change = continued([c for year, c in self._changes.items() if year > last - RECENT_YEARS])
        notes.append(
            Phrase(
                "{label}: prices after {last} are not published. They continue its recent "
                "inflation, {rate:.1%} a year.",
                label=label,
                last=last,
                rate=math.expm1(change),
            )
        )
        if (guessed := math.exp(change * len(unpublished))) > BOLD_GUESS:
            notes.append(
                Phrase(
                    "Warning: assumed inflation raises prices {guessed:.2f}-fold ({label}), "
                    "and such a guess is often far off. Take the prices of {last}, and carry them "
                    "on by a national index.",
                    label=label,
                    guessed=guessed,
                    last=last,
                )
            )
        return dict.fromkeys(unpublished, change)
