"""The leading value in sentences. `lqi show` needs them, so nothing heavy is imported."""

import json
import math
from collections.abc import Mapping
from functools import reduce
from typing import Any

from lqi.common.defaults import RECOMMENDED_METHOD, STANDARD_METHOD, STEADY_METHOD
from lqi.common.phrases import Phrase, joined, name_of
from lqi.money.headline import Headline, own_q
from lqi.sql.warehouse import Row, Warehouse
from lqi.wording.stored import retold

TITLES = {
    RECOMMENDED_METHOD: Phrase("Recommended value"),
    STANDARD_METHOD: Phrase("ISO 2394, one year's data"),
    STEADY_METHOD: Phrase("ISO 2394, ten years of work"),
    "jcss": Phrase("JCSS, fixed figures"),
    "rackwitz": Phrase("Rackwitz's memorandum"),
    "lentz": Phrase("Lentz's thesis"),
    "rackwitz-proportional": Phrase("Rackwitz, scaled mortality"),
}
NOT_COVERED = Phrase(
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
    return built_in | {name: Phrase("Own method {name}", name=name) for name in own}


def outdated(row: Mapping[str, Any]) -> str | None:
    if held := row.get("held_back"):
        first, last = held["first_year"], held["last_year"]
        return Phrase(
            "This value is of {year}, since {name} is held back for {years}: {reason}.",
            year=row["year"],
            name=name_of(row),
            reason=retold(held["reason"]),
            years=Phrase("{first} to {last}", first=first, last=last) if first != last else first,
        )
    if not row.get("outdated"):
        return None
    return Phrase(
        "This value is of {year}, and out of date: {name} has no later one by this method.",
        year=row["year"],
        name=name_of(row),
    )


def explained(flag: str, meaning: str, row: Mapping[str, Any]) -> str:
    """A flag's meaning, and by how much a bound has held the row."""
    held = None
    if flag in ("q_held_up", "q_held_down"):
        own, q = own_q(dict(row)), row["q"]
        held = Phrase(
            "q went from {own:significant} to {q:g}, a factor of {factor:.2f}.",
            own=own,
            q=q,
            factor=q / own,
        )
    if flag == "g_held_by_consumption":
        held = Phrase("g is {share:.0%} of this year's GDP.", share=row["g"] / row["gdp"])
    return joined(retold(meaning), held)


def _causes(ours: Row, standard: Row) -> list[str]:
    flags, q, share = ours["flags"], ours["q"], ours["g"] / standard["g"]
    how_q = Phrase("takes q as {q:significant}", q=q)
    if "q_held_up" in flags or "q_held_down" in flags:
        how_q = Phrase("holds q at its bound of {q:significant}", q=q)
    by_q = Phrase(
        "{how}, where this year's work alone gives {q:significant}", how=how_q, q=standard["q"]
    )
    by_g = Phrase("counts a lasting income of {share:.0%} of this year's GDP", share=share)
    if "g_held_by_consumption" in flags:
        by_g = Phrase("{cause}, as consumption is low", cause=by_g)
    rest = ours["swtp"] / standard["swtp"] * q / standard["q"] / share
    causes: dict[str, float] = {
        by_q: standard["q"] / q,
        by_g: share,
        Phrase("has another demographic constant"): rest,
    }
    sizes = {cause: abs(math.log(factor)) for cause, factor in causes.items()}
    return sorted((c for c in sizes if sizes[c] >= WORTH_SAYING), key=lambda c: -sizes[c])


def _size(ratio: float) -> str:
    if abs(ratio - 1) < WORTH_SAYING:
        return Phrase("The recommended value is within 1% of the standard's.")
    if ratio >= 2:
        return Phrase("The recommended value is {ratio:.1f} times the standard's.", ratio=ratio)
    if ratio > 1:
        return Phrase(
            "The recommended value is {more:.0%} higher than the standard's.", more=ratio - 1
        )
    return Phrase("The recommended value is {less:.0%} lower than the standard's.", less=1 - ratio)


def difference(ours: Row | None, standard: Row | None) -> str:
    """Why the recommended value is not the standard's."""
    if not ours:
        return ""
    if not standard:
        return Phrase(
            "ISO 2394's own formula gives nothing for {year}, for lack of data.", year=ours["year"]
        )
    size = _size(ours["swtp"] / standard["swtp"])
    if not (causes := _causes(ours, standard)):
        return size
    both = reduce(lambda one, other: Phrase("{one}, and {other}", one=one, other=other), causes)
    return joined(size, Phrase("It {causes}.", causes=both))


def official(headline: Headline) -> str:
    if not (value := headline.official):
        return ""
    money = Phrase(
        "{currency} at {year} prices", currency=value["currency"], year=value["price_year"]
    )
    given = Phrase("{value:in_words} {money}", value=value["value"], money=money)
    if value["converted"] not in (None, value["value"]):
        given = Phrase(
            "{given}, or {value:in_words} {money}",
            given=given,
            value=value["converted"],
            money=headline.money,
        )
    return Phrase(
        "The government's value is {given} ({body}). It rests on surveys and wage studies, not on "
        "this index.",
        given=given,
        body=value["body"],
    )
