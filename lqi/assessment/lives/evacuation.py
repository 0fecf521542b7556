"""The keys of warning and escape (Lentz 5.3)."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, WrapValidator, model_validator
from scipy import stats

from lqi.assessment.case import quantities as qty
from lqi.assessment.worksheet import Worksheet
from lqi.common.messages import Say
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import defaults, escape
from lqi.transforms.decisions.uncertain import Spread, Uncertain, sample, scaled

Reaction = Annotated[Any, qty.uncertain(qty.tabulated(defaults.REACTION, qty.seconds))]
Length = Annotated[Any, qty.uncertain(qty.metres)]
Speed = Annotated[Any, qty.uncertain(qty.speed)]
_density = qty.measure({"/m2": 1}, "2 /m2")


class Leg(Strict):
    length: Length
    speed: Annotated[Any, qty.uncertain(qty.tabulated(defaults.SPEED, qty.speed))]
    # At 3.76 persons a square metre the crowd stands still.
    crowd: Annotated[float, BeforeValidator(_density), Field(ge=0, le=3.75)] | None = None
    landings: Literal["none", "one", "several"] | None = None

    @property
    def pace(self) -> float:
        crowded = 1 if self.crowd is None else escape.crowd_factor(self.crowd)
        return crowded / defaults.LANDINGS[self.landings or "none"]


class WayOut(Strict):
    """`light` and `flats` lengthen the whole time in the building (table 5.14)."""

    reaction: Reaction = None
    route: list[Leg] = []
    light: Literal["day", "night-lit", "night-dark"] | None = None
    flats: Annotated[int, Field(strict=True, ge=1)] | None = None

    @model_validator(mode="after")
    def _has_a_start(self) -> Self:
        if self.reaction is None:
            if self.route:
                raise ValueError("a route needs a reaction")
            qty.refuse(self, ("light", "flats"), "there is no reaction")
        return self

    @property
    def flight(self) -> tuple[Any, escape.Route]:
        """The reaction and the route, with all their corrections."""
        by_flats = next(f for most, f in defaults.FLATS.items() if (self.flats or 1) <= most)
        slower = defaults.LIGHT[self.light or "day"] * by_flats
        route = [(leg.length, scaled(leg.speed, leg.pace / slower)) for leg in self.route]
        return None if self.reaction is None else scaled(self.reaction, slower), route


def _timing(written: object) -> tuple[str, float]:
    if not (isinstance(written, str) and written[:1].isalpha()):
        return "failure", qty.seconds(written)
    if written not in defaults.DAM_WARNING:
        known = ", ".join(defaults.DAM_WARNING)
        raise ValueError(f"{written!r} is not tabulated; give a time, or {known}")
    start, hours = defaults.DAM_WARNING[written]
    return start, hours * 3600


class Wave(Strict):
    """From the dam with a warning's delay (5.7), or from where it can be sensed (5.8)."""

    distance: Length
    wave_speed: Speed
    issued_after: (
        Annotated[
            tuple[str, float],
            BeforeValidator(qty.Parser(_timing, "5 min", tuple(defaults.DAM_WARNING))),
        ]
        | None
    ) = None

    def time(self) -> Uncertain:
        start, delay = self.issued_after or ("failure", 0)
        if start == "arrival":
            return max(-delay, 0)
        return escape.flood_warning_time(self.distance, self.wave_speed, delay)


def _wave_or_time(written: object, otherwise: Any) -> object:
    if written == "wave-sensed":
        first, last = defaults.WAVE_SENSED
        return stats.uniform(first, last - first)
    if isinstance(written, dict) and written.keys() & Wave.model_fields:
        return Wave.model_validate(written)
    return otherwise(written)


WarningTime = Annotated[Any, qty.uncertain(qty.seconds), WrapValidator(_wave_or_time)]


def warning_time(sheet: Worksheet, time: Any, label: str) -> Uncertain:
    if not isinstance(time, Wave):
        return time
    found = time.time()
    formula = Say("evacuation.warning-time-formula")
    mean = float(sample(found)[0].mean()) / 60
    sheet.step(
        Say("evacuation.warning-time", label=label),
        formula,
        mean,
        "min",
        Say("cite.table", work="Lentz 5.7, 5.8", number="C.3"),
    )
    if time.issued_after and time.issued_after[0] == "arrival":
        sheet.note(Say("evacuation.timed-from-arrival", label=label))
    return found


class Alarm(WayOut):
    time: WarningTime
    reaction: Reaction
    issued: qty.Probability = 1
    perceived: Annotated[qty.Probability, qty.named(defaults.PERCEIVED)] = 1
    heeded: qty.Probability = 1

    def left_behind(self, sheet: Worksheet, label: str) -> Spread:
        if len(qty.given(self, "issued", "perceived", "heeded")) < 3:
            sheet.assumption(Say("evacuation.warning-certain"))
        time = warning_time(sheet, self.time, label)
        return escape.left_behind(time, *self.flight, self.issued, self.perceived * self.heeded)
