"""The leading value in sentences. `lqi show` needs them, so nothing heavy is imported."""

import json
import math
from collections.abc import Mapping
from typing import Any

from lqi.common.defaults import RECOMMENDED_METHOD, STANDARD_METHOD, STEADY_METHOD
from lqi.money.headline import Headline, own_q
from lqi.sql.warehouse import Row, Warehouse
from lqi.wording.numbers import in_words, percent, significant

TITLES = {
    RECOMMENDED_METHOD: "Recommended value",
    STANDARD_METHOD: "ISO 2394, one year's data",
    STEADY_METHOD: "ISO 2394, ten years of work",
    "jcss": "JCSS, fixed figures",
    "rackwitz": "Rackwitz's memorandum",
    "lentz": "Lentz's thesis",
    "rackwitz-proportional": "Rackwitz, scaled mortality",
}
NOT_COVERED = (
    "The interval covers income, work, the labour share, the bounds and a point of discount rate. "
    "It does not cover the theory itself, the life table, or prices after the last published year."
)
# A cause that moves the value by less goes unsaid.
WORTH_SAYING = 0.01


def titles(warehouse: Warehouse) -> dict[str, str]:
    """What each of the release's methods is called, in the order in which readers meet them."""
    own = json.loads(warehouse.release()["settings"])["methods"]
    known = warehouse.column("SELECT method FROM methods")
    built_in = {name: title for name, title in TITLES.items() if name in known}
    return built_in | {name: f"Own method {name}" for name in own}


def outdated(row: Mapping[str, Any]) -> str | None:
    if held := row.get("held_back"):
        years = dict.fromkeys(str(held[end]) for end in ("first_year", "last_year"))
        return (
            f"This value is of {row['year']}, since {row['name']} is held back for "
            f"{' to '.join(years)}: {held['reason']}."
        )
    if not row.get("outdated"):
        return None
    return (
        f"This value is of {row['year']}, and out of date: {row['name']} has no later one by "
        "this method."
    )


def explained(flag: str, meaning: str, row: Mapping[str, Any]) -> str:
    """A flag's meaning, and by how much a bound has held the row."""
    if flag in ("q_held_up", "q_held_down"):
        own, q = own_q(dict(row)), row["q"]
        return f"{meaning} q went from {significant(own)} to {q:g}, a factor of {q / own:.2f}."
    if flag == "g_held_by_consumption":
        return f"{meaning} g is {percent(row['g'] / row['gdp'], 0)} of this year's GDP."
    return meaning


def _causes(ours: Row, standard: Row) -> list[str]:
    flags = ours["flags"]
    how_q = "takes q as"
    if "q_held_up" in flags or "q_held_down" in flags:
        how_q = "holds q at its bound of"
    why_g = ", as consumption is low" if "g_held_by_consumption" in flags else ""
    causes = {
        f"{how_q} {significant(ours['q'])}, where this year's work alone gives "
        f"{significant(standard['q'])}": standard["q"] / ours["q"],
        f"counts a lasting income of {percent(ours['g'] / standard['g'], 0)} of this year's "
        f"GDP{why_g}": ours["g"] / standard["g"],
        "has another demographic constant": ours["swtp"]
        / standard["swtp"]
        * (ours["q"] / standard["q"] * standard["g"] / ours["g"]),
    }
    sizes = {cause: abs(math.log(factor)) for cause, factor in causes.items()}
    return sorted((c for c in sizes if sizes[c] >= WORTH_SAYING), key=lambda c: -sizes[c])


def difference(ours: Row | None, standard: Row | None) -> str:
    """Why the recommended value is not the standard's."""
    if not ours:
        return ""
    if not standard:
        return f"ISO 2394's own formula gives nothing for {ours['year']}, for lack of data."
    ratio, causes = ours["swtp"] / standard["swtp"], _causes(ours, standard)
    size = f"{percent(abs(ratio - 1), 0)} {'higher' if ratio > 1 else 'lower'} than"
    if abs(ratio - 1) < WORTH_SAYING:
        size = "within 1% of"
    elif ratio >= 2:
        size = f"{ratio:.1f} times"
    reasons = f" It {', and '.join(causes)}." if causes else ""
    return f"The recommended value is {size} the standard's.{reasons}"


def official(headline: Headline) -> str:
    if not (value := headline.official):
        return ""
    given = f"{in_words(value['value'])} {value['currency']} at {value['price_year']} prices"
    moved = value["converted"] not in (None, value["value"])
    ours = f", or {in_words(value['converted'])} {headline.money}" * moved
    return (
        f"The government's value is {given}{ours} ({value['body']}). It rests on surveys and "
        "wage studies, not on this index."
    )
