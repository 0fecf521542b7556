"""One row of indicators as text, for `show` and `compute`."""

import re
from collections.abc import Mapping
from typing import Any

from lqi.cli.shared.output import cell, print_table
from lqi.common.grades import graded
from lqi.sql.schema import flag_meanings
from lqi.wording.headline import explained

SHOWN = {
    "swtp": "willingness to pay for one life saved",
    "svsl": "value of a statistical life",
    "vlyl": "value of a life year",
    "shc": "human capital",
    "slsc": "life-saving cost",
    "lqi": "Life Quality Index",
    "gdp": "GDP per head",
    "g": "income available for risk reduction",
    "w": "share of life in paid work",
    "labour_share": "labour's share of output",
    "q": "exponent",
    "e0": "life expectancy, years",
    "e0_cohort": "cohort life expectancy, years",
    "e_bar_d": "discounted, age-averaged life expectancy, years",
    "c_delta": "constant for an equal change in mortality, years",
    "j_pi": "response to a proportional change in mortality",
    "c_pi": "constant for a proportional change in mortality, years",
}


def print_indicators(row: Mapping[str, Any]) -> None:
    place = f"{row['name']} ({row['country']})" if row.get("name") else row.get("country")
    release = row.get("release") and f"release {row['release']}"
    print(", ".join(str(part) for part in (place, row.get("year"), row["method"], release) if part))
    sample = " The figures rest on the sample data." * ("sample" in row["flags"])
    print(f"Money is in {row['price_basis']}.{sample}\n")
    lines = [(key, row[key], label) for key, label in SHOWN.items()]
    if row.get("swtp_local"):
        local = f"the same in {row['currency']}, at the prices of {row['local_price_year']}"
        lines.insert(1, ("swtp_local", row["swtp_local"], local))
    print_table(
        ["indicator", "value", "meaning"],
        [(key, None if value is None else float(value), label) for key, value, label in lines],
    )
    if quoted := row.get("quoted"):
        print(
            f"\nIn {quoted['currency']} at the prices of {quoted['price_year']}: "
            f"swtp {quoted['swtp']:,}, svsl {quoted['svsl']:,}.",
        )
    if "grade" in row:
        print(f"\nThe swtp is {graded(row['grade'])}.")
    if row.get("swtp_low"):
        print(f"90% interval for swtp: {row['swtp_low']:,} to {row['swtp_high']:,}")
    if row.get("sources"):
        print()
        print_table(["input", "value", "source", "year", "from"], map(_source_line, row["sources"]))
    meanings = flag_meanings()
    print("\nFlags:" if row["flags"] else "\nFlags: none")
    for flag in row["flags"]:
        print(
            f"  {flag}: {explained(flag, meanings[flag][1], row)}"
            if flag in meanings
            else f"  {flag}"
        )


def _source_line(source: Mapping[str, Any]) -> list[object]:
    borrowed = source["origin"] == "borrowed"
    where = "the median of comparable countries" if borrowed else cell(source["files"])
    label = source["source"] or "peers"
    if source["origin"] == "from_parent":
        label += f", for {source['source_country'] or 'the parent'}"
    elif source["origin"] == "imputed":
        label += ", imputed"
    if linked := re.search(r"to meet the level of (\S+)", source["note"] or ""):
        label += f", at the level of {linked[1]}"
    return [source["variable"], source["value"], label, source["source_year"], where]
