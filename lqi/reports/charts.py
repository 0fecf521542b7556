"""Charts as inline SVG. Series differ in dash and lightness, so that colour is never needed."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple, cast

import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from lqi.common.assessment import Plot
from lqi.common.numbers import localised

NAVY, ORANGE, GREY, BLUE = "#14355c", "#d9730d", "#6b7480", "#56a0d3"
FULL, HALF = 174, 83


class Stroke(NamedTuple):
    colour: str
    dashes: tuple[float, ...]
    marker: str = ""


STROKES = (
    Stroke(NAVY, ()),
    Stroke(ORANGE, (3.5, 1.5)),
    Stroke(GREY, (1, 1.3)),
    Stroke(BLUE, (5, 1.5, 1, 1.5)),
    Stroke("#2e7d4f", (7, 2)),
    Stroke("#8e3b8e", (2, 1, 1, 1)),
    Stroke("#b3261e", (2, 2.5)),
    Stroke("#000000", (0.6, 2.5)),
)


# As the legend shows each, and as matplotlib names it.
MARKERS = dict(zip("●■▲◆▼✚★✖", "os^DvP*X", strict=True))


class Line(NamedTuple):
    label: str
    x: ArrayLike
    y: ArrayLike


@dataclass(frozen=True)
class Chart:
    """Title, unit and legend are set in HTML, where they wrap and cannot overlap the plot."""

    title: str
    unit: str
    svg: Markup
    legend: Sequence[tuple[str, Stroke]] = ()


@contextmanager
def _axes(title: str, width: float, height: float, left: float, bottom: float) -> Iterator[Axes]:
    """Sizes are in millimetres. Fixed margins spare matplotlib a second pass over all text."""
    style = {
        "svg.fonttype": "none",
        "svg.hashsalt": title,
        "text.parse_math": False,
        "font.size": 8,
        "axes.edgecolor": GREY,
        "axes.linewidth": 0.6,
        "axes.axisbelow": True,
        "grid.color": "#dde2e8",
        "grid.linewidth": 0.5,
        "xtick.color": GREY,
        "xtick.labelcolor": "#333333",
        "ytick.labelcolor": "#333333",
        "xtick.major.size": 2.5,
        "xtick.major.width": 0.6,
        "ytick.left": False,
        "axes.spines.left": False,
        "axes.spines.right": False,
        "axes.spines.top": False,
    }
    with matplotlib.rc_context():
        # A user's matplotlibrc must not change the report's bytes.
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(style)  # type: ignore[arg-type]
        figure = Figure(figsize=(width / 25.4, height / 25.4), frameon=False)
        box = left / width, bottom / height, 1 - (left + 4) / width, 1 - (bottom + 2.5) / height
        yield figure.add_axes(box, frameon=True, facecolor="none")


def _svg(axes: Axes) -> Markup:
    text = io.StringIO()
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    cast(Figure, axes.figure).savefig(text, format="svg", metadata=no_metadata)
    svg = text.getvalue()
    # Groups only name and clip what stays within the axes anyway, and their ids would repeat.
    svg = re.sub(r"</?g\b[^>]*>|<style.*?</style>", "", svg[svg.index("<svg") :])
    # As attributes, styles bypass the page's CSS cascade, which knows no SVG properties.
    svg = re.sub(r'style="([^"]*)"', _as_attributes, svg)
    return Markup(svg.replace("<svg", '<svg stroke-linejoin="round"', 1))


def _as_attributes(style: re.Match[str]) -> str:
    rules = dict(rule.split(": ", 1) for rule in style[1].split("; "))
    if "font-family" in rules:
        rules["font-family"] = "Report, Fallback, sans-serif"
    return " ".join(f'{name}="{value}"' for name, value in rules.items())


def _tick_label(value: float, _: object) -> str:
    return localised(f"{value:,.10g}").replace("-", "−")


def _scale(axis: matplotlib.axis.Axis, ticks: int, log: bool = False) -> None:
    locator = LogLocator(numticks=ticks + 2) if log else MaxNLocator(ticks, steps=[1, 2, 5, 10])
    axis.set_major_locator(locator)
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(_tick_label))


def lines(
    title: str,
    unit: str,
    series: Sequence[Line],
    *,
    width: float = HALF,
    height: float = 62,
    x_label: str | None = None,
    log: bool = False,
    from_zero: bool = True,
    mark: tuple[float, float] | None = None,
) -> Chart:
    """Without `x_label` the horizontal axis is in calendar years. `mark` rings one point."""
    series = [line for line in series if np.isfinite(np.asarray(line.y, dtype=float)).any()]
    with _axes(title, width, height, left=10, bottom=9.5 if x_label else 5.5) as axes:
        for line, stroke in zip(series, STROKES, strict=False):
            y = np.asarray(line.y, dtype=float)
            y = np.where(y > 0, y, np.nan) if log else y
            known = np.pad(np.isfinite(y), 1)
            alone = known[1:-1] & ~known[:-2] & ~known[2:]
            dashes = (0, stroke.dashes) if stroke.dashes else "-"
            axes.plot(line.x, y, color=stroke.colour, linestyle=dashes, linewidth=1.4)
            if alone.any():
                axes.plot(np.asarray(line.x)[alone], y[alone], "o", color=stroke.colour, ms=3)
        if mark:
            axes.plot(*mark, "o", color=NAVY, markerfacecolor="white", ms=5, clip_on=False)
        if log:
            axes.set_yscale("log")
        elif from_zero:
            axes.set_ylim(0, axes.get_ylim()[1] * 1.03)
        _scale(axes.yaxis, 7 if height > 45 else 5, log)
        if log and axes.get_ylim()[1] < 200 * axes.get_ylim()[0]:
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_locator(
            MaxNLocator(int(width / 12), steps=[1, 2, 5, 10], integer=True)
        )
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        first, last = axes.dataLim.intervalx
        axes.set_xlim((first, last) if first < last else (first - 2, last + 2))
        axes.grid(axis="y")
        _label_x(axes, x_label)
        legend = [(line.label, stroke) for line, stroke in zip(series, STROKES, strict=False)]
        return Chart(title, unit, _svg(axes), legend if len(series) > 1 else ())


def _label_x(axes: Axes, label: str | None) -> None:
    # A set place, since finding one measures every tick label.
    below = 16 / (axes.bbox.height * 72 / axes.figure.dpi)
    axes.xaxis.set_label_coords(0.5, -below)
    axes.yaxis.set_label_coords(0, 0.5)
    axes.set_title("", y=1)
    if label:
        axes.set_xlabel(label)


def scatter(
    title: str, unit: str, points: Line, labelled: Sequence[str], x_label: str, log_y: bool
) -> Chart:
    """Against a logarithmic x. A label is left out where it would meet one set before it."""
    with _axes(title, FULL, 105, left=12, bottom=9.5) as axes:
        axes.plot(points.x, points.y, "o", color=BLUE, markeredgecolor=NAVY, mew=0.3, ms=3.2)
        axes.set_xscale("log")
        axes.set_yscale("log" if log_y else "linear")
        for axis, log in ((axes.xaxis, True), (axes.yaxis, log_y)):
            _scale(axis, 6, log)
            if log:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.autoscale_view()
        axes.grid()
        _label_x(axes, x_label)
        data = np.column_stack([points.x, points.y]).astype(float)
        places = axes.transData.transform(data) * 72 / axes.figure.dpi
        taken = places
        for label, point, place in zip(labelled, data, places, strict=True):
            centre = place + np.array([0, 6])
            crowded = (np.abs(taken - centre) < (9, 4.9)).all(axis=1).any()
            if label and not crowded:
                axes.annotate(
                    label, point, (0, 3.5), textcoords="offset points", ha="center", size=7
                )
                taken = np.vstack(
                    [taken, *(centre + np.array(s) for s in ((-7, 2), (7, 2), (-7, -2), (7, -2)))]
                )
        return Chart(title, unit, _svg(axes))


def _any_size(value: float, _: object) -> str:
    plain = value == 0 or 1e-3 <= abs(value) < 1e9
    return (
        _tick_label(value, _)
        if plain
        else localised(f"{value:.3g}").replace("e-0", "e-").replace("-", "−")
    )


def bars(plot: Plot, width: float = FULL, height: float | None = None) -> Chart:
    (series,), names = plot.series, [name[:45] for name in plot.series[0].names]
    left, bottom = 4 + 1.5 * max(map(len, names)), 9.5 if plot.x_label else 5.5
    with _axes(plot.title, width, height or bottom + 3 + 4.5 * len(names), left, bottom) as axes:
        axes.barh(series.y, series.x, 0.65, color=[NAVY if x > 0 else ORANGE for x in series.x])
        axes.set_yticks(series.y, names)
        axes.invert_yaxis()
        _scale(axes.xaxis, 7 if width == FULL else 4)
        axes.xaxis.set_major_formatter(FuncFormatter(_any_size))
        axes.grid(axis="x")
        _label_x(axes, plot.x_label)
        return Chart(plot.title, plot.unit, _svg(axes))


def curves(plot: Plot) -> Chart:
    """An assessment's chart, with a named upright line at each mark."""
    if plot.bars:
        return bars(plot)
    with _axes(plot.title, FULL, 68, left=19, bottom=9.5) as axes:
        legend = []
        for series, stroke, marker in zip(plot.series, STROKES, MARKERS, strict=False):
            dashes = (0, stroke.dashes) if stroke.dashes else "-"
            alone = series.points and not series.joined
            axes.plot(
                series.x,
                series.y,
                color=stroke.colour,
                linestyle="" if alone else dashes,
                linewidth=1.4,
                marker=MARKERS[marker] if series.points else "",
                ms=3.5 if len(series.x) < 20 else 2.4,
            )
            legend.append((series.label, stroke._replace(marker=marker * alone)))
            for name, x, y in zip(series.names, series.x, series.y, strict=False):
                right = x > 0.75 * max(series.x)
                offset, side = ((-4, -2), "right") if right else ((4, -2), "left")
                axes.annotate(
                    name[:45], (x, y), offset, textcoords="offset points", ha=side, size=7
                )
        if plot.log:
            axes.set(xscale="log", yscale="log")
        if plot.log_y:
            axes.set_yscale("log")
        if plot.top:
            axes.set_ylim(0, plot.top)
        for row, (label, x) in enumerate(sorted(plot.marks, key=lambda mark: mark[1])):
            axes.axvline(x, color="#333333", lw=0.6)
            right = x > sum(axes.get_xlim()) / 2
            axes.annotate(
                f"{label[:60]}: {localised(format(x, '.3g' if x < 1000 else ',.0f'))}",
                (x, 1),
                (-2 if right else 2, -8 - 11 * row),
                xycoords=axes.get_xaxis_transform(),
                textcoords="offset points",
                ha="right" if right else "left",
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
            )
        for axis in (axes.xaxis, axes.yaxis):
            _scale(axis, 7, axis.get_scale() == "log")
            axis.set_major_formatter(FuncFormatter(_any_size))
        axes.grid(axis="both" if plot.log else "y")
        _label_x(axes, plot.x_label)
        return Chart(plot.title, plot.unit, _svg(axes), legend if len(legend) > 1 else ())
