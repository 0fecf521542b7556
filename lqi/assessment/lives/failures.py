"""How often something fails and whom it kills, for one size of event or several (Lentz 5.37)."""

from collections import Counter
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.lives.groups import Groups, Part, Toll, count_fatalities, restated
from lqi.assessment.rules.risk import Risk
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import KeyedError
from lqi.common.messages import Say
from lqi.common.toml_files import Strict

DEATHS = ("fatalities", "groups")


class Victims(Strict):
    fatalities: qty.People | None = None
    groups: Groups | None = None

    @model_validator(mode="after")
    def _counts_once(self) -> Self:
        qty.require_one(self, *DEATHS, optional=True)
        return self

    def over(self, sheet: Worksheet, before: "Victims", who: str) -> dict[str, object]:
        """The two keys, where what is not restated here is as before."""
        if self.groups and before.groups:
            return {"fatalities": None, "groups": restated(sheet, before.groups, self.groups, who)}
        if self.groups and before.fatalities:
            sheet.note(Say("failures.groups-replace-all", who=who))
        source = self if self.groups or self.fatalities is not None else before
        return {name: getattr(source, name) for name in DEATHS}

    def toll(self, sheet: Worksheet, key: str, prefix: str) -> Toll:
        if self.groups:
            return count_fatalities(sheet, self.groups, key, prefix)
        return Toll([], [(1, self.fatalities or 0.0)], {})


class Event(Victims):
    """A class of sizes: how often it comes, and the chance that it brings a failure."""

    name: str
    rate: qty.Frequency | None = None
    failure: qty.Probability = 1


class Outcome(NamedTuple):
    """`fatalities` are those of the mean failure, and the parts' shares are of all failures."""

    risk: Risk
    fatalities: float
    parts: list[Part]


class Failing(Victims):
    failure_rate: qty.Frequency | None = None
    events: Annotated[list[Event], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        qty.require_one(self, "failure_rate", "events", optional=True)
        qty.require_distinct_names("events", self.events or [])
        return self

    def require_victims(self) -> None:
        for index, event in enumerate(self.events or []):
            if event.rate is None:
                raise KeyedError(f"events.{index}.rate", "is missing")
        if not (self.events and all(qty.given(event, *DEATHS) for event in self.events)):
            qty.require_one(self, *DEATHS)
        elif self.events:
            qty.refuse(self, ("fatalities",), "every event has its own")

    def settled(self, sheet: Worksheet) -> "Failing":
        """With every event's victims written out."""
        if not self.events:
            return self
        events = [e.model_copy(update=e.over(sheet, self, f"“{e.name}”")) for e in self.events]
        return Failing.model_construct(events=events)

    def after(self, sheet: Worksheet, today: "Failing", key: str, who: str) -> "Failing":
        """Today's failures with the changes that these keys state."""
        if not today.events:
            if self.events:
                raise KeyedError(
                    f"{key}events", "today's failures have none. Give them events too."
                )
            rate = today.failure_rate if self.failure_rate is None else self.failure_rate
            return today.model_copy(update={"failure_rate": rate, **self.over(sheet, today, who)})
        if wrong := qty.given(self, "failure_rate", *DEATHS):
            raise KeyedError(f"{key}{wrong[0]}", "today's failures are by events. Restate those.")
        events = {event.name: event for event in today.events}
        for index, event in enumerate(self.events or []):
            if (before := events.get(event.name)) is None:
                raise KeyedError(
                    f"{key}events.{index}.name", f"must be one of {', '.join(events)}."
                )
            own = {name: getattr(event, name) for name in qty.given(event, "rate", "failure")}
            events[event.name] = before.model_copy(update=own | event.over(sheet, before, who))
        return Failing.model_construct(events=list(events.values()))

    def outcome(self, sheet: Worksheet, key: str = "", prefix: str = "") -> Outcome:
        tolls = [
            ((e.rate or 0) * e.failure, e.toll(sheet, f"{key}events.{i}.", f"{prefix}{e.name}: "))
            for i, e in enumerate(self.events or [])
        ] or [(self.failure_rate or 0, self.toll(sheet, key, prefix))]
        total = sum(rate for rate, _ in tolls)
        shares = [rate / total if total else 1 / len(tolls) for rate, _ in tolls]
        deaths = [sum(share * lost for share, lost in toll.outcomes) for _, toll in tolls]
        individual: Counter[str] = Counter()
        for rate, toll in tolls:
            individual.update({name: rate * chance for name, chance in toll.chances.items()})
        risk = Risk(
            [(rate * share, lost) for rate, toll in tolls for share, lost in toll.outcomes],
            max(individual.values()) if all(toll.parts for _, toll in tolls) else None,
        )
        qty.require_believable(
            f"{key}{'events' if self.events else 'failure_rate'}", risk.yearly_deaths
        )
        if self.events:
            sheet.table(
                Say("failures.by-size", prefix=prefix),
                (
                    Say("failures.event"),
                    Say("a-year"),
                    Say("failures.chance-of-failure"),
                    Say("failures.deaths-in-one"),
                    Say("failures.deaths-a-year"),
                ),
                (
                    (e.name, e.rate, e.failure, lost, rate * lost)
                    for e, (rate, _), lost in zip(self.events, tolls, deaths, strict=True)
                ),
            )
        parts = [
            part._replace(share=part.share * share, fatalities=part.fatalities * share)
            for (_, toll), share in zip(tolls, shares, strict=True)
            for part in toll.parts
        ]
        mean = sum(share * lost for share, lost in zip(shares, deaths, strict=True))
        return Outcome(risk, mean, parts)
