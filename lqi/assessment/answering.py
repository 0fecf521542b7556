"""From the keys of a case to its finding."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np
from pydantic import BaseModel

from lqi.assessment import FORMAT, KINDS
from lqi.assessment.case.society import SocietyRecord
from lqi.assessment.measures.effects import Effect
from lqi.assessment.structures.structure import Scatter
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Finding, Input
from lqi.common.errors import KeyedError
from lqi.common.toml_files import validate
from lqi.common.toml_text import inline

SHOWN_APART = ("document", "measures")


def model_of(kind: str) -> Any:
    return import_module(f"lqi.assessment.kinds.{kind.replace('-', '_')}").Keys


def kind_of(keys: Mapping[str, Any]) -> str:
    version, kind = keys.get("format", FORMAT), keys.get("kind")
    if type(version) is not int or version != FORMAT:
        raise KeyedError(
            "format",
            f"this LQI Atlas reads format {FORMAT}, not {version!r}. "
            "Correct the key, or upgrade lqi-atlas.",
        )
    if kind not in KINDS:
        found = "is missing" if kind is None else f"{kind!r} is not known"
        raise KeyedError("kind", f"{found}. Write one of {', '.join(KINDS)}.")
    return kind


def _own(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key not in ("format", "kind")}


@contextmanager
def _finite() -> Iterator[None]:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            yield
    except ArithmeticError as error:
        raise KeyedError(
            "",
            "the numbers are too large or too small to compute with. "
            "Check their exponents and units.",
        ) from error


@_finite()
def checked(keys: Mapping[str, Any]) -> Any:
    """The case as its kind's model, whose `society` says which record it needs."""
    return validate(model_of(kind_of(keys)), _own(keys))


@_finite()
def find(keys: Mapping[str, Any], society: SocietyRecord | None = None) -> Finding:
    """Answer a case. Only one that names a country needs that country's record."""
    case = checked(keys)
    found: Finding = case.answer(Worksheet(case, keys["kind"], society or SocietyRecord()))
    return replace(found, inputs=tuple(_inputs(case, _own(keys), "")))


def _inputs(model: BaseModel, keys: dict[str, Any], table: str) -> Iterator[Input]:
    given = []
    inner: list[tuple[BaseModel, Any, str]] = []
    named = model.SLOPES.get(model.slope or "", {}) if isinstance(model, Effect) else {}
    written: dict[str, Any] = named | keys
    for name, value in written.items():
        read, path = getattr(model, name), f"{table}.{name}".lstrip(".")
        if name in SHOWN_APART:
            continue
        if isinstance(read, BaseModel):
            inner.append((read, value, path))
        elif isinstance(read, list) and read and isinstance(read[0], BaseModel):
            inner += [(item, value[index], f"{path}.{index}") for index, item in enumerate(read)]
        else:
            given.append(f"{name} = {inline(value, str)}")
    # A limit state takes the place of the built-in model, whose defaults then say nothing.
    idle = Scatter.model_fields if "limit_state" in keys else {}
    defaults = [
        f"{name} = {inline(value)}"
        for name, value in model
        if name not in {*model.model_fields_set, *idle}
        and value
        and type(value) in (int, float, str)
    ]
    yield Input(table, tuple(given), tuple(defaults))
    for read, value, path in inner:
        yield from _inputs(read, value, path)
