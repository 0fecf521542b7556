"""Lee and Carter (1992): ln μ(x, t) = a(x) + b(x) k(t), with k a random walk with drift."""

import numpy as np

from lqi.transforms.forecast.history import LONGEST_WINDOW, History
from lqi.transforms.forecast.line import FEWEST_POINTS
from lqi.transforms.grid import AGES, LAST_AGE, Floats, Ints, Mask

# The model has one pattern by age, and the decline before 1950 had another: infections fell.
FIRST_YEAR = 1950
SHORTEST_WINDOW = 30
MOST_ITERATIONS = 2000
TOLERANCE = 1e-9


def lee_carter(history: History, series: Ints, origin: Ints) -> Floats:
    """b(x) times the drift of k, from the first singular vectors of each window.

    R. D. Lee and L. R. Carter, Modeling and forecasting U.S. mortality, Journal of the American
    Statistical Association 87 (1992).

    Args:
        history: the life tables of all series.
        series: the series of each forecast, as positions in `history`.
        origin: the last year that each forecast may see.

    Returns:
        Slopes of ln μ per year, with a row for each forecast and a column for each age.
    """
    length = np.clip(origin - FIRST_YEAR + 1, SHORTEST_WINDOW, LONGEST_WINDOW)
    start, stop = history.window(series, origin, length)
    slopes = np.zeros((len(series), LAST_AGE))
    long_enough = stop - start >= FEWEST_POINTS
    for one in np.unique(series[long_enough]):
        asked = np.flatnonzero(long_enough & (series == one))
        rows = np.arange(start[asked].min(), stop[asked].max())
        first, last = start[asked] - rows[0], stop[asked] - 1 - rows[0]
        inside = (rows >= start[asked, None]) & (rows < stop[asked, None])
        logs, year = _logs(history.hazard[rows]), history.year[rows]
        logs -= logs[0]
        k = _time_index(logs, year, inside)
        each = np.arange(len(asked))
        drift = (k[each, last] - k[each, first]) / (year[last] - year[first])
        slopes[asked] = (k @ logs) * drift[:, None]
    return slopes


def _logs(hazard: Floats) -> Floats:
    """An age without deaths takes its value from the neighbouring ages of the same year."""
    seen = hazard > 0
    logs = np.log(hazard, out=np.zeros(hazard.shape), where=seen)
    for row in np.flatnonzero(~seen.all(axis=1) & seen.any(axis=1)):
        logs[row] = np.interp(AGES, AGES[seen[row]], logs[row, seen[row]])
    return logs


def _time_index(logs: Floats, year: Ints, inside: Mask) -> Floats:
    """k of unit length for each window. Power iteration serves all windows of a series at once."""

    def standardised(k: Floats, used: Mask) -> Floats:
        k = used * (k - (k * used).sum(axis=1, keepdims=True) / used.sum(axis=1, keepdims=True))
        length = np.linalg.norm(k, axis=1, keepdims=True)
        return np.divide(k, length, out=np.zeros(k.shape), where=length > 0)

    products = logs @ logs.T
    k = standardised(inside * year.astype(float), inside)
    moving = np.arange(len(k))
    for _ in range(MOST_ITERATIONS):
        before = k[moving]
        k[moving] = standardised(before @ products, inside[moving])
        moving = moving[np.abs(k[moving] - before).max(axis=1) > TOLERANCE]
        if not moving.size:
            break
    return k
