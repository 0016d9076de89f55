"""Charts as inline SVG, drawn by Matplotlib in colours that follow the page's theme."""

import io
import logging
import os
import warnings
from contextlib import chdir
from statistics import median
from typing import Any

from harness.building import cache
from harness.reports.blocks import Bars, Chart, Curves, Distributions
from harness.text import printable

# Stand-ins, swapped in the SVG for the page's own colours.
_INK, _LINE = "#010101", "#020202"
# Okabe and Ito's palette for colour-blind readers; each series has its own marker too.
_COLOURS = ("#3b8fd1", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#999999")
_MARKERS = "osD^vP"
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": _LINE,
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor"), _INK),
    **dict.fromkeys(("xtick.color", "ytick.color"), _INK),
}
_WIDTH_INCHES = 9
_LONGEST_LABEL = 48
_LETTERS_IN_A_ROW, _LETTERS_OF_A_KEY = 112, 8
"""Of a legend across the whole width, and of the marker before each name in it."""


def render_chart(chart: Chart, ink: str = "var(--ink)", line: str = "var(--line)") -> str:
    """Empty if there is nothing to draw. `ink` and `line` are colours, by default the page's."""
    # It complains of glyphs that the browser will supply.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    # The browser picks the fonts, so skip the scan for them, and keep that list from the user's.
    os.environ["MPLCONFIGDIR"] = str(cache.root().with_name("chart-fonts"))
    os.environ["MPL_IGNORE_SYSTEM_FONTS"] = "1"
    # As it loads, it reads a file named matplotlibrc from the working folder.
    with chdir("/"):
        import matplotlib.style
        from matplotlib.figure import Figure

    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(action="ignore"):
        figure = Figure(layout="constrained")
        axes = figure.subplots()
        if isinstance(chart, Distributions):
            height = _draw_distributions(axes, chart)
        elif isinstance(chart, Curves):
            height = _draw_curves(axes, chart)
        else:
            height = _draw_bars(axes, chart)
        if not height:
            return ""
        figure.set_size_inches(_WIDTH_INCHES, height)
        drawing = io.StringIO()
        nothing = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(drawing, format="svg", transparent=True, metadata=nothing)
    svg = drawing.getvalue()
    svg = svg[svg.index("<svg") :]
    return svg.replace(f": {_INK}", f": {ink}").replace(f": {_LINE}", f": {line}")


def _label(name: str) -> str:
    text = printable(name).replace("\n", " ")
    return text if len(text) <= _LONGEST_LABEL else "..." + text[3 - _LONGEST_LABEL :]


def _look(series: int) -> dict[str, str]:
    return {"color": _COLOURS[series % len(_COLOURS)], "marker": _MARKERS[series % len(_MARKERS)]}


def _legend(axes: Any, handles: dict[str, Any]) -> None:
    if any(handles):
        labels = list(map(_label, handles))
        columns = max(1, min(4, _LETTERS_IN_A_ROW // (max(map(len, labels)) + _LETTERS_OF_A_KEY)))
        axes.figure.legend(
            handles.values(), labels, loc="outside upper center", ncols=columns, frameon=False
        )


def _logarithmic(axis: Any) -> None:
    from matplotlib import ticker

    low, high = axis.get_view_interval()
    steps = (1,) if high / low > 300 else (1, 2, 5) if high / low > 5 else range(1, 10)
    axis.set_major_locator(ticker.LogLocator(subs=tuple(steps)))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.12g}"))
    axis.set_minor_formatter(ticker.NullFormatter())
    axis.grid(True)


def _milliseconds(times: list[float]) -> list[float]:
    return [max(time * 1000, 1e-4) for time in times]


def _draw_distributions(axes: Any, chart: Distributions) -> float:
    rows = {
        name: {key: [limit] for key, limit in chart.stops.get(name, {}).items()} | row
        for name, row in chart.rows.items()
        if any(row.values()) or chart.stops.get(name)
    }
    if not rows:
        return 0
    names = list(dict.fromkeys(name for row in rows.values() for name in row))
    handles = {name: axes.plot([], ls="", ms=5, **_look(at))[0] for at, name in enumerate(names)}
    for place, (row_name, row) in enumerate(rows.items()):
        for name, times in row.items():
            series, values = names.index(name), _milliseconds(times)
            level, look = place + 0.7 * ((series + 0.5) / len(names) - 0.5), _look(series)
            if name in chart.stops.get(row_name, ()):
                axes.plot(values, level, ">", color=look["color"], mfc="none", ms=7)
                continue
            axes.plot(values, [level] * len(values), "|", color=look["color"], alpha=0.55, ms=6)
            axes.plot(median(values), level, ls="", ms=5, **look)
        if place:
            axes.axhline(place - 0.5, color=_LINE, linewidth=0.8)
    key = "the marker is the median"
    if any(chart.stops.values()):
        key += ", and a hollow arrow is a run that was stopped"
    axes.set(xscale="log", xlabel=f"milliseconds ({key})")
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_yticks(range(len(rows)), list(map(_label, rows)))
    _logarithmic(axes.xaxis)
    _legend(axes, handles)
    return 1.1 + len(rows) * max(0.3, 0.1 * len(names))


def _draw_curves(axes: Any, chart: Curves) -> float:
    if not chart.series:
        return 0
    handles = {}
    for series, (name, points) in enumerate(chart.series.items()):
        times = list(points.values())
        if not chart.metric:
            times = list(map(_milliseconds, times))
        (handles[name],) = axes.loglog(
            list(points), list(map(median, times)), ms=5, **_look(series)
        )
        spread = (list(map(min, times)), list(map(max, times)))
        axes.fill_between(list(points), *spread, color=_look(series)["color"], alpha=0.15, lw=0)
    axes.set(
        xlabel=_label(chart.size_name), ylabel=chart.metric or "milliseconds (median and range)"
    )
    _logarithmic(axes.xaxis)
    _logarithmic(axes.yaxis)
    _legend(axes, handles)
    return 5


def _draw_bars(axes: Any, chart: Bars) -> float:
    if not chart.values:
        return 0
    places = range(len(chart.values))
    axes.barh(places, list(chart.values.values()), color=_COLOURS[0])
    axes.set_yticks(places, list(map(_label, chart.values)))
    axes.set(xlabel=chart.unit, ylim=(len(places) - 0.4, -0.6))
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.xaxis.grid(True)
    return 0.8 + 0.22 * len(places)
