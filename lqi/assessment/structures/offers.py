"""The keys of what can be done to a structure that stands."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.structures.courses import Terms
from lqi.assessment.structures.designs import Design, Reliable, distinct
from lqi.assessment.structures.limit_states import Gauge, Variables
from lqi.assessment.structures.sampling import Ageing
from lqi.assessment.structures.structure import Beta
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import KeyedError
from lqi.common.toml_files import Strict

MOST_OPTIONS = 20


class Work(Strict):
    fixed_cost: qty.Money
    marginal_cost: qty.PositiveMoney
    highest_beta: Beta | None = None


class Replacement(Reliable):
    cost: qty.Money
    service_life: qty.Period


class Lasting(Strict):
    yearly_cost: qty.Money | None = None
    service_life: qty.Period | None = None
    degradation: Ageing = "goes-on"

    def terms(self, sheet: Worksheet, cost: qty.Amount | None, key: str) -> Terms:
        once, yearly = (
            sheet.money(cost, f"{key}cost"),
            sheet.money(self.yearly_cost, f"{key}yearly_cost"),
        )
        return Terms(once, yearly, self.service_life, self.degradation)


class Upgrade(Lasting, Design):
    pass


class Act(Lasting):
    name: Annotated[str, Field(min_length=1)]
    cost: qty.Money | None = None
    variables: Variables = {}
    fatalities: qty.People | None = None
    proof: str | None = None
    failed_test_cost: qty.Money | None = None

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if not (self.cost or self.yearly_cost):
            raise ValueError("give cost, yearly_cost or both")
        if not qty.given(self, "variables", "fatalities", "degradation", "proof"):
            raise ValueError("say what it changes: variables, degradation, fatalities or a proof")
        if self.proof is None:
            qty.refuse(self, ("failed_test_cost",), "there is no proof")
        elif self.failed_test_cost is None:
            raise KeyedError("failed_test_cost", "give what it costs if the test breaks it")
        else:
            qty.refuse(self, ("service_life",), "a test is made once")
        return self


class Inspection(Gauge):
    name: str
    cost: qty.Money


Upgrades = Annotated[list[Upgrade], Field(min_length=1), AfterValidator(distinct)]
Acts = Annotated[list[Act], Field(max_length=MOST_OPTIONS), AfterValidator(distinct)]
Inspections = Annotated[list[Inspection], Field(max_length=MOST_OPTIONS), AfterValidator(distinct)]
