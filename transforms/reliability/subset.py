"""Subset simulation: a rare event as a chain of likelier ones.

S.-K. Au and J. L. Beck, Probabilistic Engineering Mechanics 16 (2001), with the conditional
sampling of I. Papaioannou and others, the same journal, 41 (2015).
"""

import math
from collections.abc import Callable

import numpy as np

from lqi.transforms.grid import Floats

# Each level keeps one draw in this many.
CHAIN = 10
MOST_LEVELS = 20
BEST_ACCEPTANCE = 0.4


def subset(
    margin: Callable[[Floats], Floats], size: int, draws: int, random: np.random.Generator
) -> tuple[float, Floats]:
    """The chance that a margin is negative, as a product of conditional chances of 1 / CHAIN.

    Args:
        margin: of points, a row of standard normal scores for each.
        size: the number of scores.
        draws: at each level.
        random: the source of the draws.

    Returns:
        The probability, and points that fail. It is 0 if the margin stops falling, or is not
        negative by about 1e-20.
    """
    scores = random.standard_normal((draws, size))
    margins, chance, step, last = margin(scores), 1.0, 0.6, math.inf
    for _ in range(MOST_LEVELS):
        level = np.partition(margins, draws // CHAIN)[draws // CHAIN]
        if level < 0:
            return chance * float(np.mean(margins < 0)), scores[margins < 0]
        # Draws that tie with the level stay in, unless no progress would be made then.
        within = margins <= level if 0 < level < last else margins < level
        if not within.any():
            break
        last, chance = (level if level < last else np.nextafter(level, -1)), chance * within.mean()
        bound = last if level > 0 else np.nextafter(0, -1)
        seeds = np.resize(random.permutation(np.flatnonzero(within)), draws // CHAIN)
        chains = [(scores[seeds], margins[seeds])]
        for _ in range(CHAIN):
            now, own = chains[-1]
            tried = math.sqrt(1 - step**2) * now + step * random.standard_normal(now.shape)
            taken = (other := margin(tried)) <= bound
            chains.append((np.where(taken[:, None], tried, now), np.where(taken, other, own)))
            step = min(step * math.exp(taken.mean() - BEST_ACCEPTANCE), 1)
        scores, margins = (np.concatenate(part) for part in zip(*chains[1:], strict=True))
    return 0.0, scores[:0]
