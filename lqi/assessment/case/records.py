"""One record for each key of a case. The manual, the starters and the errors are made from it."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from lqi.assessment.case import quantities as qty
from lqi.common.keys import Key


def _parts(annotation: Any) -> Iterator[Any]:
    """The types and the checks of an annotation, however deeply they are nested."""
    yield getattr(annotation, "func", annotation)
    inner = annotation.metadata if isinstance(annotation, FieldInfo) else get_args(annotation)
    if isinstance(annotation, FieldInfo):
        inner = [annotation.annotation, *inner]
    if get_origin(annotation) is not Literal:
        for part in inner:
            yield from _parts(part)


def _range(parts: list[Any]) -> tuple[tuple[float, bool], tuple[float, bool]]:
    """Each end, and whether it is itself excluded."""
    lows, highs = [(-math.inf, False)], [(math.inf, False)]
    for part in parts:
        if isinstance(part, qty.Within):
            lows.append((part.low, part.above))
            highs.append((part.high, False))
        lows += [(getattr(part, end), end == "gt") for end in ("ge", "gt") if hasattr(part, end)]
        highs += [(getattr(part, end), end == "lt") for end in ("le", "lt") if hasattr(part, end)]
    return max(lows), min(highs, key=lambda end: (end[0], not end[1]))


def _record(model: type[BaseModel], name: str) -> Key:
    field = model.model_fields[name]
    parts = list(_parts(field))
    table = next((p for p in parts if isinstance(p, type) and issubclass(p, BaseModel)), None)
    parser = next((p for p in reversed(parts) if isinstance(p, qty.Parser)), qty.plain)
    choices = [choice for p in parts if get_origin(p) is Literal for choice in get_args(p)]
    owner = next(base for base in model.__mro__ if name in vars(base).get("__annotations__", ()))
    module = owner.__module__.rpartition(".")[2].replace("_", "-")
    default = field.default if type(field.default) in (bool, int, float, str) else None
    return Key(
        name=name,
        owner=module if owner.__name__ == "Keys" else owner.__name__,
        example="" if table else parser.example,
        names=(*parser.names, *choices),
        uncertain=parser.uncertain,
        range=_range([] if table else parts),
        default=None if default == "" else default,
        required=field.is_required(),
        many=any(get_origin(part) in (list, tuple) for part in parts),
        table=table,
        mapping=get_origin(field.annotation) is dict,
        type=str
        if field.annotation is Any and not parser.uncertain and not parser.example
        else next(
            (own for own in (bool, int, float, str) if own in parts), str if choices else None
        ),
    )


@cache
def keys_of(model: type[BaseModel]) -> dict[str, Key]:
    return {name: _record(model, name) for name in model.model_fields}


def keys_beside(model: type[BaseModel], path: str) -> dict[str, Key]:
    """The keys of the table in which a path such as "designs.2.cost" ends."""
    keys = keys_of(model)
    for part in path.split(".")[:-1]:
        # Any other part is an item of a list, or one that the user has named.
        if part in keys:
            keys = keys_of(keys[part].table) if keys[part].table else {}
    return keys


def all_keys(model: type[BaseModel]) -> Iterator[Key]:
    """Those of a table and of every table within it."""
    for key in keys_of(model).values():
        yield key
        if key.table:
            yield from all_keys(key.table)
