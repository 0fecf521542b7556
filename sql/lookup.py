"""One country's row of indicators, or the reason why there is none."""

from collections import defaultdict
from itertools import groupby
from statistics import multimode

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
    if year is None:
        latest = "SELECT max(year) FROM latest_years WHERE country = ? AND method = ?"
        [year] = warehouse.column(latest, [code, method])
    key = [code, year, method]
    rows = warehouse.rows("FROM indicators WHERE country = ? AND year = ? AND method = ?", key)
    if not rows:
        raise LqiError(_why_none(warehouse, code, year, method))
    return _completed(warehouse, rows, method)[0]


def latest_rows(warehouse: Warehouse, method: str) -> list[Row]:
    """What `indicator_row` gives for each country."""
    return _completed(warehouse, warehouse.rows("FROM latest WHERE method = ?", [method]), method)


def _completed(warehouse: Warehouse, rows: list[Row], method: str) -> list[Row]:
    """For rows of different countries."""
    keys = [[row["country"] for row in rows], [row["year"] for row in rows], method]
    wanted = "(SELECT unnest($1::VARCHAR[]) AS country, unnest($2::INTEGER[]) AS year) AS wanted"
    sources = defaultdict(list)
    for source in warehouse.rows(
        f"""SELECT country, variable, value, unit, origin, source, source_country, source_year,
                   note, error,
                   (SELECT list(file_name ORDER BY file_id) FROM source_files
                    WHERE list_contains(file_ids, file_id)) AS files
            FROM inputs JOIN {wanted} USING (country, year), methods
            WHERE method = $3 AND list_contains(variables, variable)
            ORDER BY list_position(variables, variable)""",
        keys,
    ):
        sources[source.pop("country")].append(source)
    withheld = warehouse.rows(
        f"""SELECT country, min(w.year) AS first_year, max(w.year) AS last_year,
                   arg_max(reason, w.year) AS reason
            FROM withheld_results AS w JOIN {wanted} USING (country)
            WHERE w.year > wanted.year AND method = $3 GROUP BY country""",
        keys,
    )
    held = {own.pop("country"): own for own in withheld}
    years = warehouse.rows("SELECT country, year FROM latest_years WHERE method = ?", [method])
    latest, release = {own["country"]: own["year"] for own in years}, warehouse.release()["release"]
    usual = max(multimode(latest.values()), default=0)
    return [
        row
        | {
            "held_back": held.get(row["country"]) if is_latest else None,
            "release": release,
            "sources": [
                source
                for source in sources[row["country"]]
                if not ("q_assumed" in row["flags"] and source["variable"] in _OF_WORK)
            ],
            "outdated": is_latest and row["year"] < usual - YEARS_BEHIND,
        }
        for row in rows
        for is_latest in [row["year"] == latest.get(row["country"])]
    ]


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
