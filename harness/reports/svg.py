"""The charts of a result as one picture, each under its title."""

import re
from html import escape

from harness.plugins.types import Finished, Report
from harness.reports.blocks import Chart
from harness.reports.charts import render_chart
from harness.text import printable

_OPENING = '<svg class="harness" '
_TITLE_POINTS, _LEAST_WIDTH = 28, 400
# A picture is pasted onto pages of any colour, so it brings its own.
_PAPER, _INK, _LINE = "#ffffff", "#1f2328", "#d8dee4"


def _render(finished: Finished) -> str:
    parts, width, height = [], _LEAST_WIDTH, 0.0
    for block in finished.blocks:
        if isinstance(block, Chart) and (chart := render_chart(block, _INK, _LINE)):
            size = re.search(r'width="([\d.]+)pt" height="([\d.]+)pt"', chart)
            assert size
            place = f'y="{height + _TITLE_POINTS:g}" width="{size[1]}" height="{size[2]}"'
            parts += [_title(block.title, height), chart.replace(size[0], place, 1)]
            width, height = (
                max(width, round(float(size[1]))),
                height + _TITLE_POINTS + float(size[2]),
            )
    if not parts:
        parts, height = [_title(f"harness {finished.title} has nothing to draw", 0)], _TITLE_POINTS
    return (
        f'{_OPENING}xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height:g}pt" '
        f'viewBox="0 0 {width} {height:g}">\n<rect width="100%" height="100%" fill="{_PAPER}"/>\n'
        f"{''.join(parts)}</svg>\n"
    )


def _title(text: str, top: float) -> str:
    style = f"font: bold 13px sans-serif; fill: {_INK}"
    return f'<text x="8" y="{top + 20:g}" style="{style}">{escape(printable(text))}</text>\n'


REPORT = Report("svg", _render, (".svg",), "the charts as one picture", _OPENING)
