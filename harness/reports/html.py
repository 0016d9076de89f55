"""Blocks as one HTML file that needs nothing else: no script, font or image is fetched."""

from collections.abc import Iterable
from html import escape
from pathlib import Path

from harness.plugins.types import Finished, Report
from harness.reports.blocks import Block, Marked, Table, Text, Verbatim
from harness.reports.charts import render_chart
from harness.text import printable

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<h1>{title}</h1>
{body}
<footer>{footer}</footer>
</body>
</html>
"""


def _render(finished: Finished) -> bytes:
    # On a terminal the conclusion comes last; on a page it belongs at the top.
    body = list(finished.blocks)
    conclusion: list[Text] = []
    while len(body) > 1 and isinstance(last := body[-1], Text):
        conclusion.insert(0, last)
        body.pop()
    conclusion.sort(key=lambda each: each.tone in ("quiet", "aside"))
    ordered: list[Block] = [
        *conclusion,
        *body,
        Verbatim("Reproduce this run", finished.document["command"]),
    ]
    host, versions = finished.document["machine"], finished.document["versions"]
    software = ", ".join(f"{name} {version}" for name, version in versions.items())
    return _PAGE.format(
        title=_text(f"harness {finished.title}"),
        style=Path(__file__).with_name("html.css").read_text(),
        body="\n".join(filter(None, map(_block, ordered))),
        footer=_text(f"{host['processor']}, {host['cores']} cores, {host['system']}; {software}"),
    ).encode()


def _text(text: str) -> str:
    return escape(printable(text))


def _heading(title: str) -> str:
    return f"<h2>{_text(title[:1].upper() + title[1:])}</h2>" if title else ""


def _block(block: Block) -> str:
    if isinstance(block, Text):
        return f'<p class="{block.tone}">{_text(block.text)}</p>'
    if isinstance(block, Verbatim):
        text = block.text.rstrip()
        return text and f"{_heading(block.title)}<pre>\n{_text(text)}</pre>"
    if isinstance(block, Marked):
        digits = len(str(block.lines[-1].line))
        lines = (
            f'<span class="quiet">{number:>{digits}} | </span>{_text(before)}'
            + (marked and f'<mark class="{block.tone}">{_text(marked)}</mark>')
            + f"{_text(after)}\n"
            for number, before, marked, after in block.lines
        )
        return f"{_heading(block.title)}<pre>\n{''.join(lines)}</pre>"
    if isinstance(block, Table):
        return _table(block) if block.rows else ""
    chart = render_chart(block)
    label = _text(block.title)
    return (
        chart and f'{_heading(block.title)}<figure role="img" aria-label="{label}">{chart}</figure>'
    )


def _table(table: Table) -> str:
    def row(tag: str, cells: Iterable[Text | str]) -> str:
        parts = []
        for place, cell in enumerate(cells):
            text, tone = Text(cell) if isinstance(cell, str) else cell
            number = " number" if place in table.numeric else ""
            parts.append(f'<{tag} class="{tone}{number}">{_text(text)}</{tag}>')
        return f"<tr>{''.join(parts)}</tr>"

    rows = "\n".join([row("th", table.columns), *(row("td", cells) for cells in table.rows)])
    return f'{_heading(table.title)}<div class="wide"><table>\n{rows}\n</table></div>'


REPORT = Report("html", _render, (".html", ".htm"), "one self-contained page")
