"""What the grades A to D stand for."""

import math
from typing import NamedTuple

from lqi.common.phrases import Phrase


class Grade(NamedTuple):
    """The 90% interval of the economic inputs lies within `factor`, and q between the limits."""

    factor: float
    lowest_q: float
    highest_q: float
    meaning: str


GRADES = {
    "A": Grade(1.25, 0.08, 0.5, Phrase("firm")),
    "B": Grade(1.5, 0.08, 0.5, Phrase("fair")),
    "C": Grade(2.0, 0.05, 1.0, Phrase("weak")),
    "D": Grade(math.inf, 0.0, math.inf, Phrase("too doubtful to decide on")),
}
UNRANKED = "D"
# A figure that a method fixes is a convention, which no data of the country bear out.
BEST_BY_CONVENTION = "B"


def graded(grade: str | None) -> str:
    """A release from before there were grades has none."""
    if not grade:
        return Phrase("not graded in this release")
    return Phrase("grade {grade} ({meaning})", grade=grade, meaning=GRADES[grade].meaning)
