"""A structure's life year by year, and what is known of it.

Years count from 0. Each is judged at its end, when the age is one more. A *point* holds the
standard normal scores of one year's variables, and a *history* those of all years.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri_exp

from lqi.transforms.grid import Floats, Mask
from lqi.transforms.reliability.formulas import AGE, Formula, Values, balanced, spread
from lqi.transforms.reliability.variables import Group, Variable

# The variable that turns measurements into a condition. No formula can name it.
CHANCE = " chance"
TYPICAL = 500


class Measurement(NamedTuple):
    """`error` is the standard deviation of a normal error."""

    of: Formula
    value: float
    error: float


def measured(measurements: Sequence[Measurement]) -> Formula:
    """Holds with a chance in proportion to the likelihood, which is Bayes' rule as a condition.

    D. Straub and I. Papaioannou, Bayesian updating with structural reliability methods, Journal
    of Engineering Mechanics 141 (2015). It reads the standard normal variable `CHANCE`.
    """

    def margin(values: Values) -> Floats:
        squares = sum(((m.of(values) - m.value) / m.error) ** 2 for m in measurements)
        return ndtri_exp(-np.clip(squares, 1e-12, 1e12) / 2) - values[CHANCE]

    return Formula("measurements", margin, frozenset([CHANCE]))


class Space:
    """The variables in groups by their renewal, with those that are drawn once first."""

    def __init__(
        self,
        variables: Mapping[str, Variable],
        constants: Mapping[str, float],
        correlations: Mapping[tuple[str, str], float],
    ) -> None:
        self.constants, self.size = constants, len(variables)
        self.groups = {
            years: Group({n: v for n, v in variables.items() if v.renewed == years}, correlations)
            for years in sorted({0, *(variable.renewed for variable in variables.values())})
        }
        self.names = [name for group in self.groups.values() for name in group.names]

    def _draw(self, renewed: int, year: Any) -> Any:
        """Which of a variable's draws acts in a year."""
        return year // renewed if renewed else year * 0

    def history_size(self, years: int) -> int:
        return sum(
            len(g.names) * (self._draw(r, max(years, 1) - 1) + 1) for r, g in self.groups.items()
        )

    def _split(self, histories: Floats, years: int) -> dict[int, Floats]:
        """For each group, an array by history, draw and variable."""
        parts, start = {}, 0
        for renewed, group in self.groups.items():
            shape = (len(histories), self._draw(renewed, max(years, 1) - 1) + 1, len(group.names))
            end = start + shape[1] * shape[2]
            parts[renewed], start = histories[:, start:end].reshape(shape), end
        return parts

    def values(self, histories: Floats, years: int = 1) -> dict[str, Any]:
        """Arrays by history and year, with one column where all years are alike."""
        found: dict[str, Any] = dict(self.constants)
        for renewed, scores in self._split(histories, years).items():
            own = self.groups[renewed].values(scores)
            draws = self._draw(renewed, np.arange(years)) if renewed > 1 else slice(None)
            found |= {name: value[:, draws] for name, value in own.items()}
        return found

    def points(self, histories: Floats, years: int, year: Any) -> Floats:
        """Of each history, the point in its own `year`."""
        rows, parts = np.arange(len(histories)), self._split(histories, years)
        return np.hstack([part[rows, self._draw(renewed, year)] for renewed, part in parts.items()])


def _years(values: Values, years: slice) -> Values:
    return {n: v[:, years] if np.ndim(v) and v.shape[1] > 1 else v for n, v in values.items()}


@dataclass(frozen=True)
class Life:
    """It fails where `limit_state` is negative, and is known to have lasted `survived` years.

    Each of the `conditions` is known to be positive at that age, and reads no renewed variable.
    Where the structure is changed now, `later` is its limit state from then on.
    """

    space: Space
    limit_state: Formula
    conditions: Sequence[Formula] = ()
    survived: int = 0
    later: Formula | None = None

    def margins(self, values: Values, count: int, years: range) -> Floats:
        if self.later and years.start < self.survived < years.stop:
            now = self.survived - years.start
            halves = (slice(now), slice(now, None))
            return np.hstack([self.margins(_years(values, h), count, years[h]) for h in halves])
        formula = self.later if self.later and years.start >= self.survived else self.limit_state
        ages = np.array(years, float) + 1
        return np.broadcast_to(formula({**values, AGE: ages}), (count, len(years)))

    def today(self, formula: Formula, points: Floats) -> Floats:
        """The values of a formula that reads no renewed variable."""
        at = self.space.values(points) | {AGE: float(self.survived)}
        return np.broadcast_to(formula(at), (len(points), 1))[:, 0]

    def _known(self, values: Values, count: int) -> list[Floats]:
        at = {**values, AGE: float(self.survived)}
        return [np.broadcast_to(condition(at), (count, 1))[:, 0] for condition in self.conditions]

    @cached_property
    def _typical(self) -> dict[str, Any]:
        points = np.random.default_rng(0).standard_normal((TYPICAL, self.space.size))
        return self.space.values(points) | {AGE: self.survived + 1.0}

    def balanced(self) -> "Life":
        return replace(self, limit_state=balanced(self.limit_state, self._typical))

    @cached_property
    def _scales(self) -> list[float]:
        """Margins in unlike units are brought to one size, so that none leads a search alone."""
        known = self._known(self._typical, TYPICAL)
        return [spread(margins) for margins in (self.limit_state(self._typical), *known)]

    def event(self, window: range) -> Callable[[Floats], Floats]:
        """A function of histories: negative if the conditions hold and it first fails in `window`.

        For an empty window, if they hold and it lasts until the window starts.
        """

        def margin(histories: Floats) -> Floats:
            count, values = len(histories), self.space.values(histories, window.stop)
            own, *scales = self._scales
            parts = [
                -m / scale for m, scale in zip(self._known(values, count), scales, strict=True)
            ]
            yearly = self.margins(values, count, range(window.stop)) / own if window.stop else None
            if yearly is not None and window.start:
                # A margin of exactly 0 is no failure.
                parts.append(np.nextafter(-yearly[:, : window.start].min(axis=1), -np.inf))
            if yearly is not None and window:
                parts.append(yearly[:, window.start :].min(axis=1))
            return np.max(parts, axis=0)

        return margin

    def deciding_points(self, histories: Floats, window: range) -> Floats:
        """Of histories in the event, the point of the year of failure, or else any."""
        year = np.zeros(len(histories), int)
        if window:
            values = self.space.values(histories, window.stop)
            year = (self.margins(values, len(histories), range(window.stop)) < 0).argmax(axis=1)
        return self.space.points(histories, window.stop, year)

    def outcomes(self, points: Floats, window: range, random: np.random.Generator) -> Mask:
        """By point and year of the window: would it first fail then, were that the year's point?

        The years before are drawn afresh. An empty window has one column, as in `event`.
        """
        count, values = len(points), self.space.values(points)
        found = np.ones((count, 1), bool) if not window else self.margins(values, count, window) < 0
        for known in self._known(values, count):
            found &= (known > 0)[:, None]
        rows = np.flatnonzero(found.any(axis=1))
        before = window.stop - 1 if window else window.start
        if not (before and rows.size):
            return found
        once = len(self.space.groups[0].names)
        histories = random.standard_normal((rows.size, self.space.history_size(before)))
        histories[:, :once] = points[rows, :once]
        past = self.space.values(histories, before)
        standing = np.ones((rows.size, before + 1), bool)
        standing[:, 1:] = np.logical_and.accumulate(
            self.margins(past, rows.size, range(before)) >= 0, 1
        )
        if not window:
            found[rows, 0] = standing[:, before]
        for column, year in enumerate(window):
            found[rows, column] &= self._lasts_until(year, values, rows, past, standing)
        return found

    def _lasts_until(self, year: int, now: Values, rows: Any, past: Values, standing: Mask) -> Mask:
        """A variable that is renewed seldom had this year's value in the years just before."""
        starts = {r: year - year % r for r in self.space.groups if r}
        shared = range(min(starts.values(), default=year), year)
        if not shared:
            return standing[:, year]
        mixed = dict(past)
        for renewed, start in starts.items():
            for name in self.space.groups[renewed].names:
                earlier = past[name][:, shared.start : year]
                mixed[name] = np.where(np.array(shared) >= start, now[name][rows], earlier)
        return standing[:, shared.start] & (self.margins(mixed, len(rows), shared) >= 0).all(axis=1)
