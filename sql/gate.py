"""The checks that a warehouse must pass to be published."""

from collections.abc import Collection

from duckdb import DuckDBPyConnection

from lqi.common.defaults import STANDARD_METHOD
from lqi.common.errors import LqiError
from lqi.sql import schema

# Each file selects the country, year, method and reason of what is wrong. No method means all.
CHECKS = sorted(path.stem for path in (schema.FOLDER / "checks").glob("*.sql"))
# A user who has looked into these findings may wave them through. The others mean broken data.
WAIVABLE = ("country_lost", "implausible_jump", "implausible_rate")
EVERYTHING = "all"
TOLERATED_SHARE, TOLERATED_COUNTRIES = 0.1, 2


def findings(connection: DuckDBPyConnection, check: str) -> list[tuple[str, int, str | None, str]]:
    return connection.execute(f"FROM ({schema.text_of(f'checks/{check}')}) ORDER BY ALL").fetchall()


def hold_back(
    connection: DuckDBPyConnection,
    accepted: Collection[str] = (),
    expected: Collection[str] = (),
    may_lose: bool = False,
) -> None:
    """Withdraw the rows of results that fail a check. Raise if too little is left.

    `expected` holds the rows that may jump, as in "SWE 2019". With `may_lose`, as after dropping
    files, any country may be lost.
    """
    connection.execute(
        """CREATE TEMP TABLE findings
           (country TEXT, year INTEGER, method TEXT, reason TEXT, check_name TEXT)"""
    )
    for check in CHECKS:
        waived = EVERYTHING in accepted or (check == "country_lost" and may_lose)
        if check not in WAIVABLE or not waived:
            connection.execute(
                f"""INSERT INTO findings SELECT *, $1 FROM ({schema.text_of(f"checks/{check}")})
                    WHERE NOT list_has_any($2::VARCHAR[], [country, country || ' ' || year])""",
                [check, [*accepted, *expected] if check in WAIVABLE else []],
            )
    connection.execute(schema.text_of("withhold"))
    [(left, before, gone)] = connection.execute(
        schema.text_of("queries/losses"), [STANDARD_METHOD]
    ).fetchall()
    held = connection.execute(
        "SELECT country, reason FROM held_back ORDER BY 1 LIMIT 10"
    ).fetchall()
    listed = "".join(f"\n  {country}: {reason}" for country, reason in held)
    if not left:
        raise LqiError(
            "No country has a result, so nothing was published." + (listed or _needs(connection))
        )
    # A new home has only the archive's memory of what is held back, and so loses nothing.
    has_published = connection.execute("FROM releases").fetchall()
    if (
        has_published
        and gone > max(TOLERATED_COUNTRIES, TOLERATED_SHARE * before)
        and EVERYTHING not in accepted
    ):
        raise LqiError(
            f"{gone} of the last release's {before} countries would lose their latest value, so "
            f"nothing was published. Mend the data, or repeat with --accept all.{listed}"
        )


def _needs(connection: DuckDBPyConnection) -> str:
    rows = connection.execute(
        """SELECT meaning FROM gaps JOIN flag_meanings USING (flag) WHERE method = ?
           GROUP BY meaning ORDER BY count(*) DESC, meaning LIMIT 5""",
        [STANDARD_METHOD],
    ).fetchall()
    rejected = connection.execute(f"{schema.text_of('queries/set_aside')} LIMIT 5").fetchall()
    said = [*(meaning for (meaning,) in rows), *(f"Set aside for {line}." for (line,) in rejected)]
    return "".join(f" {sentence}" for sentence in said) + (
        " A result needs a life table, GDP, work time, the labour share and the population of one "
        "country and year: give their files together, each with --from."
    )
