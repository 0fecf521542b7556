"""The next warehouse, while it is being built."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from lqi.sql import schema
from lqi.sql.arrays import fetch
from lqi.sql.warehouse import attach, connect

# Beyond this DuckDB spills to disk, which keeps a refresh within a small machine's memory.
MEMORY_LIMIT = "1GB"
ROW_GROUP = 122_880


class Staging:
    def __init__(self, connection: DuckDBPyConnection) -> None:
        self.connection = connection

    def insert(self, table: str, rows: pa.Table | pd.DataFrame, **constants: int) -> None:
        if isinstance(rows, pa.Table) and len(rows) > ROW_GROUP:
            # Batches of one row group each are compressed in parallel, and written only once.
            rows = pa.Table.from_batches(rows.combine_chunks().to_batches(ROW_GROUP))
        if len(rows):
            extra = "".join(f", {value:d} AS {name}" for name, value in constants.items())
            self.connection.register("new_rows", rows)
            self.connection.execute(f"INSERT INTO {table} BY NAME SELECT *{extra} FROM new_rows")
            self.connection.unregister("new_rows")

    def select(self, step: str, *parameters: object) -> pd.DataFrame:
        return fetch(self.connection, schema.text_of(f"steps/{step}"), parameters).to_pandas()

    def work_out(self, *steps: str) -> None:
        """Keep what each file of steps/ selects, as a temporary table of the same name."""
        for step in steps:
            self.connection.execute(
                f"CREATE TEMP TABLE {step} AS {schema.text_of(f'steps/{step}')}"
            )

    def fill(self, table: str, *steps: str) -> None:
        """Add what files of steps/ select to a table; by default the file of its own name."""
        for step in steps or [table]:
            self.connection.execute(
                f"INSERT INTO {table} BY NAME {schema.text_of(f'steps/{step}')}"
            )

    def choose_inputs(self, shock_years: Sequence[int]) -> None:
        self.connection.execute(
            "CREATE TEMP TABLE shock_years AS SELECT unnest(?::INTEGER[]) AS year",
            [list(shock_years)],
        )
        self.work_out(
            "population_tables",
            "economy_values",
            "population_totals",
            "real_gdp_index",
            "economy_candidates",
            "regional_gdp",
            "observed_inputs",
            "country_years",
            "own_inputs",
        )
        # Each step sees the inputs before it. The draft hides the real table until it is whole.
        self.connection.execute(
            """CREATE TEMP TABLE inputs AS FROM staging.inputs;
               INSERT INTO inputs BY NAME FROM own_inputs"""
        )
        self.fill("inputs", "trend_inputs", "stand_ins", "borrowed_inputs", "parent_inputs")
        self.work_out("price_references")
        self.fill("inputs", "constant_price_factors", "local_currency_factors")
        self.fill("staging.inputs", "inputs")
        self.connection.execute("DROP TABLE temp.inputs")

    def carry_over(self, previous: Path) -> None:
        with ExitStack() as cleanup:
            attach(self.connection, previous, "previous", cleanup)
            self.connection.execute("INSERT INTO releases FROM previous.releases")
            self.fill("previous_results")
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
