"""Telling countries from regions and aggregates."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

import pycountry

from lqi.common.errors import FileError
from lqi.common.names import name_key
from lqi.sources.countries import alpha_2_codes, find_country
from lqi.sources.tabular.sheets import listing
from lqi.sources.tabular.words import any_of, folded
from lqi.sources.user_tables.regions import as_regions, region_code

# The share of a column's entries that must be countries for a doubtful one to count as one.
_MOSTLY = 0.6
_MANY = 10
_AGGREGATE = re.compile(
    r"world|wld|global|owid wrl|total|oecde?|g7|g20|efta|euu|emu|eea ?\d*.*|(eu|ea) ?\d[\d ]*|eu|"
    r"afr|amr|emr|eur|sear|wpr|western pacific|eastern mediterranean|south-east asia|"
    r"european union.*|euro ?(area|zone).*|europe|africa|asia|oceania|americas|(north|south)(ern)? "
    r"america|latin america.*|sub-saharan africa|(high|low|(lower|upper).middle|middle).income.*"
)
_PART_OF_A_PEOPLE = any_of("""hispanic, white, black, asian, indian, native, maori, indigenous,
    aboriginal, civilian, urban, rural, east, west, county, city, region, province, district,
    metropolitaine?, mainland, insured, annuitants?, pensioners?, smokers?""")


@cache
def _subdivisions() -> dict[str, set[str]]:
    """The alpha-2 codes of the countries that have a state or province of each name."""
    owners: dict[str, set[str]] = {}
    for part in pycountry.subdivisions:
        for name in re.split(r" \[|\]", folded(part.name)):
            owners.setdefault(name, set()).add(part.country_code)
    return owners


def _is_doubtful(label: str) -> bool:
    """CA may be California, and Georgia an American state."""
    if (label := _bare(label)) in alpha_2_codes():
        return False
    own = alpha_2_codes()[find_country(label) or "XKX"]
    return len(name_key(label)) <= 3 or bool(_subdivisions().get(folded(label), {own}) - {own})


def _bare(label: str) -> str:
    """Without an office's number before the name, or a footnote's mark after it."""
    return re.sub(r"^\d+\W+(?=\D{4})|(?<=\D{4})\s*[(\[]\w{1,3}[)\]]$", "", label)


def _country(label: str) -> str | None:
    label = _bare(label)
    if len(name_key(label)) <= 3 and not (label.isalpha() or re.fullmatch(r"(\w\.)+", label)):
        return None
    return find_country(label)


def sure_country(label: str) -> str | None:
    code = _country(label)
    return code if code and not _is_doubtful(label) else None


def resolve_places(
    labels: Sequence[str], regional: bool = False, parent: str | None = None
) -> dict[str, str]:
    """Each label's alpha-3 code, or the label itself if it is a region.

    `regional` says that the column is headed as one of states or provinces.
    """
    if parent:
        return as_regions(labels, parent)
    codes = {label: _country(label) for label in labels if not is_aggregate(label)}
    countries = sum(map(bool, codes.values())) >= _MOSTLY * len(codes) and not regional
    return {
        label: codes.get(label) or label if countries else sure_country(label) or label
        for label in labels
    }


def doubts(places: Mapping[str, str]) -> list[str]:
    """A note on the labels taken for countries that could be regions."""
    taken = [
        f"{x} as {code}"
        for x, code in places.items()
        if x != code and code in alpha_2_codes() and _is_doubtful(x)
    ]
    if not taken or len(places) > _MANY:
        return []
    return [f"Read as countries: {', '.join(taken)}. A region needs another code, such as US-CA."]


def refuse_several_places(name: str, places: Sequence[str]) -> None:
    if len(places) > 1:
        countries_first = sorted(places, key=lambda place: place not in alpha_2_codes())
        raise FileError(
            name,
            f"has tables of several places. Give --country one of: {listing(countries_first)}.",
        )


def is_aggregate(label: str) -> bool:
    return bool(_AGGREGATE.fullmatch(folded(label)))


def same_place(wanted: str, label: str, parent: str | None = None) -> bool:
    code = as_regions([wanted], parent)[wanted] if parent else _country(wanted)
    return name_key(wanted) == name_key(label) or code == label


def place_in_titles(titles: Iterable[str], parent: str | None = None) -> str:
    """The one region or country that the titles name, unless they seem to speak of a part of it."""
    texts = [text for text in titles if not re.match(r"(?i)\W*(source|quelle|©)", text)]
    pieces = [p.strip() for text in texts for p in re.split(r"[,:;(|\t]| - |\d+|\)| for ", text)]
    named = {region_code(piece, parent) for piece in pieces if parent and len(piece) > 3} - {None}
    if len(named) == 1:
        return str(named.pop())
    codes = {code for piece in pieces if len(piece) > 3 and (code := sure_country(piece))}
    if len(codes) != 1:
        return ""
    code = codes.pop()
    rest = folded(" ".join(piece for piece in pieces if sure_country(piece) != code))
    parts = (name for name, owners in _subdivisions().items() if alpha_2_codes()[code] in owners)
    in_part = any(len(name) > 3 and re.search(rf"\b{re.escape(name)}\b", rest) for name in parts)
    return "" if in_part or _PART_OF_A_PEOPLE.search(rest) else code
