"""Files that give an age more than once: for parts of the population, in sums, or by mistake."""

import numpy as np
import pandas as pd

from lqi.common.errors import FileError
from lqi.common.names import name_key
from lqi.sources.tabular.sheets import listing
from lqi.sources.tabular.words import is_total
from lqi.sources.user_tables.life_tables.cells import COUNTS
from lqi.sources.user_tables.life_tables.headings import PARTS
from lqi.sources.user_tables.life_tables.scan import Scan
from lqi.sources.user_tables.stubs import OTHER

_NO_WIDTH, _OPEN_WIDTH = 1, 255


def _slots(cells: pd.DataFrame) -> np.ndarray:
    """A number for each table, measure, age and width, which sorts in that order."""
    width = np.nan_to_num(cells.width.to_numpy(), nan=_NO_WIDTH, posinf=_OPEN_WIDTH)
    series = cells.table.to_numpy(np.int64) * 8 + cells.measure.cat.codes.to_numpy()
    return (series * 256 + cells.age.to_numpy()) * 256 + width.astype(np.int64)


def summed(found: Scan, cells: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Head counts added up over the parts that --sum names. A total among them is left out."""
    named = {name_key(name): name for name in found.options.sum}
    facets = [f for f in found.other_facets if name_key(f.removeprefix(OTHER)) in named]
    if not facets or not cells.measure.isin(COUNTS).all():
        return cells
    for facet in facets:
        found.options.used.add(f"sum {named[name_key(facet.removeprefix(OTHER))]}")
        labels = list(cells[facet].dropna().unique())
        parts = [label for label in labels if not _names_a_total(label)] or labels
        cells = cells[cells[facet].isin(parts)]
        notes.append(f"Of {facet}, these are added up, and must not overlap: {listing(parts)}.")
    apart = cells.groupby(["table", *facets], observed=True).ngroup()
    cells = one_figure_each(found, cells.assign(whole=cells.table, table=apart), notes)
    cells = cells.assign(table=cells.whole)
    slots = pd.Series(_slots(cells), cells.index)
    if (slots.groupby(slots // 256).nunique() > 1).any():
        raise FileError(found.name, "its parts have different age groups, so they cannot be added.")
    return cells.assign(value=cells.value.groupby(slots).transform("sum"))[~slots.duplicated()]


def one_figure_each(found: Scan, cells: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The cells in order of table, measure and age, with only the finest groups of ages."""
    cells = cells.assign(slot=_slots(cells)).sort_values("slot", kind="stable")
    while (clash := _clash(cells)) is not None:
        cells = _totals_only(found, cells, clash, notes)
    slot = cells.slot.to_numpy()
    start, series, is_open = slot >> 8, slot >> 16, (slot & 255) == _OPEN_WIDTH
    first_of_start = np.flatnonzero(np.diff(start, prepend=-1))
    last_of_start = np.append(first_of_start[1:], len(slot)) - 1
    oldest = np.diff(series[first_of_start], append=-1) != 0
    kept = np.where(oldest & is_open[last_of_start], last_of_start, first_of_start)
    # 100+ holds 110+, where nothing finer lies between them.
    within = np.append(False, is_open[kept][:-1] & is_open[kept][1:] & ~oldest[:-1])
    return cells.iloc[kept[~within]]


def _clash(cells: pd.DataFrame) -> pd.DataFrame | None:
    """The cells of the first slot that has different figures."""
    slot, value = cells.slot.to_numpy(), cells.value.to_numpy()
    differs = (slot[1:] == slot[:-1]) & ~np.isclose(value[1:], value[:-1], rtol=1e-9, atol=0)
    return cells[slot == slot[differs.argmax()]] if differs.any() else None


def _totals_only(
    found: Scan, cells: pd.DataFrame, clash: pd.DataFrame, notes: list[str]
) -> pd.DataFrame:
    # A column that differs from row to row, such as a serial number, tells no tables apart.
    table = cells[cells.table == clash.table.iloc[0]]
    facets = [
        facet
        for facet in found.other_facets
        if clash[facet].nunique(dropna=False) > 1
        and table[facet].nunique() <= max(len(table) / 8, 2)
    ]
    facets.sort(key=lambda facet: sum(str(label).isdigit() for label in clash[facet].dropna()))
    choices: dict[str, dict[str, str]] = {
        facet: _differences(list(clash[facet].dropna().unique())) for facet in facets
    }
    for facet, labels in choices.items():
        totals = [label for label, own in labels.items() if _names_a_total(own)]
        if totals and len(totals) < len(labels):
            names = {part for label in totals for part in labels[label].split(PARTS)}
            name = min((part for part in sorted(names) if is_total(part)), key=len)
            whole = [x for x in cells[facet].cat.categories if name in x.split(PARTS)]
            is_whole = cells[facet].isin(whole)
            dropped = ~is_whole & (cells.slot // 2**16).isin((cells.slot // 2**16)[is_whole])
            others = listing(own for label, own in labels.items() if label not in totals)
            notes.append(f"Of {facet}, the total {name!r} is used, not {others}; see --where.")
            return cells[~dropped]
    first = clash.iloc[0]
    second = clash[clash.value != first.value].iloc[0]
    remedy = "Remove one of them."
    if second.row == first.row and second.sheet == first.sheet:
        remedy = "Say what the columns are with --column HEADING=MEANING."
    for facet, labels in list(choices.items())[:1]:
        heading = facet.removeprefix(OTHER)
        option = {"sheet": "--sheet", "heading": "--where", "section": "--where"}.get(facet)
        remedy = (
            f"The file holds several tables; choose with {option or f'--where {heading}=LABEL'} "
            f"among: {listing(labels.values())}."
        )
        if cells.measure.isin(COUNTS).all():
            remedy += f' If they are parts of one population, add them up with --sum "{heading}".'
        if len(labels) <= 3:
            remedy += " If they are sexes, give --column LABEL=female and --column LABEL=male."
    other = found.at(first).within
    raise FileError(
        found.at(second),
        f"conflicting duplicate: {first.measure} at age {first.age} is "
        f"{second.value:.10g}, but {first.value:.10g} in {other}. {remedy}",
    )


def _names_a_total(label: str) -> bool:
    return any(is_total(part) for part in label.split(PARTS))


def _differences(labels: list[str]) -> dict[str, str]:
    """Each label without the parts that all of them have."""
    shared = set.intersection(*(set(label.split(PARTS)) for label in labels))
    own = {label: [part for part in label.split(PARTS) if part not in shared] for label in labels}
    return {label: PARTS.join(parts) or label for label, parts in own.items()}
