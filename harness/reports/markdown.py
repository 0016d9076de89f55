"""Blocks as Markdown, to paste into a README. Users' text stays text."""

import re
from collections.abc import Iterable

from harness.plugins.types import Finished, Report
from harness.reports.blocks import Block, Marked, Table, Text, Verbatim
from harness.text import printable

_OPENING = "### harness "


def _render(finished: Finished) -> str:
    host = finished.document["machine"]
    parts = [
        _OPENING + finished.title,
        *map(_block, finished.blocks),
        _text(f"Measured on {host['processor']}, {host['cores']} cores, by:"),
        _fenced(finished.document["command"]),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _text(text: str) -> str:
    """One line, in which no sign starts a link, a tag, a formula or an emphasis."""
    plain = " ".join(printable(text).split())
    plain = re.sub(r"[\\`*\[\]<>|~$&#!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)", r"\\\g<0>", plain)
    return re.sub(r"^(\d*)([-+=]|(?<=\d)[.)](?!\d))", r"\1\\\2", plain)


def _fenced(text: str) -> str:
    """The fence is longer than any in the text."""
    longest = max(map(len, re.findall("`+", text)), default=0)
    fence = "`" * max(3, longest + 1)
    return f"{fence}text\n{printable(text)}\n{fence}"


def _titled(title: str, body: str) -> str:
    if not title:
        return body
    return f"{_text(title[:1].upper() + title[1:])}:\n\n{body}"


def _block(block: Block) -> str:
    if isinstance(block, Text) and block.tone in ("strong", "bad"):
        return f"**{_text(block.text)}**"
    if isinstance(block, Text) and block.tone != "aside":
        return _text(block.text)
    if isinstance(block, Verbatim) and block.text.strip():
        return _titled(block.title, _fenced(block.text.rstrip()))
    if isinstance(block, Marked):
        lines = (f"{e.line} | {e.before}{e.marked}{e.after}" for e in block.lines)
        return _titled(block.title, _fenced("\n".join(lines)))
    if isinstance(block, Table) and block.rows and (block.is_pasted or not block.page_only):
        return _titled(block.title, _table(block))
    return ""


def _table(table: Table) -> str:
    def row(cells: Iterable[Text | str]) -> str:
        texts = (Text(each) if isinstance(each, str) else each for each in cells)
        return f"| {' | '.join(_text(each.text) for each in texts)} |"

    rules = ["---"] * len(table.columns)
    for place in table.numeric:
        rules[place] = "--:"
    return "\n".join([row(table.columns), f"|{'|'.join(rules)}|", *map(row, table.rows)])


REPORT = Report("markdown", _render, (".md",), "tables to paste into a README", _OPENING)
