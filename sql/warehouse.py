"""Reading a published warehouse."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self, TypeVar

import duckdb

from lqi.common.errors import LqiError
from lqi.common.home import CANDIDATE, Home
from lqi.common.names import name_key
from lqi.sql import schema

Parameters = Sequence[object] | Mapping[str, object] | None
Row = dict[str, Any]
T = TypeVar("T")


class NewerSchemaError(LqiError):
    pass


class DamagedError(LqiError):
    def __init__(self, path: Path, cause: object) -> None:
        remedy = (
            "Restore it from a backup."
            if path.name != Home(path.parent).warehouse.name
            else "`lqi refresh --offline` rebuilds it from the raw archive."
        )
        super().__init__(f"{path}: the file is damaged. {remedy}\nDuckDB: {cause}")


def first_damage(path: Path) -> str | None:
    """Read every block, since DuckDB checks one only when a query needs it."""
    try:
        with connect() as connection:
            connection.execute(f"ATTACH {schema.literal(path)} AS it (READ_ONLY, TYPE duckdb)")
            connection.execute("FROM it.schema_migrations")
            for (table,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall():
                name = table.replace('"', '""')
                connection.execute(f'SELECT max(hash(COLUMNS(*))) FROM it."{name}"').fetchall()
    except duckdb.Error as error:
        return str(error).splitlines()[0]
    return None


def connect() -> duckdb.DuckDBPyConnection:
    """A database in memory to attach files to.

    DuckDB shares file connections within a process, which would go on serving a replaced file.
    """
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    connection.execute(f"SET enable_progress_bar = false; {schema.text_of('own_source')}")
    return connection


def attach(
    connection: duckdb.DuckDBPyConnection, path: Path, name: str, cleanup: ExitStack
) -> None:
    """Attach a warehouse for reading. An older one is migrated in a copy, and itself untouched.

    `cleanup` deletes that copy, so it must close after the copy is detached.
    """
    try:
        connection.execute(f"ATTACH {schema.literal(path)} AS {name} (READ_ONLY, TYPE duckdb)")
        [(version,)] = connection.execute(
            f"SELECT max(version) FROM {name}.schema_migrations"
        ).fetchall()
    except duckdb.Error as error:
        # DuckDB raises the same error for a locked file as for a damaged one.
        raise LqiError(
            f"{path}: cannot be opened. If a program has it open for writing, close that. If it is "
            f"damaged, `lqi refresh --offline` rebuilds it from the raw archive.\nDuckDB: {error}"
        ) from error
    known = len(schema.MIGRATIONS)
    if version > known:
        raise NewerSchemaError(
            f"{path}: has schema version {version}, from a newer LQI Atlas than this one, "
            f"which knows {known}. Upgrade lqi-atlas."
        )
    if version < known:
        import shutil
        import tempfile

        copy = Path(cleanup.enter_context(tempfile.TemporaryDirectory())) / "migrated.duckdb"
        shutil.copyfile(path, copy)
        try:
            with duckdb.connect(copy) as old:
                schema.migrate(old)
        except duckdb.Error as error:
            if damage := first_damage(path):
                raise DamagedError(path, damage) from error
            raise
        connection.execute(f"DETACH {name}; ATTACH {schema.literal(copy)} AS {name} (READ_ONLY)")


def abandoned(home: Home) -> set[str]:
    """Releases whose publication has begun, and has not reached the warehouse."""
    pending = {path.stem[1:] for path in home.releases.glob(".*.pending")}
    if pending:
        with suppress(LqiError), Warehouse(home) as warehouse:
            return pending - set(warehouse.column("SELECT release FROM releases"))
    return pending


def release_names(home: Home) -> list[str]:
    """Oldest first: a date, then `.2` and so on for more on the same day."""
    names = {path.stem for path in home.releases.glob("????-??-??*.duckdb")}
    return sorted(names - abandoned(home), key=lambda name: (name[:10], len(name), name))


def release_path(home: Home, release: str | None) -> Path:
    if release is None:
        if not home.warehouse.is_file():
            raise LqiError(
                f"There is no warehouse at {home.warehouse}. Run `lqi refresh` "
                "(or `lqi refresh --sample`), or set LQI_HOME."
                + " A candidate waits for `lqi approve`."
                * home.candidate.is_dir()
            )
        return home.warehouse
    if release == CANDIDATE:
        if not (path := home.candidate / "candidate.duckdb").is_file():
            raise LqiError("No candidate is waiting. `lqi refresh --dry-run` builds one.")
        return path
    names = release_names(home)
    if release not in names:
        raise LqiError(f"There is no release {release!r}. Releases: {', '.join(names) or 'none'}.")
    return home.releases / f"{release}.duckdb"


class Warehouse:
    """A read-only connection that can touch no other file."""

    def __init__(self, place: Home | Path, release: str | None = None) -> None:
        self._path = release_path(place, release) if isinstance(place, Home) else place
        with ExitStack() as cleanup:
            # Windows deletes no open file, so a migrated copy must outlast the connection.
            copies = cleanup.enter_context(ExitStack())
            self.connection = cleanup.enter_context(connect())
            attach(self.connection, self._path, "warehouse", copies)
            self.connection.execute(
                "USE warehouse; SET enable_external_access = false; SET lock_configuration = true"
            )
            self._cleanup = cleanup.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self._cleanup.close()
        cause = error if isinstance(error, duckdb.Error) else error and error.__cause__
        suspect = isinstance(cause, duckdb.Error) and not isinstance(cause, duckdb.ProgrammingError)
        if suspect and (damage := first_damage(self._path)):
            raise DamagedError(self._path, damage) from error

    def rows(self, sql: str, parameters: Parameters = None) -> list[Row]:
        header, rows = header_and_rows(self.connection.execute(sql, parameters))
        return [dict(zip(header, row, strict=True)) for row in rows]

    def column(self, sql: str, parameters: Parameters = None) -> list[Any]:
        return [row[0] for row in self.connection.execute(sql, parameters).fetchall()]

    def query(self, sql: str, parameters: Parameters, fetch: Callable[[Any], T]) -> T:
        """Run a user's query and fetch it. Anything but one reading statement is refused."""
        try:
            statements = self.connection.extract_statements(sql)
            if not _only_reads(statements):
                raise LqiError("The warehouse is read-only: give one query, such as a SELECT.")
            return fetch(self.connection.sql(sql, params=parameters))
        except duckdb.Error as error:
            raise LqiError(f"The query failed. {error}") from error

    def release(self) -> Row:
        return self.rows("FROM releases ORDER BY sequence DESC LIMIT 1")[0]

    def method_options(self, method: str) -> Row:
        options = dict(self.connection.execute("SELECT method, options FROM methods").fetchall())
        if method not in options:
            raise LqiError(
                f"There is no method {method!r}. Methods: {', '.join(options)}. "
                "One that is new in lqi.toml needs `lqi refresh --offline`."
            )
        return json.loads(options[method])

    def resolve(self, country: str) -> str:
        """The code for a code or a name."""
        spellings = "SELECT DISTINCT country FROM country_spellings WHERE spelling = ? ORDER BY 1"
        found = self.column(spellings, [name_key(country)])
        if country in found:
            return country
        if len(found) == 1:
            return found[0]
        if found:
            raise LqiError(f"{country!r} may mean {' or '.join(found)}. Give the code.")
        similar = self.column(
            """SELECT name || ' (' || country || ')'
               FROM country_spellings JOIN countries USING (country)
               GROUP BY country, name HAVING max(jaro_winkler_similarity(spelling, $1)) > 0.8
               ORDER BY max(jaro_winkler_similarity(spelling, $1)) DESC, country LIMIT 3""",
            [name_key(country)],
        )
        hint = (
            f"Did you mean {' or '.join(similar)}?" if similar else 'See lqi sql "FROM countries".'
        )
        raise LqiError(f"There is no country or region {country!r}. {hint}")


def _only_reads(statements: Sequence[duckdb.Statement]) -> bool:
    if not statements:
        return False
    *before, statement = statements
    if before:
        # DuckDB 1 lists a PIVOT's temporary types as statements of their own, without any text.
        pivots = all(made.type.name == "CREATE" and not _text_of(made) for made in before)
        return pivots and statement.type.name == "SELECT"
    words = statement.query.lower().split()
    if statement.type.name == "EXPLAIN":
        return "analy" not in statement.query.lower()
    # A PIVOT first makes itself a temporary type, so it counts as several statements.
    return statement.type.name == "SELECT" or (
        statement.type.name == "MULTI"
        and words[0].lstrip("(") in ("pivot", "select", "with", "from")
    )


def _text_of(statement: duckdb.Statement) -> str:
    try:
        return statement.query
    except IndexError:  # as DuckDB 1 does for some statements that it made up
        return ""


def header_and_rows(result: Any) -> tuple[list[str], list[tuple[Any, ...]]]:
    """A repeated column name is numbered, so that no column is lost as a key."""
    header: list[str] = []
    for name, *_ in result.description:
        candidates = (f"{name}_{n}" if n else name for n in range(len(header) + 1))
        header.append(next(candidate for candidate in candidates if candidate not in header))
    return header, result.fetchall()
