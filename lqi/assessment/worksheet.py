"""The sheet on which a case is worked out."""

import copy
import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.exchange import Exchange, units_in
from lqi.assessment.case.keys import Case
from lqi.assessment.case.society import Society, SocietyRecord
from lqi.assessment.rules.firmness import Firmness, Outcome
from lqi.common.assessment import Finding, Margin, Plot, Step, Table
from lqi.common.errors import KeyedError
from lqi.common.grades import UNRANKED, graded
from lqi.common.messages import Say, Text, sentences

Cell = Text | float | None
Value = TypeVar("Value", bound=Cell)

MONEY = "¤"
# The label and the unit of each societal value.
SOCIETAL: dict[str, tuple[Text, Text]] = {
    "swtp": (Say("worksheet.swtp"), MONEY),
    "g": (Say("worksheet.g"), Say("money-a-year")),
    "gdp": (Say("worksheet.gdp"), Say("money-a-year")),
    "q": (Say("worksheet.q"), ""),
    "growth": (Say("worksheet.growth"), Say("a-year")),
    "crude_death_rate": (Say("worksheet.crude-death-rate"), Say("a-year")),
    "c_delta": (Say("worksheet.c-delta"), Say("years")),
    "c_pi": (Say("worksheet.c-pi"), Say("years")),
    "e0": (Say("worksheet.e0"), Say("years")),
    "c": (Say("worksheet.c"), ""),
    "p_min": (Say("worksheet.p-min"), ""),
    "slsc": (Say("worksheet.slsc"), MONEY),
    "shc": (Say("worksheet.shc"), MONEY),
}


class Worksheet:
    def __init__(self, case: Case, kind: str, record: SocietyRecord) -> None:
        self._title, self._kind, self._document = case.title, kind, case.document
        self.society = Society(case.society, record)
        self.exchange = Exchange(case.conversions, self.society, set(units_in(case)))
        self._steps: list[Step] = []
        self._tables: list[Table] = []
        self._plots: list[Plot] = []
        self._notes: list[Text] = []
        self._cautions: list[Text] = []
        self._assumptions: list[Text] = []
        self._assumed: list[str] = []
        self._doubts: list[Text] = []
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
                origin = Say("given") if name in self.society.own else self.society.origin
                if name in ("swtp", "q") and self.society.grade:
                    origin = Say("worksheet.with-grade", origin=origin, grade=self.society.grade)
                self._values[name] = self.step(label, "", value, unit, origin)
        return self._values[name]

    def _work_out_swtp(self) -> float:
        if not self.society.row and "g" not in self.society.own:
            raise KeyedError("society", "name a country, or give swtp, or give g, q and c_delta.")
        constant = self.society.method.swtp_uses
        swtp = self.societal("g") / self.societal("q") * self.societal(constant)
        return self.step(
            SOCIETAL["swtp"][0],
            f"g / q · {constant}",
            swtp,
            MONEY,
            Say("cite.memorandum", number=23),
        )

    def step(
        self, label: Text, formula: Text, value: Value, unit: Text = "", reference: Text = ""
    ) -> Value:
        if isinstance(value, float) and not math.isfinite(value):
            raise OverflowError(label)
        self._steps.append(Step(label, formula, value, self.in_money(unit), reference))
        return value

    def in_money(self, unit: Text) -> Text:
        """A unit in which `MONEY`, or the placeholder {money}, stands for the case's money."""
        if isinstance(unit, Say):
            return Say(unit.code, **unit.values | {"money": self.unit})
        return self.unit if unit == MONEY else unit

    def table(
        self,
        title: Text,
        header: Sequence[Text],
        rows: Iterable[Sequence[Cell]],
        appendix: bool = False,
    ) -> None:
        if filled := tuple(map(tuple, rows)):
            self._tables.append(Table(title, tuple(header), filled, appendix=appendix))

    def note(self, text: Text) -> None:
        self._notes.append(text)

    def caution(self, text: Text) -> None:
        """What the reader of the verdict alone must know."""
        self._cautions.append(text)

    def doubt(self, text: Text) -> None:
        """Why the case can neither pass nor fail."""
        self._doubts.append(text)

    @property
    def undecided(self) -> bool:
        return bool(self._doubts)

    def assumption(self, text: Text) -> None:
        """One that could turn the verdict, and so stands in it as well as among the notes."""
        self.note(text)
        self._assumptions.append(text)

    def assumed(self, keys: BaseModel, *names: str, table: str = "") -> None:
        """Name the defaults that stand in for facts of the case."""
        for name in names:
            if name not in keys.model_fields_set:
                value = getattr(keys, name)
                self._assumed.append(
                    f"{table}{name} = {value if isinstance(value, str) else format(value, 'g')}"
                )

    def idle(self, keys: BaseModel, names: Sequence[str], reason: Text, table: str = "") -> None:
        """Stored files must keep running, so a key of theirs that does nothing is only named."""
        for name in qty.given(keys, *names):
            self.note(Say("worksheet.idle-key", table=table, name=name, reason=reason))

    def scratch(self) -> "Worksheet":
        """A sheet for working again what is already shown."""
        other = self.brief()
        other._notes = []
        return other

    def brief(self) -> "Worksheet":
        """A sheet for work that is too long to show. Its notes and cautions are kept."""
        other = copy.copy(self)
        other._steps, other._tables, other._plots = [], [], []
        return other

    def plot(self, plot: Plot) -> None:
        self._plots.append(plot)

    def firmness(
        self, outcome: Outcome, swtp: float | None, subject: Text | None = None, own: bool = False
    ) -> None:
        """`outcome` tells the verdict at a multiple of the SWTP. An `own` value has no interval."""
        found = Firmness(outcome, None if own else self.society.interval)
        text = found.sentence(subject or Say("worksheet.the-verdict"), swtp, self.unit)
        self._firmness = found.results(swtp) | {"text": text}

    def sum_of(self, amount: float) -> Text:
        return Say("worksheet.sum", amount=amount, unit=self.unit)

    def _basis(self) -> Iterable[Text]:
        society = self.society
        if row := society.row:
            yield Say(
                "worksheet.origin",
                origin=society.origin,
                method=row["method"],
                release=row["release"],
            )
            if not society.own.keys() & {"swtp", "q"}:
                yield Say("worksheet.its-grade", graded=graded(row["grade"]))
            yield from society.caveats
        if law := society.keys.gompertz_makeham:
            a, b, c = law
            yield Say("worksheet.gompertz", a=a, b=b, c=c)
        if society.own:
            yield Say("worksheet.own-values", own=list(society.own))
        yield from self.exchange.basis()

    def finish(self, verdict: Text, margin: Margin | None, **results: Any) -> Finding:
        """A case passes if its margin's value is within the limit."""
        if self.society.grade == UNRANKED:
            self.caution(Say("worksheet.doubtful-grade", graded=graded(UNRANKED)))
        if "sample" in self.society.row.get("flags", ()) and "swtp" not in self.society.own:
            self.assumption(Say("worksheet.sample"))
        self._cautions += self.society.record.warnings
        self._notes += self.society.record.advice
        if assumed := list(dict.fromkeys(self._assumed)):
            self.assumption(Say("worksheet.assumed", assumed=assumed))
        for name in self.society.unused:
            self.note(Say("worksheet.idle-society-key", name=name))
        margin = None if self._doubts else margin
        shared = {"money": self.unit or None, "grade": self.society.grade}
        return Finding(
            title=self._title,
            kind=self._kind,
            verdict=sentences(*self._doubts, verdict, *self._cautions, *self._assumptions),
            passed=None if margin is None else margin.met,
            margin=margin,
            basis=tuple(self._basis()),
            steps=tuple(self._steps),
            tables=tuple(self._tables),
            notes=tuple(dict.fromkeys([*self._notes, *self.exchange.notes()])),
            results=shared | results | {"firmness": self._firmness},
            plots=tuple(self._plots),
            question=Say(f"question.{self._kind}"),
            conclusion=sentences(*self._doubts, verdict),
            cautions=tuple(dict.fromkeys(self._cautions)),
            assumptions=tuple(dict.fromkeys(self._assumptions)),
            credits=tuple(self.society.record.credits),
            document=self._document.model_dump(),
        )
