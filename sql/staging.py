"""The next warehouse, while it is being built."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection, FatalException

from lqi.sql import plan, schema
from lqi.sql.arrays import fetch
from lqi.sql.warehouse import attach, connect

# Beyond this DuckDB spills to disk, which keeps a refresh within a small machine's memory.
MEMORY_LIMIT = "1GB"
ROW_GROUP = 122_880

Rows: TypeAlias = pa.Table | pd.DataFrame


class Staging:
    def __init__(self, connection: DuckDBPyConnection) -> None:
        self.connection = connection

    def insert(self, table: str, rows: Rows, **constants: int) -> None:
        if isinstance(rows, pa.Table) and len(rows) > ROW_GROUP:
            # Batches of one row group each are compressed in parallel, and written only once.
            rows = pa.Table.from_batches(rows.combine_chunks().to_batches(ROW_GROUP))
        if len(rows):
            extra = "".join(f", {value:d} AS {name}" for name, value in constants.items())
            self.connection.register("new_rows", rows)
            self.connection.execute(f"INSERT INTO {table} BY NAME SELECT *{extra} FROM new_rows")
            self.connection.unregister("new_rows")

    def select(self, query: str, *parameters: object) -> pd.DataFrame:
        """The rows of one of the plan's queries."""
        return fetch(self.connection, plan.BY_NAME[query].text, parameters).to_pandas()

    def run(self, stage: str, **python: Callable[[], Iterable[Rows]]) -> None:
        """Run a stage of the plan. `python` yields the rows of each of its Python steps."""
        steps = [step for step in plan.STEPS if step.stage == stage]
        assert steps and python.keys() == {s.name for s in steps if s.kind == "python"}, stage
        listed = "SELECT table_name FROM duckdb_tables() WHERE NOT temporary"
        kept = {name for (name,) in self.connection.execute(listed).fetchall()}
        for step in steps:
            # So that a task can be tried again.
            if step.name in kept:
                self.connection.execute(f"DELETE FROM {step.name}")
            if step.kind == "sql" and step.table in kept:
                self.connection.execute(f"INSERT INTO {step.table} BY NAME {step.text}")
            elif step.kind == "sql":
                self.connection.execute(f"CREATE TEMP TABLE {step.table} AS {step.text}")
            elif step.kind == "python" and step.table in kept:
                for rows in python[step.name]():
                    self.insert(step.table, rows)
            elif step.kind == "python":
                [rows] = python[step.name]()
                self.connection.register(step.table, rows)

    @contextmanager
    def beside(self, previous: Path) -> Iterator[None]:
        """With that warehouse attached as `previous`."""
        with ExitStack() as cleanup:
            attach(self.connection, previous, "previous", cleanup)
            cleanup.callback(self._detach_previous)
            yield

    def _detach_previous(self) -> None:
        # A connection that a failed write has spoilt can only be closed.
        with suppress(FatalException):
            self.connection.execute("DETACH previous")


@contextmanager
def opened(path: Path, read_only: bool = False) -> Iterator[Staging]:
    """Open the file, creating it with today's schema if it is new."""
    is_new = not path.exists()
    options = (
        "READ_ONLY" if read_only else f"STORAGE_VERSION {schema.literal(schema.STORAGE_VERSION)}"
    )
    with connect() as connection:
        connection.execute(
            f"""SET memory_limit = '{MEMORY_LIMIT}';
                SET temp_directory = {schema.literal(path.with_suffix(".spill"))};
                ATTACH {schema.literal(path)} AS staging ({options}); USE staging"""
        )
        if is_new:
            schema.migrate(connection)
        connection.execute(schema.text_of("build_macros"))
        yield Staging(connection)
        if not read_only:
            # Closing would swallow a failed write.
            connection.execute("CHECKPOINT staging")
