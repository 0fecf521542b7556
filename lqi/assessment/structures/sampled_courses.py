"""The courses for a structure that stands, from its limit state."""

from collections.abc import Iterator

import numpy as np

from lqi.assessment.structures.courses import Option, Terms, Weighing
from lqi.assessment.structures.limit_states import Dimension
from lqi.assessment.structures.offers import Act
from lqi.assessment.structures.sampled_steps import confirm, show_design_points, show_variables
from lqi.assessment.structures.sampling import Change, Sampling, naming_formulas
from lqi.assessment.structures.sizes import SCATTER, Sizes
from lqi.assessment.worksheet import MONEY, Worksheet
from lqi.common.errors import KeyedError, within
from lqi.common.messages import Say, Text
from lqi.transforms.decisions.reliability import failure_probability, index
from lqi.transforms.decisions.upgrading import Tabulated
from lqi.transforms.reliability.estimates import Years
from lqi.transforms.reliability.formulas import AGE


class SampledCourses:
    """`runs` has the draws behind each of the case's options; None for one that never fails."""

    def __init__(self, sampling: Sampling, dimension: Dimension | None, rate: float) -> None:
        self.sampling, today = sampling, sampling.as_it_is
        self.sizes = Sizes(sampling, dimension) if dimension else None
        table = self.sizes.runs if self.sizes else {0.0: today}
        chances = np.array([run.yearly for run in table.values()])
        self.standing = Tabulated(sampling.years, rate, np.array(list(table)), chances)
        self.runs: dict[str, Years | None] = {}
        self.breaking: dict[str, float] = {}

    def keep(self, deaths: float) -> Option:
        yearly = self.sampling.as_it_is.yearly
        return Option("keep", self.standing.along(yearly, 0), deaths, tuple(yearly.tolist()))

    @property
    def decline(self) -> Text | None:
        """A worst year far ahead must not be taken for today's state."""
        yearly = self.sampling.as_it_is.yearly
        if not yearly[0] or index(yearly[0]) - index(yearly.max()) < SCATTER:
            return None
        year, first = int(yearly.argmax()) + 1, index(yearly[0])
        return Say("sampled-courses.worst-later", year=year, first=first)

    def _run(self, act: Act) -> Years | None:
        if act.degradation != "goes-on" and AGE not in self.sampling.formula.names:
            raise KeyedError("degradation", "the limit_state does not use the age t")
        if not (act.variables or act.proof or act.degradation != "goes-on"):
            return self.sampling.as_it_is
        changed = self.sampling.changed(Change(act.variables, act.degradation, act.service_life))
        if act.proof is None:
            return self.sampling.run(f"“{act.name}”", changed)
        proof = self.sampling.proof("proof", act.proof)
        run, self.breaking[act.name] = self.sampling.tested(f"“{act.name}”", changed, proof)
        return run

    def option(self, sheet: Worksheet, act: Act, key: str, deaths: float) -> Option:
        with within(key), naming_formulas():
            run = self.runs[act.name] = self._run(act)
        terms = act.terms(sheet, act.cost, f"{key}.")
        if act.proof:
            label = Say("sampled-courses.breaks", name=act.name)
            chance = sheet.step(label, act.proof, self.breaking[act.name])
            loss = chance * sheet.money(act.failed_test_cost, f"{key}.failed_test_cost")
            sheet.step(Say("sampled-courses.test-loss", name=act.name), "", loss, MONEY)
            sheet.note(Say("sampled-courses.failed-test"))
            terms = terms._replace(once=terms.once + loss)
        yearly = run.yearly if run else np.zeros(self.sampling.years)
        if not run:
            sheet.assumption(Say("sampled-courses.never-fails", name=act.name))
        return Option(
            "test" if act.proof else "act",
            self.standing.along(yearly, terms.present(self.standing)),
            deaths if act.fatalities is None else act.fatalities,
            tuple(yearly.tolist()),
            act.name,
            terms,
        )

    def with_draws(self, weighed: Weighing) -> Iterator[tuple[Option, Years | None]]:
        """What is open after an inspection. Strengthening goes by the sizes that were sampled."""
        yield weighed.keep, self.sampling.as_it_is
        yield from ((o, self.runs.get(o.name)) for o in weighed.listed if o.action != "test")
        if self.sizes and (work := weighed.work):
            for size, run in self.sizes.sampled().items():
                more = size - (self.sizes.given or 0)
                course = self.standing.along(
                    run.yearly, work.fixed_cost + work.marginal_cost * more
                )
                if more > 0 and course.beta <= work.highest_beta + 1e-6:
                    yearly, terms = tuple(run.yearly.tolist()), Terms(course.cost)
                    yield Option("strengthen", course, weighed.keep.deaths, yearly, "", terms), run

    def size_of(self, option: Option | None) -> float | None:
        if not (self.sizes and option and option.action == "strengthen"):
            return None
        return self.standing.size(option.course.beta)

    def confirm(self, sheet: Worksheet, weighed: Weighing) -> None:
        """The verdict rests on the structure as it is, and on the option that is chosen."""
        today, chosen = self.sampling.as_it_is, weighed.chosen
        show_variables(sheet, self.sampling)
        sheet.note(Say("sampled-courses.worst-year"))
        confirm(sheet, today, weighed.keep.spoken)
        show_design_points(sheet, self.sampling, today)
        if today.worst.spans(failure_probability(weighed.required)):
            sheet.doubt(Say("reliability.spans", label=Say("sampled-courses.index-to-keep")))
        if self.sizes and (size := self.size_of(chosen)) is not None:
            self.sizes.confirm(sheet, size)
        elif chosen and (run := self.runs.get(chosen.name)):
            confirm(sheet, run, Say("quoted", name=chosen.name))
            check = weighed.limits.strictest(chosen.risk)
            if check and run.worst.spans(weighed.limits.highest_rate(chosen.deaths)):
                sheet.doubt(Say("sampled-courses.spans", name=chosen.name, label=check.label))
