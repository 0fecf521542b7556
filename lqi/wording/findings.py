"""From a finding's codes and numbers to sentences, by the catalogue."""

from dataclasses import fields, is_dataclass
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any

from babel.messages.pofile import read_po

from lqi.common.assessment import Assessment, Finding
from lqi.common.messages import Say, Text
from lqi.wording.numbers import figure, money

NUMBERS = {"figure": figure, "money": money}
SEPARATORS = {"spaces": " ", "commas": ", ", "semicolons": "; "}


@cache
def catalogue(name: str = "findings") -> dict[str, str]:
    with (files("lqi.wording") / "en" / f"{name}.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id}


class _Placeholders(Formatter):
    """Only the catalogue's text is a template, so braces in a user's text stay as they are."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec in NUMBERS:
            return NUMBERS[format_spec](value)
        if format_spec in SEPARATORS:
            return SEPARATORS[format_spec].join(map(said, value))
        if format_spec == "and":
            *first, last = map(said, value)
            return catalogue()["and"].join(filter(None, [", ".join(first), last]))
        return said(value) if isinstance(value, Say) else format(value, format_spec)


def said(text: Text) -> str:
    if isinstance(text, str):
        return text
    return _Placeholders().vformat(catalogue()[text.code], (), text.values)


def _in_words(value: Any) -> Any:
    if isinstance(value, Say):
        return said(value)
    if isinstance(value, dict):
        return {key: _in_words(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(_in_words, value))
    if is_dataclass(value) and not isinstance(value, type):
        return type(value)(**_fields(value))
    return value


def _fields(record: Any) -> dict[str, Any]:
    return {field.name: _in_words(getattr(record, field.name)) for field in fields(record)}


def worded(finding: Finding) -> Assessment:
    return Assessment(**_fields(finding))


def further_notes(assessment: Assessment) -> list[str]:
    """The notes that the reader has not met in the verdict."""
    return [note for note in assessment.notes if note not in assessment.verdict]
