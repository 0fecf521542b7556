"""Eurostat's codes for regions. They look like ISO 3166-2's, and mean other places.

nuts.csv has the names of level 2 in Eurostat's classifications of 2021 and 2024, with the
statistical regions of EFTA, the candidates and the United Kingdom. © European Union.
"""

import csv
import re
from functools import cache
from importlib.resources import files

from lqi.sources.countries import find_country

_CODE = re.compile(r"[A-Z]{2}([0-9A-Z]|[0-9A-Z]*\d[0-9A-Z]*)")


@cache
def names() -> dict[str, str]:
    text = (files("lqi.sources.publishers") / "nuts.csv").read_text(encoding="utf-8")
    return {record["code"]: record["name"] for record in csv.DictReader(text.splitlines())}


@cache
def _countries() -> dict[str, str | None]:
    return {code[:2]: find_country(code[:2]) for code in names()}


def country_of(code: str) -> str | None:
    """For a code of any level or edition. None if it is not written as one."""
    return _countries().get(code[:2]) if len(code) <= 5 and _CODE.fullmatch(code) else None


def is_level_2(code: str) -> bool:
    """ZZ is activity in no region, and XX is unknown."""
    return len(code) == 4 and code[2] not in "XZ" and bool(country_of(code))
