"""The keys of a limit state: its formula, its variables, and what is known of them."""

import keyword
import math
import unicodedata
from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PlainValidator, WrapValidator, model_validator

from lqi.assessment.case import quantities as qty
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text
from lqi.common.toml_files import Strict
from lqi.transforms.reliability import formulas, variables

MOST_VARIABLES, MOST_YEARS = 100, 500
NO_LIMIT_STATE = "there is no limit_state"
OWN_MODEL = "the limit_state says that"
# The coefficients of variation that a distribution of positive values can be worked out for.
VARIATIONS = (1e-5, 5)


def _require_name(key: str, name: str) -> None:
    plain = name.isidentifier() and unicodedata.is_normalized("NFKC", name)
    if not plain or keyword.iskeyword(name) or name in formulas.RESERVED:
        raise KeyedError(key, "this name cannot stand in a formula. Choose another")


def _whole(years: float) -> int:
    if abs(years - round(years)) > 1e-9:
        raise ValueError("must be whole years. Give a load as the year's largest")
    return round(years)


def require_whole_years(key: str, years: float) -> None:
    if years > MOST_YEARS or abs(years - round(years)) > 1e-9:
        raise KeyedError(key, f"must be whole years with a limit_state, and at most {MOST_YEARS}")


def _pair_or_one(written: object) -> tuple[float, ...]:
    if isinstance(written, list | tuple) and len(written) != 2:
        raise ValueError("give [mean, standard deviation], or one number with its variation")
    numbers = tuple(map(qty.plain, written if isinstance(written, list | tuple) else [written]))
    if not all(abs(number) < 1e100 for number in numbers):
        raise ValueError("the number is too large")
    return numbers


def _text_or_function(written: object) -> object:
    if not (isinstance(written, str) or callable(written)):
        raise ValueError('must be a formula in quotes, such as "R - S"')
    return written


WholeYears = Annotated[qty.Years, Field(le=MOST_YEARS), AfterValidator(_whole)]
SomeYears = Annotated[qty.Years, Field(ge=1, le=MOST_YEARS), AfterValidator(_whole)]
Sizes = Annotated[tuple[float, ...], PlainValidator(_pair_or_one)]


class Variable(Strict):
    normal: Sizes | None = None
    lognormal: Sizes | None = None
    gumbel: Sizes | None = None
    weibull: Sizes | None = None
    gamma: Sizes | None = None
    uniform: Sizes | None = None
    variation: Annotated[qty.Number, Field(ge=VARIATIONS[0], le=VARIATIONS[1])] | None = None
    fractile: Annotated[qty.Number, Field(gt=0, lt=1)] | None = None
    renewed: SomeYears | None = None

    @property
    def family(self) -> str:
        return qty.given(self, *variables.FAMILIES)[0]

    @property
    def parameters(self) -> tuple[float, float]:
        """The mean and the standard deviation, or the two ends."""
        first, *second = getattr(self, self.family)
        if self.variation is None:
            return first, second[0]
        if self.fractile:
            first = variables.mean_from_characteristic(
                self.family, first, self.variation, self.fractile
            )
        return first, first * self.variation

    @property
    def scatter(self) -> float:
        """The coefficient of variation."""
        mean, deviation = self.parameters
        if self.family == "uniform":
            mean, deviation = (mean + deviation) / 2, (deviation - mean) / 12**0.5
        return deviation / abs(mean) if mean else math.inf

    @property
    def drawn(self) -> variables.Variable:
        quantile = variables.FAMILIES[self.family](*self.parameters)
        return variables.Variable(quantile, int(self.renewed or 0))

    @model_validator(mode="after")
    def _is_one_distribution(self) -> Self:
        qty.require_one(self, *variables.FAMILIES)
        first, *second = getattr(self, self.family)
        if self.family == "uniform" and not (second and first < second[0]):
            raise KeyedError("uniform", "give [lowest, highest]")
        if second:
            qty.refuse(self, ("variation", "fractile"), "two numbers say it all")
        elif self.variation is None:
            raise KeyedError("variation", "is missing. Give it, or [mean, standard deviation]")
        if first <= 0 and (self.family in variables.POSITIVE or not second):
            raise KeyedError(self.family, "the first number must be above zero")
        mean, deviation = self.parameters
        if self.family != "uniform" and deviation <= 0:
            raise KeyedError(
                self.family, "needs a deviation above zero. Write a constant as a plain number"
            )
        if (
            self.family in variables.POSITIVE
            and not VARIATIONS[0] <= deviation / mean <= VARIATIONS[1]
        ):
            raise KeyedError(
                self.family,
                "the deviation must be from {:g} to {:g} times the mean".format(*VARIATIONS),
            )
        return self


def _or_constant(written: object, otherwise: Callable[[object], Any]) -> object:
    return otherwise(written) if isinstance(written, dict) else _pair_or_one([written] * 2)[0]


class Gauge(Strict):
    of: str
    error: qty.Positive


class Measurement(Gauge):
    value: qty.Number


Written = Annotated[Any, PlainValidator(_text_or_function)]
Variables = Annotated[
    dict[str, Annotated[Variable, WrapValidator(_or_constant)]], Field(max_length=MOST_VARIABLES)
]


class LimitState(Strict):
    limit_state: Written = None
    variables: Variables = {}
    correlations: list[tuple[str, str, Annotated[qty.Number, Field(gt=-1, lt=1)]]] = []
    seed: Annotated[int, Field(strict=True, ge=0)] = 0

    @property
    def random(self) -> dict[str, Variable]:
        return {name: v for name, v in self.variables.items() if isinstance(v, Variable)}

    @model_validator(mode="after")
    def _names_its_variables(self) -> Self:
        if self.limit_state is None:
            qty.refuse(self, tuple(LimitState.model_fields), NO_LIMIT_STATE)
        for name in self.variables:
            _require_name(f"variables.{name}", name)
        pairs = [{one, other} for one, other, _ in self.correlations]
        for index, pair in enumerate(pairs):
            key = f"correlations.{index}"
            if len(pair & self.random.keys()) < 2 or pair in pairs[:index]:
                raise KeyedError(key, f"name two of {', '.join(self.random)}, and each pair once")
            if len({self.random[name].renewed for name in pair}) > 1:
                raise KeyedError(key, "only variables that are renewed alike can be correlated")
        return self


class Known(Strict):
    """What is known of a structure that stands."""

    proof: str | None = None
    survived: WholeYears = 0
    measurements: Annotated[list[Measurement], Field(max_length=100)] = []


class Dimension(Strict):
    """The constant of a limit state that is to be chosen."""

    name: str
    unit: str = ""
    range: tuple[qty.Count, qty.Positive]

    @model_validator(mode="after")
    def _range_rises(self) -> Self:
        if self.range[0] >= self.range[1]:
            raise KeyedError("range", "write the lowest value first")
        return self

    def spoken(self, size: float) -> Text:
        return Say("size", name=self.name, size=size, unit=f" {self.unit}".rstrip())

    def value_in(self, keys: LimitState) -> float | None:
        """The size that the variables give it."""
        _require_name("parameter.name", self.name)
        value: Any = keys.variables.get(self.name)
        if isinstance(value, Variable):
            raise KeyedError(f"variables.{self.name}", "the parameter must be a plain number")
        if value is not None and not self.range[0] <= value <= self.range[1]:
            raise KeyedError(f"variables.{self.name}", "lies outside the parameter's range")
        return value
