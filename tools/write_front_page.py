"""Write the README's map and table from a home that holds the sample alone.

LQI_HOME=sample-home lqi refresh --sample
python tools/write_front_page.py sample-home
"""

import re
import sys
from pathlib import Path

import jinja2

import lqi
from lqi.common.numbers import in_words
from lqi.reports.rendering import TEMPLATES
from lqi.reports.world_map import world_map

ROOT = Path(__file__).parents[1]
YEAR, COUNTRIES = 2023, ("CHE", "DEU", "USA", "JPN", "BRA", "CHN", "IND", "KEN")
PRICES = 2026
HEADER = (
    f"| country | recommended value, at {PRICES} prices | 90% interval | grade "
    "| ISO 2394's own figure | the government's value |"
)


def table(home: Path) -> str:
    lines = [HEADER, "|-|-:|-:|:-:|-:|-:|"]
    for row in (lqi.show(code, YEAR, prices=PRICES, home=home) for code in COUNTRIES):
        ours = row["recommended"]
        swtp, low, high, iso = (in_words(ours[key]) for key in ("swtp", "low", "high", "iso2394"))
        official = in_words(ours["official"]["converted"]) if ours["official"] else ""
        value = f"**{swtp} {ours['currency']}**"
        cells = row["name"], value, f"{low} to {high}", ours["grade"], iso, official
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def picture(home: Path) -> str:
    rows = lqi.indicators(year=YEAR, method="recommended", home=home).to_dict("records")
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES), autoescape=True, trim_blocks=True
    )
    caption = f"Recommended SWTP in {YEAR}, in millions of PPP dollars of 2021"
    return environment.get_template("map.html").module.picture(world_map(rows), caption, 900, 468)


if __name__ == "__main__":
    home, readme = Path(sys.argv[1]), ROOT / "README.md"
    (ROOT / "docs" / "map.svg").write_text(picture(home), encoding="utf-8")
    text = re.sub(
        r"\| country \| .*?(?=\n\n)",
        table(home),
        readme.read_text("utf-8"),
        count=1,
        flags=re.S,
    )
    readme.write_text(text, encoding="utf-8")
