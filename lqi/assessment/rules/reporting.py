"""What an answer shows of the criteria: those that bind, and those that might be broken."""

from collections.abc import Mapping
from itertools import starmap
from typing import Any

from lqi.assessment.rules.criteria import INDIVIDUAL_RISK, Check, Criteria, Limits, human_safety
from lqi.assessment.rules.risk import Risk
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Plot, Series
from lqi.common.messages import Say, Text, sentences

CLASSES = (1, 2, 3)


def _eurocode(limits: Limits, risk: Risk) -> list[Check]:
    return [limits.eurocode(f"RC{number}", risk) for number in CLASSES]


def _floors(sheet: Worksheet, risk: Risk) -> list[Check]:
    floors = {f"CC{number}": human_safety(f"CC{number}", risk) for number in CLASSES}
    if broken := [name for name, floor in floors.items() if not floor.met]:
        limit = floors[broken[0]].limit
        sheet.caution(
            Say(
                "reporting.floor-broken",
                failure_rate=risk.failure_rate,
                broken=broken,
                first=broken[0],
                limit=limit,
            )
        )
    return list(floors.values())


def _individual(sheet: Worksheet, limits: Limits, risk: Risk, subject: Text, bound: bool) -> Check:
    own, public = limits.individual(risk), INDIVIDUAL_RISK["public"]
    source = Say("reporting.hse-source")
    check = Check(Say("reporting.tolerable-risk"), own, public, source)
    if not check.met and bound:
        # Beside a road or a slope nobody is always there, so the bound says little.
        (sheet.caution if limits.structure else sheet.note)(
            Say(
                "reporting.individual-bound",
                own=own,
                subject=subject,
                ratio=check.ratio,
                public=public,
            )
        )
    elif not check.met:
        sheet.caution(Say("reporting.individual-too-high", own=own, subject=subject, public=public))
    return check


def report(sheet: Worksheet, limits: Limits, risk: Risk, subject: Text) -> list[dict[str, Any]]:
    """Tabulate the criteria that bind, and for comparison those that need no input."""
    usual, bound = [], risk.individual is None and not limits.keys.death_in_failure
    if limits.structure and not limits.eurocode_classes:
        usual += _eurocode(limits, risk)
    floors = []
    if limits.structure == "existing" and not limits.human_safety_class:
        floors = _floors(sheet, risk)
    if not limits.keys.individual_risk:
        usual.append(_individual(sheet, limits, risk, subject, bound))
    rows = [(c, True) for c in limits.checks(risk)] + [(c, False) for c in usual + floors]
    sheet.table(
        Say("reporting.other-criteria", subject=subject),
        (
            Say("reporting.criterion"),
            Say("a-year") if all(c.years == 1 for c, _ in rows) else Say("reporting.risk"),
            Say("reporting.limit"),
            Say("reporting.finding"),
            Say("reporting.role"),
            Say("reporting.source"),
        ),
        (
            (
                *c[:3],
                Say("met") if c.met else Say("not-met"),
                Say("binds") if binds else Say("reporting.for-comparison"),
                c.source,
            )
            for c, binds in rows
        ),
    )
    if bound:
        sheet.note(Say("reporting.only-a-bound"))
    if (limits.keys.fn_line or limits.keys.lower_fn_line) and risk.curve:
        sheet.plot(fn_plot({Say("reporting.the-curve"): risk}, limits.keys, subject))
    return [
        {"name": c.label, "value": c.value, "limit": c.limit, "met": c.met}
        | {"binds": binds, "source": c.source, "years": c.years}
        for c, binds in rows
    ]


def what_governs(limits: Limits, governing: Text, risk: Risk, beta: float) -> Text:
    """The verdict's sentence on a structure: what governs, or that only the LQI was asked."""
    if checks := list(limits.checks(risk)):
        return sentences(
            Say("reporting.governs", governing=governing),
            *(
                Say("reporting.source-of-target", label=c.label, source=c.source)
                for c in checks
                if c.source
            ),
        )
    reached = [check for check in _eurocode(limits, risk) if check.met]
    standing: Text = Say("reporting.no-class", beta=beta)
    if reached:
        highest = reached[-1]
        standing = Say(
            "reporting.reaches-class", beta=beta, label=highest.label, source=highest.source
        )
    return sentences(
        Say("reporting.codes-apply"),
        standing,
    )


def fn_plot(risks: Mapping[Text, Risk], keys: Criteria, subject: Text) -> Plot:
    curves = {label: risk.curve for label, risk in risks.items() if risk.curve}
    ends = (1, 10 * max(curve[-1][0] for curve in curves.values()))
    named = {
        Say("reporting.the-line"): keys.fn_line,
        Say("reporting.lower-line"): keys.lower_fn_line,
    }
    lines = [Series(n, ends, tuple(map(line.at, ends))) for n, line in named.items() if line]
    floor = min([*(curve[-1][1] for curve in curves.values()), *(line.y[1] for line in lines)]) / 3

    def steps(label: Text, curve: list[tuple[float, float]]) -> Series[Text]:
        sizes, frequencies = zip(*curve, strict=True)
        x = [size for pair in zip((1, *sizes), sizes, strict=False) for size in pair]
        return Series(label, (*x, x[-1]), (*(f for f in frequencies for _ in range(2)), floor))

    return Plot(
        Say("reporting.fn-title", subject=subject),
        Say("reporting.fn-axis"),
        Say("reporting.deaths-n"),
        (*starmap(steps, curves.items()), *lines),
        log=True,
    )
