"""Recognising a file by its content and handing it to its reader."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from lqi.common.errors import LqiError, UnusedFileError, without_file_name
from lqi.sources import sample, user_tables
from lqi.sources.archive import Entry
from lqi.sources.dataset import PARTS, Dataset
from lqi.sources.documents import Document, unpacked
from lqi.sources.publishers import (
    OWN,
    eurostat,
    hld,
    hmd,
    ilo,
    imf,
    maddison,
    oecd,
    pwt,
    sdmx,
    un_wpp,
    who,
    worldbank,
)
from lqi.sources.tabular.options import ReadOptions

PUBLISHER_READERS = (
    hmd,
    un_wpp,
    oecd,
    worldbank,
    pwt,
    ilo,
    maddison,
    eurostat,
    who,
    hld,
    imf,
    sdmx,
)


class Reading(NamedTuple):
    """`edition` orders one publisher's files. A plain table, which anyone can write, has none."""

    name: str
    dataset: Dataset
    unused_reason: str | None = None
    edition: str | None = None
    used_options: tuple[str, ...] = ()


def publisher_reader(document: Document) -> ModuleType | None:
    return next((reader for reader in PUBLISHER_READERS if reader.recognises(document)), None)


def reader_for(
    document: Document, options: ReadOptions, layout: str | None, required: bool = True
) -> ModuleType | None:
    """None if the table is the user's own, as options can make a publisher's that is named."""
    reader = None if layout else publisher_reader(document)
    given = options.model_dump(exclude_defaults=True).keys() if required else set()
    if options.stored_earlier:
        is_regional = reader is eurostat and not eurostat.has_life_tables(document)
        is_own = is_regional or reader in (hld, imf, sdmx)
        return None if is_own or (given and reader in (hmd, un_wpp, eurostat)) else reader
    own_with = {
        **dict.fromkeys((hmd, un_wpp, hld, sdmx), given),
        **dict.fromkeys((ilo, imf), given & {"variable"}),
        eurostat: given - {"parent"},
    }
    return None if reader and own_with.get(reader) else reader


def read_with(
    reader: ModuleType | None, document: Document, options: ReadOptions, layout: str | None
) -> Dataset:
    if reader is None:
        return user_tables.read(document, options, layout)
    dataset: Dataset = (
        reader.read(document, options) if reader in (who, eurostat) else reader.read(document)
    )
    return dataset


def read_entry(entry: Entry, path: Path) -> Iterator[Reading]:
    """One reading for each document in an archived file.

    A fault in a user's own table always stops the run, or publishers' figures would quietly
    stand in for it.
    """
    options = ReadOptions.of_stored(entry.options, entry.kind != "download" and not entry.declared)
    with unpacked(path, entry.name) as documents:
        if not documents:
            yield Reading(entry.name, Dataset(), "it is an empty archive")
        for document in documents:
            reader = reader_for(document, options, entry.layout, entry.required)
            try:
                dataset = read_with(reader, document, options, entry.layout)
            except LqiError as error:
                spared = isinstance(error, UnusedFileError) or (reader and not entry.required)
                if entry.layout or not spared:
                    raise
                yield Reading(document.name, Dataset(), without_file_name(error))
            else:
                yield Reading(
                    document.name,
                    _as_sample(dataset) if entry.kind == "sample" else dataset,
                    edition=_edition(dataset) if reader else None,
                    used_options=tuple(options.used),
                )


def _edition(dataset: Dataset) -> str | None:
    """The publisher's date, or else the end of the last year that the file has observed."""
    last_years = []
    for rows in filter(len, (dataset.life_tables, dataset.populations, dataset.economy)):
        years = rows["year"]
        if "projected" in rows.column_names and pc.any(rows["projected"]).as_py():
            last_years.append(pc.min(years.filter(rows["projected"])).as_py() - 1)
        else:
            last_years.append(pc.max(years).as_py())
    return dataset.vintage or (f"{max(last_years):04}-12-31" if last_years else None)


def _as_sample(dataset: Dataset) -> Dataset:
    """The sample ranks last, so that it never stands in for real downloads."""

    def relabelled(rows: pa.Table) -> pa.Table:
        # The first release's sample had a plain table worked out from the Penn World Table.
        named = pc.replace_substring(rows["source"], OWN, "pwt")
        return rows.set_column(0, "source", pc.binary_join_element_wise(named, sample.SUFFIX, ""))

    return replace(dataset, **{part: relabelled(getattr(dataset, part)) for part in PARTS})
