"""The atlas: all countries for one year, after tables 6 and 7 of Rackwitz's memorandum."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from lqi.common.errors import LqiError
from lqi.common.grades import GRADES, UNRANKED
from lqi.common.methods import NAMED_METHODS, Method
from lqi.common.names import name_key
from lqi.common.numbers import money_scale
from lqi.money import prices
from lqi.money.headline import Headline
from lqi.reports import charts, rendering
from lqi.reports.caveats import SMALLEST_EFFECT
from lqi.reports.world_map import world_map
from lqi.sources.countries import country_names
from lqi.sql import schema
from lqi.sql.arrays import read_inputs
from lqi.sql.warehouse import Row, Warehouse
from lqi.transforms.forecast.error import HALF_WIDTH
from lqi.transforms.indicators import derive
from lqi.transforms.inputs import Inputs
from lqi.wording import headline as words
from lqi.wording import methods as wording
from lqi.wording.credits import credits

MEMORANDUM = "rackwitz"
OTHER_METHODS = 6
FORMS = ("_at_birth", "_at_birth_discounted", "_undiscounted", "")
# The letter that a table prints for each flag that ends so.
MARKS = {
    "_borrowed": "b",
    "_from_parent": "b",
    "_carried_forward": "c",
    "_extrapolated": "c",
    "_imputed": "i",
    "gdp_above_national_income": "n",
    "g_held_by_consumption": "g",
    "q_held_down": "h",
    "q_held_up": "h",
    "q_assumed": "a",
    "q_above_one": "q",
    "unusual_year": "u",
    "work_time_low": "w",
}
DOUBTS = """SELECT country, variable || '_' || origin FROM inputs
            WHERE year = ?
            AND (fill_error > ? OR variable = 'gdp' OR origin IN ('borrowed', 'from_parent'))
            AND NOT (origin = 'imputed' AND list_contains(flags, variable || '_linked'))"""


def write_atlas(
    warehouse: Warehouse,
    year: int | None,
    method: str,
    out: Path,
    style: rendering.Style,
    parent: str | None = None,
) -> Path:
    """With a `parent`, it ranks that country's regions instead of the world."""
    parent = parent and warehouse.resolve(parent)
    listed = warehouse.rows("FROM countries WHERE $1 IS NULL OR parent = $1", [parent])
    places = {place["country"]: place["name"] for place in listed}
    if not places:
        raise LqiError(f"{parent} has no regions. Load some with `lqi refresh --parent {parent}`.")
    options = Method(**warehouse.method_options(method))
    shown = (
        warehouse.rows("FROM latest WHERE method = ?", [method])
        if year is None
        else warehouse.rows("FROM indicators WHERE method = ? AND year = ?", [method, year])
    )
    if year is None:
        [(year,)] = warehouse.connection.execute(
            """SELECT mode(year ORDER BY year DESC) FROM latest_years
               WHERE method = ? AND list_contains(?, country)""",
            [method, list(places)],
        ).fetchall()
    rows = warehouse.rows("FROM indicators WHERE year = ? ORDER BY swtp DESC, country", [year])
    rows = [row for row in rows if row["country"] in places]
    by_method = {(row["country"], row["method"]): row for row in rows}
    doubts = set(
        warehouse.connection.execute(DOUBTS, [year, SMALLEST_EFFECT / HALF_WIDTH]).fetchall()
    )
    own = [row | {"marks": _marks(row, doubts)} for row in rows if row["method"] == method]
    if year is None or not own:
        years = warehouse.column("SELECT DISTINCT year FROM results WHERE method = ?", [method])
        known = f"Years: {min(years)}–{max(years)}." if years else "Choose another method."
        raise LqiError(f"No country has a result for that year by {method}. {known}")
    dollars = pd.Series(map(prices.dollars, own)).mode()[0]
    comparable = [row for row in own if prices.dollars(row) == dollars]
    ranked = [row for row in comparable if row["grade"] != UNRANKED]
    titles = words.titles(warehouse)
    context = {
        "year": year,
        "method": method,
        "rules": wording.describe(options),
        "dollars": dollars,
        "ranked": ranked,
        "doubtful": sorted((r for r in comparable if r not in ranked), key=lambda row: row["name"]),
        "unranked": [r | {"dollars": prices.dollars(r)} for r in own if r not in comparable],
        "median": float(np.median([row["swtp"] for row in ranked])) if ranked else None,
        "grades": GRADES,
        "map": world_map(ranked) if not parent and len(ranked) > 2 else None,
        "titles": titles,
        "headlines": [
            Headline(warehouse, row, prices.todays_quote(warehouse, row))
            for row in sorted(shown, key=lambda row: name_key(row["name"]))
            if row["country"] in places
        ],
        "other_methods": [name for name in titles if name != method][:OTHER_METHODS],
        "by_method": by_method,
        "memorandum": sorted(
            (
                r
                for r in rows
                if r["method"] == MEMORANDUM
                and prices.dollars(r) == dollars
                and r["grade"] != UNRANKED
            ),
            key=lambda row: -row["lqi"],
        ),
        "constants": _constants(warehouse, year, {row["country"]: row["name"] for row in rows}),
        "left_out": warehouse.rows(schema.text_of("queries/left_out"), [year, method, parent]),
        "parent": parent and country_names().get(parent, parent),
        "charts": _charts(ranked, dollars),
        "held_back": warehouse.column(
            "SELECT DISTINCT name FROM held_back JOIN countries USING (country) ORDER BY name"
        ),
        "credits": credits(warehouse),
        "sample": any("sample" in row["flags"] for row in own),
        "release": warehouse.release(),
    }
    return rendering.write(
        "atlas.html",
        context,
        out / rendering.file_name(f"atlas-{parent}" if parent else "atlas", year, method, style),
        style,
    )


def _marks(row: Row, doubts: Collection[tuple[str, str]]) -> str:
    """An input that is filled in gets a mark only if that could move the value by over 2%."""
    own = [flag for flag in row["flags"] if flag in MARKS or (row["country"], flag) in doubts]
    return "".join(
        sorted({mark for end, mark in MARKS.items() for flag in own if flag.endswith(end)})
    )


def _constants(warehouse: Warehouse, year: int, names: dict[str, str]) -> list[Row]:
    """Both constants in their four forms, from period and cohort tables, discounted alike."""
    keys, arguments = read_inputs(warehouse.connection, "year = ?", [year])
    inputs = Inputs(**arguments)
    period, cohort = (
        derive(inputs, NAMED_METHODS[MEMORANDUM].model_copy(update={"table": table}))
        for table in ("period", "cohort")
    )
    columns = [
        derived.values[constant + form]
        for derived in (period, cohort)
        for constant in ("c_delta", "c_pi")
        for form in FORMS
    ]
    rows = [
        {"name": names[code], "forms": [column[index] for column in columns]}
        for index, code in enumerate(keys.country)
        if code in names and cohort.complete[index]
    ]
    return sorted(rows, key=lambda row: -row["forms"][3])


def _charts(rows: list[Row], dollars: str) -> list[charts.Chart]:
    if len(rows) < 3:
        return []
    scale, scale_name = money_scale(rows[0]["swtp"])
    subjects = [
        ("Willingness to pay", f"{scale_name.capitalize()} of {dollars}, log scale", "swtp", scale),
        ("Exponent q", "The higher it is, the lower the willingness to pay", "q", 1),
        ("Demographic constant for an equal change in mortality", "Years", "c_delta", 1),
    ]
    gdp, codes = [row["gdp"] for row in rows], [row["country"][:6] for row in rows]
    return [
        charts.scatter(
            f"{title} against income",
            unit,
            charts.Line(title, gdp, [row[column] / divisor for row in rows]),
            codes,
            "GDP per head in PPP dollars, log scale",
            log_y=column != "c_delta",
        )
        for title, unit, column, divisor in subjects
    ]
