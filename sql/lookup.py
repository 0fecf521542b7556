"""One country's row of indicators, or the reason why there is none."""

from itertools import groupby

from lqi.common.defaults import RECOMMENDED_FOR_READERS, is_unchosen
from lqi.common.errors import LqiError
from lqi.sql.warehouse import Row, Warehouse

# A country's latest value is outdated if the usual country's is more than this many years newer.
YEARS_BEHIND = 5
_OF_WORK = ("hours", "employment_ratio", "labour_force_ratio", "labour_share", "w")


def has_method(warehouse: Warehouse, method: str) -> bool:
    return method in warehouse.column("SELECT method FROM methods")


def method_for_readers(warehouse: Warehouse, method: str) -> str:
    """Where no one has chosen, people get the recommended value and programs the standard's."""
    offered = is_unchosen(method) and has_method(warehouse, RECOMMENDED_FOR_READERS)
    return RECOMMENDED_FOR_READERS if offered else method


def indicator_row(warehouse: Warehouse, country: str, year: int | None, method: str) -> Row:
    """The default year is the last with a GDP of its own.

    The row gains `release`, `sources`, `outdated`, and the later years that are `held_back`.
    """
    code = warehouse.resolve(country)
    warehouse.method_options(method)
    [(latest, usual)] = warehouse.connection.execute(
        """SELECT max(year) FILTER (country = ?), mode(year ORDER BY year DESC)
           FROM latest_years WHERE method = ?""",
        [code, method],
    ).fetchall()
    year = latest if year is None else year
    key = [code, year, method]
    rows = warehouse.rows("FROM indicators WHERE country = ? AND year = ? AND method = ?", key)
    if not rows:
        raise LqiError(_why_none(warehouse, code, year, method))
    sources = warehouse.rows(
        """SELECT variable, value, unit, origin, source, source_country, source_year, note, error,
                  (SELECT list(file_name ORDER BY file_id) FROM source_files
                   WHERE list_contains(file_ids, file_id)) AS files
           FROM inputs, methods
           WHERE country = ? AND year = ? AND method = ? AND list_contains(variables, variable)
           ORDER BY list_position(variables, variable)""",
        key,
    )
    if "q_assumed" in rows[0]["flags"]:
        sources = [source for source in sources if source["variable"] not in _OF_WORK]
    withheld = warehouse.rows(
        """SELECT min(year) AS first_year, max(year) AS last_year, arg_max(reason, year) AS reason
           FROM withheld_results WHERE country = ? AND year > ? AND method = ?
           HAVING count(*) > 0""",
        key,
    )
    return rows[0] | {
        "held_back": withheld[0] if withheld and year == latest else None,
        "release": warehouse.release()["release"],
        "sources": sources,
        "outdated": year == latest and year < usual - YEARS_BEHIND,
    }


def _why_none(warehouse: Warehouse, code: str, year: int | None, method: str) -> str:
    covered = warehouse.rows("FROM coverage WHERE country = ? AND method = ?", [code, method])
    if not covered:
        return f"No data is loaded for {code}. Run `lqi refresh`, or load a table with --from."
    label = f"{covered[0]['name']} ({code})"
    if not covered[0]["years"]:
        earlier = warehouse.column(
            "SELECT DISTINCT release FROM previous_results WHERE country = ? AND method = ?",
            [code, method],
        )
        pointer = f" Its last values are in --release {earlier[0]}." if earlier else ""
        return f"{label} has no result by {method}. {covered[0]['reason']}{pointer}"
    withheld = warehouse.rows(
        """FROM withheld_results LEFT JOIN previous_results USING (country, year, method)
           WHERE country = ? AND year = ? AND method = ?""",
        [code, year, method],
    )
    reasons = [
        f"Held back: {row['reason']}."
        + (f" Its last value is in --release {row['release']}." if row["release"] else "")
        for row in withheld
    ]
    reasons += warehouse.column(
        """SELECT meaning FROM gaps JOIN flag_meanings USING (flag)
           WHERE country = ? AND year = ? AND method = ? ORDER BY flag""",
        [code, year, method],
    )
    years = warehouse.column(
        "SELECT year FROM results WHERE country = ? AND method = ? ORDER BY year", [code, method]
    )
    return " ".join(
        [f"{label} has no result for {year} by {method}.", *reasons, f"Years: {_spans(years)}."]
    )


def _spans(years: list[int]) -> str:
    runs = [
        [year for _, year in run] for _, run in groupby(enumerate(years), lambda p: p[1] - p[0])
    ]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
