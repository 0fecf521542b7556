"""A country's regions under their ISO 3166-2 codes, however a table names them."""

import gettext
import re
from collections.abc import Sequence
from functools import cache

import pycountry

from lqi.common.names import name_key
from lqi.sources.countries import alpha_2_codes, find_country
from lqi.sources.publishers import nuts
from lqi.sources.tabular.words import any_of, folded, is_total

_LANGUAGES = ("en", "de", "fr", "es")
_KINDS = any_of("""provinc*, state, county, region*, prefecture, canton, kanton, oblast, territory,
    voivodeship, lan, fylke, of, de""")
_NUTS = re.compile(r"([A-Z]{2})(?=.*\d|[A-Z]{1,3}$)[0-9A-Z]{1,3}")


def _key(name: str) -> str:
    return name_key(_KINDS.sub(" ", folded(name))) or name_key(name)


@cache
def _spellings(parent: str) -> dict[str, str]:
    """Where a region and one of its own parts share a name, it means the region."""
    parts = pycountry.subdivisions.get(country_code=alpha_2_codes()[parent]) or ()
    translations = [
        gettext.translation("iso3166-2", pycountry.LOCALES_DIR, [language], fallback=True)
        for language in _LANGUAGES
    ]
    ordered = sorted(parts, key=lambda part: (part.parent_code is None, part.code))
    found: dict[str, str] = {}
    for reduce in (_key, name_key):
        for part in ordered:
            for name in [*(t.gettext(part.name) for t in translations), part.name]:
                found |= {reduce(form): part.code for form in re.split(r" \[|\]", name) if form}
    # Offices number their regions in their own ways, so a bare number is never taken for a code.
    codes = [(form, part.code) for part in ordered for form in (part.code, part.code[3:])]
    return found | {name_key(form): code for form, code in codes if not form.isdigit()}


def region_code(label: str, parent: str) -> str | None:
    """A label may have the office's number before the name, or a remark in brackets after it.

    NUTS PT11 is Norte and ISO PT-11 is Lisbon, so a NUTS code is never taken for another.
    """
    if nuts.country_of(label) == parent and not find_country(label):
        return None
    bare = re.sub(r"^\w{0,3}\d+\W+(?=\D)|\s*[(\[].*", "", label)
    known = _spellings(parent)
    forms = (reduce(text) for text in (label, bare) for reduce in (name_key, _key))
    return next((known[form] for form in forms if form in known), None)


def region_name(code: str) -> str:
    part = pycountry.subdivisions.get(code=code)
    return re.sub(r" \[.*", "", part.name) if part else nuts.names().get(code, code)


def as_regions(labels: Sequence[str], parent: str) -> dict[str, str]:
    """Each label's region. The whole, and whatever lies abroad, get a country's code."""
    by_prefix = {two: three for three, two in alpha_2_codes().items()} | {"EL": "GRC", "UK": "GBR"}
    prefixes = {x: by_prefix.get(found[1]) for x in labels if (found := _NUTS.fullmatch(x))}
    is_european = any(
        code == parent and len(x) > 2 and re.search(r"\d", x) for x, code in prefixes.items()
    )

    def place(label: str) -> str:
        if is_european and prefixes.get(label, parent) != parent:
            return prefixes[label] or parent
        bare = re.sub(r"^\d+\W+", "", label)
        if find_country(bare) == parent and len(bare) > 2:
            return parent
        return (
            region_code(label, parent)
            or find_country(bare)
            or (parent if is_total(label) else label)
        )

    return {label: place(label) for label in labels}
