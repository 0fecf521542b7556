"""What is less death, injury or disease worth? (Lentz chapter 3, 4.3 and 6.4)"""

from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import model_validator
from scipy.optimize import brentq

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.keys import Case
from lqi.assessment.measures.effects import HEALTHY_SHARE, Disability, Mortality, Worth
from lqi.assessment.measures.spending import Financing, Rates, Spending
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Finding, Margin
from lqi.common.errors import KeyedError, LqiError
from lqi.common.messages import Say, Text, sentences
from lqi.common.rounding import meets
from lqi.common.toml_files import Strict

# Beyond this relative gain, willingness to pay is no longer in proportion to it.
MARGINAL_GAIN = 0.01


class Exposure(Strict):
    reduction: qty.Labelled
    remaining: Annotated[qty.Labelled, qty.NOT_NEGATIVE] | None = None


def _break_even(surplus: Callable[[float], float], guess: float) -> float | None:
    """The least fall in exposure that pays; None if none does while the response is possible."""
    if surplus(0) >= 0:
        return 0.0
    slope = (surplus(guess * 1e-3) - surplus(0)) / (guess * 1e-3)
    if slope <= 0:
        return None
    enough = -surplus(0) / slope
    try:
        for _ in range(60):
            if surplus(enough) >= 0:
                return brentq(surplus, 0, enough, xtol=enough * 1e-10)
            enough *= 1.1
    except LqiError:
        pass
    return None


def _when_paying(worths: list[Worth], shares: list[float]) -> list[Worth]:
    return [w._replace(gain=w.gain / share) for w, share in zip(worths, shares, strict=True)]


class Keys(Case, Spending):
    people: qty.SomePeople = 1
    financing: Financing = Financing()
    exposure: Exposure | None = None
    mortality: list[Mortality] = []
    disabilities: list[Disability] = []

    @property
    def _effects(self) -> dict[str, Mortality | Disability]:
        effects: dict[str, Mortality | Disability] = {}
        for key in ("mortality", "disabilities"):
            effects |= {f"{key}.{i}": effect for i, effect in enumerate(getattr(self, key))}
        return effects

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not self._effects:
            raise ValueError("give at least one [[mortality]] or [[disabilities]] table")
        if any(effect.per for effect in self._effects.values()) != (self.exposure is not None):
            raise KeyedError("exposure", "goes together with effects that have the key per")
        if not qty.given(self, "cost", "yearly_cost"):
            qty.refuse(self, ("financing", "service_life"), "there is no cost")
        return self

    def _worths(self, sheet: Worksheet, reduction: float) -> list[Worth]:
        worths = []
        for key, effect in self._effects.items():
            dose = 1.0
            if effect.per and self.exposure:
                unit = self.exposure.reduction.unit
                dose = reduction / sheet.exchange.convert(effect.per, unit, f"{key}.per")
            if isinstance(effect, Mortality) and self._by_swtp_alone(sheet):
                worths.append(
                    Worth((effect.rate or 0) * dose, Say("health.rate-in-lives"), "Lentz 4.7")
                )
            else:
                worths.append(effect.worth(sheet, dose, key))
        return worths

    def _per_gain(self, sheet: Worksheet) -> float:
        """The worth of a relative gain of one. An own SWTP says what that of c_delta is."""
        if "swtp" in sheet.society.own and sheet.society.has_c_delta:
            return sheet.societal("swtp") / sheet.societal("c_delta")
        if self._by_swtp_alone(sheet):
            return sheet.societal("swtp")
        return sheet.societal("g") / sheet.societal("q")

    def _by_swtp_alone(self, sheet: Worksheet) -> bool:
        """Deaths at a plain rate need no life expectancy: each is worth the SWTP."""
        plain = not self.disabilities and all(effect.is_plain_rate for effect in self.mortality)
        return plain and "swtp" in sheet.society.own and not sheet.society.has_c_delta

    def _total(self, sheet: Worksheet, worths: list[Worth]) -> float:
        per_gain = self._per_gain(sheet)
        return sum(per_gain * worth.gain + worth.therapy + worth.work for worth in worths)

    def _paying_shares(self, sheet: Worksheet) -> list[float]:
        """A change that ends is paid for in a part of life, so more can be paid in each year."""
        shares = []
        for index, effect in enumerate(self.mortality):
            share = 1.0
            if effect.acts_for:
                years = self.service_life or effect.acts_for
                people = sheet.society.population(f"mortality.{index}", effect.share is not None)
                label = Say("health.paying-share", name=effect.name, years=years)
                share = sheet.step(label, "", people.share_of_life(years), "", "Lentz 4.2.2")
                if not self.service_life:
                    sheet.note(Say("health.paid-while-acting", years=years))
            shares.append(share)
        return shares + [1.0] * len(self.disabilities)

    def _itemise(self, sheet: Worksheet, worths: list[Worth]) -> list[dict[str, Any]]:
        if self.disabilities and sheet.society.has_table:
            population = sheet.society.population("disabilities")
            sheet.step(Say("health.discounted-expectancy"), "", population.expectancy, Say("years"))
            adjusted = population.adjusted_expectancy
            sheet.step(Say("health.adjusted-expectancy"), "", adjusted, Say("years"), "Lentz 3.4")
            sheet.note(Say("health.background-disability"))
        elif not all(disability.permanent for disability in self.disabilities):
            sheet.step(Say("health.healthy-share"), "", HEALTHY_SHARE, "", "Lentz 3.18")
        items: list[dict[str, Any]] = []
        for effect, worth in zip(self._effects.values(), worths, strict=True):
            gained = (
                Say("health.lives-saved")
                if self._by_swtp_alone(sheet)
                else Say("health.relative-gain-in-life-expectancy")
            )
            label = Say("health.name-and-text", name=effect.name, gained=gained)
            sheet.step(label, worth.formula, worth.gain, "", worth.reference)
            total = self._total(sheet, [worth])
            items.append(
                {
                    "name": effect.name,
                    "gain": worth.gain,
                    "life_quality": total - worth.therapy - worth.work,
                    "therapy": worth.therapy,
                    "work": worth.work,
                    "total": total,
                }
            )
        header = (
            Say("health.effect"),
            Say("health.gain"),
            Say("health.life-quality"),
            Say("health.therapy"),
            Say("health.work"),
            Say("total"),
        )
        title = Say("health.worth", unit=sheet.unit)
        sheet.table(title, header, (list(item.values()) for item in items))
        return items

    def _critical(
        self, sheet: Worksheet, needed: float, shares: list[float]
    ) -> tuple[float | None, float | None]:
        if self.exposure is None:
            return None, None
        given, remaining = self.exposure.reduction, self.exposure.remaining
        fall = _break_even(
            lambda fall: (
                self._total(sheet, _when_paying(self._worths(sheet, fall), shares)) - needed
            ),
            abs(given.value) or 1,
        )
        sheet.step(Say("health.break-even"), "", fall, given.unit, "Lentz 7.13")
        if fall is None or remaining is None:
            return fall, None
        level = fall + sheet.exchange.convert(remaining, given.unit, "exposure.remaining")
        sheet.step(
            Say("health.critical-concentration"),
            Say("health.remaining-that-fall"),
            level,
            given.unit,
            "Lentz 7.13",
        )
        return fall, level

    def _weigh(
        self, sheet: Worksheet, worths: list[Worth]
    ) -> tuple[Text, Margin, float | None, float | None]:
        each, life = Say("health.unit-a-person-and-year", unit=sheet.unit), self.service_life
        sheet.assumed(self, "people")
        outlay, shares = self.outlay(sheet, self.financing), self._paying_shares(sheet)
        cost = outlay.by_the_year(self.financing.interest_rate) / self.people
        sheet.step(Say("health.cost-for-each"), Say("health.cost-people"), cost, each)
        income, paying = self.financing.income(sheet, life), _when_paying(worths, shares)
        total = self._total(sheet, paying)
        formula = (
            Say("health.affordable-while-paying")
            if min(shares) < 1
            else Say("health.affordable-formula")
        )
        worth = sheet.step(
            Say("health.affordable-step"), formula, income * total, each, "Lentz 4.15"
        )
        margin = Margin(Say("cost-against-what-is-affordable"), cost, worth, each)
        verdict = sentences(
            Say("health.worth-its-cost") if margin.met else Say("health.not-worth-its-cost"),
            Say("health.cost-and-limit", cost=cost, worth=sheet.sum_of(worth)),
        )
        fall, level = self._critical(sheet, cost / income, shares)
        if fall and level and self.exposure:
            verdict = sentences(
                verdict,
                Say("health.it-pays-from-on", level=level, unit=self.exposure.reduction.unit),
            )

        def pays(rates: Rates) -> bool:
            return meets(
                outlay.by_the_year(rates.interest) / self.people, rates.income(life) * total
            )

        if life:
            self.financing.note_defaults(sheet, pays)
        of_life = income * self._per_gain(sheet) * sum(part.gain for part in paying)
        known = sheet.society.has_c_delta or self._by_swtp_alone(sheet)
        swtp = sheet.societal("swtp") if known else None
        sheet.firmness(lambda more: meets(cost, worth + (more - 1) * of_life), swtp)
        return verdict, margin, fall, level

    def answer(self, sheet: Worksheet) -> Finding:
        self._per_gain(sheet)
        worths = self._worths(sheet, self.exposure.reduction.value if self.exposure else 0)
        items = self._itemise(sheet, worths)
        each = Say("health.money-a-person-and-year")
        total = self._total(sheet, worths)
        price = "g/q"
        if "swtp" in sheet.society.own and "swtp" not in sheet.society.unused:
            price = "SWTP" if self._by_swtp_alone(sheet) else "SWTP/c_delta"
        formula = Say("health.total-formula", price=price)
        sheet.step(Say("health.willingness-to-pay"), formula, total, each, "Lentz 3.22")
        gain = None if self._by_swtp_alone(sheet) else sum(worth.gain for worth in worths)
        if abs(gain or 0) > MARGINAL_GAIN:
            sheet.note(Say("health.not-marginal"))
        if any(worth.gain < 0 for worth in worths):
            sheet.note(Say("health.adds-risk"))
        if self.people != 1:
            sheet.step(
                Say("health.for-all-people", people=self.people),
                "",
                total * self.people,
                Say("money-a-year"),
            )

        verdict: Text = Say("health.figure", total=sheet.sum_of(total))
        cost = margin = fall = level = None
        if qty.given(self, "cost", "yearly_cost"):
            verdict, margin, fall, level = self._weigh(sheet, worths)
            cost = margin.value
        elif self.exposure:
            sheet.idle(self.exposure, ["remaining"], Say("health.there-is-no-cost"), "exposure.")
        deaths = len(self.mortality)
        return sheet.finish(
            verdict,
            margin,
            willingness_to_pay=total,
            mortality_part=self._total(sheet, worths[:deaths]),
            disability_part=self._total(sheet, worths[deaths:]),
            gain=gain,
            cost_per_person=cost,
            critical_reduction=fall,
            critical_concentration=level,
            effects=items,
        )
