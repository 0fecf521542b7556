"""What a measure costs by the year, and how income grows over its life (Lentz 4.2.2)."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, Self

from pydantic import model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.rules.firmness import turning_point
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, sentences
from lqi.common.toml_files import Strict
from lqi.transforms.decisions.financing import annuity, mean_income

HIGHEST_INTEREST, HIGHEST_GROWTH = 0.5, 0.1
# Thousands of measures share a few service lives.
_annuity, _mean_income = lru_cache(annuity), lru_cache(mean_income)


class Rates(NamedTuple):
    interest: float
    growth: float

    def income(self, years: float | None) -> float:
        """Without a span of years, a measure is judged one year at a time."""
        return _mean_income(self.growth, years, self.interest) if years else 1


class Outlay(NamedTuple):
    """The one-off sum is spread over `years`, and borrowed for `loan`."""

    once: float
    yearly: float
    years: float | None
    loan: float | None = None

    def by_the_year(self, interest_rate: float) -> float:
        return self.yearly + (self.once * _annuity(interest_rate, self.years) if self.years else 0)


class Financing(Strict):
    interest_rate: qty.Rate = 0
    period: qty.Period | None = None
    income_growth: qty.Rate = 0
    society_growth: qty.Switch = False

    @model_validator(mode="after")
    def _has_one_growth(self) -> Self:
        if self.society_growth:
            qty.refuse(self, ("income_growth",), "society_growth takes its place")
        return self

    def rates(self, sheet: Worksheet) -> Rates:
        if sheet.society.keys.outlook and (self.society_growth or self.income_growth):
            raise KeyedError(
                "society.outlook", "already holds the growth of income. Give only one."
            )
        growth = sheet.societal("growth") if self.society_growth else self.income_growth
        return Rates(self.interest_rate, growth)

    def annuity(self, sheet: Worksheet, years: float, prefix: str = "") -> float:
        """A loan at the rate of discount does not change a present value, whatever its period."""
        rate = self.interest_rate
        formula = "(e^γ − 1) / (1 − e^(−γt))" if rate else "1 / t"
        if (self.period or years) != years:
            sheet.note(Say("spending.loan-period"))
        return sheet.step(
            Say("spending.annuity", prefix=prefix),
            Say("spending.annuity-formula", formula=formula, rate=rate, years=years),
            annuity(rate, years),
            Say("a-year"),
            "Lentz 4.13" if rate else "Lentz 4.12",
        )

    def income(self, sheet: Worksheet, years: float | None) -> float:
        if not years:
            names = tuple(type(self).model_fields)
            sheet.idle(self, names, Say("spending.there-is-no-service-life"), "financing.")
            return 1
        rates = self.rates(sheet)
        return sheet.step(
            Say("spending.mean-income"),
            Say(
                "spending.mean-income-formula",
                years=years,
                growth=rates.growth,
                interest=rates.interest,
            ),
            rates.income(years),
            reference=Say("cite.discounted", work="Lentz 4.14"),
        )

    def note_defaults(self, sheet: Worksheet, outcome: Callable[[Rates], object]) -> None:
        """Say what was assumed of interest and growth, and where the verdict would turn."""
        rates, grows = self.rates(sheet), self.society_growth or sheet.society.keys.outlook
        for key, field, words, highest in (
            ("interest_rate", "interest", Say("spending.interest"), HIGHEST_INTEREST),
            ("income_growth", "growth", Say("spending.growth-of-income"), HIGHEST_GROWTH),
        ):
            if qty.given(self, key) or (field == "growth" and grows):
                continue

            def at(rate: float, field: str = field) -> object:
                return outcome(rates._replace(**{field: rate}))

            turn = turning_point(at, 0, highest)
            missing = Say("spending.none-assumed", words=words, key=key)
            if turn is None:
                sheet.note(sentences(missing, Say("spending.holds-up-to", highest=highest)))
            else:
                sheet.assumption(sentences(missing, Say("spending.turns-at", turn=turn)))


class Spending(Strict):
    """A negative sum is a saving."""

    cost: qty.SignedMoney | None = None
    yearly_cost: qty.SignedMoney | None = None
    service_life: qty.Period | None = None

    @model_validator(mode="after")
    def _cost_has_a_life(self) -> Self:
        if self.cost and self.service_life is None:
            raise KeyedError("service_life", "a one-off cost needs a service_life")
        return self

    def outlay(
        self, sheet: Worksheet, financing: Financing, key: str = "", prefix: str = ""
    ) -> Outlay:
        if life := self.service_life:
            financing.annuity(sheet, life, prefix)
        outlay = Outlay(
            sheet.money(self.cost, f"{key}cost"),
            sheet.money(self.yearly_cost, f"{key}yearly_cost"),
            life,
            life and min(financing.period or life, life),
        )
        total = outlay.by_the_year(financing.interest_rate)
        sheet.step(
            Say("spending.cost-step", prefix=prefix),
            Say("spending.cost-formula"),
            total,
            Say("money-a-year"),
        )
        return outlay
