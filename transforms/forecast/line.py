"""The papers' extrapolation: a straight line through log mortality (memorandum 48)."""

import numpy as np

from lqi.transforms.forecast.history import LONGEST_WINDOW, History
from lqi.transforms.grid import Floats, Ints

FEWEST_POINTS = 3


def line(history: History, series: Ints, origin: Ints, length: int = LONGEST_WINDOW) -> Floats:
    """The least-squares slope at each age, for each pair of series and origin year.

    Zero rates are left out. An age with too few points has no trend.

    Args:
        history: the life tables of all series.
        series: the series of each forecast, as positions in `history`.
        origin: the last year that each forecast may see.
        length: the most years to fit.

    Returns:
        Slopes of ln μ per year, with a row for each forecast and a column for each age.
    """
    start, stop = history.window(series, origin, length)

    def total(values: Floats) -> Floats:
        running = np.zeros((len(values) + 1, values.shape[1]))
        np.cumsum(values, axis=0, out=running[1:])
        return running[stop] - running[start]

    used = history.hazard > 0
    logs = np.log(history.hazard, out=np.zeros(used.shape), where=used)
    time = used * (history.year[:, None] - 2000.0)
    points, time_sum = total(used.astype(float)), total(time)
    covariance = points * total(time * logs) - time_sum * total(logs)
    variance = points * total(time * time) - time_sum**2
    return np.divide(
        covariance, variance, out=np.zeros(points.shape), where=points >= FEWEST_POINTS
    )
