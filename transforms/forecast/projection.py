"""A publisher's projected tables, as the slopes that give the same cohort table."""

import numpy as np

from lqi.transforms.forecast.history import History
from lqi.transforms.grid import AGES, LAST_AGE, Floats, Ints

SHORTEST_REACH = 50
CONTINUED_YEARS = 20


def projected_slopes(history: History, series: Ints, origin: Ints) -> Floats:
    """ln(μ(a, origin + a) / μ(a, origin)) / a, from a history that includes projected years.

    A row is NaN unless its series starts by the origin and reaches SHORTEST_REACH years past it.
    Missing years are interpolated in log mortality. After the last year each age keeps its mean
    slope of the last CONTINUED_YEARS, if that is a decline. Age 0 takes the next year's change.

    Args:
        history: the life tables of all series.
        series: the series of each forecast, as positions in `history`.
        origin: the last year that each forecast may see.

    Returns:
        Slopes of ln μ per year, with a row for each forecast and a column for each age.
    """
    slopes = np.full((len(series), LAST_AGE), np.nan)
    ahead = np.maximum(AGES, 1)
    for one in np.intersect1d(series, history.series):
        rows = np.flatnonzero(history.series == one)
        year = history.year[rows]
        asked = (series == one) & (origin >= year[0]) & (origin + SHORTEST_REACH <= year[-1])
        if asked.any():
            logs = _yearly_logs(year, history.hazard[rows])
            now = origin[asked] - year[0]
            later = np.take_along_axis(logs, now[:, None] + ahead.astype(int), axis=0)
            slopes[asked] = (later - logs[now]) / ahead
    return slopes


def _yearly_logs(year: Ints, hazard: Floats) -> Floats:
    """Log mortality for every year from the first until a lifetime after the last."""
    every = np.arange(year[0], year[-1] + 1)
    logs = np.zeros((every.size, LAST_AGE))
    for age in np.flatnonzero((hazard > 0).any(axis=0)):
        seen = hazard[:, age] > 0
        logs[:, age] = np.interp(every, year[seen], np.log(hazard[seen, age]))
    last_slope = np.minimum((logs[-1] - logs[-1 - CONTINUED_YEARS]) / CONTINUED_YEARS, 0)
    return np.vstack([logs, logs[-1] + last_slope * (AGES[:, None] + 1)])
