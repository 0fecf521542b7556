"""The keys of each way to die in a failure (Lentz 5.4 and 5.5). `label` names the group.

Each gives the share that dies, as it varies from one failure to the next.
"""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from lqi.assessment.case import quantities as qty
from lqi.assessment.lives.evacuation import Length, Speed, WarningTime, WayOut, warning_time
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import defaults, lethality
from lqi.transforms.decisions.escape import escape_times
from lqi.transforms.decisions.uncertain import Spread, sample

Percent = Annotated[
    float, BeforeValidator(qty.measure({"%": 1, "ppm": 1e-4}, "2 %")), Field(ge=0, le=100)
]
_kilograms = qty.measure({"kg": 1}, "75 kg")
_celsius = qty.measure({"°C": 1, "C": 1}, "60 °C")
_pascals = qty.measure({"Pa": 1, "kPa": 1e3, "bar": 1e5}, "200 kPa")
Mass = Annotated[float, BeforeValidator(_kilograms), Field(gt=0)]
LONGEST_FIRE = 3600


class Collapse(Strict):
    volume_lost: Annotated[qty.Probability, qty.named(defaults.VOLUME_LOST)]
    immediate_death: Annotated[qty.Probability, qty.named(defaults.IMMEDIATE_DEATH)]
    later_death: Annotated[qty.Probability, qty.named(defaults.LATER_DEATH)]

    def chance(self, sheet: Worksheet, label: str) -> Spread:
        return Spread.of(
            lethality.collapse_death(self.volume_lost, self.immediate_death, self.later_death)
        )


class Flood(Strict):
    depth: Length
    velocity: Speed
    body_mass: Annotated[Any, qty.uncertain(_kilograms)]
    body_height: Length
    death_if_swept: qty.Probability = 1

    def chance(self, sheet: Worksheet, label: str) -> Spread:
        sheet.assumed(self, "death_if_swept", table="flood.")
        swept = lethality.swept_by_flood(
            self.depth, self.velocity, self.body_mass, self.body_height
        )
        return swept.times(Spread.of(self.death_if_swept))


class RisingFlood(Strict):
    depth: Annotated[float, BeforeValidator(qty.metres), Field(ge=0)]
    rise: Annotated[float, BeforeValidator(qty.measure({"m/h": 1}, "1 m/h")), Field(ge=0)]

    def chance(self, sheet: Worksheet, label: str) -> Spread:
        chance = lethality.rising_flood_lethality(self.depth, self.rise)
        if not chance and self.depth:
            sheet.caution(Say("hazards.outside-model"))
            sheet.note(
                Say("hazards.flood-too-shallow", label=label, depth=self.depth, rise=self.rise)
            )
        return Spread.of(chance)


class DamFailure(Strict):
    severity: Literal["low", "medium", "high"]
    warning_time: WarningTime
    understanding: Literal["vague", "precise"] = "vague"
    estimate: Literal["suggested", "lowest", "highest"] = "suggested"

    def chance(self, sheet: Worksheet, label: str) -> Spread:
        (seconds,) = sample(warning_time(sheet, self.warning_time, label))
        if self.severity == "high":
            sheet.note(Say("hazards.high-severity", label=label))
        elif seconds.max() < 15 * 60:
            reason = Say("hazards.no-warning")
            sheet.idle(self, ["understanding"], reason, f"{label}: ")
        sheet.assumed(self, "estimate", table="dam_failure.")
        # The table has steps at whole minutes, so half of one stands for all that lie between.
        halves = (np.floor(seconds / 60) + np.ceil(seconds / 60)) / 2
        minutes, counts = np.unique(np.minimum(halves, 61), return_counts=True)
        understood = self.understanding == "precise"
        rates = (lethality.dam_failure_lethality(self.severity, m, understood) for m in minutes)
        return Spread.of(
            np.array([getattr(r, self.estimate) for r in rates]), counts / counts.sum()
        )


class Stage(Strict):
    duration: Annotated[qty.Seconds, Field(gt=0)]
    co: Percent = 0
    co2: Percent = 0.04
    o2: Percent = 20.9
    temperature: Annotated[float, BeforeValidator(_celsius), Field(ge=-100, le=2000)] = 20


class Fire(WayOut):
    stages: Annotated[list[Stage], Field(min_length=1)]
    dose_variation: Annotated[qty.Probability, Field(gt=0)] = lethality.DOSE_VARIATION

    def chance(self, sheet: Worksheet, label: str) -> Spread:
        air = [
            lethality.Smoke(stage.duration, stage.co * 1e4, stage.co2, stage.o2, stage.temperature)
            for stage in self.stages
        ]
        described = sum(stage.duration for stage in self.stages)
        reaction, route = self.flight
        longest = described if reaction is None else escape_times(reaction, route)[0].max()
        if longest > described:
            sheet.assumption(Say("hazards.stages-end-early", label=label))
        if longest > LONGEST_FIRE:
            sheet.note(Say("hazards.long-fire", label=label))
        sheet.assumed(self, "dose_variation", table="fire.")
        return Spread.of(lethality.fire_lethality(air, reaction, route, self.dose_variation))


class Explosion(Strict):
    """Lentz has the chance of death only as a chart, from which the user reads `death`."""

    tnt: Mass
    section: qty.Area
    distance: Annotated[float, BeforeValidator(qty.metres), Field(gt=0)]
    duration: Annotated[qty.Seconds, Field(gt=0)] = 0.05
    body_mass: Mass = 75
    overpressure: Annotated[float, BeforeValidator(_pascals), Field(gt=0)] | None = None
    death: qty.Probability | None = None

    def chance(self, sheet: Worksheet, label: str) -> Spread:
        blast = lethality.tunnel_blast(
            self.tnt, self.section, self.distance, self.duration, self.body_mass, self.overpressure
        )
        pressure = Say("given") if self.overpressure else "p = 10000 · (CD^0.852 + 16.63)"
        steps: tuple[tuple[Text, Text, str, Text], ...] = (
            (Say("hazards.charge-density"), "CD = m_TNT / (A·x)", "kg/m³", "Lentz 5.21"),
            (Say("hazards.peak-overpressure"), pressure, "Pa", "Lentz 5.22"),
            (
                Say("hazards.impulse"),
                Say("hazards.impulse-formula", duration=self.duration),
                "Pa·s",
                "Lentz 5.23",
            ),
            (
                Say("hazards.scaled-overpressure"),
                "p / p0",
                "",
                Say("cite.figure", work="Lentz", number="5.2"),
            ),
            (
                Say("hazards.scaled-impulse"),
                "i / (p0^½ · m^⅓)",
                "Pa^½·s/kg^⅓",
                Say("cite.figure", work="Lentz", number="5.2"),
            ),
        )
        if self.death is None:
            density, peak, impulse, scaled_peak, scaled_impulse = blast
            raise KeyedError(
                "explosion.death",
                f"read it from Lentz's figure 5.2 for charge density {density:.4g} kg/m³; peak "
                f"overpressure {peak:,.0f} Pa; impulse {impulse:,.0f} Pa·s; scaled overpressure "
                f"{scaled_peak:.4g}; scaled impulse {scaled_impulse:.4g} Pa^½·s/kg^⅓."
                + " Lentz 5.22 may be misprinted: give your own overpressure."
                * (not self.overpressure),
            )
        for (name, formula, unit, reference), value in zip(steps, blast, strict=True):
            sheet.step(
                Say("hazards.of-group", label=label, name=name), formula, value, unit, reference
            )
        sheet.note(Say("hazards.explosion-as-given"))
        if not self.overpressure:
            sheet.note(Say("hazards.overpressure-in-doubt"))
        return Spread.of(self.death)


class SlowStep(Strict):
    escape: qty.Probability
    struck: qty.Probability
    death: qty.Probability = 1
