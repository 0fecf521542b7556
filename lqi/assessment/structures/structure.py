"""What the kinds that judge a structure share: loads, periods, degradation and their chart."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.keys import Case
from lqi.assessment.rules.choosing import Offer
from lqi.assessment.rules.criteria import Criteria, Limits
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Plot, Series
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import reliability
from lqi.transforms.decisions.loads import Distribution, Model, load_model
from lqi.transforms.grid import Floats

Variation = Annotated[qty.Number, Field(gt=0, le=2)]
Beta = Annotated[qty.Number, Field(ge=0, le=20)]
LEAST_RESISTANCE = 1e-3
LIKELY_FAILURE = 0.1


class Scatter(Strict):
    resistance_variation: Variation = reliability.VARIATION
    load_variation: Variation = reliability.VARIATION
    load_distribution: Distribution = "lognormal"

    @property
    def model(self) -> Model:
        return load_model(self.resistance_variation, self.load_variation, self.load_distribution)

    @property
    def scatter(self) -> Text:
        return Say(
            "structure.scatter",
            resistance_variation=self.resistance_variation,
            load_distribution=self.load_distribution,
            load_variation=self.load_variation,
        )


class Degradation(Strict):
    """The resistance has fallen by the share `loss` at the age `at`, and falls on after it."""

    loss: Annotated[qty.Probability, Field(lt=1)]
    at: qty.Period
    start: qty.Years = 0
    exponent: Annotated[qty.Number, Field(ge=0.1, le=5)] = 1

    @model_validator(mode="after")
    def _starts_first(self) -> Self:
        if self.start >= self.at:
            raise KeyedError("start", "must come before at")
        return self

    def remaining(self, years: Floats) -> Floats:
        progress = np.maximum(years - self.start, 0) / (self.at - self.start)
        return np.maximum(1 - self.loss * progress**self.exponent, LEAST_RESISTANCE)


class Structure(Case):
    """The file's indices and probabilities are for the `reference_period`."""

    reference_period: Annotated[qty.Years, Field(ge=1, le=1000)] = 1
    criteria: Criteria = Criteria()

    def yearly(self, probability: float) -> float:
        return reliability.over_years(probability, 1 / self.reference_period)

    def yearly_beta(self, beta: float) -> float:
        if self.reference_period == 1:
            return beta
        return reliability.index(self.yearly(reliability.failure_probability(beta)))

    def period_beta(self, beta: float) -> float:
        if self.reference_period == 1:
            return beta
        yearly = reliability.failure_probability(beta)
        return reliability.index(reliability.over_years(yearly, self.reference_period))

    @property
    def limits(self) -> Limits:
        return Limits(self.criteria, "new", self.reference_period)

    def spoken(self, beta: float) -> Text:
        """A yearly index for the verdict, with that of the file's period beside it."""
        if (years := self.reference_period) == 1:
            return Say("structure.index", beta=beta)
        return Say(
            "structure.index-with-period", beta=beta, for_period=self.period_beta(beta), years=years
        )

    def note_period(self, sheet: Worksheet, converted: float | None = None) -> None:
        """`converted` is a yearly index that the verdict rests on and the file does not give."""
        if (years := self.reference_period) == 1:
            return
        sheet.note(Say("structure.period-conversion", years=years))
        if converted is not None:
            lowest = self.period_beta(converted)
            sheet.caution(Say("structure.years-independent", converted=converted, lowest=lowest))


def plot_cost_and_risk(
    sheet: Worksheet,
    x_label: Text,
    rows: Iterable[tuple[float, float, float]],
    marks: Mapping[Text, float | None],
    unit: Text | None = None,
    names: Sequence[Text] = (),
) -> None:
    """Each row is a design, the cost of its safety, and the SWTP times the lives that it loses.

    Designs that have `names` are points, with nothing between them.
    """
    x, cost, risk = np.array(list(rows)).T
    curves = {
        Say("structure.cost-of-safety"): cost,
        Say("swtp-lives-lost"): risk,
        Say("structure.their-sum"): cost + risk,
    }
    places: dict[float, list[Text]] = {}
    for label, place in marks.items():
        if place is not None:
            places.setdefault(float(f"{place:.4g}"), []).append(label)
    sheet.plot(
        Plot(
            Say("structure.chart-title"),
            sheet.in_money(unit or Say("money-a-year")),
            x_label,
            tuple(
                Series(
                    n, tuple(x.tolist()), tuple(y.tolist()), bool(names), tuple(names) * (i == 2)
                )
                for i, (n, y) in enumerate(curves.items())
            ),
            tuple(
                (Say("structure.marks", labels=labels), place) for place, labels in places.items()
            ),
            top=float(max(2.5 * (cost + risk).min(), 1.15 * cost.max())) or None,
        )
    )


def open_ended(what: Text, safest: Text, beyond: bool) -> Text:
    """The verdict on a list that ends too early. `beyond` says that it has safer entries."""
    return sentences(
        Say("structure.list-ends-early", what=what, safest=safest),
        Say("structure.safer-too-dear") if beyond else None,
        Say("structure.add-safer"),
    )


def note_free_choice(sheet: Worksheet, taken: Offer, unit: Text) -> None:
    """What costs nothing has no last step by which to tell whether the list reaches far enough."""
    if not taken.cost and taken.risk:
        worth = Say("worksheet.sum", amount=taken.risk, unit=sheet.in_money(unit))
        sheet.assumption(Say("structure.only-listed", worth=worth))
