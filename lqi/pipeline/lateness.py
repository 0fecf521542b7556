"""Sources whose next year of data is overdue, though their files may still download."""

from datetime import date
from itertools import groupby
from typing import NamedTuple

from lqi.sources.publishers import PUBLISHERS
from lqi.sql.warehouse import Row, Warehouse

GRACE_MONTHS = 3
# The World Bank's net national income has had no new year since 2021, and only raises a flag.
_LAST_YEARS = """
    WITH series AS (
        SELECT source, variable, file_id, max(year) AS year FROM economy_observations
        WHERE variable <> 'national_income_usd' AND (NOT imputed OR variable = 'weekly_hours')
        GROUP BY ALL
        UNION ALL
        SELECT source, 'life tables', file_ids[1], max(year) FROM mortality_tables
        WHERE NOT projected GROUP BY ALL
    )
    SELECT source, variable, max(year) AS year, arg_max(kind, year) = 'download' AS downloaded
    FROM series JOIN source_files USING (file_id) JOIN publishers USING (source)
    WHERE kind <> 'sample' GROUP BY source, rank, variable ORDER BY rank, year, variable"""
# These come less promptly than the rest of their publishers' series.
_LATER = {"crude_death_rate": 12, "population": 6}


class Late(NamedTuple):
    text: str
    downloaded: bool


def _due(row: Row) -> int | None:
    """The month, counted from year 0, in which the year after the last should appear."""
    months = PUBLISHERS[row["source"]].months_to_publish
    later = _LATER.get(row["variable"], 0) * (row["source"] in ("oecd", "worldbank"))
    return None if months is None else 12 * (row["year"] + 2) + months + later


def late_sources(warehouse: Warehouse, today: date) -> list[Late]:
    now, found = 12 * today.year + today.month - 1, []
    rows: list[Row] = [row | {"due": _due(row)} for row in warehouse.rows(_LAST_YEARS)]
    late = (row for row in rows if row["due"] and now >= row["due"] + GRACE_MONTHS)
    for source, group in groupby(late, lambda row: row["source"]):
        series, publisher = list(group), PUBLISHERS[source]
        ends = "; ".join(
            f"{', '.join(row['variable'] for row in same)} in {year}"
            for year, same in groupby(series, lambda row: row["year"])
        )
        due = min(row["due"] for row in series)
        text = (
            f"{publisher.name}: its data end early ({ends}). A later year was due in "
            f"{date(due // 12, due % 12 + 1, 1):%B %Y}. {publisher.if_late}"
        )
        found.append(Late(text.strip(), any(row["downloaded"] for row in series)))
    return found
