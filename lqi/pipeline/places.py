"""The countries and the user's regions, and the names by which they are found."""

from collections.abc import Iterator

import pyarrow as pa

from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.names import name_key
from lqi.common.settings import Settings
from lqi.sources.countries import country_names, find_country, spellings
from lqi.sources.publishers import nuts
from lqi.sql.staging import Staging

REGIONS = pa.schema([(name, pa.string()) for name in ("country", "name", "parent", "currency")])


def configured_regions(home: Home, settings: Settings) -> pa.Table:
    rows = []
    for code, region in settings.regions.items():
        place = f"{home.settings}: regions.{code}"
        if clash := find_country(code):
            raise LqiError(
                f"{place}: that code means {country_names()[clash]}. Give the region another, "
                "here and in its tables, such as US-CA."
            )
        parent = region.parent and find_country(region.parent)
        if region.parent is not None and not parent:
            raise LqiError(f"{place}.parent: {region.parent!r} is no country. Give its ISO code.")
        rows.append(region.model_dump() | {"country": code, "parent": parent})
    return pa.Table.from_pylist(rows, REGIONS)


def iso_countries() -> Iterator[pa.Table]:
    names = country_names()
    yield pa.table({"country": list(names), "name": list(names.values())})


def country_spellings(stage: Staging) -> Iterator[pa.Table]:
    own = stage.connection.execute(
        "SELECT country, name FROM countries WHERE own_region"
    ).fetchall()
    # Malta is one NUTS region, and its name goes on meaning the country.
    names = (
        (code, name) for code, name in own if not (nuts.is_level_2(code) and find_country(name))
    )
    named = {(name_key(text), code) for code, text in (*names, *((code, code) for code, _ in own))}
    pairs = {*spellings().items(), *named}
    columns = zip(*sorted(pairs), strict=True)
    yield pa.table(list(columns), names=["spelling", "country"])
