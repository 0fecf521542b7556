"""Fitting the time-allocation model of `decisions/time_units.py`, for many countries at once."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lqi.transforms.decisions.time_units import (
    fatality_years,
    injury_years,
    lqtai,
    productivity_curve,
)
from lqi.transforms.grid import Floats, Ints, Mask
from lqi.transforms.values import LARGEST_WORK_SHARE

FEWEST_YEARS = 20
# The paper judges the fit by eye; these limits are our own.
LARGEST_ERROR = 0.1
# The fitted c must be near the work time that the country has reached.
LARGEST_EXTRAPOLATION = 0.2
# A share that the publisher repeats for decades would otherwise get an infinite weight.
SMALLEST_ERROR = 0.01

REASONS = {
    "too_few_years": f"fewer than {FEWEST_YEARS} years have measured work time and wages",
    "work_time_unsettled": "the best fit has work time still far above its final level",
    "work_time_misfit": "work time does not follow a falling exponential",
    "productivity_misfit": "productivity does not follow work time as the model has it",
    "no_inputs": "this year's work time, wage share, GDP or life expectancy is missing or absurd",
}

# Bounds on c, a, b and p_min.
_LOWER = np.array([0.01, 0.0, 0.002, 0.5])
_UPPER = np.array([0.25, 0.25, 0.5, 50.0])
# Where the searches start: c as a share of the latest work time, and b.
_STARTS = ((1.0, 0.02), (1.0, 0.15), (1.0, 0.5), (0.6, 0.003))
_STEPS = 60


class _Panel(NamedTuple):
    """One row per series, padded where `used` is false. Time runs from each one's first year."""

    time: Floats
    w: Floats
    p: Floats
    used: Mask

    def mean(self, values: Floats) -> Floats:
        return (values * self.used).sum(axis=-1) / self.used.sum(axis=-1)

    def residuals(self, parameters: Floats) -> Floats:
        """Of 5, and of 4 with 5 put in, as shares of each series' mean."""
        c, a, b, p_min = parameters.T[..., None]
        w = c + a * np.exp(-b * self.time)
        misses = [
            (w - self.w) / self.mean(self.w)[:, None],
            (productivity_curve(w, c, p_min) - self.p) / self.mean(self.p)[:, None],
        ]
        return np.stack(misses) * self.used

    def variances(self, residuals: Floats) -> Floats:
        return np.maximum(self.mean(residuals**2), SMALLEST_ERROR**2)

    def loss(self, residuals: Floats) -> Floats:
        """Least where each data set is weighted by its own mean squared deviation."""
        variances = self.variances(residuals)
        return (np.log(variances) + self.mean(residuals**2) / variances).sum(axis=0)


def _descend(panel: _Panel, parameters: Floats) -> Floats:
    """Levenberg-Marquardt within bounds. SciPy's solver takes one series at a time, for seconds."""
    damping = np.full(len(parameters), 1e-2)
    residuals = panel.residuals(parameters)
    for _ in range(_STEPS):
        scale = panel.variances(residuals)[..., None] ** -0.5
        moved = [panel.residuals(parameters + 1e-7 * unit) for unit in np.eye(4)]
        jacobian = np.stack([np.hstack([*(m - residuals) * scale * 1e7]) for m in moved], axis=1)
        gradient = (jacobian @ np.hstack([*residuals * scale])[..., None])[..., 0]
        held = ((parameters <= _LOWER) & (gradient > 0)) | ((parameters >= _UPPER) & (gradient < 0))
        jacobian[held], gradient[held] = 0, 0
        normal = jacobian @ jacobian.swapaxes(1, 2)
        normal += np.eye(4) * (normal * damping[:, None, None] + 1e-6)
        step = np.linalg.solve(normal, gradient[..., None])[..., 0]
        trial = np.clip(parameters - step, _LOWER, _UPPER)
        tried = panel.residuals(trial)
        better = panel.loss(tried) < panel.loss(residuals)
        parameters = np.where(better[:, None], trial, parameters)
        residuals = np.where(better[:, None], tried, residuals)
        damping *= np.where(better, 0.2, 5)
    return parameters


def _fit(panel: _Panel) -> dict[str, Floats]:
    count = panel.used.sum(axis=1, keepdims=True)
    place = np.arange(panel.used.shape[1])
    early = panel._replace(used=place < 5).mean(panel.w)
    late = panel._replace(used=panel.used & (place >= count - 5)).mean(panel.w)
    found = []
    for share, decay in _STARTS:
        c = share * late
        fall = np.maximum(early - c, 0.01 * c)
        start = np.column_stack([c, fall, np.full(c.shape, decay), panel.mean(panel.p)])
        found.append(_descend(panel, np.clip(start, _LOWER, _UPPER)))
    best = np.argmin([panel.loss(panel.residuals(parameters)) for parameters in found], axis=0)
    parameters = np.array(found)[best, np.arange(len(best))]
    w_error, p_error = np.sqrt(panel.mean(panel.residuals(parameters) ** 2))
    c, a, b, p_min = parameters.T
    still_to_fall = a * np.exp(-b * panel.time.max(axis=1)) / c
    return {
        "c": c,
        "p_min": p_min,
        "w_error": w_error,
        "p_error": p_error,
        "still_to_fall": still_to_fall,
    }


def _fit_series(rows: pd.DataFrame) -> pd.DataFrame:
    """One fit for each series in rows of series, year, w and p."""
    rows = rows.sort_values(["series", "year"])
    years = rows.groupby("series")["year"]
    fits = years.agg(years_used="size", first_year="min", last_year="max")
    fits = fits.assign(c=np.nan, p_min=np.nan, w_error=np.nan, p_error=np.nan, still_to_fall=np.nan)
    enough = fits["years_used"] >= FEWEST_YEARS
    if enough.any():
        rows = rows.assign(time=rows["year"] - years.transform("min"), place=years.cumcount())
        wide = rows.pivot(index="series", columns="place", values=["time", "w", "p"])[enough]
        time, w, p = (wide[name].fillna(0).to_numpy(float) for name in ("time", "w", "p"))
        for name, values in _fit(_Panel(time, w, p, w > 0)).items():
            fits.loc[enough, name] = values
    return fits


def time_allocation(
    series: Ints,
    year: Ints,
    w: Floats,
    wage_share: Floats,
    gdp: Floats,
    e0: Floats,
    measured: Mask | None = None,
) -> pd.DataFrame:
    """Fit c and p_min to each country's history, and value life and limb (Ditlevsen 4, 7 and 19).

    Args:
        series: tells the countries apart.
        year: of each row.
        w: the share of life in paid work, a fraction.
        wage_share: wages over GDP, which is 1 / p. A series must keep to one kind of it, since a
            change of kind is a jump in p.
        gdp: per head, money per year.
        e0: life expectancy at birth, in years.
        measured: the rows that enter the fit. Leave out those with borrowed or carried inputs.

    Returns:
        A row for each row given. The fit's columns repeat along a series: c, p_min, w_error and
        p_error (root mean square, as shares of the mean), years_used, first_year and last_year.
        The others are p, lqtai, icaf_years, icaf, icai_years and icai; the last two are per year
        of recovery, and money is that of `gdp`. `reason` is a key of REASONS wherever the index
        and the costs are NaN, and missing elsewhere.
    """
    sound = (w > 0) & (w <= LARGEST_WORK_SHARE) & (wage_share > 0.02) & (wage_share <= 1)
    w, p = np.where(sound, w, np.nan), 1 / np.where(sound, wage_share, np.nan)
    rows = pd.DataFrame({"series": series, "year": year, "w": w, "p": p})
    fits = _fit_series(rows[sound if measured is None else sound & measured])
    result = fits.reindex(series).reset_index(drop=True)
    result["years_used"] = result["years_used"].fillna(0)
    result = result.astype({"years_used": int, "first_year": "Int64", "last_year": "Int64"})
    faults: dict[str, Any] = {
        "too_few_years": result["years_used"] < FEWEST_YEARS,
        "work_time_misfit": result["w_error"] > LARGEST_ERROR,
        "productivity_misfit": result["p_error"] > LARGEST_ERROR,
        "work_time_unsettled": result.pop("still_to_fall") > LARGEST_EXTRAPOLATION,
        "no_inputs": ~(sound & (gdp > 0) & (e0 > 0) & np.isfinite(gdp * e0)),
    }
    reason = np.select(list(faults.values()), [np.array(name) for name in faults], "")
    c, p_min = (np.where(reason == "", result[name], np.nan) for name in ("c", "p_min"))
    fatality, injury = fatality_years(c, p_min, e0), injury_years(c, p_min)
    return result.assign(
        p=p,
        lqtai=lqtai(p, w, c, e0),
        icaf_years=fatality,
        icaf=fatality * gdp / p_min,
        icai_years=injury,
        icai=injury * gdp / p_min,
        reason=pd.Series(reason, dtype="str").mask(reason == ""),
    )
