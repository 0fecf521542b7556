"""How long work on a structure may wait."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from lqi.assessment.rules.risk import Risk
from lqi.assessment.structures.courses import Option, Weighing
from lqi.common.rounding import meets
from lqi.transforms.grid import Floats

# Work never waits through a year above fib's floor: that of this class, if the case names none.
STRICTEST_CLASS = "CC3"


class Deferral(NamedTuple):
    """`total` is the present value of cost, lives and damage if the work waits so many years."""

    total: float
    years: int
    option: Option


def _after(option: Option, keep: Option, wait: int) -> Floats:
    """Its chances of failure from the year in which it is done."""
    own = np.array(option.yearly)
    if not wait or option.terms.ageing == "goes-on":
        return own[wait:]
    if option.terms.ageing == "restarts":
        return own[:-wait]
    # What has been lost until then stays lost, and is taken to cost it as much of its index.
    kept = -ndtri(np.clip(keep.yearly[: wait + 1], 1e-23, 1 - 1e-9))
    lost = (np.maximum.accumulate(kept) - kept).max()
    return np.full(len(own) - wait, ndtr(ndtri(own.max()) + lost))


def _deferrals(weighed: Weighing, option: Option) -> list[Deferral]:
    keep, standing, limits = weighed.keep, weighed.standing, weighed.limits
    floor = limits.human_safety_class or STRICTEST_CLASS
    waiting = replace(limits, keys=limits.keys.model_copy(update={"consequence_class": floor}))
    before = standing.weights * keep.yearly * (weighed.swtp * keep.deaths + weighed.damage)
    loss, found = weighed.swtp * option.deaths + weighed.damage, []
    for wait in range(len(before)):
        if wait and not waiting.allow(Risk([(keep.yearly[wait - 1], keep.deaths)])):
            break
        after = _after(option, keep, wait)
        if not wait or limits.allow(Risk([(float(after.max()), option.deaths)])):
            risk = before[:wait].sum() + loss * standing.weights[wait:] @ after
            found.append(Deferral(float(risk) + option.terms.present(standing, wait), wait, option))
    return found


def best_time(weighed: Weighing) -> Deferral | None:
    """For the option that is chosen. If that is to keep it, for any that pays in a later year."""
    chosen, keep = weighed.chosen, weighed.keep
    if chosen is None:
        return None
    if chosen.action == "test":
        return Deferral(chosen.offer(weighed.swtp, weighed.damage).total, 0, chosen)
    if chosen is not keep:
        return min(_deferrals(weighed, chosen), key=lambda own: own[:2])
    never = weighed.standing.weights @ keep.yearly * (weighed.swtp * keep.deaths + weighed.damage)
    paying = [
        own
        for option in weighed.options[1:]
        if option.action != "test"
        for own in _deferrals(weighed, option)
        if own.years and not meets(float(never), own.total)
    ]
    return min(paying, key=lambda own: (*own[:2], own.option.name), default=None)
