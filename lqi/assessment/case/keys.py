"""The keys that every case shares."""

import datetime
from typing import Annotated

from pydantic import BeforeValidator, Field, field_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.society import SocietyKeys
from lqi.common.toml_files import Strict


def _as_text(written: object) -> object:
    """TOML reads 2026-12-24 as a date, and a revision such as 2 as a number."""
    return str(written) if type(written) in (int, datetime.date) else written


Line = Annotated[str, BeforeValidator(_as_text), Field(max_length=200)]


class Document(Strict):
    project: Line = ""
    author: Line = ""
    checker: Line = ""
    revision: Line = ""
    date: Line = ""


class Case(Strict):
    title: str = ""
    document: Document = Document()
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
