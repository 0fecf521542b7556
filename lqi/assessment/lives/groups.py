"""Lives lost in a failure: presence × no escape × death, group by group (Lentz 5.1)."""

from collections.abc import Sequence
from functools import reduce
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.lives import hazards
from lqi.assessment.lives.evacuation import Alarm
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import LqiError, under
from lqi.common.messages import Say, Text
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import defaults
from lqi.transforms.decisions.escape import stepwise_lethality
from lqi.transforms.decisions.uncertain import Spread

ESCAPES = ("escape", "warnings")
DEATHS: dict[str, Text] = {
    "death": Say("given"),
    "collapse": "Lentz 5.16",
    "flood": "Lentz 5.18, 5.20",
    "rising_flood": "Lentz 5.34",
    "dam_failure": Say("cite.table", work="Lentz", number="C.2"),
    "fire": "Lentz 5.30",
    "explosion": "Lentz 5.21–5.23",
    "steps": "Lentz 5.33",
}


class Conditions(Strict):
    name: str
    presence: Annotated[qty.Probability, qty.named(defaults.PRESENCE)] = 1
    escape: qty.Probability = 0
    warnings: list[Alarm] = []
    death: qty.Probability | None = None
    collapse: hazards.Collapse | None = None
    flood: hazards.Flood | None = None
    rising_flood: hazards.RisingFlood | None = None
    dam_failure: hazards.DamFailure | None = None
    fire: hazards.Fire | None = None
    explosion: hazards.Explosion | None = None
    steps: Annotated[list[hazards.SlowStep], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _is_unambiguous(self) -> Self:
        qty.require_one(self, *ESCAPES, optional=True)
        qty.require_one(self, *DEATHS, optional=True)
        return self

    @property
    def counts_escape(self) -> bool:
        """Whether the chance of death has escape in it already."""
        return bool(self.rising_flood or (self.dam_failure and self.dam_failure.severity != "high"))

    def staying(self, sheet: Worksheet, label: str) -> Spread:
        """Whoever misses one warning may still act on the next (5.6)."""
        missed = (alarm.left_behind(sheet, label) for alarm in self.warnings)
        return reduce(Spread.times, missed, Spread.of(1 - self.escape))

    def dying(self, sheet: Worksheet, label: str) -> Spread:
        if self.steps:
            chances = [(step.escape, step.struck, step.death) for step in self.steps]
            return Spread.of(stepwise_lethality(*zip(*chances, strict=True)))
        model = getattr(self, qty.given(self, *DEATHS)[0])
        return model.chance(sheet, label) if self.death is None else Spread.of(self.death)


class Situation(Conditions):
    """A time of day or a size of event. What it leaves out is the group's."""

    weight: qty.Positive


class Group(Conditions):
    people: Annotated[qty.People, qty.named(defaults.PEOPLE)]
    units: qty.Count = 1
    situations: list[Situation] = []

    def source(self, situation: Conditions, *names: str) -> Conditions:
        return situation if qty.given(situation, *names) else self

    @model_validator(mode="after")
    def _counts_each_chance_once(self) -> Self:
        situations: Sequence[Conditions] = [*self.situations] or [self]
        for situation in situations:
            dying = self.source(situation, *DEATHS)
            qty.require_one(dying, *DEATHS)
            if dying.counts_escape:
                reason = f"{qty.given(dying, *DEATHS)[0]} counts escape already"
                qty.refuse(self.source(situation, *ESCAPES), ESCAPES, reason)
        return self


Groups = Annotated[list[Group], Field(min_length=1)]


def restated(sheet: Worksheet, groups: list[Group], changed: list[Group], who: str) -> list[Group]:
    """The groups with some replaced by name. Nobody is saved by being left out."""
    changed, merged = list(changed), []
    for group in groups:
        new = next((other for other in changed if other.name == group.name), None)
        if new is None:
            sheet.note(Say("groups.not-restated", who=who, name=group.name))
            merged.append(group)
            continue
        changed = [other for other in changed if other is not new]
        left_out: list[Text] = [
            names[0]
            for names in (("presence",), ESCAPES, ("situations",))
            if qty.given(group, *names) and not qty.given(new, *names)
        ]
        if new.situations and len(new.situations) < len(group.situations):
            left_out.append(Say("groups.some-situations"))
        if left_out:
            sheet.note(Say("groups.not-carried-over", who=who, name=group.name, left_out=left_out))
        merged.append(
            new if qty.given(new, "units") else new.model_copy(update={"units": group.units})
        )
    return merged + changed


class Part(NamedTuple):
    """One group in one situation, which holds for the `share` of failures."""

    group: str
    share: float
    present: float
    escape: float
    death: float
    fatalities: float
    model: Text


class Toll(NamedTuple):
    """Of one failure: each (share, deaths) that it can take, and one person's chance by group."""

    parts: list[Part]
    outcomes: list[tuple[float, float]]
    chances: dict[str, float]


def _together(groups: list[Group], tolls: list[list[Spread]]) -> list[tuple[float, float]]:
    """Situations of one name and share coincide. Otherwise the worst are taken to.

    Each group has the deaths of each of its situations, weighted by the share of failures.
    """
    named = [
        {s.name: round(own[i].weights.sum(), 9) for i, s in enumerate(group.situations)}
        for group, own in zip(groups, tolls, strict=True)
        if group.situations
    ]
    alike = all(names == named[0] for names in named)
    ends, sizes = [], []
    for group, own in zip(groups, tolls, strict=True):
        by_name = alike and group.situations and len(own) == len(named[0])
        outcomes = sorted(
            (group.situations[i].name if by_name else "", size, weight)
            for i, spread in enumerate(own)
            for weight, size in zip(*spread, strict=True)
        )
        ends.append(np.cumsum([weight for *_, weight in outcomes]))
        sizes.append(np.array([size for _, size, _ in outcomes]))
    edges = np.unique(np.round(np.concatenate([[0], *ends]), 12))
    middles = (edges[1:] + edges[:-1]) / 2
    deaths = np.sum(
        [own[np.searchsorted(end[:-1], middles)] for own, end in zip(sizes, ends, strict=True)], 0
    )
    return list(zip(np.diff(edges).tolist(), deaths.tolist(), strict=True))


def count_fatalities(sheet: Worksheet, groups: list[Group], key: str, prefix: str) -> Toll:
    parts: list[list[Part]] = []
    tolls: list[list[Spread]] = []
    chances: dict[str, float] = {}
    for index, group in enumerate(groups):
        total = sum(situation.weight for situation in group.situations)
        shared: list[tuple[Conditions, float]] = [
            (situation, situation.weight / total) for situation in group.situations
        ]
        for names in (("presence",), ESCAPES, tuple(DEATHS)):
            if shared and all(qty.given(situation, *names) for situation, _ in shared):
                sheet.idle(
                    group, names, Say("groups.every-situation-has-its-own"), f"{group.name}: "
                )
        parts.append([])
        tolls.append([])
        people = group.people * group.units
        qty.require_believable(f"{key}groups.{index}.units", people)
        for situation, share in shared or [(group, 1.0)]:
            label = f"{group.name}, {situation.name}" if shared else group.name
            present = people * group.source(situation, "presence").presence
            dying = group.source(situation, *DEATHS)
            try:
                staying = group.source(situation, *ESCAPES).staying(sheet, prefix + label)
                struck = dying.dying(sheet, prefix + label)
            except LqiError as error:
                raise under(f"{key}groups.{index}", error) from error
            escape, death, dead = 1 - staying.mean, struck.mean, staying.times(struck)
            tolls[-1].append(Spread(share * dead.weights, present * dead.sizes))
            lost, model = share * present * (1 - escape) * death, qty.given(dying, *DEATHS)[0]
            parts[-1].append(Part(label, share, present, escape, death, lost, DEATHS[model]))
        # A group of under one person is someone who is there for that share of the time.
        chance = sum(part.fatalities for part in parts[-1]) / max(people, 1)
        chances[group.name] = max(chance, chances.get(group.name, 0))
    every = [part for own in parts for part in own]
    sheet.table(
        Say("groups.lives-lost-in-a-failure", prefix=prefix),
        (
            Say("groups.group"),
            Say("groups.share"),
            Say("groups.present"),
            Say("groups.escape"),
            Say("groups.death"),
            Say("fatalities"),
            Say("groups.model"),
        ),
        every,
    )
    formula = Say("groups.deaths-formula")
    fatalities = sum(part.fatalities for part in every)
    sheet.step(
        Say("groups.lives-lost-in-a-failure", prefix=prefix),
        formula,
        fatalities,
        Say("groups.persons"),
        "Lentz 5.1",
    )
    return Toll(every, _together(groups, tolls), chances)
