"""A calibration's targets and partial factors, as tables and charts."""

from typing import Any

from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Plot, Series
from lqi.common.messages import Say, Text

SHARED = {"lqi_beta": Say("factor-tables.lqi"), "economic_beta": Say("factor-tables.economic")}
TARGETS: dict[str, dict[str, Text]] = {
    "new": {
        "k1": "K1",
        **SHARED,
        "target_beta": Say("factor-tables.target"),
        "iso_lqi_beta": "ISO 2394, LQI",
        "iso_beta": "ISO 2394",
        "jcss_beta": "JCSS",
        "eurocode_beta": "EN 1990",
    },
    "existing": {
        **SHARED,
        "fib_beta": "fib 80",
        "target_beta": Say("factor-tables.target"),
        "upgrade_beta": Say("factor-tables.upgrade"),
    },
}
STATES = {"new": Say("factor-tables.new"), "existing": Say("factor-tables.existing")}
WAYS = {
    "factors": Say("factor-tables.calibrated"),
    "fixed_sensitivities": Say("factor-tables.fixed"),
    "given": Say("given"),
}
MOST_LINES = 7


def _rounded(value: float | None) -> float | None:
    return value and (round(value, 2) if value > 0.05 else value)


def _factors(sheet: Worksheet, own: dict[str, Any], years: float) -> None:
    sets = [
        (Say("factor-tables.row", state=label, way=way), found[key])
        for state, label in STATES.items()
        if own[state]
        for found in [own[state] | {"given": own["given"] if state == "new" else None}]
        for key, way in WAYS.items()
        if found[key]
    ]
    materials = [f"γM {name}" for name in sets[0][1]["materials"]]
    indices = ("lowest_beta", "mean_beta", "highest_beta", "mean_beta_for_period")
    sheet.table(
        Say("factor-tables.factors", name=own["name"]),
        (
            Say("factor-tables.set"),
            *("γG", "γQ", *materials),
            Say("factor-tables.lowest"),
            Say("factor-tables.mean"),
            Say("factor-tables.highest"),
            Say("factor-tables.for-period", years=years),
        ),
        (
            (
                label,
                *map(
                    _rounded,
                    (f["permanent"], f["variable"], *f["materials"].values(), *map(f.get, indices)),
                ),
            )
            for label, f in sets
        ),
    )


def _plot(sheet: Worksheet, own: dict[str, Any]) -> None:
    new = own["new"]
    lines = [
        Series(
            Say("factor-tables.row", state=member, way=WAYS[key]),
            tuple(points),
            tuple(points.values()),
            True,
            joined=True,
        )
        for key, found in (("factors", new["factors"]), ("given", own["given"]))
        if found
        for member in found["materials"]
        for points in [
            dict(
                sorted(
                    (b["load_ratio"], b["beta"]) for b in found["betas"] if b["member"] == member
                )
            )
        ]
    ]
    target = Series(Say("factor-tables.target"), (0, 1), (new["target_beta"],) * 2)
    title, axis = Say("factor-tables.chart", name=own["name"]), Say("factor-tables.load-ratio")
    for start in range(0, len(lines), MOST_LINES):
        sheet.plot(
            Plot(title, Say("index-axis"), axis, (target, *lines[start : start + MOST_LINES]))
        )


def show(sheet: Worksheet, classes: list[dict[str, Any]], years: float) -> None:
    for state, columns in TARGETS.items():
        sheet.table(
            Say("factor-tables.targets", state=STATES[state]),
            (Say("factor-tables.class"), *columns.values()),
            (
                (c["name"], *(_rounded(c[state][key]) for key in columns))
                for c in classes
                if c[state]
            ),
        )
    for own in classes:
        _factors(sheet, own, years)
        _plot(sheet, own)
