"""One case, answered again for every combination of some keys' values."""

import copy
import math
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from lqi.assessment.case import quantities as qty
from lqi.cases.reading import ReadCase
from lqi.common.assessment import Finding, Table
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.messages import Say, Text
from lqi.wording.findings import said

Values = Sequence[object] | None
MOST_ANSWERS = 2000
NO_RESULTS = ("money", "firmness")
FACTORS = (0.25, 0.5, 1, 2, 4)
_LEADING_NUMBER = re.compile(r"\s*([-+]?[\d_.]+(?:[eE][-+]?\d+)?)(.*)")


def _holder(keys: dict[str, Any], key: str) -> tuple[Any, str | int]:
    """The table or list that has the key's last part. A list's item has its number or its name."""
    *way, last = key.split(".")

    def place(within: Any, part: str) -> str | int:
        if isinstance(within, dict):
            return part
        for index, item in enumerate(within if isinstance(within, list) else []):
            if part == str(index) or (isinstance(item, dict) and item.get("name") == part):
                return index
        raise LqiError(f"sweep: {key} is not in the case, which has no {part}. Lists count from 0.")

    within: Any = keys
    for part in way:
        at = place(within, part)
        within = within.setdefault(at, {}) if isinstance(within, dict) else within[at]
    return within, place(within, last)


def _multiples(key: str, present: object) -> list[object]:
    if type(present) in (int, float) and present:
        return [float(f"{qty.plain(present) * factor:.6g}") for factor in FACTORS]
    written = _LEADING_NUMBER.fullmatch(present) if isinstance(present, str) else None
    if written and float(written[1]):
        return [f"{float(written[1]) * factor:.6g}{written[2]}" for factor in FACTORS]
    raise LqiError(f"sweep: the case has no number for {key} to start from. Give the values.")


def _value(given: object, present: object) -> object:
    """Text may hold a number, and a bare number takes the unit that the case has."""
    if isinstance(given, str):
        try:
            given = tomllib.loads(f"value = {given}")["value"]
        except (ValueError, RecursionError):
            return given
    written = _LEADING_NUMBER.fullmatch(present) if isinstance(present, str) else None
    return f"{given:.12g}{written[2]}" if written and type(given) in (int, float) else given


def _values(case: ReadCase, base: Finding, key: str, values: Values) -> list[object]:
    holder, at = _holder(copy.deepcopy(case.keys), key)
    present = holder.get(at) if isinstance(holder, dict) else holder[at]
    if key == "society.swtp" and present is None and base.results.get("swtp"):
        present = f"{base.results['swtp']} {base.results['money']}"
    listed = (
        [] if values is None else [v.item() if isinstance(v, np.generic) else v for v in values]
    )
    return [_value(value, present) for value in listed] or _multiples(key, present)


def _row(case: ReadCase, home: Home, values: dict[str, object]) -> dict[str, Any]:
    keys = copy.deepcopy(case.keys)
    for key, value in values.items():
        holder, at = _holder(keys, key)
        holder[at] = value
    row = {"value": next(iter(values.values())), "passed": None, "ratio": None}
    try:
        found = replace(case, keys=keys).find(home)
    except LqiError as error:
        verdict = Say("sweep.refused", error=str(error))
        return row | {"verdict": verdict, "results": None, "values": values}
    row |= {"passed": found.passed, "ratio": found.margin and found.margin.ratio}
    return row | {"verdict": found.verdict, "results": found.results, "values": values}


def _cell(value: Any) -> Any:
    return (Say("yes") if value else Say("no")) if isinstance(value, bool) else value


def _columns(row: dict[str, Any]) -> dict[str, Any]:
    """Every result that is one value. A table of them, such as a design, gives one for each."""
    columns = {"passed": row["passed"], "ratio": row["ratio"]}
    for name, value in (row["results"] or {"refused": row["verdict"]}).items():
        inner = value if isinstance(value, dict) else {"": value}
        if name not in NO_RESULTS:
            columns |= {".".join(filter(None, [name, key])): item for key, item in inner.items()}
    return {name: _cell(x) for name, x in columns.items() if isinstance(x, Say | str | int | float)}


def _tables(keys: list[str], rows: list[dict[str, Any]]) -> list[Table[Text]]:
    found = list(map(_columns, rows))
    names = list(dict.fromkeys(name for columns in found for name in columns if name not in keys))
    cells = (
        (*map(str, row["values"].values()), *map(columns.get, names))
        for row, columns in zip(rows, found, strict=True)
    )
    title = Say("sweep.results", keys=keys)
    tables: list[Table[Text]] = [Table(title, (*keys, *names), tuple(cells), lead=len(keys))]
    if len(keys) == 1:
        verdicts = ((str(r["value"]), _cell(r["passed"]), r["ratio"], r["verdict"]) for r in rows)
        title = Say("sweep.verdicts", key=keys[0])
        header = (
            Say("reliability.value"),
            Say("sweep.passed"),
            Say("sweep.ratio"),
            Say("sweep.verdict"),
        )
        tables.append(Table(title, header, tuple(verdicts)))
    return tables


def swept(case: ReadCase, base: Finding, home: Home, grid: Mapping[str, Values]) -> Finding:
    axes = {key: _values(case, base, key, values) for key, values in grid.items()}
    if (size := math.prod(map(len, axes.values()))) > MOST_ANSWERS:
        raise LqiError(f"sweep: the grid has {size:,} points, and may have {MOST_ANSWERS:,}.")
    keys = list(axes)
    rows = [_row(case, home, dict(zip(keys, x, strict=True))) for x in product(*axes.values())]
    if all(row["results"] is None for row in rows):
        raise LqiError(
            f"sweep: no value of {' and '.join(keys)} can be used. {said(rows[0]['verdict'])}"
        )
    results = base.results | {"sweep": {"key": keys[0], "keys": keys, "rows": rows}}
    return replace(base, tables=(*base.tables, *_tables(keys, rows)), results=results)
