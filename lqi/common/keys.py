"""The record of one key of a case."""

from typing import Any, NamedTuple


class Key(NamedTuple):
    """Its meaning stands in the catalogue `keys`, under `code`.

    `example` shows a value with its unit, and `names` may stand for a value. `range` has each end
    with whether it is excluded, in the unit of the example, as is `default`. `table` is the model
    of the keys that it holds, and `many` says that it takes a list. `type` is a plain value's.
    A `mapping` holds values under names that the user chooses.
    """

    name: str
    owner: str
    example: str
    names: tuple[str, ...]
    uncertain: bool
    range: tuple[tuple[float, bool], tuple[float, bool]]
    default: bool | float | str | None
    required: bool
    many: bool
    type: type | None
    table: Any
    mapping: bool

    @property
    def code(self) -> str:
        return f"{self.owner}.{self.name}"
