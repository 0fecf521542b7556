"""Credit to the publishers, as each of them asks for it."""

from collections.abc import Collection

from duckdb import DuckDBPyConnection

from lqi.common.phrases import Phrase
from lqi.sources.publishers import OWN, PUBLISHERS
from lqi.sql.warehouse import Warehouse

CHANGED = Phrase(
    "LQI Atlas has selected and changed these data. The publishers bear no responsibility for what "
    "is derived from them."
)
# The notes of a Maddison workbook that begin so name a country's original papers.
ORIGINAL_PAPERS = "Original papers for {}: "
_OECD_DATASETS = {
    "hours": "Average annual hours actually worked per worker",
    "employment": "Labour force statistics",
    "labour_force": "Labour force statistics",
    "population": "Historical population data",
}
_MADDISON_EDITIONS = {2010: 2013, 2016: 2018, 2018: 2020, 2022: 2023}
_LOADED = """
    SELECT source, retrieved[:10], last_year, variables
    FROM (SELECT unnest(sources) AS source, retrieved FROM source_files) AS files
    LEFT JOIN (
        SELECT source, max(year) AS last_year, list(DISTINCT variable) AS variables
        FROM economy_observations WHERE source IN ('oecd', 'maddison') GROUP BY source
    ) USING (source)
    QUALIFY row_number() OVER (PARTITION BY source ORDER BY retrieved DESC) = 1"""


def citations(connection: DuckDBPyConnection) -> dict[str, str]:
    """Of each publisher whose files are loaded, in the order of their rank."""
    found = {}
    for source, accessed, last_year, variables in connection.execute(_LOADED).fetchall():
        version = _MADDISON_EDITIONS.get(last_year or 2022)
        names = {_OECD_DATASETS.get(name, "Annual national accounts") for name in variables or ()}
        found[source] = PUBLISHERS[source].credit.format(
            accessed=accessed,
            datasets="; ".join(sorted(names)) or "OECD Data Explorer",
            edition=f"version {version}" if version else f"the version that ends in {last_year}",
        )
    return {source: found[source] for source in PUBLISHERS if source in found}


def credits(
    warehouse: Warehouse, sources: Collection[str] | None = None, country: str | None = None
) -> list[str]:
    """Sentences for these sources, or all. One `country` gets Maddison's original papers too."""
    found, linked = [], set[str]()
    for source, citation in citations(warehouse.connection).items():
        if source != OWN and (sources is None or source in sources):
            publisher = PUBLISHERS[source]
            address = f", {publisher.terms}" * bool(publisher.terms not in {"", *linked})
            linked.add(publisher.terms)
            found.append(f"{citation} ({publisher.licence}{address}).")
            if country and source.startswith("maddison"):
                found.append(_original_papers(warehouse, country))
    return (
        [*dict.fromkeys(found), CHANGED] if found else [Phrase("The figures are the user's own.")]
    )


def _original_papers(warehouse: Warehouse, country: str) -> str:
    named = warehouse.column(
        "FROM (SELECT unnest(notes) AS note FROM source_files) WHERE starts_with(note, ?)",
        [ORIGINAL_PAPERS.format(country)],
    )
    return (
        named[0]
        if named
        else Phrase("Its workbook lists the original papers on the sheet Sources.")
    )


def credits_of_export(warehouse: Warehouse) -> list[str]:
    release = warehouse.release()
    name, software = release["release"], release["software"]
    return [
        f"LQI Atlas, release {name}, from these sources:",
        *credits(warehouse),
        f"Cite as: LQI Atlas ({name[:4]}), release {name}, computed by version {software}.",
    ]


def credits_of_country(warehouse: Warehouse, country: str) -> list[str]:
    sources = warehouse.column(
        """SELECT DISTINCT unnest(sources) FROM source_files
           WHERE file_id IN (SELECT unnest(file_ids) FROM inputs WHERE country = ?)""",
        [country],
    )
    return credits(warehouse, sources, country)
