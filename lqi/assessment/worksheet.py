"""The keys that every case shares, and the sheet on which its answer is worked out."""

import copy
import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, field_validator

from lqi.assessment import quantities as qty
from lqi.assessment.exchange import Exchange, units_in
from lqi.assessment.firmness import Firmness, Outcome
from lqi.assessment.society import Society, SocietyKeys
from lqi.common.assessment import Assessment, Cell, Margin, Plot, Step, Table, figure
from lqi.common.errors import LqiError
from lqi.common.grades import UNRANKED, graded
from lqi.common.home import Home
from lqi.common.toml_files import Strict

Value = TypeVar("Value", bound=Cell)

# The label and the unit of each societal value; "¤" stands for the case's money.
SOCIETAL = {
    "swtp": ("Willingness to pay for one life saved, SWTP", "¤"),
    "g": ("Income per head, g", "¤ a year"),
    "gdp": ("GDP per head", "¤ a year"),
    "q": ("Exponent q", ""),
    "growth": ("Income growth, ζ", "a year"),
    "crude_death_rate": ("Crude death rate, m", "a year"),
    "c_delta": ("Constant for added mortality, c_delta", "years"),
    "c_pi": ("Constant for proportional mortality, c_pi", "years"),
    "e0": ("Life expectancy at birth, E", "years"),
    "c": ("Settled share of time at work, c", ""),
    "p_min": ("Least productivity, p_min", ""),
    "slsc": ("Societal life-saving cost, SLSC", "¤"),
    "shc": ("Societal human capital, SHC", "¤"),
}


class Case(Strict):
    title: str = ""
    society: SocietyKeys = SocietyKeys()
    conversions: dict[str, Annotated[qty.Labelled, qty.ABOVE_ZERO]] = {}

    @field_validator("conversions")
    @classmethod
    def _one_rate_a_pair(cls, written: dict[str, qty.Amount]) -> dict[str, qty.Amount]:
        rates = {qty.unit_label(unit): worth for unit, worth in written.items()}
        pairs = {frozenset((unit, worth.unit)) for unit, worth in rates.items()}
        if len(pairs) < len(written) or any(len(pair) == 1 for pair in pairs):
            raise ValueError("give one rate for each pair of unlike units")
        return rates


class Worksheet:
    def __init__(self, case: Case, title: str, kind: str, home: Home) -> None:
        self._title, self._kind = title, kind
        self.society = Society(case.society, home)
        self.exchange = Exchange(case.conversions, self.society, set(units_in(case)))
        self._steps: list[Step] = []
        self._tables: list[Table] = []
        self._plots: list[Plot] = []
        self._notes: list[str] = []
        self._cautions: list[str] = []
        self._values: dict[str, float] = {}
        self._firmness: dict[str, Any] | None = None

    @property
    def unit(self) -> str:
        return self.exchange.unit

    def money(self, amount: qty.Amount | str | None, key: str) -> float:
        """In the society's money, or else in that of the first sum met. A name is the society's."""
        if amount is None:
            return 0.0
        if isinstance(amount, str):
            return self.societal(amount)
        self.exchange.unit = self.unit or amount.unit
        return self.exchange.convert(amount, self.unit, key)

    def societal(self, name: str) -> float:
        if name not in self._values:
            label, unit = SOCIETAL[name]
            if name == "swtp" and not self.society.keeps_swtp:
                self._values[name] = self._work_out_swtp()
            else:
                value = self.society.value(name)
                if isinstance(value, qty.Amount):
                    value = self.money(value, f"society.{name}")
                elif name in qty.COMPENSATIONS:
                    value *= self.societal("g")
                origin = "given" if name in self.society.own else self.society.origin
                if name in ("swtp", "q") and self.society.grade:
                    origin += f", grade {self.society.grade}"
                self._values[name] = self.step(label, "", value, unit, origin)
        return self._values[name]

    def _work_out_swtp(self) -> float:
        if not self.society.row and "g" not in self.society.own:
            raise LqiError("society: name a country, or give swtp, or give g, q and c_delta.")
        constant = self.society.method.swtp_uses
        swtp = self.societal("g") / self.societal("q") * self.societal(constant)
        return self.step(SOCIETAL["swtp"][0], f"g / q · {constant}", swtp, "¤", "memorandum 23")

    def step(
        self, label: str, formula: str, value: Value, unit: str = "", reference: str = ""
    ) -> Value:
        if isinstance(value, float) and not math.isfinite(value):
            raise OverflowError(label)
        self._steps.append(Step(label, formula, value, unit.replace("¤", self.unit), reference))
        return value

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
        if filled := tuple(map(tuple, rows)):
            self._tables.append(Table(title, tuple(header), filled))

    def note(self, text: str) -> None:
        self._notes.append(text)

    def caution(self, text: str) -> None:
        """What the reader of the verdict alone must know."""
        self._cautions.append(text)

    def assumed(self, keys: BaseModel, *names: str, table: str = "") -> None:
        """Name the defaults that stand in for facts of the case."""
        if left := [name for name in names if name not in keys.model_fields_set]:
            listed = ", ".join(f"{table}{name} = {figure(getattr(keys, name))}" for name in left)
            self.note(f"Not given, and so assumed: {listed}. Other values can turn the verdict.")

    def idle(self, keys: BaseModel, names: Sequence[str], reason: str, table: str = "") -> None:
        """Stored files must keep running, so a key of theirs that does nothing is only named."""
        for name in qty.given(keys, *names):
            self.note(f"{table}{name} has no effect: {reason}.")

    def scratch(self) -> "Worksheet":
        """A sheet for working again what is already shown."""
        other = copy.copy(self)
        other._steps, other._tables, other._notes = [], [], []
        return other

    def plot(self, plot: Plot) -> None:
        self._plots.append(plot)

    def firmness(self, outcome: Outcome, swtp: float | None, subject: str = "The verdict") -> None:
        """`outcome` tells the verdict at a multiple of the SWTP."""
        found = Firmness(outcome, self.society.interval)
        text = found.sentence(subject, swtp, self.unit)
        self._firmness = found.results(swtp) | {"text": text}

    def sum_of(self, money: float) -> str:
        return f"{figure(money)} {self.unit}"

    def _basis(self) -> Iterable[str]:
        society = self.society
        if row := society.row:
            yield f"{society.origin} by the method {row['method']}, release {row['release']}."
            if not society.own.keys() & {"swtp", "q"}:
                yield f"Its SWTP is {graded(row['grade'])}."
            yield from society.caveats
        if law := society.keys.gompertz_makeham:
            yield "Mortality at age x is {:g} + {:g}·exp({:g}·x), with stable ages.".format(*law)
        if society.own:
            yield f"Given in the file: {', '.join(society.own)}."
        yield from self.exchange.basis()

    def finish(self, verdict: str, margin: Margin | None, **results: Any) -> Assessment:
        """A case passes if its margin's value is within the limit."""
        if self.society.grade == UNRANKED:
            self.caution(f"The country's SWTP is {graded(UNRANKED)}.")
        self._cautions += self.society.warnings
        self._notes += self.society.advice
        for name in self.society.unused:
            self.note(f"society.{name} has no effect: this case does not need it.")
        shared = {"money": self.unit or None, "grade": self.society.grade}
        return Assessment(
            title=self._title,
            kind=self._kind,
            verdict=" ".join(filter(None, [verdict, *dict.fromkeys(self._cautions)])),
            passed=None if margin is None else margin.met,
            margin=margin,
            basis=tuple(self._basis()),
            steps=tuple(self._steps),
            tables=tuple(self._tables),
            notes=tuple(dict.fromkeys([*self._notes, *self.exchange.notes()])),
            results=shared | results | {"firmness": self._firmness},
            plots=tuple(self._plots),
        )
