"""The charts of a country report."""

from collections.abc import Callable, Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np

from lqi.common.assessment import Plot, Series
from lqi.common.numbers import money_scale
from lqi.common.phrases import Phrase, name_of
from lqi.money.explanation import Explanation
from lqi.reports.charts import FULL, HALF, Chart, Line, bars, lines
from lqi.reports.country_data import CountryData
from lqi.sql.warehouse import Row
from lqi.transforms.grid import AGES, BIRTHDAYS, survivors
from lqi.wording.findings import said
from lqi.wording.stored import retold

MOST_CAUSES = 6
ECONOMY_HEIGHT = 41
DISCOUNT_RATES = np.linspace(0, 0.08, 17)


def _over_time(label: str, rows: Sequence[Row], value: Callable[[Row], float | None]) -> Line:
    """A missing year breaks the line."""
    known = {row["year"]: value(row) for row in rows}
    years = np.arange(min(known), max(known) + 1)
    return Line(label, years, np.array([known.get(year) for year in years], dtype=float))


def _in_scale(largest: float, money: str) -> tuple[float, str]:
    """What to divide sums by, and their unit then."""
    scale, name = money_scale(largest)
    return scale, {
        "billions": Phrase("Billions of {money}", money=money),
        "millions": Phrase("Millions of {money}", money=money),
        "thousands": Phrase("Thousands of {money}", money=money),
    }[name]


class CountryCharts:
    def __init__(self, report: CountryData) -> None:
        self._report, self._row, self._arrays = report, report.row, report.arrays
        rows = [row for row in report.history if row["method"] == self._row["method"]]
        # A region often has a single year, which only its parent's history makes readable.
        self._places = [list(group) for _, group in groupby(rows, lambda row: row["country"])]
        self._own = self._places[0]
        self._cohort = self._arrays.cohort(report.method.forecast)
        self._basis = self._row["constant_price_basis"]
        self._dollars = retold(self._basis or self._row["price_basis"])
        largest = max(self._comparable(row, "swtp") or 0 for row in self._own)
        self._scale, self._unit = _in_scale(largest, self._dollars)

    def _comparable(self, row: Row, name: str) -> float | None:
        """A sum at constant prices if the report's year has them, else in its own dollars only."""
        if self._basis is None:
            return row[name] if row["price_basis"] == self._row["price_basis"] else None
        if row["constant_price_basis"] != self._basis:
            return None
        return row[name] * row["swtp_constant_prices"] / row["swtp"]

    def _money(self, label: str, rows: Sequence[Row], name: str, scale: float) -> Line:
        line = _over_time(label, rows, lambda row: self._comparable(row, name))
        return line._replace(y=np.asarray(line.y) / scale)

    def _swtp_chart(
        self, title: str, series: Sequence[Line], height: float, width: float = FULL
    ) -> Chart:
        return lines(title, self._unit, series, width=width, height=height)

    def outlook(self, rate: float, money: str) -> Chart:
        path = self._report.outlook.path
        scale, unit = _in_scale(path[-1]["high"] * rate, money)
        series = [
            _over_time(label, path, itemgetter(column))
            for label, column in (
                ("SWTP", "swtp"),
                (Phrase("upper end of the 90% interval"), "high"),
                (Phrase("lower end"), "low"),
            )
        ]
        scaled = [line._replace(y=np.asarray(line.y) * rate / scale) for line in series]
        unit = Phrase("{unit}, log scale", unit=unit)
        return lines(
            Phrase("Willingness to pay ahead"), unit, scaled, width=FULL, height=105, log=True
        )

    def causes(self, moved: Explanation, height: float) -> Chart:
        names, changes = zip(*moved.largest[:MOST_CAUSES], strict=True)
        title = Phrase("Causes of the change since {year}", year=moved.old["year"])
        percent, places = tuple(100 * change for change in changes), tuple(range(len(names)))
        series = Series("", percent, places, names=tuple(map(said, names)))
        plot = Plot(title, Phrase("Per cent"), "", (series,), bars=True)
        return bars(plot, HALF, min(height, 8 + 8 * len(names)))

    def swtp(self, height: float, half: bool = False) -> Chart:
        width = HALF if half else FULL
        series = [self._money(name_of(rows[0]), rows, "swtp", self._scale) for rows in self._places]
        return self._swtp_chart(Phrase("Willingness to pay over time"), series, height, width)

    def swtp_compared(self, height: float) -> Chart:
        """Against the peers, or against the other methods where there are none."""
        peers = self._report.peer_history
        if peers:
            series = [
                self._money(name_of(self._row), self._own, "swtp", self._scale),
                _over_time(
                    Phrase("Median of its peers"), peers, lambda row: row["swtp"] / self._scale
                ),
            ]
            return self._swtp_chart(Phrase("Willingness to pay at constant prices"), series, height)
        names = {method["name"]: method["title"] for method in self._report.methods}
        history = [row for row in self._report.history if row["country"] == self._row["country"]]
        series = [
            self._money(title, rows, "swtp", self._scale)
            for name, title in names.items()
            if (rows := [row for row in history if row["method"] == name])
        ]
        return self._swtp_chart(Phrase("Willingness to pay by method"), series, height)

    def _history(self, title: str, unit: str, column: str, factor: float) -> Chart:
        series = [
            _over_time(name_of(rows[0]), rows, lambda row: row[column] * factor)
            for rows in self._places
        ]
        return lines(title, unit, series, height=ECONOMY_HEIGHT, from_zero=False)

    def economy(self) -> list[Chart]:
        income = [self._money(name_of(rows[0]), rows, "g", 1000) for rows in self._places]
        return [
            lines(
                Phrase("Income g"),
                Phrase("Thousands of {money} a head", money=self._dollars),
                income,
                height=ECONOMY_HEIGHT,
            ),
            self._history(Phrase("Work time w"), Phrase("Per cent of life"), "w", 100),
            self._history(
                Phrase("Labour share β"), Phrase("Per cent of output"), "labour_share", 100
            ),
            self._history(Phrase("Exponent q"), Phrase("No unit"), "q", 1),
        ]

    def demography(self) -> list[Chart]:
        tables = {Phrase("Period"): self._arrays.hazard[0]}
        expectancies = [_over_time(Phrase("Period"), self._own, lambda row: row["e0"])]
        if self._cohort.usable[0]:
            tables[Phrase("Cohort born in {year}", year=self._row["year"])] = self._cohort.hazard[0]
            expectancies.append(
                _over_time(Phrase("Cohort"), self._own, lambda row: row["e0_cohort"])
            )
        for parent in self._places[1:]:
            expectancies.append(_over_time(parent[0]["country"], parent, lambda row: row["e0"]))
        ages = {
            Phrase("Observed"): self._arrays.observed[0],
            Phrase("Stable"): self._arrays.stable[0],
        }
        by_age = said(Phrase("Age in years"))
        return [
            lines(
                Phrase("Survival"),
                Phrase("Per cent of those born"),
                [Line(name, BIRTHDAYS, 100 * survivors(rates)) for name, rates in tables.items()],
                x_label=by_age,
            ),
            lines(
                Phrase("Mortality"),
                Phrase("Deaths per 1,000 and year, log scale"),
                [Line(name, AGES, 1000 * rates) for name, rates in tables.items()],
                x_label=by_age,
                log=True,
            ),
            lines(
                Phrase("Age distribution")
                if np.isfinite(self._arrays.observed[0][0])
                else Phrase("Stable age distribution"),
                Phrase("Per cent of the population per year of age"),
                [Line(name, AGES, 100 * h) for name, h in ages.items() if np.isfinite(h[0])],
                x_label=by_age,
            ),
            lines(
                Phrase("Life expectancy at birth"), Phrase("Years"), expectancies, from_zero=False
            ),
        ]

    def discount_rate(self) -> Chart:
        rate, swtp = self._row["discount_rate"], self._row["swtp"]
        rates = DISCOUNT_RATES * max(1, rate / DISCOUNT_RATES[-1])
        scale, unit = _in_scale(swtp, Phrase("dollars"))
        title, name = Phrase("SWTP by discount rate"), Phrase("Discount rate")
        if self._report.method.discounting != "constant":
            title, name = Phrase("SWTP by time preference"), Phrase("Time preference")
        return lines(
            title,
            Phrase("{unit}; the ring marks the rate used", unit=unit),
            [Line("SWTP", 100 * rates, self._report.sensitivity.by_discount_rate(rates) / scale)],
            x_label=said(Phrase("{name}, per cent a year", name=name)),
            height=50,
            mark=(100 * rate, swtp / scale),
        )
