"""The answer to a decision case: a `Finding` in codes, and an `Assessment` in words."""

from dataclasses import dataclass, field
from html import escape
from typing import Any, Generic, TypeVar

from lqi.common.messages import Text
from lqi.common.rounding import meets

Words = TypeVar("Words", bound=Text, covariant=True)


@dataclass(frozen=True)
class Step(Generic[Words]):
    """One quantity on the way to the verdict. The formula is plain text, and may be empty."""

    label: Words
    formula: Words
    value: Words | float | None
    unit: Words | str = ""
    reference: Words | str = ""


@dataclass(frozen=True)
class Table(Generic[Words]):
    """The first `lead` columns say what a row is about. A note has some in its `appendix`."""

    title: Words
    header: tuple[Words, ...]
    rows: tuple[tuple[Words | float | None, ...], ...]
    lead: int = 1
    appendix: bool = False


@dataclass(frozen=True)
class Margin(Generic[Words]):
    """How far the case is from the other verdict: `value` against `limit`, in the same unit."""

    label: Words
    value: float
    limit: float
    unit: Words | str = ""

    @property
    def ratio(self) -> float | None:
        return self.value / self.limit if self.limit > 0 else None

    @property
    def met(self) -> bool:
        return meets(self.value, self.limit)


@dataclass(frozen=True)
class Series(Generic[Words]):
    """A line, or with `points` the points alone, which may have `names` or be `joined`."""

    label: Words
    x: tuple[float, ...]
    y: tuple[float, ...]
    points: bool = False
    names: tuple[Words, ...] = ()
    joined: bool = False


@dataclass(frozen=True)
class Plot(Generic[Words]):
    """`marks` are named places on the horizontal axis, and `top` cuts off the vertical one.

    With `bars`, each named point of the one series is a bar.
    """

    title: Words
    unit: Words
    x_label: Words
    series: tuple[Series[Words], ...]
    marks: tuple[tuple[Words, float], ...] = ()
    top: float | None = None
    log: bool = False
    bars: bool = False
    log_y: bool = False


@dataclass(frozen=True)
class Input:
    """One table of the case file: its keys as written, and the defaults of the others."""

    table: str
    given: tuple[str, ...]
    defaults: tuple[str, ...]


@dataclass(frozen=True)
class Answer(Generic[Words]):
    """`passed` and `margin` are None where the case asks for a figure and sets nothing against it.

    `basis` says where the societal values came from. `results` holds the kind's own JSON keys.
    The `verdict` is the `conclusion`, the `cautions` and the `assumptions` in one text.
    """

    title: str
    kind: str
    verdict: Words
    passed: bool | None
    margin: Margin[Words] | None
    basis: tuple[Words, ...]
    steps: tuple[Step[Words], ...]
    tables: tuple[Table[Words], ...]
    notes: tuple[Words, ...]
    results: dict[str, Any]
    inputs: tuple[Input, ...] = ()
    plots: tuple[Plot[Words], ...] = ()
    question: Words | str = ""
    conclusion: Words | str = ""
    cautions: tuple[Words, ...] = ()
    assumptions: tuple[Words, ...] = ()
    credits: tuple[Words, ...] = ()
    document: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Finding(Answer[Text]):
    """What the core returns."""


@dataclass(frozen=True)
class Assessment(Answer[str]):
    """A finding in words, ready to print or to render."""

    def _repr_html_(self) -> str:
        lines = (self.question, self.conclusion, *self.cautions)
        return f"<h4>{escape(self.title)}</h4>" + "".join(f"<p>{escape(x)}</p>" for x in lines)
