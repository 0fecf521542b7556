"""The alternatives at one site, and what each of them saves and costs (Lentz chapter 4)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from lqi.assessment import STATE
from lqi.assessment.case import quantities as qty
from lqi.assessment.lives.failures import Failing
from lqi.assessment.measures.spending import Financing, Outlay, Rates, Spending
from lqi.assessment.rules.choosing import Offer
from lqi.assessment.rules.risk import Risk
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import KeyedError
from lqi.common.messages import Say
from lqi.common.rounding import meets

NOTHING = Outlay(0, 0, None)


class Harm(Failing):
    """`damage` and `injuries` are those of one failure."""

    damage: qty.Money | None = None
    injuries: qty.People = 0


class Alternative(Harm, Spending):
    """The state with the measure in place. What it leaves out is as today."""

    name: str

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not qty.given(self, *STATE):
            raise ValueError("give the failure_rate, fatalities or groups that the measure leaves")
        if not qty.given(self, "cost", "yearly_cost"):
            raise ValueError("give cost, yearly_cost or both")
        return self


class InjuryValue(NamedTuple):
    """An injury costs money, and counts as a share of a death."""

    money: float
    deaths: float


class Prices(NamedTuple):
    """Options are compared over the `horizon`. Unless it is `fixed`, some go by their own life."""

    swtp: float
    rates: Rates
    horizon: float | None = None
    fixed: bool = False

    @property
    def life(self) -> float:
        """The SWTP at the mean income of the horizon."""
        return self.swtp * self.rates.income(self.horizon)


@dataclass(frozen=True)
class Option:
    """What is saved is yearly. `weighted` adds the injuries to the lives, as shares of a death.

    Only doing nothing has no name. It must pay for itself within its `first_life`. `money` is
    the `damage` and the cost of the injuries, which `by_class` has for each class.
    """

    name: str
    risk: Risk
    outlay: Outlay = NOTHING
    service_life: float | None = None
    lives: float = 0
    injuries: float = 0
    weighted: float = 0
    money: float = 0
    first_life: float | None = None
    by_class: Mapping[str, float] = field(default_factory=dict)
    damage: float = 0

    def cost(self, prices: Prices) -> float:
        return self.outlay.by_the_year(prices.rates.interest)

    def _worth(self, prices: Prices, years: float | None) -> float:
        return prices.swtp * prices.rates.income(years) * self.weighted + self.money

    def pays_alone(self, prices: Prices) -> bool:
        return meets(self.cost(prices), self._worth(prices, self.first_life))

    def years(self, prices: Prices) -> float | None:
        """Renewing is optional, so later lives at a higher income cannot pay for the first."""
        if prices.fixed:
            return prices.horizon
        if not self.pays_alone(prices):
            return self.first_life
        return max(prices.horizon or 0, self.first_life or 0)

    def worth(self, prices: Prices) -> float:
        return self._worth(prices, self.years(prices) if prices.rates.growth else None)

    def offer(self, prices: Prices) -> Offer:
        return Offer(
            self.cost(prices) - self.money, prices.swtp * self.risk.yearly_deaths, self.name
        )

    def net(self, prices: Prices) -> float:
        """One that costs exactly what it is worth pays."""
        worth, cost = self.worth(prices), self.cost(prices)
        return max(worth - cost, 0) if meets(cost, worth) else worth - cost


class Choice(NamedTuple):
    """A site's `today` is the option of doing nothing."""

    site: str
    fatalities: float
    today: Option
    options: list[Option]


class Place(Harm):
    alternatives: Annotated[list[Alternative], Field(min_length=1)] | None = None

    def require_alternatives(self) -> None:
        qty.require_one(self, "failure_rate", "events")
        self.require_victims()
        if not self.alternatives:
            raise KeyedError("alternatives", "give at least one")
        qty.require_distinct_names("alternatives", self.alternatives)
        for index, alternative in enumerate(self.alternatives):
            for name in qty.given(alternative, "damage", "injuries"):
                if not qty.given(self, name):
                    raise KeyedError(f"alternatives.{index}.{name}", f"give today's {name} too")

    def choice(
        self, sheet: Worksheet, financing: Financing, injury: InjuryValue, key: str, site: str
    ) -> Choice:
        at = f"{site}: " if site else ""
        settled = self.settled(sheet)
        risk, fatalities, _ = settled.outcome(sheet, key, at)
        sheet.step(
            Say("alternatives.lives-lost-today", at=at),
            "r·N",
            risk.yearly_deaths,
            Say("a-year"),
            "Lentz 5.2",
        )
        damage = sheet.money(self.damage, f"{key}damage")
        options = []
        for index, measure in enumerate(self.alternatives or []):
            own, prefix = f"{key}alternatives.{index}.", f"{at}{measure.name}: "
            state = measure.after(sheet, settled, own, f"“{measure.name}”")
            if qty.given(measure, "events", "fatalities", "groups"):
                left = state.outcome(sheet, own, prefix).risk
            else:
                left = state.outcome(sheet.scratch(), own).risk

            def fall(today: float, then: float, left: Risk = left) -> float:
                return risk.failure_rate * today - left.failure_rate * then

            lives = risk.yearly_deaths - left.yearly_deaths
            sheet.step(
                Say("alternatives.lives-saved-step", prefix=prefix),
                "ΔN = r·N − r′·N′",
                lives,
                Say("a-year"),
                "Lentz 4.10",
            )
            hurt = measure.injuries if qty.given(measure, "injuries") else self.injuries
            if injuries := fall(self.injuries, hurt):
                sheet.step(
                    Say("alternatives.injuries-avoided", prefix=prefix),
                    "ΔI = r·I − r′·I′",
                    injuries,
                    Say("a-year"),
                )
            lost = sheet.money(measure.damage, f"{own}damage") if measure.damage else damage
            if money := fall(damage, lost) + injury.money * injuries:
                formula = Say("alternatives.damage-formula")
                sheet.step(
                    Say("alternatives.damage-avoided", prefix=prefix),
                    formula,
                    money,
                    Say("money-a-year"),
                )
            outlay = measure.outlay(sheet, financing, own, prefix)
            saved = (lives, injuries, lives + injury.deaths * injuries, money)
            parts: dict[str, Any] = {
                "by_class": {"": injuries} if self.injuries else {},
                "damage": fall(damage, lost),
            }
            options.append(
                Option(measure.name or " ", left, outlay, measure.service_life, *saved, **parts)
            )
        return Choice(site, fatalities, Option("", risk), options)


class Site(Place):
    name: str

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.require_alternatives()
        return self
