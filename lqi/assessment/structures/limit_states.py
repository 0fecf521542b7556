"""The keys of a limit state: its formula, its variables, and what is known of them."""

import keyword
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PlainValidator, WrapValidator, model_validator

from lqi.assessment.case import quantities as qty
from lqi.common.errors import KeyedError, LqiError, under
from lqi.common.toml_files import Strict
from lqi.transforms.reliability import formulas, life, variables
from lqi.transforms.reliability.life import Life

MOST_VARIABLES, MOST_YEARS, MOST_DRAWS = 100, 500, 1500
# The coefficients of variation that a distribution of positive values can be worked out for.
VARIATIONS = (1e-5, 5)


def _whole(years: float) -> int:
    if abs(years - round(years)) > 1e-9:
        raise ValueError("must be whole years. Give a load as the year's largest")
    return round(years)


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


class Measurement(Strict):
    of: str
    value: qty.Number
    error: qty.Positive


@contextmanager
def naming_formulas() -> Iterator[None]:
    try:
        yield
    except formulas.FormulaError as error:
        raise KeyedError(error.key, str(error)) from error


class LimitState(Strict):
    limit_state: Annotated[Any, PlainValidator(_text_or_function)]
    variables: Annotated[
        dict[str, Annotated[Variable, WrapValidator(_or_constant)]],
        Field(max_length=MOST_VARIABLES),
    ]
    correlations: list[tuple[str, str, Annotated[qty.Number, Field(gt=-1, lt=1)]]] = []
    proof: str | None = None
    survived: WholeYears = 0
    measurements: Annotated[list[Measurement], Field(max_length=100)] = []
    seed: Annotated[int, Field(strict=True, ge=0)] = 0

    @property
    def random(self) -> dict[str, Variable]:
        return {name: v for name, v in self.variables.items() if isinstance(v, Variable)}

    @model_validator(mode="after")
    def _names_its_variables(self) -> Self:
        for name in self.variables:
            plain = name.isidentifier() and unicodedata.is_normalized("NFKC", name)
            if not plain or keyword.iskeyword(name) or name in formulas.RESERVED:
                raise KeyedError(
                    f"variables.{name}", "this name cannot stand in a formula. Choose another"
                )
        pairs = [{one, other} for one, other, _ in self.correlations]
        for index, pair in enumerate(pairs):
            key = f"correlations.{index}"
            if len(pair & self.random.keys()) < 2 or pair in pairs[:index]:
                raise KeyedError(key, f"name two of {', '.join(self.random)}, and each pair once")
            if len({self.random[name].renewed for name in pair}) > 1:
                raise KeyedError(key, "only variables that are renewed alike can be correlated")
        return self

    def _lasting(self, found: formulas.Formula) -> formulas.Formula:
        own = {name: self.random[name] for name in sorted(found.names & self.random.keys())}
        if not own:
            raise KeyedError(found.key, "reads no random variable")
        for name, variable in own.items():
            if variable.renewed:
                raise KeyedError(
                    found.key, f"{name} is renewed, so this says nothing of the years to come"
                )
        return found

    def _conditions(self) -> list[formulas.Formula]:
        """The proof comes first."""
        known, found = list(self.variables), []
        if self.proof is not None:
            found.append(self._lasting(formulas.inequality("proof", self.proof, known)))
        measured = [
            life.Measurement(self._lasting(of), m.value, m.error)
            for index, m in enumerate(self.measurements)
            for of in [formulas.formula(f"measurements.{index}.of", m.of, known)]
        ]
        return found + ([life.measured(measured)] if measured else [])

    def as_life(self, years: int) -> Life:
        limit_state = formulas.formula("limit_state", self.limit_state, list(self.variables))
        if not limit_state.names & self.random.keys():
            raise KeyedError("limit_state", "reads no random variable")
        drawn = {
            name: variables.Variable(
                variables.FAMILIES[v.family](*v.parameters), int(v.renewed or 0)
            )
            for name, v in self.random.items()
        }
        if self.measurements:
            drawn[life.CHANCE] = variables.Variable(lambda u: u)
        constants: dict[str, Any] = {n: v for n, v in self.variables.items() if n not in drawn}
        try:
            space = life.Space(drawn, constants, {(a, b): rho for a, b, rho in self.correlations})
        except LqiError as error:
            raise under("correlations", error) from error
        if (size := space.history_size(int(self.survived) + years)) > MOST_DRAWS:
            raise KeyedError(
                "variables",
                f"one life takes {size:,} draws, and may take {MOST_DRAWS:,}. Renew fewer",
            )
        return Life(space, limit_state, self._conditions(), int(self.survived)).balanced()
