"""A limit state at the sizes of its design parameter."""

from functools import cached_property

import numpy as np

from lqi.assessment.structures.limit_states import Dimension
from lqi.assessment.structures.sampled_steps import confirm
from lqi.assessment.structures.sampling import Change, Sampling
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import KeyedError
from lqi.common.messages import Say
from lqi.common.rounding import meets
from lqi.transforms.decisions.curves import Curve, knots
from lqi.transforms.decisions.reliability import index
from lqi.transforms.grid import Floats
from lqi.transforms.reliability.estimates import FURTHEST, Years

# Outside these an index is too coarse to draw a curve through.
TOLD = (-2, FURTHEST - 0.5)
# The draws alone do not move an index by so much.
SCATTER = 0.05


class Sizes:
    def __init__(self, sampling: Sampling, dimension: Dimension) -> None:
        if dimension.name not in sampling.formula.names:
            raise KeyedError("limit_state", f"does not use the parameter {dimension.name}")
        self.sampling, self.dimension = sampling, dimension
        self.given = dimension.value_in(sampling.keys)
        self._runs: dict[float, Years | None] = {}
        self.runs = self._knots()

    def at(self, size: float) -> Years | None:
        if size == self.given:
            return self.sampling.as_it_is
        if size not in self._runs:
            changed = self.sampling.changed(Change({self.dimension.name: size}))
            self._runs[size] = self.sampling.run(f"{self.dimension.name} = {size:.4g}", changed)
        return self._runs[size]

    def sampled(self) -> dict[float, Years]:
        return {size: run for size, run in self._runs.items() if run}

    def _index(self, size: float) -> float:
        return index(run.yearly.max() if (run := self.at(size)) else 0)

    def _knots(self) -> dict[float, Years]:
        """By rising size, where the index can be told."""
        given = [] if self.given is None else [self.given]
        found = knots(self._index, [*self.dimension.range, *given])
        name, betas = self.dimension.name, np.clip(list(found.values()), *TOLD)
        if (np.maximum.accumulate(betas) - betas).max() > 2 * SCATTER:
            raise KeyedError(
                "limit_state", f"must grow safer as {name} grows, throughout the range of {name}"
            )
        runs = {size: self.at(size) for size, beta in found.items() if TOLD[0] < beta < TOLD[1]}
        if len(runs) < 2 or np.ptp(betas) < SCATTER:
            raise KeyedError(
                "limit_state",
                f"is about as safe at both ends of the range of {name}, or leaps from certain "
                "failure to none. Check the range, the sign and the units",
            )
        return {size: run for size, run in runs.items() if run}

    @property
    def sizes(self) -> Floats:
        return np.array(list(self.runs))

    @cached_property
    def worst_year(self) -> Curve:
        return Curve(self.sizes, np.array([self._index(size) for size in self.runs]))

    @cached_property
    def period(self) -> Curve:
        told = {size: index(run.chance) for size, run in self.runs.items()}
        return Curve(self.sizes, np.array(list(told.values())))

    def worst_year_at(self, over_period: float) -> float:
        """The worst year's chance at the size that has this one for the whole period."""
        return self.worst_year.failure_probability(self.period.safety_factor(index(over_period)))

    def acceptable_beta(self, k1: float) -> float | None:
        """None only where the LQI asks for no index above zero."""
        found = self.worst_year.acceptable_beta(k1)
        if self.worst_year.pays_at_end(k1):
            raise KeyedError("parameter.range", "ends before the LQI limit. Raise its upper end")
        if found is None and self.worst_year.beta(self.dimension.range[0]) > 0:
            raise KeyedError("parameter.range", "starts above the LQI limit. Lower its lower end")
        return found

    def reaching(self, beta: float) -> float:
        low, high = self.dimension.range
        if not meets(beta, self.worst_year.beta(high)):
            raise KeyedError(
                "parameter.range", f"ends before the index of {beta:.2f} that the criteria ask for"
            )
        return min(max(self.worst_year.safety_factor(beta), low), high)

    def confirm(self, sheet: Worksheet, size: float) -> Years | None:
        """The curve must hold where the answer rests on it, and the two samplers agree there."""
        run, expected, spoken = (
            self.at(size),
            self.worst_year.beta(size),
            self.dimension.spoken(size),
        )
        sheet.table(
            Say("sizes.table", name=self.dimension.name),
            (
                ", ".join(filter(None, [self.dimension.name, self.dimension.unit])),
                Say("index-axis"),
            ),
            ((own, self._index(own)) for own in self.runs),
            appendix=True,
        )
        if run:
            confirm(sheet, run, spoken)
            if abs((found := self._index(size)) - expected) > SCATTER and expected < TOLD[1]:
                sheet.doubt(Say("sizes.off-the-curve", size=spoken, found=found, expected=expected))
        return run
