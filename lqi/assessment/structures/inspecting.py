"""What an inspection is worth, by the decisions that its reading could change."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from lqi.assessment.rules.choosing import best, rival
from lqi.assessment.structures.courses import Option, Weighing
from lqi.assessment.structures.offers import Inspection
from lqi.assessment.structures.sampled_courses import SampledCourses
from lqi.assessment.worksheet import Worksheet
from lqi.common.messages import Say, Text
from lqi.common.rounding import meets


def _decided(weighed: Weighing, options: Sequence[Option]) -> tuple[Option, bool]:
    """As `Weighing` decides, among these alone; and whether any meets the criteria."""
    keep, swtp = options[0], weighed.swtp
    may_stay = rival(keep.offer(swtp), [option.offer(swtp) for option in options]) is None
    allowed = [o for o in options if weighed.limits.allow(o.risk) and (may_stay or o is not keep)]
    offers = {option.offer(swtp, weighed.damage): option for option in allowed or options}
    return offers[best(offers)], bool(allowed)


def _valued(
    sheet: Worksheet, weighed: Weighing, courses: SampledCourses, keys: Inspection, key: str
) -> dict[str, Any]:
    def total(option: Option) -> float:
        return option.offer(weighed.swtp, weighed.damage).total

    readings, offered = courses.sampling.readings(key, keys), list(courses.with_draws(weighed))
    after = [
        [o._replace(course=courses.standing.along(y, o.course.cost)) for y in readings.yearly(run)]
        if run
        else [o] * len(readings.chances)
        for o, run in offered
    ]
    decisions = [_decided(weighed, options) for options in zip(*after, strict=True)]
    expected = float(readings.chances @ [total(option) for option, _ in decisions])
    # Every reading's decision is set against the one without it, weighed by the same draws.
    options = [option for option, _ in offered]
    without = readings.chances @ list(
        map(total, after[options.index(_decided(weighed, options)[0])])
    )
    if weighed.chosen and weighed.chosen.action == "test":
        without = min(without, total(weighed.chosen))
    names = [option.spoken if met else Say("inspecting.close") for option, met in decisions]
    ranges = [
        {
            "from": None if math.isinf(low := readings.edges[own[0]]) else float(low),
            "to": None if math.isinf(high := readings.edges[own[-1] + 1]) else float(high),
            "chance": float(np.sum(readings.chances[own])),
            "choice": name,
        }
        for name, classes in groupby(range(len(names)), names.__getitem__)
        for own in [list(classes)]
    ]
    sheet.table(
        Say("inspecting.table", name=keys.name, of=keys.of),
        (
            Say("inspecting.from"),
            Say("inspecting.to"),
            Say("inspecting.chance"),
            Say("inspecting.then"),
        ),
        (list(row.values()) for row in ranges),
    )
    cost, value = sheet.money(keys.cost, f"{key}.cost"), float(without - expected)
    value = sheet.step(
        Say("inspecting.value", name=keys.name),
        Say("inspecting.value-formula"),
        0.0 if abs(value) < 1e-9 * without else value,
        sheet.unit,
    )
    pays = not meets(value, cost)
    return {"name": keys.name, "cost": cost, "value": value, "pays": pays, "readings": ranges}


def inspect(
    sheet: Worksheet, weighed: Weighing, courses: SampledCourses, listed: Sequence[Inspection]
) -> tuple[Text, list[dict[str, Any]]]:
    """The verdict's sentence on the best of them, and the results of each."""
    found = [_valued(sheet, weighed, courses, k, f"inspections.{i}") for i, k in enumerate(listed)]
    first = min(found, key=lambda own: (own["cost"] - own["value"], own["name"]))
    name, value, cost = first["name"], sheet.sum_of(first["value"]), sheet.sum_of(first["cost"])
    sheet.note(Say("inspecting.method"))
    if first["pays"]:
        return Say("inspecting.pays", name=name, value=value, cost=cost), found
    if first["value"] < 0:
        return Say("inspecting.may-show-worse", name=name), found
    return Say("inspecting.does-not-pay", name=name, value=value, cost=cost), found
