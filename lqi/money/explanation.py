"""Why a country's value changed between two years, or differs from another country's."""

from dataclasses import dataclass
from html import escape
from itertools import pairwise

import numpy as np

from lqi.common.methods import Method
from lqi.common.numbers import percent
from lqi.common.phrases import Phrase
from lqi.sql.arrays import read_inputs
from lqi.sql.warehouse import Row, Warehouse
from lqi.transforms.attribution import logarithmic_mean
from lqi.transforms.explanation import log_factors
from lqi.transforms.grid import Mask
from lqi.transforms.inputs import Inputs

LABELS = {
    "prices": Phrase("prices"),
    "real_income": Phrase("real income"),
    "hours": Phrase("hours"),
    "employment": Phrase("employment"),
    "labour_share": Phrase("labour share"),
    "mortality": Phrase("mortality"),
    "ageing": Phrase("ageing"),
    "discounting": Phrase("discounting"),
    "bounds": Phrase("bounds on income and work"),
    "sources": Phrase("change of source"),
}
NOTICEABLE = 0.0005
_SIDE = ("country", "name", "year", "swtp", "price_basis", "grade")
# A series of these is scaled to meet the next source's, so that the change leaves no step.
_JOINED = ("gdp", "growth")


@dataclass(frozen=True)
class Explanation:
    """The `factors` multiply to `ratio`, and the `parts` add up to the change in money."""

    old: Row
    new: Row
    method: str
    release: str
    ratio: float
    factors: dict[str, float]
    parts: dict[str, float]
    notes: list[str]

    @property
    def largest(self) -> list[tuple[str, float]]:
        """The labels and relative changes of the factors that can be noticed, greatest first."""
        changes = [(LABELS[name], factor - 1) for name, factor in self.factors.items()]
        return sorted((c for c in changes if abs(c[1]) >= NOTICEABLE), key=lambda c: -abs(c[1]))

    @property
    def sentence(self) -> str:
        old, new, size = self.old, self.new, percent(abs(self.ratio - 1))
        if old["country"] == new["country"]:
            moved = "rose" if self.ratio >= 1 else "fell"
            start = f"{new['name']}'s value {moved} by {size} from {old['year']} to {new['year']}"
        else:
            side = "above" if self.ratio >= 1 else "below"
            start = (
                f"The value of {new['name']} in {new['year']} is {size} {side} "
                f"that of {old['name']} in {old['year']}"
            )
        causes = [f"{label} ({percent(change, signed=True)})" for label, change in self.largest[:3]]
        return f"{start}. The largest causes: {', '.join(causes)}." if causes else f"{start}."

    def _repr_html_(self) -> str:
        longest = max((abs(change) for _, change in self.largest), default=1)
        rows = (
            f"<tr><td>{label}</td><td>{percent(change, signed=True)}</td>"
            f"<td><div style='height:1em;width:{12 * abs(change) / longest:.2f}em;"
            f"background:{'#3b6ea5' if change > 0 else '#d9822b'}'></div></td></tr>"
            for label, change in self.largest
        )
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f"<p>{escape(self.sentence)}</p><table>{''.join(rows)}</table>{notes}"


def explanation(warehouse: Warehouse, old: Row, new: Row) -> Explanation:
    """One country goes year by year, so that a new source takes only its own year's change."""
    ends, name = [(row["country"], row["year"]) for row in (old, new)], new["method"]
    path, at_home = ends, old["country"] == new["country"]
    if at_home and old["year"] != new["year"]:
        years = warehouse.column(
            "SELECT year FROM results WHERE country = ? AND method = ? AND year BETWEEN ? AND ?",
            [new["country"], name, *sorted([old["year"], new["year"]])],
        )
        path = [(new["country"], year) for year in sorted(years, reverse=old["year"] > new["year"])]
    where = "list_contains(?::VARCHAR[], country) AND list_contains(?::INTEGER[], year)"
    wanted = [list(column) for column in zip(*path, strict=True)]
    keys, arguments = read_inputs(warehouse.connection, where, wanted)
    position = {key: at for at, key in enumerate(zip(keys.country, keys.year, strict=True))}
    given = {
        (row["country"], row["year"], row["variable"]): row
        for row in warehouse.rows(f"FROM inputs WHERE {where}", wanted)
    }
    steps, notes = list(pairwise(path)), list[str]()

    def both(variable: str) -> list[tuple[Row, Row]]:
        return [(given.get((*a, variable), {}), given.get((*b, variable), {})) for a, b in steps]

    def source_changed(variable: str) -> Mask:
        breaks = [at_home and _breaks(a, b) for a, b in both(variable)]
        for (a, b), broken in zip(both(variable), breaks, strict=True):
            if broken:
                sources = " to ".join(row["source"] or "an estimate" for row in (a, b))
                notes.append(
                    f"In {b['year']} the source of {b['variable']} changes from {sources}."
                )
        return np.array(breaks)

    prices = [
        _price_ratio(*gdp, *fixed)
        for gdp, fixed in zip(both("gdp"), both("to_constant_prices"), strict=True)
    ]
    if None in prices:
        notes.append("A price index is missing, so real income includes a change of prices.")
    at = np.array([position[key] for key in path])
    method = Method(**warehouse.method_options(name))
    with np.errstate(all="ignore"):
        found = log_factors(
            Inputs(**arguments).rows(at),
            method,
            np.arange(len(steps)),
            np.arange(len(steps)) + 1,
            np.array([ratio or 1 for ratio in prices]),
            source_changed,
        )
    assumed = "SELECT count(*) FROM results WHERE method = ? AND list_contains(flags, 'q_assumed')"
    if any(warehouse.column(f"{assumed} AND {where}", [name, *wanted])):
        notes.append("Where q is assumed for want of data, its change counts as one of source.")
    logs, ratio = {key: float(part.sum()) for key, part in found.items()}, new["swtp"] / old["swtp"]
    # Stored values are whole dollars.
    logs[max(logs, key=lambda key: abs(logs[key]))] += np.log(ratio) - sum(logs.values())
    weight = float(logarithmic_mean(np.array(old["swtp"]), np.array(new["swtp"])))
    return Explanation(
        {key: old[key] for key in _SIDE},
        {key: new[key] for key in _SIDE},
        name,
        warehouse.release()["release"],
        ratio,
        {key: float(np.exp(part)) for key, part in logs.items()},
        {key: float(weight * part) for key, part in logs.items()},
        notes,
    )


def _breaks(old: Row, new: Row) -> bool:
    if not old or not new or old["source"] == new["source"]:
        return False
    linked = any(flag.endswith("_linked") for row in (old, new) for flag in row["flags"])
    own = any("own_data" in row["flags"] for row in (old, new))
    return own or not (linked or old["variable"] in _JOINED)


def _price_ratio(old: Row, new: Row, old_fixed: Row, new_fixed: Row) -> float | None:
    """From the two GDPs and their conversions to constant prices."""
    is_constant = old["unit"].startswith("constant")
    if old["unit"] == new["unit"] and (is_constant or old["year"] == new["year"]):
        return 1
    if old_fixed and new_fixed and old_fixed["unit"] == new_fixed["unit"]:
        return float(old_fixed["value"] / new_fixed["value"])
    return None
