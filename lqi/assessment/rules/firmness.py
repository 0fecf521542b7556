"""How far an input may move before the verdict turns."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from lqi.common.messages import Say, Text, sentences

Outcome = Callable[[float], object]
WIDEST_FACTOR = 1000


def turning_point(outcome: Outcome, start: float, end: float) -> float | None:
    """The value nearest to `start` at which the outcome is another; None if none up to `end`."""
    present = outcome(start)
    for same, other in pairwise(np.linspace(start, end, 13).tolist()):
        if outcome(other) != present:
            for _ in range(22):
                middle = (same + other) / 2
                same, other = (middle, other) if outcome(middle) == present else (same, middle)
            return other
    return None


class Firmness:
    """The multiples of the SWTP between which `outcome`, a function of them, stays as it is."""

    def __init__(self, outcome: Outcome, interval: tuple[float, float] | None) -> None:
        reach = math.log(WIDEST_FACTOR)
        ends = [turning_point(lambda x: outcome(math.exp(x)), 0, end) for end in (-reach, reach)]
        self.lowest, self.highest = (None if x is None else math.exp(x) for x in ends)
        self._interval = interval
        self._turns = [factor for factor in (self.lowest, self.highest) if factor]

    @property
    def firm(self) -> bool | None:
        """Whether the verdict holds throughout the country's interval."""
        if self._interval is None:
            return None
        return not any(self._interval[0] < factor < self._interval[1] for factor in self._turns)

    def results(self, swtp: float | None) -> dict[str, Any]:
        def money(factor: float | None) -> float | None:
            return factor * swtp if factor and swtp else None

        nearest = min(self._turns, key=lambda factor: abs(math.log(factor)), default=None)
        return {
            "turning_factor": nearest,
            "turning_swtp": money(nearest),
            "lowest_swtp": money(self.lowest),
            "highest_swtp": money(self.highest),
            "interval": self._interval and [money(factor) for factor in self._interval],
            "firm": self.firm,
        }

    def sentence(self, subject: Text, swtp: float | None, unit: str) -> Text:
        def size(factor: float) -> Text:
            times = Say("firmness.multiple", factor=factor)
            return (
                Say("firmness.sum-and-multiple", amount=factor * swtp, unit=unit, times=times)
                if swtp
                else times
            )

        turns: list[Text] = []
        if self.lowest:
            turns.append(Say("firmness.below", lowest=size(self.lowest)))
        if self.highest:
            turns.append(Say("firmness.above", highest=size(self.highest)))
        text: Text = Say("firmness.never-turns", subject=subject, widest_factor=WIDEST_FACTOR)
        if turns:
            text = Say("firmness.turns", subject=subject, turns=turns)
        if not (self._interval and swtp):
            return text
        low, high = (factor * swtp for factor in self._interval)
        interval = Say("firmness.interval", low=low, high=high, unit=unit)
        if self.firm:
            return sentences(text, Say("firmness.holds", interval=interval))
        return sentences(text, Say("firmness.not-firm", interval=interval))
