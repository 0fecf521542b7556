"""A user's table with a layout beside it."""

from functools import partial

import pyarrow as pa

from lqi.sources.dataset import Dataset
from lqi.sources.declared import layout as layouts
from lqi.sources.declared import reading
from lqi.sources.documents import Document
from lqi.sources.publishers import OWN
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.sheets import Sheet, trimmed
from lqi.sources.user_tables.places import resolve_places


def read_stated(document: Document, text: str, options: ReadOptions) -> Dataset:
    layout = layouts.parse(text, document.name + layouts.SUFFIX)
    # As for any table, these options label one that does not say.
    labels = {"place": options.country, "year": options.year}
    lacking = {k: v for k, v in labels.items() if v and not getattr(layout.fixed, k)}
    layout = layout.model_copy(update={"fixed": layout.fixed.model_copy(update=lacking)})
    options.used.update(
        {"place": "country"}.get(key, key) for key in lacking if not getattr(layout.columns, key)
    )
    options.used.add("parent")
    places = partial(resolve_places, parent=options.parent)
    return reading.read(reading.sheet_of(document, layout), layout, places, OWN)


def plain_sheets(name: str, dataset: Dataset, parent: str | None) -> list[Sheet]:
    """Its tables by age under our own headings, for the code that chooses a place and a year."""
    sheets = []
    for part, table in (("life tables", dataset.life_tables), ("people", dataset.populations)):
        rows = table.to_pandas()
        ends = (rows.age + rows.width - 1).map("-{:.0f}".format).where(rows.width.notna(), "+")
        rows["age"] = rows.age.astype(str) + ends.mask(rows.width == 1, "").astype(str)
        rows = rows.drop(columns=["source", "width"] + ["projected"] * (not rows.projected.any()))
        columns = [
            trimmed(pa.concat_arrays([pa.array([heading]), pa.array(cells).cast(pa.string())]))
            for heading, cells in rows.dropna(axis="columns", how="all").items()
        ]
        if len(rows):
            sheets.append(Sheet(name, part, columns, parent=parent))
    return sheets
