"""A code's classes of structures, and the yearly targets of each."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.structures.structure import Beta
from lqi.assessment.worksheet import Worksheet
from lqi.common.toml_files import Strict
from lqi.transforms.decisions import reliability
from lqi.transforms.decisions.curves import Curve
from lqi.transforms.decisions.optimisation import economic_beta
from lqi.transforms.decisions.reliability import ISO_CONSEQUENCES, JCSS_CONSEQUENCES
from lqi.transforms.decisions.upgrading import BETAS, Modelled, Strengthening

LoadRatios = Annotated[list[qty.Probability], Field(min_length=1, max_length=20)]


class CodeClass(Strict):
    name: str
    fatalities: qty.SomePeople
    construction_cost: qty.PositiveMoney
    marginal_cost: qty.PositiveMoney
    failure_cost: qty.Money
    consequence_class: Literal["CC1", "CC2", "CC3"] | None = None
    remaining_life: Annotated[qty.Period, Field(le=1000)] | None = None
    upgrade_cost: qty.Money | None = None
    upgrade_marginal_cost: qty.PositiveMoney | None = None
    members: list[str] = []
    load_ratios: LoadRatios | None = None
    target_beta: Annotated[Beta, Field(le=8)] | None = None

    @model_validator(mode="after")
    def _stands_or_not(self) -> Self:
        if (self.remaining_life is None) != (self.upgrade_cost is None):
            raise ValueError("for existing structures give both remaining_life and upgrade_cost")
        if self.upgrade_cost is None:
            qty.refuse(self, ("upgrade_marginal_cost",), "there is no upgrade_cost")
        return self

    def _sum(self, sheet: Worksheet, key: str, name: str) -> float:
        return sheet.money(getattr(self, name), f"{key}.{name}")

    def _of_code(self, indices: tuple[float, ...]) -> float | None:
        return indices[int(self.consequence_class[-1]) - 1] if self.consequence_class else None

    def new(
        self, sheet: Worksheet, key: str, model: Curve, rates: tuple[float, float]
    ) -> dict[str, Any]:
        names = ("construction_cost", "marginal_cost", "failure_cost")
        fixed, marginal, loss = (self._sum(sheet, key, name) for name in names)
        k1 = reliability.k1(marginal, sheet.societal("swtp"), self.fatalities, *rates)
        least = model.acceptable_beta(k1) or (8.0 if model.pays_at_end(k1) else 0.0)
        economic = economic_beta(model, (fixed, marginal, loss), rates)
        by_lives = reliability.consequence_class(self.fatalities, ISO_CONSEQUENCES)
        iso = reliability.monetary_class(marginal / fixed, self.fatalities, ISO_CONSEQUENCES)
        jcss = reliability.monetary_class(
            marginal / fixed, 1 + loss / fixed, JCSS_CONSEQUENCES, by_lives
        )
        iso_lqi = reliability.life_saving_class(k1)
        return {
            "k1": k1,
            "lqi_beta": least,
            "economic_beta": economic,
            "iso_lqi_beta": iso_lqi and iso_lqi.beta,
            "iso_beta": iso and iso.target.beta,
            "jcss_beta": jcss and jcss.target.beta,
            "eurocode_beta": self._of_code(reliability.EUROCODE[1]),
            "target_beta": max(least, economic) if self.target_beta is None else self.target_beta,
        }

    def existing(
        self, sheet: Worksheet, key: str, model: Curve, rate: float
    ) -> dict[str, Any] | None:
        """The indices below which it is strengthened, and the one to which it is raised then."""
        if not self.remaining_life:
            return None
        marginal = self._sum(sheet, key, "upgrade_marginal_cost") or self._sum(
            sheet, key, "marginal_cost"
        )
        work = Strengthening(self._sum(sheet, key, "upgrade_cost"), marginal, BETAS[-1])
        standing = Modelled(self.remaining_life, rate, model, np.ones_like)
        lives = sheet.societal("swtp") * self.fatalities
        loss = (
            lives
            + self._sum(sheet, key, "construction_cost")
            + self._sum(sheet, key, "failure_cost")
        )
        least, economic = (standing.lowest_kept(own, work, np.inf) for own in (lives, loss))
        floor = self._of_code(tuple(map(reliability.index, reliability.HUMAN_SAFETY)))
        target = max(economic, floor or 0)
        raised = standing.strengthened(0, work, loss, target)
        return {
            "lqi_beta": least,
            "economic_beta": economic,
            "fib_beta": floor,
            "target_beta": target,
            "upgrade_beta": raised and raised.beta,
        }
