"""Importance sampling from a mixture of standard normals, shifted to where the event happens."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from lqi.transforms.grid import Floats, Mask

COMPONENTS, MOST_FITTED = 48, 6000
# The shares of the draws that do not trust the fit: spread evenly, and not shifted at all.
EVEN_SHARE, PLAIN_SHARE = 0.15, 0.05
BATCH, MOST_DRAWS, MOST_KEPT = 20_000, 1_000_000, 200_000
# Standard errors to reach, as shares of the total and of the largest and first parts.
TOTAL_ERROR, PART_ERROR = 0.008, 0.015

Outcomes = Callable[[Floats], Mask]


class Mixture(NamedTuple):
    shares: Floats
    centres: Floats

    def _logs(self, points: Floats) -> Floats:
        """Each component's density over the standard normal one."""
        return points @ self.centres.T + (np.log(self.shares) - (self.centres**2).sum(axis=1) / 2)

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        centres = self.centres[random.choice(len(self.shares), count, p=self.shares)]
        return centres + random.standard_normal(centres.shape)

    def weights(self, points: Floats) -> Floats:
        logs = self._logs(points)
        largest = logs.max(axis=1)
        return np.exp(-largest) / np.exp(logs - largest[:, None]).sum(axis=1)

    def refitted(self, points: Floats, weights: Floats) -> "Mixture":
        """By expectation and maximisation. A centre of few points is drawn to the mean."""
        weights, mixture = weights / weights.sum(), self
        mean, doubt = weights @ points, points.shape[1] * (weights**2).sum() / 10
        for _ in range(8):
            belonging = softmax(mixture._logs(points), axis=1) * weights[:, None]
            shares = belonging.sum(axis=0) + 1e-12
            centres = (belonging.T @ points + doubt * mean) / (shares + doubt)[:, None]
            mixture = Mixture(shares / shares.sum(), centres)
        return mixture

    def guarded(self, others: Floats) -> "Mixture":
        centres = np.vstack([self.centres, others, np.zeros(self.centres.shape[1])])
        shares = np.full(len(centres), EVEN_SHARE / (len(centres) - 1))
        shares[: len(self.shares)] += (1 - EVEN_SHARE - PLAIN_SHARE) * self.shares
        shares[-1] = PLAIN_SHARE
        return Mixture(shares, centres)


def fitted(points: Floats, random: np.random.Generator) -> Mixture:
    """To points of the event. The centres start far apart, so that no region is left out."""
    points = points[random.permutation(len(points))[:MOST_FITTED]]
    starts: list[Floats] = []
    distances = np.ones(len(points))
    while len(starts) < COMPONENTS and distances.any():
        starts.append(points[random.choice(len(points), p=distances / distances.sum())])
        squares = ((points - starts[-1]) ** 2).sum(axis=1)
        distances = np.minimum(distances, squares) if starts[1:] else squares
    even = np.full(len(starts), 1 / len(starts))
    return Mixture(even, np.array(starts)).refitted(points, np.ones(len(points)))


class Draws(NamedTuple):
    """Points with their outcomes. The weights of those with an outcome add up to its chance."""

    points: Floats
    outcomes: Mask
    weights: Floats


class Sampled(NamedTuple):
    """The chance of each of some outcomes that exclude each other, with standard errors."""

    parts: Floats
    part_errors: Floats
    error: float
    draws: int
    kept: Draws


def _weighed(mixture: Mixture, outcomes: Outcomes, random: np.random.Generator) -> Draws:
    points = mixture.draw(BATCH, random)
    found = outcomes(points)
    hit = found.any(axis=1)
    return Draws(points[hit], found[hit], mixture.weights(points[hit]))


def sampled(
    outcomes: Outcomes, mixture: Mixture, hints: Floats, random: np.random.Generator
) -> Sampled:
    """`hints` are further points to draw around.

    The first batch only improves the mixture, so that the others are independent draws.
    """
    first = mixture.guarded(hints)
    points, found, weights = _weighed(first, outcomes, random)
    terms, kept = found * weights[:, None], []
    if len(points):
        # The first part and the total count as much as all other parts together.
        shares = terms / np.maximum(terms.sum(axis=0), 1e-300)
        weights = shares.mean(axis=1) + shares[:, 0] + terms.sum(axis=1) / terms.sum()
        mixture = first.refitted(points[:MOST_FITTED], weights[:MOST_FITTED])
    mixture, moments = mixture.guarded(hints), np.zeros((2, terms.shape[1] + 1))
    for draws in range(BATCH, MOST_DRAWS + 1, BATCH):
        batch = _weighed(mixture, outcomes, random)
        kept += [batch] * (draws <= MOST_KEPT)
        terms = batch.outcomes * batch.weights[:, None]
        terms = np.column_stack([terms, terms.sum(axis=1)])
        moments += terms.sum(axis=0), (terms**2).sum(axis=0)
        means = moments[0] / draws
        errors = np.sqrt(np.maximum(moments[1] / draws - means**2, 0) / draws)
        watched = [0, means[:-1].argmax()]
        precise = errors[-1] < TOTAL_ERROR * means[-1]
        if precise and (errors <= PART_ERROR * means)[watched].all():
            break
    points, found, weights = map(np.concatenate, zip(*kept, strict=True))
    some = Draws(points, found, weights / min(draws, MOST_KEPT))
    return Sampled(means[:-1], errors[:-1], float(errors[-1]), draws, some)
