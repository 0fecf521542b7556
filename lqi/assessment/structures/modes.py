"""A facility's design parameters and its modes of failure (Lentz 7.2 and 5.37)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr

from lqi.assessment.case import quantities as qty
from lqi.assessment.rules.risk import Risk
from lqi.assessment.structures.limit_states import OWN_MODEL, Dimension, LimitState
from lqi.assessment.structures.sampled_steps import show_design_points, show_variables
from lqi.assessment.structures.sampling import Sampling, naming_formulas
from lqi.assessment.structures.sizes import Sizes
from lqi.assessment.structures.structure import LEAST_RESISTANCE, Degradation, Scatter, Variation
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import KeyedError, within
from lqi.common.messages import Say, Text
from lqi.common.toml_files import MISSING, Strict
from lqi.transforms.decisions import reliability, renewal
from lqi.transforms.decisions.loads import Distribution, failure_probabilities
from lqi.transforms.decisions.uncertain import Spread, quadrature
from lqi.transforms.grid import Floats
from lqi.transforms.reliability.formulas import AGE

# The LQI limit is sought this many times beyond the end of a range.
BEYOND_RANGE = 1000


class Parameter(Dimension):
    """Its range, and the loads that it resists, are plain numbers in `unit`."""

    unit: str
    range: tuple[qty.Positive, qty.Positive]
    cost: qty.PositiveMoney
    cost_exponent: Annotated[qty.Number, Field(gt=0, le=10)] = 1


class Consequence(Strict):
    """What a failure costs in an event of this mean load."""

    load: qty.Count
    fatalities: qty.People = 0
    loss: qty.Money | None = None


class Mode(LimitState):
    name: str
    parameter: str
    event_rate: Annotated[qty.Frequency, Field(gt=0)]
    resistance_variation: Variation | None = None
    load_variation: Variation | None = None
    load_distribution: Distribution = "lognormal"
    load: Annotated[Any, qty.uncertain(qty.plain)] = None
    load_shift: qty.Count = 0
    degradation: Degradation | None = None
    rebuilt_share: qty.Probability = 1
    outage: qty.Years = 0
    loss: qty.Money | None = None
    fatalities: qty.People = 0
    consequences: list[Consequence] = []

    @model_validator(mode="after")
    def _has_one_model(self) -> Self:
        if self.limit_state is not None:
            qty.refuse(
                self, (*Scatter.model_fields, "load", "load_shift", "consequences"), OWN_MODEL
            )
            for name, variable in self.random.items():
                if variable.renewed:
                    raise KeyedError(f"variables.{name}.renewed", "each event draws all anew")
            if self.parameter in self.variables:
                raise KeyedError(f"variables.{self.parameter}", "is the parameter. Remove it")
            return self
        for name in ("resistance_variation", "load_variation", "load"):
            if getattr(self, name) is None:
                raise KeyedError(name, MISSING)
        return self

    @property
    def scatter(self) -> Scatter:
        return Scatter(**{name: getattr(self, name) for name in Scatter.model_fields})

    @property
    def spoken(self) -> Text:
        return self.scatter.scatter if self.limit_state is None else Say("by-limit-state")

    @model_validator(mode="after")
    def _has_one_toll(self) -> Self:
        if self.consequences and isinstance(self.load, float):
            raise KeyedError("consequences", "need a load that is a distribution of event sizes")
        if any(low.load >= high.load for low, high in pairwise(self.consequences)):
            raise KeyedError("consequences", "the load must rise from each to the next")
        for name in ("fatalities", "loss"):
            stated = {bool(qty.given(point, name)) for point in self.consequences}
            if len(stated) > 1:
                raise KeyedError("consequences", f"give {name} for every load or for none")
            if True in stated:
                qty.refuse(self, (name,), "the consequences give it by the load")
        return self

    @property
    def kills(self) -> bool:
        return bool(self.fatalities or any(point.fatalities for point in self.consequences))


class Failure:
    """One mode in numbers. `deaths` and `losses` are those of a failure under each load."""

    def __init__(self, sheet: Worksheet, mode: Mode, key: str, parameter: Parameter) -> None:
        self.mode, self._key = mode, key
        self._sizes = None if mode.limit_state is None else self._sampled(sheet, parameter)
        self._model = self._sizes.worst_year if self._sizes else mode.scatter.model
        sizes, self._weights = quadrature(1.0 if self._sizes else mode.load)
        self._loads = sizes + mode.load_shift
        self.deaths = np.full(sizes.shape, mode.fatalities)
        self.losses = np.full(sizes.shape, sheet.money(mode.loss, f"{key}.loss"))
        if points := mode.consequences:
            at = [point.load for point in points]
            losses = [sheet.money(point.loss, f"{key}.consequences") for point in points]
            self.deaths = self.deaths + np.interp(sizes, at, [point.fatalities for point in points])
            self.losses = self.losses + np.interp(sizes, at, losses)
            last = at[-1]
            sheet.assumption(Say("modes.consequences-level-off", name=mode.name, last=last))
        if mode.degradation:
            low, high = np.log(parameter.range) + np.log([LEAST_RESISTANCE, BEYOND_RANGE])
            knots = np.linspace(low, high, 800)
            chances = (self.rate(resistance) / mode.event_rate for resistance in np.exp(knots))
            self._index = PchipInterpolator(knots, list(map(reliability.index, chances)))

    def _sampled(self, sheet: Worksheet, parameter: Parameter) -> Sizes:
        with within(self._key), naming_formulas():
            sampling = Sampling(self.mode, 1, constants={parameter.name: parameter.range[1]})
            if AGE in sampling.formula.names:
                raise KeyedError("limit_state", "cannot use the age here. Give a degradation")
            show_variables(sheet, sampling)
            sheet.note(Say("modes.drawn-anew", name=self.mode.name))
            return Sizes(sampling, parameter)

    def confirm(self, sheet: Worksheet, resistance: float) -> None:
        with within(self._key), naming_formulas():
            if self._sizes and (run := self._sizes.confirm(sheet, resistance)):
                show_design_points(sheet, self._sizes.sampling, run)

    def rate(self, resistance: float, each: Floats | float = 1) -> float:
        """Failures a year, or the yearly sum of what `each` of them costs."""
        weights = self._weights * each
        if not (total := weights.sum()):
            return 0.0
        chance = self._model.failure_probability(resistance, self._loads, weights)
        return float(self.mode.event_rate * total * chance)

    def aged(self, resistance: float, age: float) -> float:
        worn = self.mode.degradation
        return resistance * float(worn.remaining(np.array(age))) if worn else resistance

    def rates(self, resistance: float, ages: Floats) -> Floats:
        if not (worn := self.mode.degradation):
            return np.full(ages.shape, self.rate(resistance))
        return self.mode.event_rate * ndtr(-self._index(np.log(resistance * worn.remaining(ages))))

    def mean(self, resistance: float, each: Floats) -> float:
        """Over the loads, as often as each brings a failure."""
        if not self.mode.consequences:
            return float(each[0])
        rate = self.rate(resistance)
        return self.rate(resistance, each) / rate if rate else float(each[-1])

    def scenarios(self, resistance: float) -> list[tuple[float, float]]:
        """Failures a year, and their deaths."""
        if not self.mode.consequences:
            return [(rate, self.mode.fatalities) for rate in [self.rate(resistance)] if rate]
        chances = failure_probabilities(self._model, resistance, self._loads)
        rates, deaths = Spread.of(self.deaths, self.mode.event_rate * self._weights * chances)
        return list(zip(rates.tolist(), deaths.tolist(), strict=True))


class Failures:
    """All modes of a design. They are weighed as they stand at `age`, the end of its life."""

    def __init__(self, modes: Sequence[tuple[Failure, int]], ageing: float, age: float) -> None:
        self._modes, self._ageing, self._age = modes, ageing, age

    def _aged(self, p: Floats) -> list[tuple[Failure, float]]:
        return [(mode, mode.aged(p[index], self._age)) for mode, index in self._modes]

    def confirm(self, sheet: Worksheet, p: Floats) -> None:
        for mode, left in self._aged(p):
            mode.confirm(sheet, float(left))

    def first_rate(self, p: Floats) -> float:
        return sum(mode.rate(p[index]) for mode, index in self._modes)

    def lifetime(self, p: Floats) -> renewal.Lifetime:
        if not any(failure.mode.degradation for failure, _ in self._modes):
            return renewal.Weibull(self.first_rate(p), self._ageing)
        # A little beyond the end, since the rate there is found from both sides of it.
        ages = np.linspace(0, 1.01 * self._age, 203)
        return renewal.Tabulated(
            ages, np.sum([m.rates(p[i], ages) for m, i in self._modes], axis=0)
        )

    def mean(self, p: Floats, each: Sequence[Floats]) -> float:
        """What one failure costs, where `each` gives that for every mode and load."""
        aged = self._aged(p)
        means = [mode.mean(left, own) for (mode, left), own in zip(aged, each, strict=True)]
        if len(aged) == 1:
            return means[0]
        return float(np.average(means, weights=[mode.rate(left) + 1e-300 for mode, left in aged]))

    def risk(self, p: Floats, failure_rate: float) -> Risk:
        found = [scenario for mode, left in self._aged(p) for scenario in mode.scenarios(left)]
        total = sum(rate for rate, _ in found)
        return Risk([(failure_rate * (rate / total), deaths) for rate, deaths in found])
