"""How many lives does a failure cost? (Lentz chapter 5)"""

from typing import Self

from pydantic import model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.keys import Case
from lqi.assessment.lives.failures import Failing, Victims
from lqi.assessment.rules.criteria import Criteria, Limits
from lqi.assessment.rules.reporting import report
from lqi.assessment.worksheet import MONEY, Worksheet
from lqi.common.assessment import Finding
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, sentences


class Keys(Case, Failing):
    criteria: Criteria = Criteria()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        stating: list[Victims] = [self, *(self.events or [])]
        for keys in stating:
            qty.refuse(keys, ("fatalities",), "this kind works them out from groups")
        if not (self.groups or self.events):
            raise KeyedError("groups", "give at least one")
        self.require_victims()
        if not qty.given(self, "failure_rate", "events"):
            qty.refuse(self, ("criteria",), "there is no failure_rate")
        return self

    def answer(self, sheet: Worksheet) -> Finding:
        risk, fatalities, parts = self.settled(sheet).outcome(sheet)
        present = sum(part.share * part.present for part in parts)
        verdict = Say("lives-lost.expected-deaths", fatalities=fatalities, present=present)
        yearly = worth = check = None
        criteria = []
        if qty.given(self, "failure_rate", "events"):
            yearly = sheet.step(
                Say("lives-lost.lives-lost"), "r·N", risk.yearly_deaths, Say("a-year"), "Lentz 5.2"
            )
            limits = Limits(self.criteria)
            criteria = report(sheet, limits, risk, Say("lives-lost.the-people-there"))
            if check := limits.strictest(risk):
                met = Say("met") if check.met else Say("not-met")
                verdict = sentences(
                    verdict, Say("lives-lost.criterion-governs", label=check.label, met=met)
                )
        if self.society.model_fields_set:
            worth = sheet.societal("swtp") * fatalities
            sheet.step(Say("lives-lost.worth-of-one-failure"), "SWTP · N", worth, MONEY)
        return sheet.finish(
            verdict,
            check.margin if check else None,
            fatalities=fatalities,
            people_at_risk=present,
            yearly_fatalities=yearly,
            willingness_to_pay=worth,
            groups=[part._asdict() for part in parts],
            criteria=criteria,
            governing=check and check.label,
        )
