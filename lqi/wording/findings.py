"""From a finding's codes and numbers to sentences, by the catalogue."""

from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

from lqi.common.assessment import Assessment, Finding
from lqi.common.language import ENGLISH, current, read_catalogue
from lqi.common.messages import Say
from lqi.common.phrases import Phrase, Placeholders


@cache
def catalogue(name: str = "findings") -> dict[str, str]:
    return read_catalogue(ENGLISH, f"{name}.po")


class Words(Placeholders):
    """Also knows the codes of findings, and the format `stored` for a text of `stored.py`."""

    def said(self, text: Any) -> str:
        if isinstance(text, Say):
            return self.fill(catalogue()[text.code], text.values)
        return super().said(text)

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "stored" and current().code != ENGLISH:
            from lqi.wording.stored import retold

            value = retold(value)
        return super().format_field(value, format_spec)


said = Words().said


def _in_words(value: Any) -> Any:
    if isinstance(value, Say | Phrase):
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
