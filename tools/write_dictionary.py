"""Print docs/dictionary.md from the comments of a new, empty warehouse."""

from itertools import groupby

import duckdb

from lqi.sql import schema

HEADING = """# Data dictionary

Generated from the warehouse's comments by `python tools/write_dictionary.py > docs/dictionary.md`.
The view `data_dictionary` holds the same. For `latest` and `results`, see `indicators`."""


def dictionary() -> str:
    with duckdb.connect() as connection:
        schema.migrate(connection)
        rows = connection.execute(
            """SELECT relation, table_comment, column_name, data_type, comment
               FROM data_dictionary JOIN information_schema.tables ON table_name = relation
               JOIN (SELECT table_name AS relation, column_name, column_index FROM duckdb_columns())
                   USING (relation, column_name)
               WHERE relation NOT IN ('latest', 'results')
               ORDER BY table_type DESC, relation <> 'indicators', relation, column_index"""
        ).fetchall()
    lines = [HEADING]
    for (relation, meaning), columns in groupby(rows, lambda row: row[:2]):
        lines += [
            "",
            f"## {relation}",
            "",
            f"{meaning}.",
            "",
            "| column | type | meaning [unit] |",
            "|-|-|-|",
        ]
        lines += [f"| `{name}` | {kind} | {comment} |" for *_, name, kind, comment in columns]
    return "\n".join(lines)


if __name__ == "__main__":
    print(dictionary())
