"""An engineer's own results: designs with a cost and a reliability."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import reliability

# An index printed to one decimal may be this far from its probability.
ROUNDING = 0.06


class Reliable(Strict):
    """Both may be given, as programs print them, if they agree. The less safe one counts."""

    beta: Annotated[qty.Number, Field(ge=-5, le=20)] | None = None
    failure_probability: Annotated[qty.Probability, Field(gt=0, lt=1)] | None = None

    @property
    def _states_it(self) -> bool:
        return True

    @model_validator(mode="after")
    def _has_a_reliability(self) -> Self:
        if self._states_it and self.beta is None and self.failure_probability is None:
            raise ValueError("give beta or failure_probability")
        if self.beta is not None and self.failure_probability:
            implied = reliability.index(self.failure_probability)
            if abs(implied - self.beta) > ROUNDING:
                raise ValueError(f"failure_probability means beta = {implied:.2f}, not {self.beta}")
        return self

    @property
    def probability(self) -> float:
        by_index = 0 if self.beta is None else reliability.failure_probability(self.beta)
        return max(by_index, self.failure_probability or 0)


class Design(Reliable):
    name: str
    cost: qty.Money
    fatalities: qty.People | None = None


def distinct(designs: list[Any]) -> list[Any]:
    qty.require_distinct_names("name", designs)
    return designs


Designs = Annotated[list[Design], Field(min_length=1), AfterValidator(distinct)]
