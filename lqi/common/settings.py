"""The optional lqi.toml."""

import json
import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from lqi.common.defaults import STANDARD_METHOD
from lqi.common.home import Home
from lqi.common.methods import NAMED_METHODS, REPLACEABLE, Method
from lqi.common.toml_files import Strict, validate
from lqi.common.toml_text import read_toml

Spread = Annotated[float, Field(ge=0, le=0.9)]


class Region(Strict):
    """A user's own area, under the code that its tables use."""

    name: str | None = None
    parent: str | None = None
    currency: str | None = None


class Downloads(Strict):
    """`addresses` overrides entries of the packaged sources/download/addresses.toml."""

    addresses: dict[str, str] = {}
    skip: list[str] = []
    include: list[str] = []
    attempts: Annotated[int, Field(ge=1, le=20)] = 4
    backoff_seconds: Annotated[float, Field(ge=0)] = 5
    timeout_seconds: Annotated[float, Field(gt=0)] = 120
    deadline_seconds: Annotated[float, Field(gt=0)] = 7200
    oecd_requests_per_hour: Annotated[int, Field(ge=1)] = 60


class Uncertainty(Strict):
    """Half-widths of uniform ranges: absolute for the rate, relative for the others.

    Where none is set, the measured error applies.
    """

    draws: Annotated[int, Field(ge=100, le=100_000)] = 400
    seed: Annotated[int, Field(ge=0)] = 2394
    hours: Spread | None = None
    employment: Spread | None = None
    labour_share: Spread | None = None
    borrowed_hours: Spread | None = None
    borrowed_labour_share: Spread | None = None
    discount_rate: Annotated[float, Field(ge=0, le=0.1)] = 0.01


class Reports(Strict):
    """What the schedule renders. Its folders are relative to the home."""

    countries: list[str] | Literal["all"] = "all"
    atlas: bool = True
    paper: Literal["a4", "letter"] = "a4"
    out: str = "reports"
    site: str | None = None
    templates: str | None = None


class Schedule(Strict):
    """`retry_hours` are the waits after the first failed run, the second, and so on."""

    retry_hours: list[Annotated[float, Field(gt=0, le=8760)]] = [6, 18, 24, 48, 96]
    webhook: Annotated[str, Field(pattern=r"^https?://\S+$")] | None = None
    notification_block: Annotated[str, Field(pattern=r"^[\w-]+/[\w-]+$")] | None = None
    overdue_days: Annotated[float, Field(gt=0, le=36500)] = 400


class Publish(Strict):
    """Without `approval`, the schedule waits on large changes, and a refresh by hand never."""

    approval: Literal["always", "large-changes", "never"] | None = None


class Runner(Strict):
    kind: Literal["local", "dask"] = "local"
    address: str | None = None
    workers: Annotated[int, Field(ge=1)] | None = None


def _inherited(name: str, base: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    """An option that a fixed w or q would silence frees what the base has fixed, or is refused."""
    silenced_by = {
        "w": {"workers", "commuting"},
        "q": {"workers", "commuting", "w", "average_years", "q_bounds"},
    }
    merged = base | {key: value for key, value in options.items() if key != "based_on"}
    for fixed, silenced in silenced_by.items():
        if clashing := sorted(silenced & options.keys()):
            if fixed in options:
                raise ValueError(
                    f"{name} fixes {fixed}, so {clashing[0]} has no effect; remove one"
                )
            merged[fixed] = None
    return merged


class Settings(Strict):
    default_method: str = STANDARD_METHOD
    shock_years: list[int] = [2020, 2021, 2022]
    methods: dict[str, Method] = {}
    regions: dict[str, Region] = {}
    downloads: Downloads = Downloads()
    uncertainty: Uncertainty = Uncertainty()
    reports: Reports = Reports()
    runner: Runner = Runner()
    schedule: Schedule = Schedule()
    publish: Publish = Publish()

    @field_validator("methods", mode="before")
    @classmethod
    def _inherit_options(cls, methods: Any) -> Any:
        if not isinstance(methods, dict):
            return methods
        known = {name: method.model_dump() for name, method in NAMED_METHODS.items()}
        for name, options in methods.items():
            if name in NAMED_METHODS and name not in REPLACEABLE:
                raise ValueError(f"{name} is built in; give your variant another name")
            if not re.fullmatch(r"[\w.-]+", name) or not isinstance(options, dict):
                raise ValueError(f"write [methods.NAME] with a one-word name, not {name!r}")
            base = str(options.get("based_on", STANDARD_METHOD))
            if base not in known:
                raise ValueError(f"{name} is based on {base!r}; choose from {', '.join(known)}")
            known[name] = _inherited(name, known[base], options)
        return {name: known[name] for name in methods}

    @model_validator(mode="after")
    def _default_is_known(self) -> Self:
        if self.default_method not in self.all_methods:
            known = ", ".join(self.all_methods)
            raise ValueError(f"default_method: {self.default_method!r} is not one of {known}")
        return self

    @property
    def all_methods(self) -> dict[str, Method]:
        return NAMED_METHODS | self.methods

    def shaping_json(self) -> str:
        """The settings that can change a number."""
        idle = {"default_method", "downloads", "publish", "reports", "runner", "schedule"}
        return self.model_dump_json(exclude=idle)

    def changed_since(self, shaping_json: str) -> list[str]:
        """The tables of lqi.toml that would now give other numbers than they gave that release."""
        then, now = json.loads(shaping_json), json.loads(self.shaping_json())
        # An older release does not state the options that came after it.
        then["methods"] = {
            name: Method(**options).model_dump(mode="json")
            for name, options in then["methods"].items()
        }
        # Version 0.1 wrote its own defaults there, which cannot be told from the user's.
        if "employment" not in then["uncertainty"]:
            del now["uncertainty"]
        return [table for table in now if now[table] != then.get(table)]


def load_settings(home: Home) -> Settings:
    values = read_toml(home.settings) if home.settings.exists() else {}
    return validate(Settings, values, home.settings)
