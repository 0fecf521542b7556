"""English sentences that can be said again in another language.

A placeholder takes Python's formats, or one of NUMBERS or SEPARATORS, or: `and` for a list,
`upper` for a capital first letter, and `country` for a pair of a code and a name.
"""

from collections.abc import Callable, Mapping
from string import Formatter
from typing import Any

from lqi.common import numbers
from lqi.common.language import ENGLISH, current, speaking

NUMBERS: dict[str, Callable[[Any], str]] = {
    "figure": numbers.figure,
    "money": numbers.money,
    "significant": numbers.significant,
    "in_words": numbers.in_words,
    "digits": numbers.localised,
}
SEPARATORS = {"spaces": " ", "commas": ", ", "semicolons": "; "}
AND = " and "


class Phrase(str):
    """It is its English text, and remembers how that was put together."""

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> "Phrase":
        with speaking(ENGLISH):
            own = super().__new__(cls, Placeholders().fill(template, values))
        own.template, own.values = template, values
        return own

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values


class Placeholders(Formatter):
    """Only our own text is a template, so braces in a user's text stay as they are."""

    def fill(self, template: str, values: Mapping[str, Any]) -> str:
        return self.vformat(current().words.get(template, template), (), values)

    def said(self, text: Any) -> str:
        return self.fill(text.template, text.values) if isinstance(text, Phrase) else str(text)

    def get_field(self, field_name: str, args: Any, kwargs: Any) -> tuple[Any, str]:
        # A phrase may come from a file, and must not reach into a value's attributes.
        return kwargs[field_name], field_name

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec in NUMBERS:
            return NUMBERS[format_spec](value)
        if format_spec in SEPARATORS:
            return SEPARATORS[format_spec].join(map(self.said, value))
        if format_spec == "and":
            *first, last = map(self.said, value)
            return self.fill(AND, {}).join(filter(None, [", ".join(first), last]))
        if format_spec == "country":
            return current().country(*value)
        if isinstance(value, int | float):
            return numbers.localised(format(value, format_spec))
        text = self.said(value)
        return text[:1].upper() + text[1:] if format_spec == "upper" else text


def name_of(row: Mapping[str, Any]) -> Phrase:
    return Phrase("{place:country}", place=(row.get("country", ""), row["name"]))


def joined(*parts: str | None) -> Phrase:
    return Phrase("{parts:spaces}", parts=list(filter(None, parts)))
