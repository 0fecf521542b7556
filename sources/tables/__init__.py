"""The general reader for anyone's own tables."""

import pandas as pd

from lqi.common.errors import UnusedFileError
from lqi.sources.countries import find_country
from lqi.sources.dataset import (
    CURRENT_PPP,
    ECONOMY,
    LIFE_TABLES,
    POPULATIONS,
    UNNAMED_CURRENCY,
    VARIABLES,
    Dataset,
    conform,
)
from lqi.sources.documents import Document
from lqi.sources.publishers import OWN
from lqi.sources.tables.options import ReadOptions

__all__ = ["ReadOptions", "read"]


def read(document: Document, options: ReadOptions) -> Dataset:
    if not document.head_text.startswith("country,year,"):
        raise UnusedFileError(f"{document.name}: is not a plain table.")
    rows = pd.read_csv(
        document.path, dtype={"country": str, "age": str}, keep_default_na=False, na_values=[""]
    )
    rows["country"] = rows.country.map({c: find_country(c) or c for c in rows.country.unique()})
    rows["source"] = rows.get("source", OWN)
    if "age" not in rows:
        named = [column for column in rows if column in VARIABLES]
        rows = rows.melt(["source", "country", "year"], named).dropna()
        money = {"gdp": CURRENT_PPP, "gdp_local": UNNAMED_CURRENCY}
        rows["unit"] = rows.variable.map(VARIABLES | money)
        return Dataset(economy=conform(rows, ECONOMY))
    ages = rows.age.str.extract(r"(\d+)(?:-(\d+))?").astype(float)
    rows["width"] = (ages[1] - ages[0] + 1).fillna(1).mask(rows.age.str.endswith("+"))
    rows["age"] = ages[0]
    if "population" in rows:
        return Dataset(populations=conform(rows, POPULATIONS))
    return Dataset(life_tables=conform(rows, LIFE_TABLES))
