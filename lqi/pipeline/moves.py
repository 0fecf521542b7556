"""The largest moves between two releases, and their causes."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lqi.common.defaults import RECOMMENDED_METHOD, STANDARD_METHOD
from lqi.common.numbers import percent, significant
from lqi.pipeline.figures import RATES, TODAY, figures, log_changes
from lqi.sql import schema
from lqi.sql.warehouse import Row, Warehouse

SHOWN, NOTICEABLE, LARGE = 10, 0.001, 0.25
# The figures that tell most come first. One stands for a country if it moved about as far as any.
_NAMES = {
    TODAY: "the latest value in today's money",
    "swtp": "the SWTP",
    "swtp_local": "the SWTP in national currency",
    "per_dollar": "its rate to the dollar",
    "inflation": "inflation",
}
_NEARLY = 0.4
# These follow from errors that are measured on all countries, and so stir with any one's data.
_ERRORS, _NOTICEABLE_ERROR = ("swtp_low", "swtp_high", "q_error"), 0.05
_CONVERSIONS = ("to_local_currency", "to_constant_prices")
_INPUTS = """
    SELECT year, variable, value, file_ids FROM inputs WHERE country = $1
    UNION ALL SELECT year, 'inflation', inflation, [file_id] FROM price_changes WHERE country = $1
    UNION ALL SELECT year, 'exchange rate', per_dollar, [file_id] FROM exchange_rates
              WHERE currency = $1"""


class Moves(NamedTuple):
    """`large` names all whose figures moved by over a quarter. `older` tells of older files."""

    lines: list[str]
    large: list[str]
    older: list[str]


def moves(old: Warehouse, new: Warehouse, shown: int | None = SHOWN) -> Moves:
    """A line for each of the countries and currencies that moved most."""
    found = pd.concat(map(log_changes, figures(old), figures(new)), ignore_index=True)
    found = found.assign(size=found.change.abs())
    found = found[
        found["size"] > np.where(found.figure.isin(_ERRORS), _NOTICEABLE_ERROR, NOTICEABLE)
    ]
    largest = found.groupby("subject")["size"].max().sort_values(ascending=False, kind="stable")
    names = {r["country"]: r["name"] for side in (old, new) for r in side.rows("FROM countries")}
    causes, lines = _Causes(old, new), []
    for subject in map(str, largest.index[:shown]):
        own = found[found.subject == subject]
        move = _telling(own)
        place = f"{names[subject]} ({subject})" if subject in names else subject
        years = own.year[own.figure != TODAY].nunique()
        others = f" Figures of {years} years moved." * (years > 1)
        lines.append(f"{place}: {_described(move)}.{others} Cause: {causes.of(move)}.")
    if more := len(largest) - len(lines):
        lines.append(f"{more} more moved less: `lqi diff --json` has them all.")
    large = set(found.subject[np.abs(np.expm1(found.change)) > LARGE])
    return Moves(lines, [str(s) for s in largest.index if s in large], list(_older(old, new)))


def _telling(own: pd.DataFrame) -> Any:
    near = own[own["size"] >= _NEARLY * own["size"].max()]
    figure, method = list(_NAMES), [RECOMMENDED_METHOD, STANDARD_METHOD]
    ranked = near.assign(
        first=near.figure.map({name: at for at, name in enumerate(figure)}),
        second=near.method.map({name: at for at, name in enumerate(method)}),
    )
    order = ranked.sort_values(["first", "second", "year"], ascending=[True, True, False])
    return next(order.itertuples())


def _described(move: Any) -> str:
    what = _NAMES.get(move.figure, move.figure)
    what += f" of {move.year}" * (move.figure != TODAY) + f" by {move.method}" * bool(move.method)
    if move.new == 0 and move.figure not in RATES:
        return f"{what} is gone"
    step = f"{what} goes from {significant(move.old)} to {significant(move.new)}"
    return (
        step if move.figure in RATES or not move.old else f"{step} ({_times(move.new / move.old)})"
    )


def _times(factor: float) -> str:
    if 0.1 < factor < 2:
        return percent(factor - 1, 1 if abs(factor - 1) < 0.1 else 0, signed=True)
    return f"×{significant(factor)}"


class _Causes:
    def __init__(self, old: Warehouse, new: Warehouse) -> None:
        self._sides = self._old, self._new = old, new
        known = set(old.column("SELECT sha256 FROM source_files"))
        files = new.rows("FROM source_files")
        self._new_files = {f["file_id"]: f["file_name"] for f in files if f["sha256"] not in known}
        self._labels = schema.variable_labels()

    def of(self, move: Any) -> str:
        held = self._new.column("SELECT reason FROM held_back WHERE country = ?", [move.subject])
        if held and move.figure == TODAY:
            return f"its latest years are held back, as {held[0]}"
        money = (
            "SELECT coalesce(currency, price_basis) FROM latest WHERE (country, method) = (?, ?)"
        )
        was, now = (side.column(money, [move.subject, move.method]) for side in self._sides)
        if move.figure == TODAY and now and was != now:
            return f"it was in {was[0]}, and is now in {now[0]}"
        changed = sorted(self._changed_inputs(move), key=lambda found: found[0], reverse=True)
        return changed[0][1] if changed else self._without_inputs()

    def _changed_inputs(self, move: Any) -> Iterator[tuple[tuple[object, ...], str]]:
        """Each with its rank: from a new file, near in time, an input proper, and large."""
        rows = self._old.rows(_INPUTS, [move.subject])
        before = {(row["year"], row["variable"]): row["value"] for row in rows}
        after = self._new.rows(_INPUTS, [move.subject])
        for row in after:
            year, variable = row["year"], row["variable"]
            shift, was = variable in RATES, before.pop((year, variable), None)
            if was is None and move.figure != TODAY:
                continue
            size = _distance(row["value"] + shift, None if was is None else was + shift)
            if size > NOTICEABLE / 10:
                files = [self._new_files[i] for i in row["file_ids"] if i in self._new_files]
                near = move.figure == TODAY or year == move.year
                rank = bool(files), near, variable not in _CONVERSIONS, round(size, 2), year
                yield rank, self._sentence(row, was, files)
        for year, variable in before:
            yield (False, False, False, 0, year), f"no {self._label(variable)} for {year} any more"

    def _label(self, variable: str) -> str:
        return self._labels.get(variable, variable)

    def _sentence(self, row: Row, was: float | None, files: list[str]) -> str:
        now = significant(row["value"])
        step = f"is new, at {now}" if was is None else f"goes from {significant(was)} to {now}"
        origin = f", by {' and '.join(files[:2])}" * bool(files)
        return f"{self._label(row['variable'])} of {row['year']} {step}{origin}"

    def _without_inputs(self) -> str:
        old, new = self._old.release(), self._new.release()
        if old["software"] != new["software"]:
            return f"the upgrade to version {new['software']}"
        if old["settings"] != new["settings"]:
            return "a change in lqi.toml"
        return "other countries' figures, or the ages within its tables"


def _distance(now: float, was: float | None) -> float:
    """A new figure counts for less than a revised one that moved noticeably."""
    if was is None:
        return 0.01
    return abs(math.log(now / was)) if now * was > 0 else float(now != was)


def _older(old: Warehouse, new: Warehouse) -> Iterator[str]:
    files = (
        "FROM source_files WHERE edition IS NOT NULL AND NOT list_contains(sources, own_source())"
    )
    before = {(row["address"], row["file_name"]): row["edition"] for row in old.rows(files)}
    for row in new.rows(files):
        if row["edition"] < (was := before.get((row["address"], row["file_name"]), "")):
            yield (
                f"{row['file_name']} is now an older publication: that of {row['edition']} has "
                f"replaced that of {was}."
            )
