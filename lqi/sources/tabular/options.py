"""What a user can say about a file. Each option takes the place of a guess."""

from collections.abc import Collection
from typing import Annotated, Any, Literal

from pydantic import Field, PrivateAttr, field_validator

from lqi.common.errors import LqiError
from lqi.common.toml_files import Strict
from lqi.sources.countries import find_country
from lqi.sources.dataset import VARIABLES
from lqi.sources.tabular.periods import parse_period

Name = Annotated[str, Field(min_length=1)]

_PUBLISHERS_ONLY = "no table of your own was read"
_IDLE = {
    **dict.fromkeys(("country", "year", "parent", "decimal"), _PUBLISHERS_ONLY),
    **dict.fromkeys(("sex", "measure"), "no table by age was read"),
    **dict.fromkeys(("encoding", "separator"), "no text file was read"),
    "sheet": "no workbook was read",
    "per": "no death rates or probabilities were read",
    "where": "no row, column or section has that label",
    "columns": "no heading or label reads so",
    "variable": "no economic table lacks the name of its variable",
    "sum": "no head counts have parts in a column of that name",
}


class ReadOptions(Strict):
    """`country`, `year` and `sex` pick from a file that has several, and label one that has none.

    `year` is a year or a period such as "2021-2023". `where` holds "COLUMN=LABEL" or "LABEL".
    Several files may share the options, so a reader only marks in `used` those that had an effect.
    """

    country: Name | None = None
    year: Name | None = None
    sex: Literal["both", "female", "male"] | None = None
    sheet: Name | None = None
    where: tuple[Name, ...] = ()
    measure: Literal["mx", "qx", "lx", "deaths", "exposure", "population"] | None = None
    per: Annotated[float, Field(gt=0)] | None = None
    columns: dict[Name, Name] = {}
    encoding: Name | None = None
    separator: Name | None = None
    decimal: Literal[".", ","] | None = None
    variable: Name | None = None
    parent: Name | None = None
    sum: tuple[Name, ...] = ()
    _used: set[str] = PrivateAttr(default_factory=set)
    # Released versions took money of unknown currency, and what they stored must still load.
    _stored_earlier: bool = PrivateAttr(default=False)

    @classmethod
    def of_stored(cls, given: dict[str, Any], earlier: bool) -> "ReadOptions":
        options = cls(**given)
        options._stored_earlier = earlier
        return options

    @property
    def stored_earlier(self) -> bool:
        return self._stored_earlier

    @property
    def used(self) -> set[str]:
        """The names of the options, or for the repeatable ones as in "where unit=EUR_HAB"."""
        return self._used

    def refuse_idle(self, used: Collection[str] | None = None) -> None:
        idle = [
            f"--{name.removesuffix('s')} {value} had no effect: {reason}."
            for name, reason in _IDLE.items()
            for given in [getattr(self, name)]
            for value in (given if isinstance(given, tuple | dict) else [given] * bool(given))
            if not {name, f"{name} {value}"} & set(self._used if used is None else used)
        ]
        if idle:
            raise LqiError(" ".join([*idle, "Correct that, or leave it out."]))

    @field_validator("variable")
    @classmethod
    def _is_a_variable(cls, name: str | None) -> str | None:
        if name is not None and name not in VARIABLES:
            raise ValueError(f"{name!r} is not one of {', '.join(VARIABLES)}")
        return name

    @field_validator("parent")
    @classmethod
    def _is_a_country(cls, name: str | None) -> str | None:
        if name is not None and not find_country(name):
            raise ValueError(f"{name!r} is no country; give its ISO code")
        return name and find_country(name)

    @field_validator("country", "year", "sheet", mode="before")
    @classmethod
    def _numbers_as_text(cls, value: object) -> object:
        return str(value) if hasattr(value, "__index__") else value

    @field_validator("year")
    @classmethod
    def _is_a_period(cls, year: str | None) -> str | None:
        if year is not None and parse_period(year) is None:
            raise ValueError(f"{year!r} is not a year such as 2022 or a period such as 2021-2023")
        return year
