"""What every reader returns: rows in four fixed layouts."""

from dataclasses import dataclass, field

import pandas as pd
import pyarrow as pa

from lqi.common.variables import OBSERVED

_KEY = [("source", pa.string()), ("country", pa.string()), ("year", pa.int32())]
# `sex` is both, female or male. `width` is in years, and null for the open last group.
_AGE_GROUP = [("sex", pa.string()), ("age", pa.int32()), ("width", pa.int32())]

# A row has mx, qx or lx; or else deaths or exposure, whose other half is in another file.
LIFE_TABLES = pa.schema(
    [*_KEY, ("projected", pa.bool_()), *_AGE_GROUP]
    + [(name, pa.float64()) for name in ("mx", "qx", "lx", "ex", "deaths", "exposure")]
)
POPULATIONS = pa.schema(
    [*_KEY, *_AGE_GROUP, ("population", pa.float64()), ("projected", pa.bool_())]
)
# An `imputed` value comes from the publisher's model, not from the country's own statistics.
ECONOMY = pa.schema(
    [
        *_KEY,
        ("variable", pa.string()),
        ("value", pa.float64()),
        ("unit", pa.string()),
        ("imputed", pa.bool_()),
    ]
)
GROUPINGS = pa.schema([(name, pa.string()) for name in ("country", "region", "income_group")])

_DEFAULTS = {"sex": "both", "projected": False, "imputed": False}

CURRENT_PPP = "current PPP dollars"

# The unit of each economic variable. None means that the reader states it: CURRENT_PPP or
# `constant_ppp(year)` for PPP dollars, an ISO 4217 code or UNNAMED_CURRENCY for national money.
VARIABLES = {name: record.unit for name, record in OBSERVED.items()}
PARTS = ("life_tables", "populations", "economy")


def constant_ppp(base_year: int) -> str:
    return f"constant {base_year} PPP dollars"


def conform(rows: pd.DataFrame | pa.Table, layout: pa.Schema, **constants: object) -> pa.Table:
    """Cast rows to a layout. A missing column takes its constant, its default, or null."""
    table = (
        pa.Table.from_pandas(rows, preserve_index=False) if isinstance(rows, pd.DataFrame) else rows
    )
    fill = _DEFAULTS | constants
    columns = [
        table[column.name].cast(column.type)
        if column.name in table.column_names
        else pa.repeat(pa.scalar(fill.get(column.name), column.type), len(table))
        for column in layout
    ]
    return pa.table(columns, schema=layout)


@dataclass
class Dataset:
    """The content of one file. `vintage` is the publisher's date, as YYYY-MM-DD.

    `regions` has the name of each place that was read as a region, and `parents` its country.
    `papers` has by country the works that the publisher wants cited.
    """

    life_tables: pa.Table = field(default_factory=LIFE_TABLES.empty_table)
    populations: pa.Table = field(default_factory=POPULATIONS.empty_table)
    economy: pa.Table = field(default_factory=ECONOMY.empty_table)
    groupings: pa.Table = field(default_factory=GROUPINGS.empty_table)
    vintage: str | None = None
    notes: list[str] = field(default_factory=list)
    regions: dict[str, str] = field(default_factory=dict)
    parents: dict[str, str] = field(default_factory=dict)
    papers: dict[str, str] = field(default_factory=dict)

    @property
    def places(self) -> list[str]:
        columns = (getattr(self, part)["country"].drop_null().unique() for part in PARTS)
        return sorted({place for column in columns for place in column.to_pylist()})
