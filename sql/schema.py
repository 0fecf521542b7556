"""The warehouse's layout: migrations, then views, macros and comments on top."""

import csv
from pathlib import Path

from duckdb import DuckDBPyConnection

from lqi.common.variables import RECORDS

FOLDER = Path(__file__).parent
MIGRATIONS = sorted((FOLDER / "migrations").glob("*.sql"))
# Users' own DuckDB 1.x clients cannot open the default format of later versions.
STORAGE_VERSION = "v1.0.0"
VIEWS = (
    "indicators",
    "latest_years",
    "latest",
    "input_provenance",
    "chosen_tables",
    "life_tables",
    "cohort_projections",
    "coverage",
    "set_aside",
    "outlook",
    "data_dictionary",
)


def text_of(name: str) -> str:
    return (FOLDER / f"{name}.sql").read_text(encoding="utf-8")


def records_of(name: str) -> list[dict[str, str]]:
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def literal(text: object) -> str:
    """For the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def migrate(connection: DuckDBPyConnection) -> None:
    """Bring an empty or older warehouse to today's schema."""
    connection.begin()
    connection.execute("CREATE TABLE IF NOT EXISTS schema_migrations (version INTEGER NOT NULL)")
    applied = len(connection.execute("FROM schema_migrations").fetchall())
    for version, path in enumerate(MIGRATIONS[applied:], applied + 1):
        connection.execute(path.read_text(encoding="utf-8"))
        connection.execute("INSERT INTO schema_migrations VALUES (?)", [version])
        if applied:
            # DuckDB 1 cannot alter a table whose rows the same transaction has changed.
            connection.commit()
            connection.begin()
    connection.execute(text_of("macros"))
    for view in VIEWS:
        connection.execute(f"CREATE OR REPLACE VIEW {view} AS {text_of(f'views/{view}')}")
    _comment(connection)
    connection.commit()


def column_meanings() -> dict[str, dict[str, str]]:
    """By `relation`, by `.column` wherever it stands, or by `relation.column`."""
    return {record["name"]: record for record in records_of("dictionary")}


def _comment(connection: DuckDBPyConnection) -> None:
    meanings = column_meanings()
    columns = connection.execute("SELECT relation, column_name FROM data_dictionary").fetchall()
    statements = []
    for relation in {relation for relation, _ in columns} & meanings.keys():
        kind = "VIEW" if relation in VIEWS else "TABLE"
        statements.append(
            f"COMMENT ON {kind} {relation} IS {literal(meanings[relation]['meaning'])}"
        )
    for relation, column in columns:
        if entry := meanings.get(f"{relation}.{column}") or meanings.get(f".{column}"):
            comment = f"{entry['meaning']} [{entry['unit']}]"
            statements.append(f'COMMENT ON COLUMN {relation}."{column}" IS {literal(comment)}')
    connection.execute(";".join(statements))


def variable_labels() -> dict[str, str]:
    return {name: record.label for name, record in RECORDS.items() if record.label}


def flag_meanings() -> dict[str, tuple[bool, str]]:
    """Whether each flag is a caveat for a report's first page, and what it means."""
    return {
        record["flag"].format(variable=variable): (
            record["caveat"] == "true",
            record["meaning"].format(label=label),
        )
        for record in records_of("flags")
        for variable, label in variable_labels().items()
    }
