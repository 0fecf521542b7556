"""A forecast that pools countries.

Life expectancy gains what countries at its level have lately gained, plus part of the country's
own lead or lag. Mortality falls in those countries' pattern by age, scaled to yield that gain.
docs/forecasts.md gives the reason for each constant.
"""

from typing import NamedTuple

import numpy as np

from lqi.transforms.forecast.history import History
from lqi.transforms.forecast.peers import LEVELS, at_level, nearness
from lqi.transforms.grid import LAST_AGE, Floats, Ints, life_expectancy

SPAN = 25  # years looked back, and years ahead at which the gain is met
STEP = 5
CRISIS_GAIN = 1.0
AGE_BANDWIDTH = 2.0
OWN_SHARE = 0.5
LARGEST_SCALE = 3.0


class Steps(NamedTuple):
    """Yearly changes over about STEP years, each ending in one row of the history."""

    row: Ints
    level: Floats
    gain: Floats
    slopes: Floats
    known: Floats


def pooled(history: History, series: Ints, origin: Ints) -> Floats:
    """Slopes that give each country its peers' gain in life expectancy. The model is our own.

    Args:
        history: the life tables of all series.
        series: the series of each forecast, as positions in `history`.
        origin: the last year that each forecast may see.

    Returns:
        Slopes of ln μ per year, with a row for each forecast and a column for each age.
    """
    steps = _steps(history)
    step_year = history.year[steps.row]
    latest = history.latest(series, origin)
    pattern, gain = np.zeros((len(series), LAST_AGE)), np.zeros(len(series))
    for year in np.unique(origin[latest >= 0]):
        recent = (step_year <= year) & (step_year > year - SPAN)
        if recent.any():
            asked = (origin == year) & (latest >= 0)
            pool = Steps(*(values[recent] for values in steps))
            pattern[asked], gain[asked] = _outlook(history, pool, latest[asked])
    moving = gain > 0
    slopes = np.zeros(pattern.shape)
    slopes[moving] = _scaled(history.hazard[latest[moving]], pattern[moving], gain[moving])
    return slopes


def _steps(history: History) -> Steps:
    earlier = history.latest(history.series, history.year - STEP, within=STEP + 1)
    end = np.flatnonzero(earlier >= 0)
    start = earlier[end]
    years = history.year[end] - history.year[start]
    gain = (history.e0[end] - history.e0[start]) / years
    # A war, a famine or the recovery from one counts as no more than a very fast change.
    damping = CRISIS_GAIN / np.maximum(np.abs(gain), CRISIS_GAIN)
    before, after = history.hazard[start], history.hazard[end]
    known = (before > 0) & (after > 0)
    change = np.log(np.divide(after, before, out=np.ones(known.shape), where=known))
    level = (history.e0[end] + history.e0[start]) / 2
    slopes = change * (damping / years)[:, None]
    return Steps(end, level, gain * damping, slopes, known.astype(float))


def _outlook(history: History, pool: Steps, rows: Ints) -> tuple[Floats, Floats]:
    """The pattern of slopes, and the gain in life expectancy over SPAN years, from each row."""
    weight = history.weights(pool.row)
    near = nearness(pool.level) * weight
    usual_gain = near @ pool.gain / near.sum(axis=1)
    lead = pool.gain - np.interp(pool.level, LEVELS, usual_gain)
    own = (history.series[rows, None] == history.series[pool.row]) * weight
    # Fewer than SPAN years of evidence earn less trust.
    same_country = history.countries(rows)[:, None] == history.countries(pool.row)
    trust = OWN_SHARE * np.minimum(same_country @ weight / SPAN, 1)
    own_lead = trust * (own @ lead) / np.maximum(own.sum(axis=1), np.finfo(float).tiny)

    level = start = history.e0[rows]
    for _ in range(SPAN):
        level = level + np.interp(level, LEVELS, usual_gain) + own_lead

    counted = near @ pool.known
    pattern = np.divide(near @ pool.slopes, counted, out=np.zeros(counted.shape), where=counted > 0)
    from scipy.ndimage import gaussian_filter1d  # slow to import, and reports fit nothing

    # Infancy has causes of its own, and is not smoothed.
    pattern[:, 1:] = gaussian_filter1d(pattern[:, 1:], AGE_BANDWIDTH, axis=1, mode="nearest")
    return np.minimum(at_level(pattern, (start + level) / 2), 0), level - start


def _scaled(hazard: Floats, pattern: Floats, gain: Floats) -> Floats:
    """The multiple of each pattern, up to LARGEST_SCALE, that yields the gain in SPAN years."""
    start = life_expectancy(hazard)
    scale = np.ones(len(gain))
    # The gain is nearly proportional to the scale, so each pass adds about a digit.
    for _ in range(8):
        reached = life_expectancy(hazard * np.exp(pattern * (SPAN * scale[:, None]))) - start
        wanted = np.divide(scale * gain, reached, out=np.zeros(len(gain)), where=reached > 0)
        scale = np.minimum(wanted, LARGEST_SCALE)
    return pattern * scale[:, None]
