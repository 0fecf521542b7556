"""Choosing from a list of options, and knowing when the list ends too early."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lqi.common.rounding import meets

# The step that is taken to lie beyond the cheapest option, as a share of its cost.
NOMINAL_STEP = 0.01
# A safer option shows where the limit lies, unless its safety is this many times dearer.
DEAREST_WITNESS = 10


class Offer(NamedTuple):
    """`risk` is the SWTP times the lives lost. Both sums are yearly, or both present values."""

    cost: float
    risk: float
    name: str = ""

    @property
    def total(self) -> float:
        return self.cost + self.risk


def best(offers: Iterable[Offer]) -> Offer:
    """The least total. Among equals the safer wins, and the list's order never decides."""
    listed = list(offers)
    least = min(offer.total for offer in listed)
    return min((o for o in listed if meets(o.total, least)), key=lambda o: (o.risk, o.name))


def rival(offer: Offer, offers: Iterable[Offer]) -> Offer | None:
    """The safer option that the LQI would have instead; None if it admits this one."""
    better = best([offer, *(other for other in offers if other.risk <= offer.risk)])
    return better if better.risk < offer.risk else None


def _price(less_safe: Offer, safer: Offer) -> float:
    """What it costs between the two to cut the risk by a factor of e."""
    return (safer.cost - less_safe.cost) / math.log(less_safe.risk / safer.risk)


def last_step(limit: Offer, offers: Iterable[Offer]) -> Offer:
    """The option that would be the limit if lives were worth less."""
    return max(
        (offer for offer in offers if offer.cost < limit.cost and offer.risk > limit.risk),
        key=lambda offer: (limit.cost - offer.cost) / (offer.risk - limit.risk),
        default=Offer(limit.cost * (1 - NOMINAL_STEP), limit.risk * math.e),
    )


def open_end(
    offers: Sequence[Offer], taken: Offer | None = None, before: Offer | None = None
) -> tuple[float, float] | None:
    """The risk left and the cost of the last useful step, if one more like it might still pay.

    `taken` is the option that is judged, and `before` the start of that step, where they are not
    the limit and the listed option below it.
    """
    limit = best(offers)
    before = before or last_step(limit, offers)
    left, step = min((taken or limit).risk, limit.risk), limit.cost - before.cost
    if step <= 0 or meets(left, step):
        return None
    dearest = DEAREST_WITNESS * _price(before, limit)
    if any(0 < o.risk < limit.risk and _price(limit, o) <= dearest for o in offers):
        return None
    return left, step
