"""The chance of failure year by year: by importance sampling, and checked by subset simulation."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from lqi.transforms.grid import Floats
from lqi.transforms.reliability import importance
from lqi.transforms.reliability.form import design_points, lone_failures
from lqi.transforms.reliability.formulas import AGE, Formula
from lqi.transforms.reliability.life import Life
from lqi.transforms.reliability.subset import subset

# Each run keeps few regions of failure, so there are more where there is room for more regions.
SCOUTS, SCOUT_DRAWS = (3, 12), 1500
# The check takes more runs for as long as it is in doubt.
CHECK_RUNS, CHECK_DRAWS = (8, 24, 72), 3000
DOUBTFUL, DISAGREEING = 0.95, 0.999
Z95 = 1.96
# The index beyond which subset simulation gives up.
FURTHEST = 9
# With fewer left standing, a year's chance of failure cannot be told.
FEWEST_STANDING = 0.1


class Estimate(NamedTuple):
    """A chance with its standard error, and the second sampler's own figure for it."""

    chance: float
    error: float
    second: float
    agrees: bool = True

    @property
    def interval(self) -> tuple[float, float]:
        """Of 95%. Where the samplers disagree, it reaches to both."""
        ends = [self.chance - Z95 * self.error, self.chance + Z95 * self.error]
        ends += [] if self.agrees else [self.second]
        return max(min(ends), 0), min(max(ends), 1)

    def spans(self, chance: float) -> bool:
        return self.interval[0] < chance < self.interval[1]

    def given(self, known: "Estimate") -> "Estimate":
        chance = self.chance / known.chance
        error = math.hypot(self.error, chance * known.error) / known.chance
        second = self.second / (known.second or known.chance)
        return Estimate(min(chance, 1), error, min(second, 1), self.agrees and known.agrees)


def _checked(
    life: Life, window: range, chance: float, error: float, random: np.random.Generator
) -> Estimate:
    """By fresh runs over whole histories, which share no draw with the first sampler."""
    event, size = life.event(window), life.space.history_size(window.stop)
    runs: list[float] = []
    for count in CHECK_RUNS:
        runs += [subset(event, size, CHECK_DRAWS, random)[0] for _ in range(count - len(runs))]
        second = float(np.mean(runs))
        apart, scatter = abs(second - chance), math.hypot(np.std(runs, ddof=1) / count**0.5, error)
        if apart <= stdtrit(count - 1, DOUBTFUL) * scatter:
            break
    return Estimate(chance, error, second, bool(apart <= stdtrit(count - 1, DISAGREEING) * scatter))


def _sampled(life: Life, window: range, random: np.random.Generator) -> importance.Sampled | None:
    """None if no failure is found. Short runs of subset simulation show where to look."""
    ageing, found = AGE in life.limit_state.names, []
    scouts = int(np.clip(life.space.size, *SCOUTS))
    for part in {window: None} | ({window[:1]: None} if window else {}):
        event, size = life.event(part), life.space.history_size(part.stop)
        histories = np.vstack([subset(event, size, SCOUT_DRAWS, random)[1] for _ in range(scouts)])
        if len(histories):
            found.append(
                life.deciding_points(
                    histories[random.integers(len(histories), size=importance.MOST_FITTED)], part
                )
            )
    years = {window[0], window[-1 if ageing else 0]} if window else ()
    centres = [p.scores for year in sorted(years) for p in design_points(life, year, random)]
    centres += [point for year in sorted(years) for point in lone_failures(life, year)]
    hints = np.reshape([u for u in centres if u @ u < FURTHEST**2], (-1, life.space.size))
    if not (found or len(hints)):
        return None
    mixture = importance.fitted(np.vstack(found or [hints]), random)
    return importance.sampled(lambda u: life.outcomes(u, window, random), mixture, hints, random)


def chance_of_known(life: Life, random: np.random.Generator) -> Estimate:
    """How likely it was that the conditions would hold, and the years be survived."""
    window = range(life.survived, life.survived)
    if not (life.conditions or life.survived):
        return Estimate(1, 0, 1)
    if not (found := _sampled(life, window, random)):
        return Estimate(0, 0, 0)
    return _checked(life, window, float(found.parts[0]), found.error, random)


def chance_of_breaking(
    life: Life, proof: Formula, known: Estimate, random: np.random.Generator
) -> float:
    """That a test, which is among the conditions, would have gone the other way."""
    others = [condition for condition in life.conditions if condition is not proof]
    failed = proof._replace(function=lambda values: -proof(values))
    broken = chance_of_known(replace(life, conditions=[*others, failed]), random).chance
    return broken / (broken + known.chance) if others or life.survived else min(broken, 1)


def known_draws(life: Life, random: np.random.Generator) -> importance.Draws:
    """Points at which what is known holds."""
    window = range(life.survived, life.survived)
    if (life.conditions or life.survived) and (found := _sampled(life, window, random)):
        return found.kept
    count = importance.MOST_KEPT
    points = random.standard_normal((count, life.space.size))
    return importance.Draws(points, np.ones((count, 1), bool), np.full(count, 1 / count))


def _standing(parts: Floats, known: float) -> Floats:
    """The chance of standing at the start of each year, for as long as that can be told."""
    standing = known - np.append(0, parts.cumsum()[:-1])
    return standing[standing >= FEWEST_STANDING * known]


def yearly_chances(parts: Floats, known: float) -> Floats:
    """From the chances of a first failure. The years that cannot be told count as the worst."""
    standing = _standing(parts, known)
    told = np.minimum(parts[: len(standing)] / standing, 1)
    return np.append(told, np.full(len(parts) - len(told), told.max()))


@dataclass(frozen=True)
class Years:
    """The years to come, by the first sampler. `random` goes on to serve the second."""

    life: Life
    known: Estimate
    found: importance.Sampled
    random: np.random.Generator

    @cached_property
    def yearly(self) -> Floats:
        """Each year's chance of failure, for a structure that has stood until then."""
        return yearly_chances(self.found.parts, self.known.chance)

    @property
    def told(self) -> int:
        """After so many years almost none is left standing."""
        return len(_standing(self.found.parts, self.known.chance))

    @property
    def chance(self) -> float:
        return min(float(self.found.parts.sum()) / self.known.chance, 1)

    @property
    def _window(self) -> range:
        return range(self.life.survived, self.life.survived + len(self.yearly))

    @cached_property
    def period(self) -> Estimate:
        """The chance of a failure in any year, checked."""
        chance = float(self.found.parts.sum())
        own = _checked(self.life, self._window, chance, self.found.error, self.random)
        return own.given(self.known)

    @cached_property
    def worst(self) -> Estimate:
        """The largest yearly chance, checked."""
        period, found, known = self.period, self.found, self.known
        if len(self.yearly) == 1:
            return period
        at = int(self.yearly.argmax())
        year, standing = self._window[at : at + 1], _standing(found.parts, known.chance)[at]
        first = _checked(self.life, year, found.parts[at], found.part_errors[at], self.random)
        doubt = math.hypot(known.error, found.error * (1 - standing / known.chance) / period.chance)
        return first.given(Estimate(standing, doubt, standing, known.agrees))

    @property
    def at_odds(self) -> Estimate | None:
        """The estimate on which the samplers disagree."""
        return next((own for own in (self.period, self.worst) if not own.agrees), None)


def over_years(
    life: Life, years: int, known: Estimate, random: np.random.Generator
) -> Years | None:
    """None if it never fails."""
    found = _sampled(life, range(life.survived, life.survived + years), random)
    return Years(life, known, found, random) if found and found.parts.any() else None
