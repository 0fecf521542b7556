"""What an inspection might read, and the chances of failure after each reading.

The draws that gave the chances without it are weighed again by the likelihood of each reading
(a preposterior analysis: H. Raiffa and R. Schlaifer, Applied Statistical Decision Theory, 1961).
"""

import numpy as np
from scipy.special import ndtr

from lqi.transforms.grid import Floats
from lqi.transforms.reliability.estimates import Years, yearly_chances
from lqi.transforms.reliability.formulas import Formula
from lqi.transforms.reliability.importance import Draws
from lqi.transforms.reliability.life import Life

# Rare readings change the most, so the classes are narrow in the tails.
_FRACTILES = ndtr(np.linspace(-3.25, 3.25, 27))


class Readings:
    """Classes of readings between `edges`, each with its chance among `chances`."""

    def __init__(
        self, life: Life, known: Draws, of: Formula, error: float, random: np.random.Generator
    ) -> None:
        self._of, self._error = of, error
        read = life.today(of, known.points) + error * random.standard_normal(len(known.points))
        order = read.argsort()
        below = known.weights[order].cumsum() / known.weights.sum()
        self.edges = np.r_[-np.inf, np.unique(np.interp(_FRACTILES, below, read[order])), np.inf]
        self.chances = self._by_class(life, known)[:, 0] / known.weights.sum()

    def _by_class(self, life: Life, draws: Draws) -> Floats:
        below = ndtr((self.edges[:, None] - life.today(self._of, draws.points)) / self._error)
        return (np.diff(below, axis=0) * draws.weights) @ draws.outcomes

    def yearly(self, years: Years) -> Floats:
        """By class and year: the chance of failure, were the reading in that class."""
        parts = self._by_class(years.life, years.found.kept) / years.known.chance
        # The kept draws are fewer than all, so their total is brought to the better one.
        parts *= years.chance / (parts.sum() or 1)
        pairs = zip(parts, np.maximum(self.chances, 1e-300), strict=True)
        return np.array([yearly_chances(own, chance) for own, chance in pairs])
