"""The atlas as a static web site, which needs no server and loads nothing from elsewhere."""

import json
import shutil
from collections import Counter
from functools import cache
from pathlib import Path
from urllib.parse import quote

from lqi.common.defaults import DEFAULT_METHOD
from lqi.common.errors import LqiError
from lqi.common.grades import GRADES
from lqi.common.methods import Method
from lqi.money import prices
from lqi.money.headline import Headline
from lqi.money.outlook import Outlook
from lqi.reports import rendering, world_map
from lqi.reports.site_data import MEASURES, SiteData
from lqi.reports.site_downloads import writing_downloads
from lqi.reports.site_folder import ASSETS, INDEX, PAGES, replacing_site
from lqi.sql import schema
from lqi.sql.lookup import latest_rows
from lqi.sql.warehouse import Row, Warehouse
from lqi.transforms.decisions import reliability
from lqi.wording import headline as words
from lqi.wording import methods as wording
from lqi.wording.credits import credits_of_export


def _in_script(value: object) -> str:
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


class Site:
    """`reports` is a folder of country reports to link to. A `served` site links to the forms."""

    def __init__(
        self,
        warehouse: Warehouse,
        method: str,
        templates: Path | None,
        reports: Path | None = None,
        served: bool = False,
    ) -> None:
        self._style = rendering.Style(format="html", templates=templates)
        self._style.check()
        self._method = method = self._style.method_for(warehouse, method)
        self._warehouse, self._reports = warehouse, reports
        warehouse.method_options(method)
        known = warehouse.column("SELECT DISTINCT method FROM latest_years")
        if method not in known:
            raise LqiError(f"No country has a result by {method}. Choose another --method.")
        self._titles = {
            name: title for name, title in words.titles(warehouse).items() if name in known
        }
        self._rules = {
            name: wording.describe(Method(**warehouse.method_options(name)))
            for name in self._titles
        }
        self._shared: Row = {
            "release": warehouse.release(),
            "grades": GRADES,
            "titles": self._titles,
            "measures": MEASURES,
            "reliability": reliability,
            "credits": credits_of_export(warehouse),
            "served": served,
        }

    def _page(self, template: str, target: Path, **context: object) -> None:
        page = rendering.to_html(f"site/{template}", self._shared | context, self._style)
        target.write_text(page, encoding="utf-8")

    def _rows(self) -> dict[str, Row]:
        """Each place's latest row, by another method where it has none by the site's."""
        rows = {row["country"]: row for row in latest_rows(self._warehouse, self._method)}
        others = self._warehouse.column(
            """SELECT DISTINCT method FROM (
                   SELECT min(method) AS method FROM latest_years GROUP BY country
                   HAVING NOT bool_or(method = ?)) ORDER BY 1 DESC""",
            [self._method],
        )
        return {r["country"]: r for m in others for r in latest_rows(self._warehouse, m)} | rows

    def write(self, out: Path) -> Path:
        credits = self._shared["credits"]
        with replacing_site(out) as folder, writing_downloads(self._warehouse, folder, credits):
            for name in ASSETS:
                own = self._style.templates and self._style.templates / "site" / name
                source = own if own and own.exists() else rendering.TEMPLATES / "site" / name
                shutil.copyfile(source, folder / name)
            data, rows = SiteData(self._warehouse, self._method), self._rows()
            rules = {
                name: "; ".join(f"{k.lower()}: {v}" for k, v in own.items())
                for name, own in self._rules.items()
            }
            about, places = data.finished(
                {"titles": self._titles, "rules": rules, "credits": credits}
            )
            taken = Counter[str]()
            for code in sorted(rows):
                # Codes that differ only in case would share a file on Windows and macOS.
                stem = rendering.safe_name(code)[:100].replace("%", "_")
                taken[stem.lower()] += 1
                stem += f".{taken[stem.lower()]}" * (taken[stem.lower()] > 1)
                places[code]["page"] = f"{PAGES}/{quote(stem)}.html"
                row, script = rows[code], _in_script(about | {"places": {code: places[code]}})
                headline = Headline(self._warehouse, row, data.quotes[code, row["year"]])
                self._country_page(headline, script, folder / PAGES / f"{stem}.html")
            self._index(folder, about, places, rows)
        return out / INDEX

    def _index(self, out: Path, about: Row, places: dict[str, Row], rows: dict[str, Row]) -> None:
        script = f"const ATLAS = {_in_script(about | {'places': places})};\n"
        (out / "data.js").write_text(script, encoding="utf-8")
        self._page(
            "index.html",
            out / INDEX,
            root="",
            places={code: places[code] for code in rows},
            map=world_map.world_map([]),
            sample=any("sample" in row["flags"] for row in rows.values()),
            held_back=self._warehouse.column(
                "SELECT name || ': ' || reason FROM held_back JOIN countries USING (country)"
            ),
        )

    def _report(self, row: Row, page: Path) -> str | None:
        """The link to its PDF, which is copied beside the page."""
        method = DEFAULT_METHOD if row["method"] == self._method else row["method"]
        names = (
            rendering.file_name(row["country"], row["year"], own, rendering.Style())
            for own in (row["method"], method)
        )
        for source in (self._reports / name for name in names) if self._reports else ():
            if source.is_file():
                target = page.with_name(f"{page.stem}.report.pdf")
                return quote(shutil.copyfile(source, target).name)
        return None

    def _country_page(self, headline: Headline, script: str, target: Path) -> None:
        row, meanings = headline.row, _flag_meanings()
        self._page(
            "country.html",
            target,
            root="../",
            row=row,
            script=script,
            headline=headline,
            dollars=prices.dollars(row),
            pdf=self._report(row, target),
            caveats=[
                words.explained(flag, meanings[flag][1], row)
                for flag in row["flags"]
                if meanings.get(flag, [False])[0]
            ],
            labels=_variable_labels(),
            outlook=Outlook(self._warehouse, row),
            sample="sample" in row["flags"],
        )


_flag_meanings, _variable_labels = cache(schema.flag_meanings), cache(schema.variable_labels)
