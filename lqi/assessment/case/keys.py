"""The keys that every case shares."""

from typing import Annotated

from pydantic import field_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.society import SocietyKeys
from lqi.common.toml_files import Strict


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
