"""Reading a whole document."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from lqi.common.errors import FileError, UnusedFileError
from lqi.sources.countries import alpha_2_codes
from lqi.sources.dataset import PARTS, Dataset
from lqi.sources.documents import Document
from lqi.sources.publishers import OWN, hld
from lqi.sources.tabular.files import open_sheets
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.periods import Period, choose_period, describe_periods, parse_period
from lqi.sources.tabular.sheets import Sheet, listing
from lqi.sources.user_tables.economy.observations import read_economy
from lqi.sources.user_tables.life_tables.assembly import assemble
from lqi.sources.user_tables.life_tables.scan import Scan, scan
from lqi.sources.user_tables.places import is_aggregate
from lqi.sources.user_tables.regions import region_name
from lqi.sources.user_tables.relabelling import relabelled
from lqi.sources.user_tables.stated import plain_sheets, read_stated

UNCHECKED = "The file gives no life expectancy to check the reading against."


def scan_document(
    document: Document, options: ReadOptions, unnamed: str = "", layout: str | None = None
) -> Scan:
    """The figures by age of one place, which the document must have."""
    if layout or hld.recognises(document):
        stated = read_stated(document, layout, options) if layout else hld.read(document)
        sheets = plain_sheets(document.name, stated, options.parent)
    else:
        sheets = _sheets(document, options)
    found = scan(document.name, sheets, options, unnamed, one_place=True)
    if found is None:
        raise _no_table(document, sheets)
    return found


def _sheets(document: Document, options: ReadOptions) -> list[Sheet]:
    return [relabelled(sheet, options) for sheet in open_sheets(document, options)]


def _no_table(document: Document, sheets: list[Sheet]) -> UnusedFileError:
    unsplit = any(sheet.separator and len(sheet.columns) == 1 for sheet in sheets)
    option = "--separator" if unsplit else "--column HEADING=MEANING"
    return UnusedFileError(
        document.name,
        "has no death rates, survivors or head counts by age, and no economic "
        f"columns such as gdp. If it should, see {option}.",
    )


def wanted_period(found: Scan) -> Period | None:
    """The period that --year picks, or labels the figures with."""
    wanted = parse_period(found.options.year or "")
    if wanted is None:
        return None
    if chosen := choose_period(wanted, found.periods):
        return chosen
    if not found.is_guess("period"):
        raise FileError(
            found.name,
            f"has no table for {wanted}. Give --year one of {describe_periods(found.periods)}.",
        )
    found.override("period", str(wanted))
    return wanted


def understand(document: Document, options: ReadOptions, lenient: bool = False) -> Dataset:
    """All that the document holds. A country or year that it does not state is null."""
    economies, others = [], []
    unused = []
    for sheet in _sheets(document, options):
        try:
            economy = read_economy(sheet, options)
        except UnusedFileError as error:
            unused.append(error)
        else:
            economies += [economy] if economy else []
            others += [] if economy else [sheet]
    found = scan(document.name, others, options)
    if found is None and not economies:
        raise unused[0] if unused else _no_table(document, others)
    dataset = Dataset()
    if found:
        period = wanted_period(found)
        if period is None:
            _refuse_shared_years(found)
        dataset = assemble(found, period, lenient)
    dataset.economy = pa.concat_tables([dataset.economy, *(part.economy for part in economies)])
    dataset.notes += dict.fromkeys(note for part in economies for note in part.notes)
    if left := [e.where.within for e in unused] + [f"sheet {s.name}" for s in others if not found]:
        dataset.notes.append(f"Left out, with nothing to use: {listing(left)}.")
    if not any(len(getattr(dataset, part)) for part in PARTS):
        raise FileError(document.name, f"has no usable table. {' '.join(dataset.notes[-1:])}")
    return dataset


def _refuse_shared_years(found: Scan) -> None:
    seen: dict[tuple[str, int], Period] = {}
    for place, label in found.cells[["place", "period"]].drop_duplicates().to_numpy():
        period = parse_period(label)
        if period and (other := seen.setdefault((place, period.year), period)) != period:
            raise FileError(
                found.name,
                f"the tables of {other} and {period} are both dated {period.year}. "
                "Choose one with --year or --sheet.",
            )


def read(document: Document, options: ReadOptions, layout: str | None = None) -> Dataset:
    dataset = read_stated(document, layout, options) if layout else understand(document, options)
    return for_warehouse(document, dataset, options)


def for_warehouse(document: Document, dataset: Dataset, options: ReadOptions) -> Dataset:
    """Each row must have a country or a region, and a year."""
    _require_keys(document, dataset)
    places, life = dataset.places, dataset.life_tables
    own = life.filter(pc.field("source") == OWN)
    if len(own) and own["ex"].null_count == len(own):
        dataset.notes.append(UNCHECKED)
    if options.parent:
        return _only_regions(document, dataset, places, options.parent)
    aggregates = [] if options.country else [place for place in places if is_aggregate(place)]
    if aggregates == places:
        raise UnusedFileError(
            document.name,
            f"holds only aggregates ({listing(places)}). "
            "To load one as a region, name it with --country.",
        )
    if aggregates:
        dataset = _only_places(dataset, [place for place in places if place not in aggregates])
        dataset.notes.append(f"Aggregates left out: {listing(aggregates)}.")
    if regions := [p for p in places if p not in alpha_2_codes() and p not in aggregates]:
        dataset.notes.append(f"Taken as your own regions, not as countries: {listing(regions)}.")
    return dataset


def _only_regions(document: Document, dataset: Dataset, places: list[str], parent: str) -> Dataset:
    regions = [p for p in places if p not in alpha_2_codes() and not is_aggregate(p)]
    if not regions:
        raise UnusedFileError(document.name, f"has no region of {parent}, only {listing(places)}.")
    dataset = _only_places(dataset, regions)
    if others := [place for place in places if place not in regions]:
        dataset.notes.append(f"No regions of {parent}, and left out: {listing(others)}.")
    if uncoded := [place for place in regions if region_name(place) == place]:
        dataset.notes.append(
            f"Regions without an ISO 3166-2 code keep their text: {listing(uncoded)}."
        )
    dataset.regions = {place: region_name(place) for place in regions}
    dataset.parents = dict.fromkeys(regions, parent)
    return dataset


def _require_keys(document: Document, dataset: Dataset) -> None:
    lacking = [
        key
        for key in ("country", "year")
        if any(getattr(dataset, part)[key].null_count for part in PARTS)
    ]
    if lacking:
        raise FileError(
            document.name,
            f"does not state its {' or its '.join(lacking)}. "
            f"Give {' and '.join(f'--{key}' for key in lacking)}.",
        )


def _only_places(dataset: Dataset, places: list[str]) -> Dataset:
    wanted = pc.field("country").isin(pa.array(places, pa.string()))
    return replace(dataset, **{part: getattr(dataset, part).filter(wanted) for part in PARTS})
