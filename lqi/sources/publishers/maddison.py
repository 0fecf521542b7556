"""Maddison Project Database: GDP per head and population over the long run."""

import re

from lqi.sources.dataset import VARIABLES, Dataset
from lqi.sources.documents import Document
from lqi.sources.publishers import panels, parsing

# Spliced from several price benchmarks: good for growth rates, but not a level in PPP dollars.
UNIT = "Maddison 2011 dollars"
_SHEET, _FIRST_YEAR_USED = "Full data", 1870


def recognises(document: Document) -> bool:
    return panels.has_columns(document, _SHEET, {"gdppc", "pop"})


def read(document: Document) -> Dataset:
    panel = panels.read_panel(document, _SHEET, ["gdppc", "pop"])
    parts = [
        panel.assign(variable=name, value=value.where(value > 0), unit=VARIABLES[name] or UNIT)
        for name, value in (("gdp_real", panel["gdppc"]), ("population", panel["pop"] * 1000))
    ]
    return Dataset(economy=parsing.economy(document, "maddison", parts), papers=_papers(document))


def _papers(document: Document) -> dict[str, str]:
    """The sheet has a row with each country's code, and below it a row for each period and work."""
    found: dict[str, list[str]] = {}
    country = ""
    for code, period, work, *_ in (
        [*row, "", ""] for row in panels.sheet_rows(document, "Sources")
    ):
        country = str(code).strip() or country
        years = [int(year) for year in re.findall(r"\d{4}", str(period))]
        if len(country) == 3 and work and max(years, default=0) >= _FIRST_YEAR_USED:
            found.setdefault(country, []).append(str(work).strip().rstrip("."))
    return {country: "; ".join(dict.fromkeys(works)) + "." for country, works in found.items()}
