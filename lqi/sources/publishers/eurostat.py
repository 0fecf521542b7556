"""Eurostat's life tables, and its tables of NUTS 2 regions."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from lqi.common.errors import UnusedFileError
from lqi.sources.countries import find_country
from lqi.sources.dataset import ECONOMY, VARIABLES, Dataset, conform
from lqi.sources.declared import reading
from lqi.sources.documents import Document
from lqi.sources.publishers import catalogue, nuts
from lqi.sources.tabular.options import ReadOptions

REUNITED = 1991


def recognises(document: Document) -> bool:
    return catalogue.layout_for(document, "eurostat") is not None


def has_life_tables(document: Document) -> bool:
    layout = catalogue.layout_for(document, "eurostat")
    return layout is not None and layout.figures[0].holds == "mx"


def read(document: Document, options: ReadOptions | None = None) -> Dataset:
    """The regions of `options.parent`. Without one, those of every country."""
    layout, parent = catalogue.layout_for(document, "eurostat"), options and options.parent
    assert layout is not None
    national, earlier = has_life_tables(document), bool(options and options.stored_earlier)

    def places(labels: Sequence[str]) -> dict[str, str]:
        regions = {
            x: x for x in labels if nuts.is_level_2(x) and parent in (None, nuts.country_of(x))
        }
        if national and (earlier or not any(map(nuts.is_level_2, labels))):
            return {x: find_country(x) or "" for x in labels if len(x) == 2} | {"DE_TOT": "DE_TOT"}
        # A country's own GDP is the yardstick of its regions'.
        wholes = {x[:2] for x in regions if layout.figures[0].holds == "gdp_local"}
        return regions | {x: find_country(x) or "" for x in wholes}

    try:
        dataset = reading.read(reading.sheet_of(document, layout), layout, places, "eurostat")
    except UnusedFileError as error:
        wanted = "life table of a country or" * national or "figure of"
        problem = f"has no {wanted} a NUTS 2 region{f' of {parent}' if parent else ''}."
        raise UnusedFileError(document.name, problem) from error
    dataset.life_tables = _whole_germany(dataset.life_tables)
    dataset.economy = _relative_to_the_country(dataset.economy)
    for code in filter(nuts.is_level_2, dataset.places):
        dataset.regions[code] = nuts.names().get(code, code)
        dataset.parents[code] = str(nuts.country_of(code))
    if options and dataset.regions:
        options.used.add("parent")
    return dataset


def _relative_to_the_country(table: pa.Table) -> pa.Table:
    """Euros are not every country's money, and the country's GDP may have been revised since."""
    rows = table.to_pandas()
    is_region = rows.country.map(nuts.is_level_2).astype(bool)
    wholes, rows = rows[~is_region].set_index(["country", "year"]).value, rows[is_region]
    if wholes.empty:
        return table
    whole = wholes.reindex(zip(rows.country.map(nuts.country_of), rows.year, strict=True))
    known = (whole > 0).to_numpy()
    relative = rows[known].assign(variable="gdp_relative", unit=VARIABLES["gdp_relative"])
    relative["value"] /= whole.to_numpy()[known]
    return pa.concat_tables([conform(relative, ECONOMY), conform(rows[~known], ECONOMY)])


def _whole_germany(rows: pa.Table) -> pa.Table:
    """DE is the old Federal Republic until 1990. DE_TOT includes the east throughout."""
    german = pc.field("country") == "DEU"
    rows = rows.filter(~german | (pc.field("year") >= REUNITED))
    covered = rows.filter(german)["year"].unique()
    rows = rows.filter((pc.field("country") != "DE_TOT") | ~pc.field("year").isin(covered))
    return rows.set_column(1, "country", pc.replace_substring(rows["country"], "DE_TOT", "DEU"))
