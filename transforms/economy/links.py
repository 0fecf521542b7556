"""Joining a lesser source to the better ones, so that a change of source is no jump."""

import numpy as np
import pandas as pd

from lqi.transforms.economy.panel import Panel, between, nearest
from lqi.transforms.grid import Floats

LINKED = (
    *("hours", "employment_ratio", "labour_force_ratio", "labour_share", "wage_share"),
    *("private_consumption_share", "government_consumption_share", "investment_share"),
)


def _bridged(logs: Floats) -> Floats:
    """Occasional surveys overlap with another source in the years between them too."""
    bridged = logs.copy()
    for country in np.flatnonzero(~np.isnan(logs).all(axis=1)):
        first, last = np.flatnonzero(~np.isnan(logs[country]))[[0, -1]]
        bridged[country, first:last] = between(logs[country])[first:last]
    return bridged


def links(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that fill a year beyond better sources, with the `factor` that joins them on.

    The rows are one variable's, with each country's best source first. The factor is the ratio in
    the nearest year that both have, `link_year`, and moves evenly between two such years. So a
    source keeps its own changes from year to year, and takes its level from `linked_to`.
    """
    # The order of the sources can differ between countries, so the panel goes by places in it.
    series = rows[["country", "source"]].drop_duplicates()
    series["place"] = series.groupby("country").cumcount()
    panel = Panel.of(rows.assign(source=rows.merge(series, how="left").place.to_numpy()))
    names = series.set_index(["country", "place"]).source
    factor, link_year, linked_to = (np.zeros(panel.logs.shape, kind) for kind in (float, int, int))
    joined, level_of = panel.logs[0].copy(), np.zeros(panel.logs.shape[1:], int)
    for source, logs in enumerate(panel.logs[1:], 1):
        gaps, fills = joined - _bridged(logs), np.isnan(joined) & ~np.isnan(logs)
        level_of[fills] = source
        for country in np.flatnonzero(fills.any(axis=1) & ~np.isnan(gaps).all(axis=1)):
            years = np.flatnonzero(fills[country])
            anchors = nearest(np.flatnonzero(~np.isnan(gaps[country])), years)
            factor[source, country, years] = between(gaps[country])[years]
            link_year[source, country, years] = panel.years[anchors]
            linked_to[source, country, years] = level_of[country, years] = level_of[
                country, anchors
            ]
        joined[fills] = (logs + factor[source])[fills]
    places = rows.country, linked_to[panel.cells]
    found = rows.assign(
        factor=np.exp(factor[panel.cells]),
        link_year=link_year[panel.cells],
        linked_to=names.reindex(pd.MultiIndex.from_arrays(places)).to_numpy(),
    )
    return found[found.link_year > 0]
