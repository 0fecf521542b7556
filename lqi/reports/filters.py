"""What templates use to say things in the document's language."""

import datetime
import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from markupsafe import Markup, escape

from lqi.common import numbers
from lqi.common.language import current
from lqi.common.phrases import Phrase, name_of
from lqi.wording.findings import Words, said
from lqi.wording.stored import retold


class _Escaping(Words):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Markup):
            return value
        return escape(Words().format_field(value, format_spec))


def translated(template: str, /, **values: Any) -> Markup:
    """The template may hold HTML, and the values are text."""
    return Markup(_Escaping().fill(template, values))


def spoken(value: Any) -> Any:
    return said(value) if isinstance(value, Phrase) else value


def upper_first(text: str) -> str:
    text = spoken(text)
    return text[:1].upper() + text[1:]


def listed(parts: Iterable[str | None], between: str = " ") -> Markup:
    return escape(between).join(spoken(part) for part in parts if part)


def scientific(value: float | None) -> str:
    if value is None or not math.isfinite(value):
        return numbers.DASH
    mantissa, exponent = f"{value:.1e}".split("e")
    return Markup("{}\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}10<sup>{}</sup>").format(
        numbers.localised(mantissa), numbers.fixed(int(exponent))
    )


def day(written: str | None) -> str:
    """What is no whole date, such as a publisher's year, stays as it is."""
    with suppress(ValueError):
        return current().date(datetime.date.fromisoformat(written or ""))
    return written or numbers.DASH


FILTERS: dict[str, Any] = {
    **{name: getattr(numbers, name) for name in ("fixed", "significant", "percent", "in_words")},
    "plain": lambda value: numbers.localised(f"{value:g}"),
    "stored": lambda text: said(retold(text or "")),
    "named": lambda row: said(name_of(row)),
    **{own.__name__: own for own in (scientific, upper_first, listed, day)},
}
