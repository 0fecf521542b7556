"""The country report: its data, caveats and charts, as the templates are given them."""

from functools import cached_property
from pathlib import Path
from typing import Any

from lqi.reports import rendering
from lqi.reports.caveats import Caveats
from lqi.reports.country_charts import CountryCharts
from lqi.reports.country_data import CountryData
from lqi.transforms.decisions import reliability


class CountryReport(CountryData):
    @cached_property
    def caveats(self) -> list[str]:
        return Caveats(self).sentences()

    def context(self) -> dict[str, Any]:
        return {
            "report": self,
            "row": self.row,
            "charts": CountryCharts(self),
            "release": self.release,
            "reliability": reliability,
        }

    def write(self, out: Path, style: rendering.Style) -> Path:
        name = rendering.file_name(self.row["country"], self.row["year"], self._method, style)
        return rendering.write("country.html", self.context(), out / name, style)
