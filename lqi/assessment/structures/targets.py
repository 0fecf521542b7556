"""The classes of ISO 2394 and the JCSS for a new structure, beside what the case requires."""

from typing import Any, NamedTuple

from lqi.assessment.worksheet import Worksheet
from lqi.common.messages import Say, Text, sentences
from lqi.common.rounding import meets
from lqi.transforms.decisions import reliability
from lqi.transforms.decisions.reliability import ISO_CONSEQUENCES, JCSS_CONSEQUENCES, Classed


class Code(NamedTuple):
    """`spoken` names its classes within a sentence."""

    label: Text
    spoken: Text
    edition: str
    reference: Text


CODES = {
    "iso_class": Code(
        Say("targets.iso-2394-monetary-class"),
        Say("targets.iso-2394s-classes"),
        "ISO 2394:2015",
        Say("cite.iso-table", number=2),
    ),
    "jcss_class": Code(
        Say("targets.jcss-class"),
        Say("targets.the-jcsss-classes"),
        "JCSS Probabilistic Model Code 2001",
        Say("cite.jcss-table", number=3),
    ),
}
Classes = dict[str, Classed | None]


def show_class(
    sheet: Worksheet, label: Text, target: reliability.Target | None, reference: Text
) -> dict[str, object] | None:
    found: Text = Say("targets.outside-the-table")
    if target:
        found = Say(
            "targets.class",
            name=target.name,
            beta=target.beta,
            failure_probability=target.failure_probability,
        )
    sheet.step(label, "", found, "", reference)
    return target._asdict() if target else None


def classes(
    sheet: Worksheet, cost: float, deaths: float | None, ratio: float | None, rows: int
) -> Classes:
    """`cost` is C1/C0, and `ratio` the cost of a failure over C0. Each code needs its own.

    The JCSS moves its target by `rows` for the scatter.
    """
    found: Classes = {}
    if deaths:
        found["iso_class"] = reliability.monetary_class(cost, deaths, ISO_CONSEQUENCES)
    if ratio:
        by_lives = reliability.consequence_class(deaths or 0, ISO_CONSEQUENCES)
        found["jcss_class"] = reliability.monetary_class(
            cost, ratio, JCSS_CONSEQUENCES, by_lives, rows
        )
        if by_lives > reliability.consequence_class(ratio, JCSS_CONSEQUENCES):
            sheet.note(Say("targets.jcss-by-deaths"))
        if rows > 0:
            sheet.note(Say("targets.little-scatter"))
        elif rows:
            sheet.note(Say("targets.much-scatter"))
    if found:
        sheet.note(Say("targets.bands"))
    return found


def results(sheet: Worksheet, found: Classes) -> dict[str, Any]:
    shown: dict[str, Any] = dict.fromkeys(CODES) | {"targets": []}
    for key, classed in found.items():
        code, target = CODES[key], classed.target if classed and classed.in_table else None
        shown[key] = show_class(sheet, code.label, target, code.reference)
        if classed:
            shown["targets"].append(
                {"edition": code.edition, "years": 1, "beta": classed.target.beta}
            )
            if not target:
                sheet.note(Say("targets.beyond-table", spoken=code.spoken))
    return shown


def verdict(found: Classes, judged: float | None, required: float, governing: Text) -> Text | None:
    """`required` is the yearly index that `governing` asks for, and `judged` that of a design."""
    asked = {CODES[key]: classed.target.beta for key, classed in found.items() if classed}
    if not asked:
        return None
    listed = [
        Say("targets.index-by-code", beta=beta, spoken=code.spoken) for code, beta in asked.items()
    ]
    editions, highest = [code.edition for code in asked], max(asked.values())
    targets = Say("targets.targets", listed=listed)
    if judged is not None and not meets(highest, judged):
        targets = Say("targets.targets-not-reached", listed=listed)
    governs = Say("targets.case-governs", editions=editions, governing=governing, required=required)
    if highest > required:
        governs = Say("targets.code-governs", editions=editions, highest=highest)
    return sentences(targets, governs)
