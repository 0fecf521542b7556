"""Writing a view or a query to Parquet, CSV or xlsx."""

import os
from pathlib import Path

from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument
from lqi.reports import table_files
from lqi.sql.warehouse import Warehouse
from lqi.wording.credits import credits_of_export


def export(
    out: str | os.PathLike[str],
    what: str = "indicators",
    *,
    release: str | None = None,
    home: HomeArgument = None,
    country: str | None = None,
    year: int | None = None,
) -> Path:
    """Write a view, a table or a query's result to a file.

    The publishers' credits go on a second sheet, in Parquet's metadata, or beside a CSV file in
    `NAME.credits.txt`.

    Args:
        out: the file. Its suffix, .parquet, .csv or .xlsx, chooses the format.
        what: the name of a view or a table, or a query.
        release: the name of an earlier release to read.
        home: the home folder; by default `$LQI_HOME`, else `./lqi-data`.
        country: write this country's workbook, in which formulas lead to the recommended value.
        year: that of the country's workbook; by default the latest.

    Returns:
        The file's path.
    """
    target = Path(out)
    if country is not None or year is not None:
        if country is None or what != "indicators" or target.suffix.lower() != ".xlsx":
            raise LqiError("A country's workbook needs --country and an .xlsx file, and no query.")
        # Other exports need none of the mathematics.
        from lqi.reports.country_workbook import write_country

        with Warehouse(Home.at(home), release) as warehouse:
            write_country(warehouse, country, year, target)
        return target
    writer = {
        ".parquet": table_files.write_parquet,
        ".csv": table_files.write_csv,
        ".xlsx": table_files.write_xlsx,
    }.get(target.suffix.lower())
    if writer is None:
        raise LqiError(f"{target}: the name must end in .parquet, .csv or .xlsx.")
    sql = f"FROM {what} ORDER BY ALL" if what.isidentifier() else what
    with Warehouse(Home.at(home), release) as warehouse:
        rows = warehouse.query(sql, None, lambda result: result.to_arrow_table())
        writer(rows, target, credits_of_export(warehouse))
    return target
