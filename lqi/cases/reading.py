"""A case from a file, a note or a mapping, and its finding."""

import datetime
import json
import numbers
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np

from lqi.assessment import KINDS
from lqi.assessment.answering import checked, find, kind_of, model_of
from lqi.assessment.case.records import keys_beside
from lqi.assessment.case.society import SocietyKeys, SocietyRecord
from lqi.cases.layouts import LAYOUTS
from lqi.common.assessment import Finding
from lqi.common.errors import KeyedError, LqiError, under, within
from lqi.common.home import Home
from lqi.common.messages import sentences
from lqi.common.toml_files import MISSING, UNKNOWN, validate
from lqi.common.toml_text import DEEPEST, read_toml
from lqi.wording import keys as key_words

MOST_ROWS = 40


@dataclass(frozen=True)
class ReadCase:
    """`keys` hold the rows of any table that the case names, and `read` tells of reading them.

    `places` has the row and column from which a key came. `societies` keeps each country's record
    that was needed, and a case from a note has them all, with its `grid` and its `earlier` answer.
    """

    keys: dict[str, Any]
    path: Path | None = None
    read: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    places: Mapping[str, str] = field(default_factory=dict)
    societies: dict[str, SocietyRecord] = field(default_factory=dict)
    grid: Mapping[str, Any] = field(default_factory=dict)
    earlier: Mapping[str, Any] | None = None
    table: Path | None = None
    bad_cells: Mapping[str, str] = field(default_factory=dict)

    def find(self, home: Home) -> Finding:
        with _explaining(self.keys, self.path, self.places):
            found = find(self.keys, self._society(home))
        return replace(
            found,
            title=found.title or (self.path.stem if self.path else found.kind),
            verdict=sentences(found.verdict, *self.cautions),
            basis=found.basis + self.read,
            cautions=found.cautions + self.cautions,
        )

    def in_money(self, prices: int | None, currency: str | None) -> "ReadCase":
        money = {k: v for k, v in (("prices", prices), ("currency", currency)) if v is not None}
        if money and self.earlier:
            raise LqiError(
                "A note is repeated in its own money, so it takes no prices or currency."
            )
        if money and isinstance(society := self.keys.get("society", {}), dict):
            return replace(self, keys=self.keys | {"society": society | money})
        return self

    @property
    def releases(self) -> list[str]:
        return sorted({record.row["release"] for record in self.societies.values()})

    def require_sound_rows(self, whole: bool = False) -> None:
        """Names the cells that cannot be read, and all else that is wrong in the other rows.

        With `whole`, also what is wrong outside the table.
        """
        faults, rows = {}, {".".join(key.split(".")[:2]) for key in self.bad_cells}
        try:
            checked(self.keys)
        except KeyedError as error:
            for key, problem in error.faults:
                if key not in rows and (whole or ".".join(key.split(".")[:2]) in self.places):
                    faults[key] = problem
        order = {key: index for index, key in enumerate(self.places)}
        listed = sorted(
            (faults | dict(self.bad_cells)).items(), key=lambda own: order.get(own[0], -1)
        )
        if listed:
            with _explaining(self.keys, self.path, self.places):
                raise KeyedError(*listed[0], *listed[1:])

    def _society(self, home: Home) -> SocietyRecord | None:
        society = self.keys.get("society")
        if not (isinstance(society, dict) and "country" in society):
            return None
        if (name := json.dumps(society, sort_keys=True, default=str)) in self.societies:
            return self.societies[name]
        from lqi.cases.society import read_society

        with within("society"):
            keys = validate(SocietyKeys, society)
        try:
            return self.societies.setdefault(name, read_society(society["country"], keys, home))
        except LqiError as error:
            raise KeyedError("society", f"needs the data of {keys.country}. {error}") from error


def read_case(
    source: str | os.PathLike[str] | Mapping[str, Any], changes: Mapping[str, Any] | None = None
) -> ReadCase:
    """A table lies beside the case's file, or for a mapping in the working folder."""
    if not isinstance(source, Mapping | str | os.PathLike):
        raise LqiError(f"A case is a file's path or a mapping, not {type(source).__name__}.")
    path = None if isinstance(source, Mapping) else Path(source)
    if path and path.suffix.lower() == ".pdf":
        from lqi.cases.notes import read_note

        return ReadCase(path=path, **read_note(path))
    keys = read_toml(path) if path else _as_in_a_file(source, ())
    keys.update(changes or {})
    case = read_table(keys, path, path.parent if path else Path())
    if case.bad_cells:
        case.require_sound_rows(whole=True)
    return case


def read_table(keys: dict[str, Any], path: Path | None, folder: Path) -> ReadCase:
    """The case with the rows of the table that it names, if it names one."""
    with _explaining(keys, path, {}):
        layout = LAYOUTS.get(kind_of(keys))
        if not (layout and isinstance(named := keys.get(layout.key), str | dict)):
            return ReadCase(keys, path)
        from lqi.cases.tables import TableFile

        with within(key := layout.key):
            table = validate(TableFile, {"file": named} if isinstance(named, str) else named)
            rows = table.read(folder, layout, keys_beside(model_of(keys["kind"]), f"{key}."))
    return ReadCase(
        keys | {key: rows.items},
        path,
        tuple(rows.remarks),
        tuple(rows.cautions),
        {f"{key}.{at}": place for at, place in rows.places.items()},
        table=folder / table.file,
        bad_cells={f"{key}.{at}": problem for at, problem in rows.faults.items()},
    )


def _as_in_a_file(value: object, path: tuple[str, ...]) -> Any:
    """A copy in TOML's types, in which None leaves a key out."""
    if len(path) > DEEPEST:
        raise KeyedError(path[0], f"lists or tables are nested over {DEEPEST} deep")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        given = {str(key): item for key, item in value.items() if item is not None}
        return {key: _as_in_a_file(item, (*path, key)) for key, item in given.items()}
    if isinstance(value, list | tuple):
        return [_as_in_a_file(item, (*path, str(i))) for i, item in enumerate(value)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if not (isinstance(value, str | numbers.Real | datetime.date) or callable(value)):
        raise KeyedError(".".join(path), f"takes no {type(value).__name__}")
    return value


@contextmanager
def _explaining(
    keys: dict[str, Any], path: Path | None, places: Mapping[str, str]
) -> Iterator[None]:
    """Add the file's name to an error, and what the records know of its keys."""
    try:
        yield
    except LqiError as error:
        explained = [(key, _explained(keys, key, own)) for key, own in under("", error).faults]
        first, *more = _by_cell(explained, places)
        raise KeyedError(*first, *more, origin=path or "") from error


def _by_cell(faults: list[tuple[str, str]], places: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """With its row and column. A fault that a column has in many rows is said once."""
    alike: dict[tuple[str, str], list[tuple[str, str]]] = {}
    for key, problem in faults:
        place = places.get(key) or places.get(key.rpartition(".")[0], "")
        column = ".".join(key.split(".")[2:]) if place else key
        alike.setdefault((column, problem), []).append((key, place))
    for (_, problem), ((key, place), *others) in alike.items():
        rows = [re.findall(r"row (\d+)", own)[-1] for _, own in others if own]
        listed = ", ".join(rows[:MOST_ROWS]) + f" and {len(rows) - MOST_ROWS} more" * (
            len(rows) > MOST_ROWS
        )
        also = f" (also in row{'s' * (len(rows) > 1)} {listed})" * bool(rows)
        yield key, ": ".join(filter(None, [place and place + also, problem]))


def _explained(keys: dict[str, Any], key: str, problem: str) -> str:
    if problem not in (MISSING, UNKNOWN) or keys.get("kind") not in KINDS:
        return problem
    records, name = keys_beside(model_of(keys["kind"]), key), key.rpartition(".")[2]
    if problem == MISSING and name in records:
        return f"{problem} ({key_words.in_short(records[name])})"
    near = get_close_matches(name, records, 1) if problem == UNKNOWN else []
    return f"{problem} (perhaps to {near[0]})" if near else problem
