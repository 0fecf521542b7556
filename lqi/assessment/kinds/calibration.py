"""Which targets and partial factors should a code set for its classes of structures?"""

from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.keys import Case
from lqi.assessment.structures import factor_tables
from lqi.assessment.structures.code_classes import CodeClass, LoadRatios
from lqi.assessment.structures.designs import distinct
from lqi.assessment.structures.limit_states import SomeYears, Variable
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Finding
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.common.rounding import meets
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import reliability
from lqi.transforms.grid import Floats
from lqi.transforms.reliability import members
from lqi.transforms.reliability.members import SCORES, Factors, Situation

# A variable whose mean is further from its characteristic value is in other units.
MEANS = (0.02, 5)


def _relative(variable: Variable) -> Variable:
    qty.refuse(variable, ("renewed",), "the variable load alone is renewed, each year")
    if not MEANS[0] <= float(variable.drawn.quantile(np.zeros(1))[0]) <= MEANS[1]:
        raise ValueError("give it as a multiple of its characteristic value")
    return variable


Relative = Annotated[Variable, AfterValidator(_relative)]
PartialFactor = Annotated[qty.Number, Field(ge=0.1, le=10)]


def _values(variable: Variable | None) -> Floats:
    return variable.drawn.quantile(SCORES) if variable else np.ones_like(SCORES)


class Member(Strict):
    name: str
    resistance: Relative
    resistance_model: Relative | None = None
    load_ratios: LoadRatios
    weight: qty.Positive = 1
    factor: PartialFactor | None = None


class Keys(Case):
    interest_rate: qty.Interest = reliability.INTEREST_RATE
    obsolescence_rate: qty.Rate = reliability.OBSOLESCENCE_RATE
    reference_period: SomeYears = 50
    permanent_load: Relative
    variable_load: Relative
    load_model: Relative | None = None
    permanent_factor: PartialFactor = 1.35
    variable_factor: PartialFactor | None = None
    members: Annotated[list[Member], Field(min_length=1, max_length=20), AfterValidator(distinct)]
    classes: Annotated[
        list[CodeClass], Field(min_length=1, max_length=50), AfterValidator(distinct)
    ]

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        names = [member.name for member in self.members]
        for index, own in enumerate(self.classes):
            if set(own.members) - set(names):
                raise KeyedError(f"classes.{index}.members", f"must be among {', '.join(names)}")
        for index, member in enumerate(self.members):
            if (member.factor is None) != (self.variable_factor is None):
                raise KeyedError(
                    f"members.{index}.factor", "give variable_factor and every member's, or none"
                )
        return self

    @cached_property
    def _situations_by_key(self) -> dict[tuple[float, ...], Situation]:
        return {}

    def _situation(self, kind: int, ratio: float, count: int, years: float) -> Situation:
        """Classes share most of them, and each is integrated once."""
        member, known = self.members[kind], self._situations_by_key
        if (key := (kind, ratio, count, years)) not in known:
            resistance = members.product(
                _values(member.resistance), _values(member.resistance_model)
            )
            largest = members.largest_of(self.variable_load.drawn.quantile, years)
            loads = _values(self.permanent_load), members.product(largest, _values(self.load_model))
            known[key] = Situation(kind, ratio, member.weight / count, resistance, *loads)
        return known[key]

    def _situations(self, own: CodeClass, years: float) -> list[Situation]:
        return [
            self._situation(kind, ratio, len(ratios), years)
            for kind, member in enumerate(self.members)
            if member.name in own.members or not own.members
            for ratios in [own.load_ratios or member.load_ratios]
            for ratio in ratios
        ]

    def _with(self, own: CodeClass, factors: Factors) -> dict[str, Any]:
        """The factors, and the indices that they achieve."""
        yearly = self._situations(own, 1)
        betas, weights = members.achieved(yearly, factors), members.weights(yearly)
        for_period = members.achieved(self._situations(own, self.reference_period), factors)
        return {
            "permanent": factors.permanent,
            "variable": factors.variable,
            "materials": {self.members[s.kind].name: factors.materials[s.kind] for s in yearly},
            "lowest_beta": float(betas.min()),
            "mean_beta": float(weights @ betas),
            "highest_beta": float(betas.max()),
            "mean_beta_for_period": float(weights @ for_period),
            "betas": [
                {"member": self.members[s.kind].name, "load_ratio": s.ratio, "beta": beta}
                for s, beta in zip(yearly, betas.tolist(), strict=True)
            ],
        }

    def _factors(self, own: CodeClass, target: float) -> dict[str, Any]:
        yearly, longer = self._situations(own, 1), self._situations(own, self.reference_period)
        pairs = zip(yearly, longer, strict=True)
        betas = [period.curve.beta(year.curve.safety_factor(target)) for year, period in pairs]
        for_period = float(members.weights(yearly) @ betas)
        return {
            "target_beta_for_period": for_period,
            "factors": self._with(own, members.calibrated(yearly, target, self.permanent_factor)),
            "fixed_sensitivities": self._with(
                own, members.by_fixed_sensitivities(longer, for_period)
            ),
        }

    def _class(self, sheet: Worksheet, own: CodeClass, key: str) -> dict[str, Any]:
        model, given = members.typical(self._situations(own, 1)), None
        new = own.new(sheet, key, model, (self.interest_rate, self.obsolescence_rate))
        existing = own.existing(sheet, key, model, self.interest_rate)
        if self.variable_factor:
            materials = tuple(member.factor or 1 for member in self.members)
            given = self._with(own, Factors(self.permanent_factor, self.variable_factor, materials))
        if not meets(new["lqi_beta"], new["target_beta"]):
            sheet.caution(Say("calibration.own-target-low", name=own.name, least=new["lqi_beta"]))
        if existing and not own.consequence_class:
            sheet.caution(Say("calibration.no-floor", name=own.name))
        return {
            "name": own.name,
            "new": new | self._factors(own, new["target_beta"]),
            "existing": existing and existing | self._factors(own, existing["target_beta"]),
            "given": given,
        }

    def _verdict(self, found: list[dict[str, Any]]) -> Text:
        def listed(state: str) -> list[Text]:
            return [
                Say("calibration.index-for", beta=own[state]["target_beta"], name=own["name"])
                for own in found
                if own[state]
            ]

        short = [
            Say("quoted", name=own["name"])
            for own in found
            if own["given"] and not meets(own["new"]["lqi_beta"], own["given"]["lowest_beta"])
        ]
        given = (
            Say("calibration.given-short", names=short) if short else Say("calibration.given-meet")
        )
        return sentences(
            Say("calibration.new-targets", listed=listed("new")),
            Say("calibration.existing-targets", listed=kept)
            if (kept := listed("existing"))
            else None,
            given if self.variable_factor else None,
        )

    def answer(self, sheet: Worksheet) -> Finding:
        swtp = sheet.societal("swtp")
        sheet.assumed(self, "interest_rate", "obsolescence_rate")
        found = [self._class(sheet, own, f"classes.{i}") for i, own in enumerate(self.classes)]
        factor_tables.show(sheet, found, self.reference_period)
        sheet.note(Say("calibration.model", permanent=self.permanent_factor))
        sheet.note(Say("calibration.fixed-note", years=self.reference_period))
        sheet.note(Say("targets.bands"))
        return sheet.finish(self._verdict(found), None, swtp=swtp, classes=found)
