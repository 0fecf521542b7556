"""What every answer from a limit state shows: its variables, its check and its sensitivities."""

from typing import Any

import numpy as np

from lqi.assessment.structures.sampling import NEW, Sampling
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Plot, Series
from lqi.common.messages import Say, Text
from lqi.transforms.decisions.reliability import index
from lqi.transforms.reliability.estimates import Years
from lqi.transforms.reliability.form import design_points
from lqi.transforms.reliability.formulas import AGE

UNLIKELY_KNOWLEDGE = 1e-3
MOST_POINTS, MOST_BARS = 4, 12


def show_variables(sheet: Worksheet, sampling: Sampling) -> None:
    keys, known = sampling.keys, sampling.known
    renewed = any(variable.renewed for variable in keys.random.values())
    if not renewed and (sampling.years > 1 or known.survived):
        sheet.assumption(Say("reliability.nothing-renewed"))
    if not (known.proof or known.measurements):
        for name in keys.variables:
            if name not in sampling.formula.names:
                sheet.assumption(Say("reliability.unused", name=name))
    if AGE in sampling.formula.names:
        sheet.note(Say("reliability.age", age=known.survived + 1))
    chance = sampling.chance_of_known.chance
    if known.survived and chance < UNLIKELY_KNOWLEDGE and not known.measurements:
        sheet.caution(Say("reliability.unlikely-knowledge", chance=chance))
    sheet.table(
        Say("reliability.variables"),
        (
            Say("name"),
            Say("reliability.distribution"),
            Say("reliability.mean"),
            Say("reliability.deviation"),
            Say("reliability.renewed"),
        ),
        (
            (name, Say("stored", text=v.family), *v.parameters, v.renewed)
            for name, v in keys.random.items()
        ),
        appendix=True,
    )


def confirm(sheet: Worksheet, run: Years, subject: Text) -> None:
    """By the second sampler. A missed region of failure can only make an option look safer, so
    those that are turned down need no check."""
    low, high = (index(end) for end in reversed(run.worst.interval))
    sheet.step(
        Say("sampled-steps.confirmed", subject=subject),
        Say("sampled-steps.confirmed-formula", low=low, high=high, second=index(run.worst.second)),
        index(run.worst.chance),
    )
    if odds := run.at_odds:
        sheet.doubt(Say("reliability.disagree", first=odds.chance, second=odds.second))


def show_design_points(sheet: Worksheet, sampling: Sampling, run: Years) -> list[dict[str, Any]]:
    year = run.life.survived + int(run.yearly.argmax())
    points = design_points(run.life, year, np.random.default_rng(sampling.keys.seed))
    if not points:
        sheet.note(Say("reliability.no-design-point"))
        return []
    first = points[0].sensitivities
    names = [n for n in first if n in sampling.keys.random or n.endswith(NEW)]
    names.sort(key=lambda name: -abs(first[name]))
    sheet.step(Say("reliability.form-index"), Say("reliability.form-formula"), points[0].beta)
    for number, point in enumerate(points[:MOST_POINTS], 1):
        sheet.table(
            Say("reliability.design-point", number=number, count=len(points), beta=point.beta),
            (Say("name"), Say("reliability.value"), "α", "α²"),
            (
                (n, point.values[n], a, a**2)
                for n in names
                for a in [round(point.sensitivities[n], 3)]
            ),
        )
    shown = tuple(names[:MOST_BARS])
    bars = Series("α", tuple(first[n] for n in shown), tuple(range(len(shown))), names=shown)
    title, axis = Say("sampled-steps.sensitivities"), Say("sampled-steps.sensitivities-axis")
    sheet.plot(Plot(title, "α", axis, (bars,), bars=True))
    return [
        {
            "beta": point.beta,
            "values": {name: point.values[name] for name in names},
            "sensitivities": {name: point.sensitivities[name] for name in names},
        }
        for point in points
    ]
