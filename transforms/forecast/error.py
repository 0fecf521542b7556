"""How wrong a model's slopes may be, judged by its misses before the origin.

The error is one normal shift, added to the slopes of all ages.
"""

from statistics import NormalDist

import numpy as np

from lqi.transforms.forecast.history import History, Model
from lqi.transforms.forecast.peers import LEVELS, nearness
from lqi.transforms.forecast.span import long_enough
from lqi.transforms.grid import MAX_HAZARD, Floats, Ints, life_expectancy, per_table

COVERAGE = 0.9
HALF_WIDTH = NormalDist().inv_cdf((1 + COVERAGE) / 2)
HORIZON = 20
# Short trials are recent ones, and there are more of them.
TRIAL_HORIZON = 10
TRIAL_YEARS = 20
# With no misses to go by, the error is about as large as a usual trend.
PRIOR_ERROR = 0.01


def carried_forward(
    hazard: Floats, slopes: Floats, years: Floats | float, shift: Floats | float = 0.0
) -> Floats:
    """μ · exp(slope · years). Slopes are capped at 0, but their error may undo a decline.

    Args:
        hazard: μ, per year, with a row for each table and a column for each age.
        slopes: of ln μ, per year, in the same shape.
        years: how far ahead.
        shift: added to all slopes of a row, per year.

    Returns:
        The hazards then, per year.
    """
    return np.minimum(hazard * np.exp(shifted(slopes, shift) * years), MAX_HAZARD)


def shifted(slopes: Floats, shift: Floats | float) -> Floats:
    return np.minimum(slopes, 0) + per_table(shift)


def forecast_error(history: History, series: Ints, origin: Ints, model: Model) -> Floats:
    """The standard deviation of the shift in slope, one number for each series and origin.

    The model is tried on every series from earlier years, with outcomes up to the origin. The
    90% interval covers nine in ten of its misses in countries now at a like life expectancy.
    For a publisher's projections, which have no record here, pass the pooled model.

    Args:
        history: the life tables of all series.
        series: the series of each forecast, as positions in `history`.
        origin: the last year that each forecast may see.
        model: the one whose slopes are judged.

    Returns:
        A standard deviation per year, for each forecast.
    """
    error = np.full(len(series), PRIOR_ERROR)
    if not len(series):
        return error
    rows, outcome = _trials(history, origin)
    miss, judged = _misses(history, rows, outcome, model), history.year[outcome]
    latest = history.latest(series, origin)
    for year in np.unique(origin[latest >= 0]):
        recent = (judged <= year) & (judged > year - TRIAL_YEARS)
        if recent.any():
            asked = (origin == year) & (latest >= 0)
            by_level = _error_by_level(history, rows[recent], miss[recent], year)
            error[asked] = np.interp(history.e0[latest[asked]], LEVELS, by_level)
    return error


def _trials(history: History, origin: Ints) -> tuple[Ints, Ints]:
    """The rows to forecast from, and the rows that show what happened."""
    judged = history.year + TRIAL_HORIZON
    outcome = history.latest(history.series, judged, within=1)
    needed = (outcome >= 0) & (judged <= origin.max()) & (judged > origin.min() - TRIAL_YEARS)
    rows = long_enough(history, np.flatnonzero(needed))
    return rows, outcome[rows]


def _misses(history: History, rows: Ints, outcome: Ints, model: Model) -> Floats:
    """The shift in slope that would have made each trial's life expectancy right."""
    slopes = model(history, history.series[rows], history.year[rows])
    forecast = carried_forward(history.hazard[rows], slopes, TRIAL_HORIZON)
    log_factor, nudge = np.zeros((len(rows), 1)), 0.01
    for _ in range(4):
        e0 = life_expectancy(forecast * np.exp(log_factor))
        response = (life_expectancy(forecast * np.exp(log_factor + nudge)) - e0) / nudge
        newton = (history.e0[outcome] - e0) / np.minimum(response, -np.finfo(float).eps)
        log_factor += np.clip(newton, -1, 1)[:, None]
    return log_factor[:, 0] / TRIAL_HORIZON


def _error_by_level(history: History, rows: Ints, miss: Floats, year: int) -> Floats:
    now = history.latest(history.series[rows], np.full(len(rows), year))
    near = nearness(history.e0[now]) * history.weights(rows)
    bias = (near @ miss / near.sum(axis=1))[:, None]
    # A bias lasts, while the scatter about it averages out over more years, as in a random walk.
    size = np.abs(bias + (miss - bias) * np.sqrt(TRIAL_HORIZON / HORIZON))
    covered = np.quantile(size, COVERAGE, axis=1, weights=near, method="inverted_cdf")
    measured = covered / HALF_WIDTH
    # One country's misses overlap and say little, so the prior counts as one more country.
    countries = np.unique(history.countries(rows)).size
    return np.sqrt((countries * measured**2 + PRIOR_ERROR**2) / (countries + 1))
