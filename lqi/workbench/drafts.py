"""A case as a form holds it, in which every value is the text that was typed.

A draft has the case's shape. Its fields go by paths such as "designs.2.cost", and an item of a list
that is still empty by "designs.2.".
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel

from lqi.assessment.case.records import keys_of
from lqi.common import toml_text
from lqi.common.errors import LqiError
from lqi.common.keys import Key
from lqi.common.notation import SPACES, readings

# A longer list is one text, with a line for each item.
MOST_ITEMS = 12
_QUANTITY = re.compile(rf"([-−+]?[\d.,][\d.,{SPACES}]*(?:[eE][-+]?\d+)?)(.*)", re.DOTALL)
# Sums and concentrations have no unit that could be supposed.
OWN_UNITS = ("EUR", "pCi")

Draft = dict[str, Any]


def is_toml(key: Key | None) -> bool:
    """What no single field can hold is typed as in a file."""
    return key is None or key.mapping or key.many or bool(key.table)


def is_table(key: Key | None, value: object) -> bool:
    return bool(key and key.table and not (key.mapping or key.many) and isinstance(value, dict))


def is_list(key: Key | None, value: object) -> bool:
    listed = isinstance(value, list) and all(isinstance(item, dict) for item in value)
    return bool(key and key.table and key.many and not key.mapping and listed)


def _unambiguous(figure: str) -> str:
    return f"{figure}0" if len(readings(figure)) > 1 else figure


def _text(value: Any, key: Key | None) -> str:
    if key and key.mapping and isinstance(value, dict):
        return "\n".join(toml_text.lines(value))
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return "[\n" + "".join(f"{toml_text.inline(item)},\n" for item in value) + "]"
    if is_toml(key) or isinstance(value, bool | list | dict):
        return toml_text.inline(value)
    if key and key.type is not str and (parts := _QUANTITY.fullmatch(str(value).replace("_", ""))):
        return f"{_unambiguous(parts[1].strip())} {parts[2].strip()}".strip()
    return str(value)


def draft_of(keys: Mapping[str, Any], model: type[BaseModel]) -> Draft:
    records, draft = keys_of(model), dict[str, Any]()
    for name, value in keys.items():
        key = records.get(name)
        if key and is_table(key, value):
            draft[name] = draft_of(value, key.table)
        elif key and is_list(key, value) and len(value) <= MOST_ITEMS:
            draft[name] = [draft_of(item, key.table) for item in value]
        else:
            draft[name] = _text(value, key)
    return draft


def from_fields(fields: Mapping[str, str]) -> Draft:
    """Items keep their order, whatever numbers they have."""
    draft: Draft = {}
    for path, text in fields.items():
        *way, last = path.split(".")
        within: Any = draft
        for part in way[: toml_text.DEEPEST]:
            if not isinstance(within.get(part), dict):
                within[part] = {}
            within = within[part]
        if last and text.strip():
            within[last] = text

    def listed(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        own = {name: listed(item) for name, item in value.items()}
        return list(own.values()) if own and all(map(str.isdigit, own)) else own

    return {name: listed(item) for name, item in draft.items()}


@dataclass
class Reading:
    """By a field's path: what was `understood`, the `problems`, and the `choices` to offer."""

    understood: dict[str, str] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    choices: dict[str, list[tuple[str, str]]] = field(default_factory=dict)

    def _figure(self, text: str, key: Key, path: str) -> object:
        parts = _QUANTITY.fullmatch(text)
        if not (parts and (meant := readings(parts[1]))):
            if key.names and text[0].isalpha():
                return text
            raise LqiError("Write a number" + f", such as {key.example}" * bool(key.example))
        unit, usual = parts[2].strip(), key.example.partition(" ")[2]
        if len(meant) > 1:
            self.choices[path] = [
                (_spaced(x), f"{_unambiguous(f'{x:.15g}')} {unit}".strip()) for x in meant
            ]
            raise LqiError("What is meant?")
        value = meant[0]
        if not key.example:
            if unit not in ("", "%"):
                raise LqiError("Write a plain number")
            value = float(f"{value / 100:.15g}") if unit else value
            whole = value.is_integer() and abs(value) < 1e15
            self.understood[path] = f"{value:g}" if key.type is int else _spaced(value)
            return int(value) if whole else value
        unit = unit or usual * (not usual.startswith(OWN_UNITS))
        self.understood[path] = f"{_spaced(value)} {unit}"
        return f"{value:.15g} {unit}".strip()

    def _value(self, text: str, key: Key | None, path: str) -> object:
        if key and key.mapping:
            return toml_text.parse_toml(text.encode(), "this text")
        if (
            key is None
            or is_toml(key)
            or key.type is bool
            or (text[0] in "{[" and key.type is not str)
        ):
            return toml_text.parse_toml(f"value = {text}".encode(), "this text")["value"]
        return text if key.type is str and not key.example else self._figure(text, key, path)

    def keys(self, draft: Draft, model: type[BaseModel], prefix: str = "") -> dict[str, Any]:
        """The case. A field that cannot be read stays as its text, so that saving loses nothing."""
        records, found = keys_of(model), dict[str, Any]()
        for name, own in draft.items():
            key, path = records.get(name), prefix + name
            if key and is_list(key, own):
                found[name] = [
                    self.keys(item, key.table, f"{path}.{i}.") for i, item in enumerate(own)
                ]
            elif key and is_table(key, own):
                found |= {name: inner} if (inner := self.keys(own, key.table, f"{path}.")) else {}
            elif isinstance(own, str):
                try:
                    found[name] = self._value(own.strip(), key, path)
                except LqiError as error:
                    found[name], self.problems[path] = own, str(error)
        return found


def _spaced(value: float) -> str:
    """No reader takes a space for a decimal mark."""
    return f"{value:,.12g}".replace(",", "\N{NARROW NO-BREAK SPACE}")


def is_filled(own: object) -> bool:
    return any(map(is_filled, own.values())) if isinstance(own, dict) else bool(own)


def leading(records: Mapping[str, Key], draft: Draft) -> list[str]:
    """The keys that a form shows at once: the case's own, then those that every case has."""
    names = [name for name, own in draft.items() if is_filled(own)]
    names += [name for name, key in records.items() if key.required and name not in names]
    shared = [name for name in ("society", "document") if name in records]
    return [name for name in names if name not in shared] + shared
