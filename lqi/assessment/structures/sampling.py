"""From the keys of a limit state to its chances of failure, as it is or as it is changed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from lqi.assessment.case import quantities as qty
from lqi.assessment.structures.limit_states import Gauge, Known, LimitState, Variable
from lqi.common.errors import KeyedError, within
from lqi.common.progress import say
from lqi.transforms.reliability import estimates, formulas, life, variables
from lqi.transforms.reliability.estimates import Estimate, Years
from lqi.transforms.reliability.formulas import Formula
from lqi.transforms.reliability.life import Life
from lqi.transforms.reliability.readings import Readings

MOST_DRAWS = 1500
# A life of more draws takes long enough to say so.
MANY_DRAWS = 30
# Marks a variable that takes the place of another from now on. No formula can name it.
NEW = "′"
Ageing = Literal["goes-on", "stops", "restarts"]


@contextmanager
def naming_formulas() -> Iterator[None]:
    try:
        yield
    except formulas.FormulaError as error:
        raise KeyedError(error.key, str(error)) from error


class Change(NamedTuple):
    """What is done today. An age that restarts does so again every `life` years."""

    variables: Mapping[str, Variable | float] = {}
    ageing: Ageing = "goes-on"
    life: float | None = None

    def age(self, today: int, age: Any) -> Any:
        if self.ageing == "restarts":
            return (age - today - 1) % np.ceil(self.life or np.inf) + 1
        return np.minimum(age, today) if self.ageing == "stops" else age


class Sampling:
    """`constants` are those that the variables may leave out.

    Each run starts from the case's seed, so that the order of the runs does not matter.
    """

    def __init__(
        self,
        keys: LimitState,
        years: int,
        known: Known | None = None,
        constants: Mapping[str, float] | None = None,
    ) -> None:
        self.keys, self.years, self.known = keys, years, known or Known()
        self._variables: dict[str, Any] = {**(constants or {}), **keys.variables}
        self.formula = formulas.formula("limit_state", keys.limit_state, list(self._variables))
        if not self.formula.names & keys.random.keys():
            raise KeyedError("limit_state", "reads no random variable")
        self.life = Life(
            self._space(self._variables, keys.correlations),
            self.formula,
            self._conditions(),
            int(self.known.survived),
        ).balanced()

    def _random(self, *stream: int) -> np.random.Generator:
        return np.random.default_rng([self.keys.seed, *stream])

    def _lasting(self, found: Formula) -> Formula:
        own = {name: v for name, v in self.keys.random.items() if name in found.names}
        if not own:
            raise KeyedError(found.key, "reads no random variable")
        for name, variable in own.items():
            if variable.renewed:
                raise KeyedError(
                    found.key, f"{name} is renewed, so this says nothing of the years to come"
                )
        return found

    def proof(self, key: str, written: str) -> Formula:
        return self._lasting(formulas.inequality(key, written, list(self._variables)))

    def gauged(self, key: str, gauge: Gauge) -> Formula:
        return self._lasting(formulas.formula(f"{key}.of", gauge.of, list(self._variables)))

    def _conditions(self) -> list[Formula]:
        """The proof comes first."""
        found = [] if self.known.proof is None else [self.proof("proof", self.known.proof)]
        measured = [
            life.Measurement(self.gauged(f"measurements.{index}", m), m.value, m.error)
            for index, m in enumerate(self.known.measurements)
        ]
        return found + ([life.measured(measured)] if measured else [])

    def _space(self, given: Mapping[str, Any], pairs: list[tuple[str, str, float]]) -> life.Space:
        drawn = {name: v.drawn for name, v in given.items() if isinstance(v, Variable)}
        if self.known.measurements:
            drawn[life.CHANCE] = variables.Variable(lambda u: u)
        constants = {name: value for name, value in given.items() if name not in drawn}
        with within("correlations"):
            space = life.Space(drawn, constants, {(a, b): rho for a, b, rho in pairs})
        if (size := space.history_size(int(self.known.survived) + self.years)) > MOST_DRAWS:
            raise KeyedError(
                "variables",
                f"one life takes {size:,} draws, and may take {MOST_DRAWS:,}. Renew fewer",
            )
        return space

    def changed(self, change: Change) -> Life:
        """A variable that is given anew is independent of the old, and renewed as that was."""
        new: dict[str, Any] = dict(change.variables)
        for name, value in change.variables.items():
            if name not in self.formula.names - {formulas.AGE}:
                raise KeyedError(f"variables.{name}", "the limit_state has no such variable")
            if isinstance(value, Variable) and (old := self.keys.random.get(name)):
                new[name] = value.model_copy(update={"renewed": value.renewed or old.renewed})
        pairs = list(self.keys.correlations)
        for one, other, rho in self.keys.correlations:
            drawn = [new[name] for name in (one, other) if isinstance(new.get(name), Variable)]
            if len(drawn) == 2 and drawn[0].renewed == drawn[1].renewed:
                pairs.append((one + NEW, other + NEW, rho))
            elif (drawn and not {one, other} <= new.keys()) or len(drawn) == 2:
                raise KeyedError(
                    "variables", f"{one} and {other} are correlated: give both anew, renewed alike"
                )
        space = self._space(self._variables | {n + NEW: v for n, v in new.items()}, pairs)
        later = formulas.altered(
            self.life.limit_state,
            {name: name + NEW for name in new},
            lambda age: change.age(self.life.survived, age),
        )
        return replace(self.life, space=space, later=later)

    @cached_property
    def chance_of_known(self) -> Estimate:
        found = estimates.chance_of_known(self.life, self._random(1))
        if not found.chance:
            key = qty.given(self.known, "proof", "measurements", "survived")[0]
            raise KeyedError(key, "what is known cannot happen with these distributions")
        return found

    def _announce(self, what: str) -> None:
        if self.life.space.history_size(self.life.survived + self.years) > MANY_DRAWS:
            say(f"Sampling {what}…")

    def run(
        self, what: str, changed: Life | None = None, known: Estimate | None = None
    ) -> Years | None:
        """None if it never fails."""
        self._announce(what)
        known = known or self.chance_of_known
        return estimates.over_years(changed or self.life, self.years, known, self._random())

    @cached_property
    def as_it_is(self) -> Years:
        if found := self.run("the structure as it is"):
            return found
        raise KeyedError(
            "limit_state",
            "never fails, or with a chance below 1e-20. It must be negative in a failure: "
            "check its sign and its units"
            + ", and that a load is renewed"
            * bool(self.life.survived),
        )

    def chance_of_breaking(self, tested: Life, proof: Formula, known: Estimate) -> float:
        return estimates.chance_of_breaking(tested, proof, known, self._random(2))

    def tested(self, what: str, changed: Life, proof: Formula) -> tuple[Years | None, float]:
        """The years after a test that is passed, and the chance that it is not."""
        tested = replace(changed, conditions=[*changed.conditions, proof])
        known = estimates.chance_of_known(tested, self._random(1))
        if not known.chance:
            raise KeyedError(proof.key, "no structure with these distributions passes this test")
        return self.run(what, tested, known), self.chance_of_breaking(tested, proof, known)

    def readings(self, key: str, gauge: Gauge) -> Readings:
        of, random = self.gauged(key, gauge), self._random(3)
        return Readings(
            self.life, estimates.known_draws(self.life, random), of, gauge.error, random
        )
