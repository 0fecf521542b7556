"""The atlas as a static web site, which needs no server and loads nothing from elsewhere."""

import json
import math
import shutil
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lqi.common.errors import LqiError
from lqi.common.grades import GRADES, UNRANKED
from lqi.common.methods import Method
from lqi.common.numbers import money_scale
from lqi.money import prices
from lqi.money.headline import Headline
from lqi.money.outlook import Outlook
from lqi.reports import rendering, table_files, world_map
from lqi.reports.site_folder import ASSETS, INDEX, PAGES, replacing_site
from lqi.sql import schema
from lqi.sql.arrays import fetch
from lqi.sql.lookup import indicator_row
from lqi.sql.warehouse import Row, Warehouse
from lqi.transforms.decisions import reliability
from lqi.wording import headline as words
from lqi.wording import methods as wording
from lqi.wording.credits import credits, credits_of_export

_DOWNLOAD = """
    SELECT country, name, year, method, swtp, swtp_low, swtp_high, grade, svsl, price_basis,
           price_year, swtp_local, currency, local_price_year, gdp, q, e0, flags
    FROM indicators ORDER BY method, country, year"""
_CHART = {"left": 46, "width": 540, "top": 10, "height": 190}


class Site:
    def __init__(self, warehouse: Warehouse, method: str, templates: Path | None) -> None:
        self._style = rendering.Style(format="html", templates=templates)
        self._style.check()
        method = self._style.method_for(warehouse, method)
        self._warehouse, self._method = warehouse, method
        warehouse.method_options(method)
        self._table = fetch(warehouse.connection, _DOWNLOAD)
        self._rows: list[Row] = self._table.to_pylist()
        if not any(row["method"] == method for row in self._rows):
            raise LqiError(f"No country has a result by {method}. Choose another --method.")
        self._places = self._named_pages()
        self._titles = words.titles(warehouse)
        self._headlines: list[Headline] = []

    def _named_pages(self) -> dict[str, Row]:
        """Codes that differ only in case would share a file on Windows and macOS."""
        places, taken = {}, Counter[str]()
        for code, name in sorted({(row["country"], row["name"]) for row in self._rows}):
            stem = rendering.safe_name(code)[:100].replace("%", "_")
            taken[stem.lower()] += 1
            file = f"{stem}{f'.{taken[stem.lower()]}' * (taken[stem.lower()] > 1)}.html"
            places[code] = {"name": name, "file": file, "page": f"countries/{quote(file)}"}
        return places

    def _page(self, template: str, target: Path, **context: object) -> None:
        shared = {
            "release": self._warehouse.release(),
            "grades": GRADES,
            "titles": self._titles,
            "reliability": reliability,
        }
        page = rendering.to_html(f"site/{template}", shared | context, self._style)
        target.write_text(page, encoding="utf-8")

    def write(self, out: Path) -> Path:
        with replacing_site(out) as folder:
            for name in ASSETS:
                own = self._style.templates and self._style.templates / "site" / name
                source = own if own and own.exists() else rendering.TEMPLATES / "site" / name
                shutil.copyfile(source, folder / name)
            credited = credits_of_export(self._warehouse)
            table_files.write_csv(self._table, folder / "lqi-atlas.csv", credited)
            table_files.write_xlsx(self._table, folder / "lqi-atlas.xlsx", credited)
            by_country = defaultdict(list)
            for row in self._rows:
                by_country[row["country"]].append(row)
            for code, rows in by_country.items():
                self._country_page(rows, folder / PAGES / self._places[code]["file"])
            self._index(folder)
        return out / INDEX

    def _index(self, out: Path) -> None:
        units: dict[str, int] = {}
        values: dict[str, dict[int, list[list[Any]]]] = defaultdict(lambda: defaultdict(list))
        for row in self._rows:
            local = row["swtp_local"] and f"{row['currency']} at {row['local_price_year']} prices"
            values[row["method"]][row["year"]].append(
                [
                    *(row[key] for key in ("country", "swtp", "grade", "gdp", "swtp_local")),
                    *(units.setdefault(u or "", len(units)) for u in (prices.dollars(row), local)),
                ]
            )
        usual = "SELECT method, mode(year ORDER BY year DESC) AS year FROM latest_years GROUP BY 1"
        years = {row["method"]: row["year"] for row in self._warehouse.rows(f"{usual} ORDER BY 1")}
        data = {
            "places": self._places,
            "units": list(units),
            "today": {one.row["country"]: _in_todays_money(one) for one in self._headlines},
            "values": values,
            "usualYears": years,
            "unranked": UNRANKED,
            "limits": world_map.LIMITS,
            "colours": world_map.COLOURS,
            "noValue": world_map.NO_VALUE,
        }
        script = f"const ATLAS = {json.dumps(data, separators=(',', ':'))};\n"
        (out / "data.js").write_text(script, encoding="utf-8")
        self._page(
            "index.html",
            out / "index.html",
            root="",
            method=self._method,
            methods=[name for name in self._titles if name in years],
            places=self._places,
            map=world_map.world_map([]),
            sample=any("sample" in row["flags"] for row in self._rows),
            credits=credits(self._warehouse),
            held_back=self._warehouse.column(
                "SELECT name || ': ' || reason FROM held_back JOIN countries USING (country)"
            ),
        )

    def _country_page(self, rows: list[Row], target: Path) -> None:
        warehouse, known = self._warehouse, {row["method"] for row in rows}
        method = self._method if self._method in known else min(known)
        row = indicator_row(warehouse, rows[0]["country"], None, method)
        history = warehouse.rows(
            """SELECT year, if($3 IS NULL, swtp, swtp_constant_prices) AS swtp FROM indicators
               WHERE country = $1 AND method = $2 AND year <= $5
                 AND if($3 IS NULL, price_basis = $4, constant_price_basis = $3) ORDER BY year""",
            [row["country"], method, row["constant_price_basis"], row["price_basis"], row["year"]],
        )
        meanings = schema.flag_meanings()
        headline = Headline(warehouse, row, prices.todays_quote(warehouse, row))
        self._headlines.append(headline)
        self._page(
            "country.html",
            target,
            root="../",
            row=row,
            headline=headline,
            dollars=prices.dollars(row),
            rules=wording.describe(Method(**warehouse.method_options(method))),
            others=[
                headline.by_method[name] for name in self._titles if name in headline.by_method
            ],
            caveats=[
                words.explained(flag, meanings[flag][1], row)
                for flag in row["flags"]
                if meanings.get(flag, [False])[0]
            ],
            labels=schema.variable_labels(),
            chart=_history_chart(history),
            outlook=Outlook(warehouse, row),
            sample="sample" in row["flags"],
            credits=credits(warehouse, {s["source"] for s in row["sources"]}),
        )


def _in_todays_money(headline: Headline) -> Row:
    row = headline.row
    sums = {"swtp": headline.swtp, "low": headline.low, "high": headline.high}
    return sums | {"money": headline.money, "method": row["method"], "year": row["year"]}


def _history_chart(rows: list[Row]) -> Row | None:
    """Bars and ticks in the units of the page's drawing."""
    if len(rows) < 2:
        return None
    first, last = rows[0]["year"], rows[-1]["year"]
    largest = max(max(row["swtp"] for row in rows), 1)
    power = 10 ** math.floor(math.log10(largest / 4))
    step = next(digit * power for digit in (1, 2, 5, 10) if 5 * digit * power >= largest)
    ticks = math.ceil(largest / step)
    scale, scale_name = money_scale(largest)
    pitch = _CHART["width"] / (last - first + 1)

    def x(year: int) -> float:
        return round(_CHART["left"] + (year - first + 0.5) * pitch, 1)

    def y(value: float) -> float:
        return round(_CHART["top"] + _CHART["height"] * (1 - value / (ticks * step)), 1)

    every = 10 if last - first > 15 else 2
    return {
        "bars": [row | {"x": x(row["year"]), "y": y(row["swtp"])} for row in rows],
        "bar_width": round(min(0.75 * pitch, 30), 1),
        "levels": [(y(n * step), f"{n * step / scale:g}") for n in range(ticks + 1)],
        "years": [(x(year), year) for year in range(first, last + 1) if year % every == 0],
        "scale_name": scale_name,
    }
