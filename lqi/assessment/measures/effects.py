"""What a measure does to mortality and to health (Lentz 2.5, 3, 4.3 and 6.4; memorandum 8).

Every size is the fall that the measure brings, and `dose` is the number of times that the fall in
exposure holds the effect's `per`.
"""

import math
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import KeyedError, LqiError, under
from lqi.common.messages import Say, Text
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import defaults
from lqi.transforms.decisions.population import overlap
from lqi.transforms.grid import LAST_AGE, Floats

# Disability-adjusted over plain life expectancy in rich countries (Lentz 3.18).
HEALTHY_SHARE = 0.88
HALF_YEAR = 0.5
SIZES = {"rate", "share", "gain", "incidence", "prevalence"}
SHAPES = ("ages", "latency", "delay", "lasts", "phase_in", "accumulates", "by_age", "by_time")


def _rising(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if any(before[0] >= after[0] for before, after in pairwise(points)):
        raise ValueError("the years must rise from each point to the next")
    return points


Curve = Annotated[list[tuple[qty.Years, qty.Number]], Field(min_length=1), AfterValidator(_rising)]
Share = Annotated[qty.Number, Field(ge=-1, le=1)]
Risk = Annotated[qty.SignedFrequency, Field(ge=-1, le=1)]


class Worth(NamedTuple):
    """`gain` is relative life expectancy, and the others are money a person and year."""

    gain: float
    formula: Text
    reference: str
    therapy: float = 0
    work: float = 0


class Effect(Strict):
    """A `slope` names keys from Lentz's tables, and the effect's own take their place."""

    SLOPES: ClassVar[dict[str, dict[str, object]]]

    name: str
    slope: str | None = None
    per: Annotated[qty.Labelled, qty.ABOVE_ZERO] | None = None
    ages: tuple[qty.Years, qty.Years] = (0, LAST_AGE)
    latency: qty.Years = 0

    @model_validator(mode="before")
    @classmethod
    def _with_its_slope(cls, keys: object) -> object:
        if not (isinstance(keys, dict) and isinstance(slope := keys.get("slope"), str)):
            return keys
        if slope not in cls.SLOPES:
            raise KeyedError("slope", f"{slope!r} is not tabulated; give {', '.join(cls.SLOPES)}")
        if own := keys.keys() & SIZES:
            raise ValueError(f"remove {' and '.join(sorted(own))}: the slope gives the size")
        if slope.endswith(("-children", "-adults")) and "ages" not in keys:
            raise KeyedError("ages", f"give those of the {slope.rpartition('-')[2]} for this slope")
        if "share" in cls.SLOPES[slope] and "all-causes" not in slope and "by_age" not in keys:
            raise KeyedError(
                "by_age", "give this cause's share of all deaths, which the slope scales"
            )
        return cls.SLOPES[slope] | keys

    @model_validator(mode="after")
    def _ages_rise(self) -> Self:
        if self.ages[0] >= self.ages[1]:
            raise KeyedError("ages", "write the youngest first")
        return self


def _at_most_all(key: str, size: float) -> float:
    if size > 1:
        raise KeyedError(key, f"comes to {size:g} at this exposure, but cannot exceed 1.")
    return size


class Mortality(Effect):
    SLOPES = defaults.MORTALITY_SLOPES

    rate: Risk | None = None
    share: Share | None = None
    gain: Share | None = None
    constant: qty.Period | None = None
    response: Literal["linear", "exponential"] = "linear"
    delay: qty.Years = 0
    lasts: qty.Period | None = None
    phase_in: qty.Period | None = None
    accumulates: Literal["since-birth", "from-now"] | None = None
    by_age: Curve | None = None
    by_time: Curve | None = None

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        qty.require_one(self, "rate", "share", "gain")
        qty.require_one(self, "gain", "constant", optional=True)
        if self.share is None:
            qty.refuse(self, ("response",), "it applies to a share only")
        if ready := qty.given(self, "gain", "constant"):
            qty.refuse(self, (*SHAPES, "response"), f"{ready[0]} must allow for that already")
        return self

    @property
    def acts_for(self) -> float | None:
        """The years that a change lasts, if it ends."""
        ends = [self.lasts] if self.lasts else []
        if self.by_time and not self.by_time[-1][1]:
            acting = [i for i, (_, factor) in enumerate(self.by_time) if factor]
            ends += [self.by_time[acting[-1] + 1][0]] if acting else []
        return min(ends, default=None)

    @property
    def is_plain_rate(self) -> bool:
        return self.rate is not None and not qty.given(self, *SHAPES, "constant")

    def _fall(self, dose: float, age: Floats, time: Floats, delay: float) -> Floats:
        """The fall in mortality, or its share, in the half years around these ages and times."""
        start = delay + (0 if self.accumulates == "since-birth" else self.latency)
        since = np.maximum(time - start, 0)
        exposed = {"since-birth": np.maximum(age - self.latency, 0), "from-now": since, None: 1}
        fall = (self.rate or self.share or 0) * dose * exposed[self.accumulates]
        if self.response == "exponential":
            fall = -np.expm1(-fall)
        acting = (start, start + (self.lasts or math.inf))
        fall = fall * overlap(time - HALF_YEAR / 2, HALF_YEAR, *acting)
        fall = fall * overlap(age - HALF_YEAR / 2, HALF_YEAR, *self.ages)
        if self.phase_in:
            fall = fall * -np.expm1(-since / self.phase_in)
        for curve, along in ((self.by_age, age), (self.by_time, time)):
            if curve:
                fall = fall * np.interp(along, *np.transpose(curve))
        return fall

    def worth(self, sheet: Worksheet, dose: float, key: str) -> Worth:
        if self.gain is not None:
            return Worth(self.gain * dose, Say("given"), "")
        proportional = self.share is not None
        if qty.given(self, *SHAPES) or self.response == "exponential":
            population = sheet.society.population(key, proportional)
            delay = self.delay + sheet.society.method.latency

            def change(age: Floats, time: Floats) -> Floats:
                base = population.death_rate(age) if proportional else 1
                return -base * self._fall(dose, age, time, delay)

            try:
                return Worth(population.gain(change), Say("effects.exact-formula"), "Lentz 2.51")
            except LqiError as error:
                raise under(key, error) from error
        size = _at_most_all(key, (self.rate or self.share or 0) * dose)
        if proportional:
            j_pi = (self.constant or sheet.societal("c_pi")) * sheet.societal("crude_death_rate")
            return Worth(j_pi * size, Say("effects.share-formula"), "Lentz 2.55")
        c_delta = self.constant or sheet.societal("c_delta")
        return Worth(c_delta * size, Say("effects.rate-formula"), "Lentz 2.53")


class Disability(Effect):
    SLOPES = defaults.DISABILITY_SLOPES

    severity: Annotated[qty.Probability, qty.named(defaults.SEVERITY)]
    prevalence: Share | None = None
    incidence: qty.SignedFrequency | None = None
    duration: Annotated[float, qty.named(defaults.DURATION, qty.years), Field(gt=0)] | None = None
    permanent: qty.Switch = False
    therapy_cost: qty.MoneyAYear | None = None
    cost_per_case: qty.Money | None = None
    stops_work: qty.Switch = False

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        qty.require_one(self, "prevalence", "incidence")
        if self.incidence is None:
            qty.refuse(self, ("duration", "permanent", "cost_per_case"), "incidence is not given")
        elif self.permanent == (self.duration is not None):
            raise ValueError("an incidence needs either a duration or permanent = true")
        return self

    def _weights(self, sheet: Worksheet, key: str) -> tuple[float, float, float, float]:
        """Per unit of size: the gain at severity 1, the years ill, those off work, the cases."""
        society, shaped = sheet.society, qty.given(self, "ages", "latency")
        if not (shaped or society.has_table):
            years = sheet.societal("c_delta") if self.permanent else 1
            return (years if self.permanent else 1 / HEALTHY_SHARE), years, years, 1
        population = society.population(key)
        affected = population.share(*self.ages)
        if not self.permanent:
            gain = population.health_gain(*self.ages, latency=self.latency)
            return gain, affected, population.share_of_workers(*self.ages), affected
        years = (
            population.constant(*self.ages, latency=self.latency)
            if shaped
            else sheet.societal("c_delta")
        )
        return years, years, years, affected

    def worth(self, sheet: Worksheet, dose: float, key: str) -> Worth:
        cases = (self.incidence or 0) * dose
        size = cases * (self.duration or 1) if self.prevalence is None else self.prevalence * dose
        _at_most_all(key, size)
        gain, ill, off_work, affected = self._weights(sheet, key)
        therapy = size * ill * sheet.money(self.therapy_cost, f"{key}.therapy_cost")
        therapy += cases * affected * sheet.money(self.cost_per_case, f"{key}.cost_per_case")
        work = size * off_work * sheet.societal("g") if self.stops_work else 0.0
        formula, reference = Say("effects.passing-formula"), "Lentz 3.15"
        if self.permanent:
            formula, reference = Say("effects.permanent-formula"), "Lentz 3.27"
        return Worth(size * self.severity * gain, formula, reference, therapy, work)
