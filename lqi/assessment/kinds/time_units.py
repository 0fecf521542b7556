"""May the public accept an activity? Costs in years, after Ditlevsen and Friis-Hansen."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.keys import Case
from lqi.assessment.rules.criteria import Criteria, Limits
from lqi.assessment.rules.reporting import report
from lqi.assessment.rules.risk import Risk
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Finding, Margin
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, sentences
from lqi.common.rounding import meets
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import time_units
from lqi.transforms.decisions.acceptance import acceptable_loss_share

PAPER = "Ditlevsen, Friis-Hansen"
Portion = Annotated[qty.Probability, Field(gt=0)]


class Accident(Strict):
    """The probabilities are one person's, given the accident."""

    name: str
    rate: qty.Frequency
    people: qty.SomePeople
    fatality_probability: qty.Probability
    injury_probability: qty.Probability = 0
    recovery_time: qty.Years | None = None
    mean_recovery_time: qty.Years | None = None
    fatality_compensation: qty.Compensation | None = None
    injury_compensation: qty.Money | None = None
    loss: qty.Money | None = None
    gain_share: Portion | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.fatality_probability + self.injury_probability > 1 + 1e-12:
            raise ValueError("fatality_probability and injury_probability add up to more than 1")
        if self.injury_probability:
            qty.require_one(self, "recovery_time", "mean_recovery_time")
        else:
            injuries = ("recovery_time", "mean_recovery_time", "injury_compensation")
            qty.refuse(self, injuries, "injury_probability is not given")
        paid = (getattr(sum_, "value", sum_) for sum_, times in self._payments.values() if times)
        if not any(paid):
            raise ValueError("the owner loses nothing; give a loss or a compensation")
        return self

    @property
    def _payments(self) -> dict[str, tuple[qty.Amount | str | None, float]]:
        """Each sum that the owner pays, and how many times in one accident."""
        return {
            "fatality_compensation": (
                self.fatality_compensation,
                self.people * self.fatality_probability,
            ),
            "injury_compensation": (
                self.injury_compensation,
                self.people * self.injury_probability,
            ),
            "loss": (self.loss, 1),
        }

    def payments(self, sheet: Worksheet, key: str) -> dict[str, float]:
        return {
            name: sheet.money(amount, f"{key}.{name}") * times
            for name, (amount, times) in self._payments.items()
        }

    @property
    def years_ill(self) -> float:
        if self.mean_recovery_time is not None:
            return self.mean_recovery_time * (1 - self.fatality_probability)
        return self.injury_probability * (self.recovery_time or 0)


class Keys(Case):
    yearly_gain: qty.PositiveMoney
    tax_rate: Portion
    healthy_share: Annotated[qty.Probability, Field(ge=0.5)] = time_units.HEALTHY_SHARE
    life_variation: qty.Probability = time_units.LIFE_VARIATION
    investment: qty.Money | None = None
    interest_rate: Annotated[qty.Rate, Field(gt=0)] | None = None
    criteria: Criteria = Criteria()
    accidents: Annotated[list[Accident], Field(min_length=1)]

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        qty.require_distinct_names("accidents", self.accidents)
        if (self.investment is None) != (self.interest_rate is None):
            raise ValueError("give investment and interest_rate together")
        shares = [accident.gain_share for accident in self.accidents if accident.gain_share]
        if len(shares) not in (0, len(self.accidents)) or sum(shares) > 1 + 1e-9:
            raise KeyedError(
                "gain_share", "give it for every accident or none, adding up to 1 or less"
            )
        return self

    def _judge(self, sheet: Worksheet, wage: float, gain: float) -> list[dict[str, Any]]:
        c, p_min, r = sheet.societal("c"), sheet.societal("p_min"), self.healthy_share
        fatality = sheet.step(
            Say("time-units.fatality-cost"),
            Say("time-units.fatality-formula", r=r, life_variation=self.life_variation),
            time_units.fatality_years(c, p_min, sheet.societal("e0"), r, self.life_variation),
            Say("years"),
            f"{PAPER} 19",
        )
        injury = sheet.step(
            Say("time-units.injury-cost"),
            "(1/c + ln((r − c) / (p_min·c)) / r) · p_min",
            float(time_units.injury_years(c, p_min, r)),
            Say("time-units.years-per-year-of-recovery"),
            f"{PAPER} 19",
        )
        paid = [a.payments(sheet, f"accidents.{i}") for i, a in enumerate(self.accidents)]
        judged: list[dict[str, Any]] = []
        for accident, payments in zip(self.accidents, paid, strict=True):
            years = (fatality * accident.fatality_probability, injury * accident.years_ill)
            societal, owners = accident.people * sum(years) * wage, sum(payments.values())
            # What is overpaid for the dead does not make up for what the injured go without.
            further = sum(
                max(accident.people * lost * wage - payments[name], 0)
                for lost, name in zip(
                    years, ("fatality_compensation", "injury_compensation"), strict=True
                )
            )
            judged.append(
                {
                    "name": accident.name,
                    "fatality_years": years[0],
                    "injury_years": years[1],
                    "societal_loss": societal,
                    "owner_loss": owners,
                    "loss_share": accident.rate * owners / gain,
                    "acceptable_share": acceptable_loss_share(owners, further, self.tax_rate),
                    "lqi_share": acceptable_loss_share(owners, further),
                }
            )
        # Each accident's burden is the share of the gain that it needs, so one test holds for all.
        burdens = [item["loss_share"] / item["acceptable_share"] for item in judged]
        for accident, item, burden in zip(self.accidents, judged, burdens, strict=True):
            item["gain_share"] = accident.gain_share or (burden / sum(burdens) if burden else 0)
            item["loss_share"] /= item["gain_share"] or 1
        return judged

    def answer(self, sheet: Worksheet) -> Finding:
        wage = sheet.societal("gdp") / sheet.societal("p_min")
        sheet.step(Say("time-units.wage-per-head-s"), "GDP / p_min", wage, Say("money-a-year"))
        gain = sheet.money(self.yearly_gain, "yearly_gain")
        sheet.step(Say("time-units.gain-g"), "", gain / wage, Say("time-units.years-a-year"))
        judged = self._judge(sheet, wage, gain)
        sheet.assumed(self, "healthy_share", "life_variation")
        if len(self.accidents) > 1 and not self.accidents[0].gain_share:
            sheet.note(Say("time-units.shared-by-burden"))
        header = (
            Say("name"),
            Say("time-units.fatality-years"),
            Say("time-units.injury-years"),
            Say("time-units.societal-loss"),
            Say("time-units.owner-loss"),
            Say("time-units.loss-share"),
            Say("time-units.acceptable-share"),
            Say("time-units.lqi-share"),
            Say("time-units.gain-share"),
        )
        title = Say("time-units.accidents", unit=sheet.unit)
        sheet.table(title, header, (list(item.values()) for item in judged))

        ratios = [item["loss_share"] / item["acceptable_share"] for item in judged]
        equal = (
            item for item, ratio in zip(judged, ratios, strict=True) if meets(max(ratios), ratio)
        )
        worst = max(equal, key=lambda item: item["gain_share"])
        value, limit, prefix = worst["loss_share"], worst["acceptable_share"], f"{worst['name']}: "
        sheet.step(
            Say("time-units.share-of-the-gain-lost", prefix=prefix),
            "λ·μ_o / G_i",
            value,
            "",
            f"{PAPER} 13",
        )
        formula = Say("time-units.acceptable-formula", tax_rate=self.tax_rate)
        sheet.step(
            Say("time-units.acceptable-step", prefix=prefix), formula, limit, "", f"{PAPER} 13"
        )
        net_years = None
        if self.interest_rate:
            pairs = zip(self.accidents, judged, strict=True)
            losses = sum(accident.rate * item["owner_loss"] for accident, item in pairs)
            net = (gain - losses) / self.interest_rate - sheet.money(self.investment, "investment")
            net_years = sheet.step(
                Say("time-units.the-owners-net-gain"),
                "((G − Σ λ·μ_o) / γ − investment) / S",
                net / wage,
                Say("years"),
                f"{PAPER} 1",
            )
        takes = Say("time-units.takes", name=worst["name"], value=value, limit=limit)
        risk = Risk(
            [(a.rate, a.people * a.fatality_probability) for a in self.accidents],
            sum(a.rate * a.fatality_probability for a in self.accidents),
        )
        own = Margin(Say("time-units.lost-to-accidents"), value, limit)
        limits = Limits(self.criteria)
        governing, margin = limits.governing(risk, own)
        assert margin
        verdict = Say("time-units.refused", takes=takes)
        if margin.met:
            verdict = Say("time-units.accepted", takes=takes)
        if margin is not own:
            met = Say("met") if margin.met else Say("not-met")
            verdict = sentences(
                verdict, Say("time-units.criterion-governs", governing=governing, met=met)
            )
        return sheet.finish(
            verdict,
            margin,
            **{name: amount for name, amount in worst.items() if name != "name"},
            governing_accident=worst["name"],
            wage=wage,
            net_gain_years=net_years,
            accidents=judged,
            governing=governing,
            criteria=report(sheet, limits, risk, Say("time-units.someone-always-exposed")),
        )
