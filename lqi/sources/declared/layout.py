"""The keys of a layout. docs/layouts.md explains them."""

import re
import tomllib
from pathlib import Path
from typing import Annotated, Literal, Self

from babel.numbers import is_currency
from pydantic import BeforeValidator, Field, field_validator, model_validator

from lqi.common.errors import LqiError
from lqi.common.toml_files import Strict, validate
from lqi.common.units import UNNAMED_CURRENCY
from lqi.common.variables import OBSERVED
from lqi.sources.dataset import CURRENT_PPP

SUFFIX = ".layout.toml"
OPEN_QUESTION = "?"
BY_AGE = ("mx", "qx", "lx", "ex", "deaths", "exposure", "population")
_PPP_DOLLARS = rf"{CURRENT_PPP}|constant \d{{4}} PPP dollars"

Label = Annotated[str, BeforeValidator(lambda x: str(x) if type(x) is int else x)]
OneOf = Annotated[list[Label], BeforeValidator(lambda x: x if isinstance(x, list) else [x])]
Row = Annotated[int, Field(ge=1)]
Sex = Literal["both", "female", "male"]


class Facts(Strict):
    """What holds for all the figures, or for those of one entry."""

    place: Label | None = None
    year: Label | None = None
    sex: Sex | None = None
    age: Label | None = None


class Figures(Facts):
    holds: str
    column: Label | None = None
    where: dict[str, OneOf] = {}
    corner: str | None = None
    unit: str | None = None
    scale: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 1

    @model_validator(mode="after")
    def _is_understood(self) -> Self:
        name, unit = self.holds, self.unit or ""
        if name not in (*BY_AGE, *OBSERVED):
            known = ", ".join(dict.fromkeys([*BY_AGE, *OBSERVED]))
            raise ValueError(f"holds is {name!r}. Delete the entry, or write one of {known}")
        if name not in OBSERVED or OBSERVED[name].unit:
            if unit:
                raise ValueError(f"{name} takes no unit. Give the scale that its figures need")
        elif name in ("gdp", "gdp_real"):
            if not re.fullmatch(_PPP_DOLLARS + "|constant prices" * (name == "gdp_real"), unit):
                raise ValueError(
                    f'{name} needs a unit: "{CURRENT_PPP}" or "constant 2021 PPP dollars"'
                )
        elif unit != UNNAMED_CURRENCY and not is_currency(unit):
            raise ValueError(f'{name} needs a unit: a code such as "EUR", or "{UNNAMED_CURRENCY}"')
        return self


class Columns(Strict):
    """Each is a heading, or a position such as "#3"."""

    place: Label | None = None
    year: Label | None = None
    last_year: Label | None = None
    sex: Label | None = None
    age: Label | None = None
    width: Label | None = None
    value: Label | None = None
    power_of_ten: Label | None = None
    flag: Label | None = None
    versions: OneOf = []


class Flags(Strict):
    """Patterns that a flag must contain. `in_cells` says that it follows its figure."""

    forecast: str | None = None
    imputed: str | None = None
    in_cells: bool = False


class Layout(Strict):
    sheet: Label | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Literal[".", ","] = "."
    header_rows: Annotated[list[Row], Field(min_length=1)] = [1]
    first_row: Row | None = None
    last_row: Row | None = None
    across: str = r"(?P<year>\d{4})"
    missing: list[str] = []
    last_age: Literal["open", "closed"] = "open"
    columns: Columns = Columns()
    fixed: Facts = Facts()
    keep: dict[str, OneOf] = {}
    labels: dict[Literal["place", "year", "sex", "age"], dict[str, Label]] = {}
    flags: Flags = Flags()
    figures: Annotated[list[Figures], Field(min_length=1)]

    @field_validator("across", "flags")
    @classmethod
    def _are_patterns(cls, given: str | Flags) -> str | Flags:
        for pattern in [given] if isinstance(given, str) else [given.forecast, given.imputed]:
            try:
                re.compile(pattern or "")
            except re.error as error:
                raise ValueError(f"{pattern!r} is no regular expression ({error})") from error
        return given


def beside(table: Path) -> Path:
    return table.with_name(table.name + SUFFIX)


def text_beside(table: Path) -> str | None:
    """The layout that the user has written for a table, once it has been checked."""
    if not (path := beside(table)).is_file():
        return None
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    parse(text, path)
    return text


def parse(text: str, origin: object) -> Layout:
    try:
        return validate(Layout, tomllib.loads(text), origin)
    except tomllib.TOMLDecodeError as error:
        raise LqiError(f"{origin}: not valid TOML: {error}.") from error
