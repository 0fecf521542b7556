"""Which of a row's flags page one warns of: those that could move the value by over 2%."""

import math
from collections.abc import Callable

from lqi.common.defaults import STEADY_METHOD
from lqi.common.phrases import Phrase, joined
from lqi.money.headline import own_q
from lqi.reports.country_data import CountryData
from lqi.sources.publishers import OWN
from lqi.sql.warehouse import Row
from lqi.transforms.economy.income import CONSUMPTION
from lqi.transforms.forecast.error import HALF_WIDTH
from lqi.wording import methods as wording
from lqi.wording.headline import explained

SMALLEST_EFFECT = 0.02
YEARS_LOOKED_BACK = 10


class Caveats:
    def __init__(self, report: CountryData) -> None:
        self._report, self._row = report, report.row
        key = self._row["country"], self._row["method"]
        self._history = {r["year"]: r for r in report.history if (r["country"], r["method"]) == key}

    def _constant(self, row: Row) -> float:
        return row[self._report.method.swtp_uses]

    def _largest_move(self, value: Callable[[Row], float], years: int) -> float:
        """Over that many years, in the country's recent past. Unknown counts as large."""
        last = self._row["year"]
        moves = [
            abs(math.log(value(row) / value(self._history[year - years])))
            for year, row in self._history.items()
            if year > last - years - YEARS_LOOKED_BACK and year - years in self._history
        ]
        return max(moves, default=math.inf)

    def _effect_of_filling(self, entry: Row) -> float:
        if entry["fill_error"] is not None:
            return HALF_WIDTH * entry["fill_error"]
        variable, years = entry["variable"], self._row["year"] - entry["source_year"]
        is_bound = variable in CONSUMPTION and self._report.method.income == "gdp-held"
        if is_bound and "g_held_by_consumption" not in self._row["flags"]:
            return 0
        if entry["origin"] != "carried_forward" or variable == "gdp":
            return math.inf
        if variable.endswith("_share"):
            return self._largest_move(lambda row: row["g"] / row["gdp"], years)
        return self._largest_move(self._constant, years)

    def _effect_of_shock(self) -> float:
        calm = [row for row in self._history.values() if "shock_year" not in row["flags"]]
        return (
            abs(math.log(self._constant(self._row) / self._constant(calm[-1])))
            if calm
            else math.inf
        )

    def _unusual_year(self) -> str:
        year, steady = self._row["year"], self._report.by_method.get(STEADY_METHOD)
        lead = Phrase(
            "{year} is an unusual year: its q lies far from the mean of ten years.", year=year
        )
        if steady is None:
            return lead
        return joined(
            lead,
            Phrase(
                "{method}, which takes that mean, gives {swtp:in_words}.",
                method=STEADY_METHOD,
                swtp=steady["swtp"],
            ),
        )

    def sentences(self) -> list[str]:
        """The inputs that were filled in one way stand in one sentence."""
        report, raised = self._report, self._row["flags"]
        matters = {
            "death_rate_atypical": report.method.swtp_uses == "c_pi",
            "shock_year": self._effect_of_shock() > SMALLEST_EFFECT,
            "unusual_year": False,
            **dict.fromkeys(
                ("q_held_up", "q_held_down"),
                abs(math.log(own_q(self._row) / self._row["q"])) > SMALLEST_EFFECT,
            ),
        }
        if "g_held_by_consumption" in raised:
            matters["gdp_above_national_income"] = False
        sentences = [self._unusual_year()] if "unusual_year" in raised else []
        if own := [e["label"] for e in report.used_inputs if e["source"] == OWN]:
            sentences.append(
                Phrase("From your own data, not from a publisher: {own:commas}.", own=own)
            )
        sentences += [
            explained(flag["flag"], flag["meaning"], self._row)
            for flag in report.flags
            if matters.get(flag["flag"], flag["caveat"])
            and not flag["flag"].endswith(tuple(wording.ORIGINS))
        ]
        said = set()
        for origin, lead in wording.ORIGINS.items():
            named = [
                entry
                for entry in report.used_inputs
                if f"{entry['variable']}_{origin}" in raised
                and (origin != "imputed" or entry["variable"] not in said)
                and self._effect_of_filling(entry) > SMALLEST_EFFECT
            ]
            said |= {entry["variable"] for entry in named}
            dated = origin in ("carried_forward", "extrapolated")
            labels = [joined(e["label"], f"({e['source_year']})" * dated) for e in named]
            sentences += (
                [Phrase("{lead}: {labels:commas}.", lead=lead, labels=labels)] if named else []
            )
        return sentences
