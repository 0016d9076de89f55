"""Blocks and progress on a terminal. Off a terminal there is no colour and no bar.

Written out here because importing Rich would add a fifth to a `judge` of small tests.
"""

import os
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import zip_longest
from unicodedata import combining, east_asian_width

from harness.reports.blocks import Block, Marked, Table, Text, Verbatim
from harness.running.executors import Progress
from harness.text import printable

_STYLES = {"good": "32", "bad": "1;31", "warning": "33", "quiet": "2", "aside": "2", "strong": "1"}
_REDRAW_SECONDS = 0.1
_BAR_WIDTH = 24
_NARROWEST_COLUMN = 8


def render_terminal(blocks: Iterable[Block]) -> str:
    on_terminal = sys.stdout.isatty()
    width = shutil.get_terminal_size().columns if on_terminal else 1000
    coloured = on_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"

    def painted(cell: Text) -> str:
        style = coloured and cell.text and _STYLES.get(cell.tone)
        return f"\x1b[{style}m{cell.text}\x1b[0m" if style else cell.text

    lines = (
        "".join(map(painted, line)).rstrip() for block in blocks for line in _lines(block, width)
    )
    return "".join(line + "\n" for line in "\n".join(lines).rstrip().splitlines())


def _lines(block: Block, width: int) -> Iterator[list[Text]]:
    if isinstance(block, Text):
        text = printable(block.text)
        whole = "\n" in text or len(text) <= width
        for line in (
            text.split("\n")
            if whole
            else textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
        ):
            yield [Text(line, block.tone)]
    elif isinstance(block, Verbatim) and block.text.strip():
        if block.title:
            yield [Text(f"  {printable(block.title)}:", "quiet")]
        indent = "    " if block.title else "  "
        yield from ([Text(indent + line)] for line in printable(block.text.rstrip()).split("\n"))
    elif isinstance(block, Marked):
        yield [Text(f"  {block.title}:", "quiet")]
        digits = len(str(block.lines[-1].line))
        for number, before, marked, after in block.lines:
            margin = f"    {number:>{digits}} | "
            yield [Text(margin, "quiet"), Text(before), Text(marked, block.tone), Text(after)]
            if marked:
                yield [
                    Text(" " * (len(margin) + _cells(before))),
                    Text("^" * _cells(marked), block.tone),
                ]
    elif isinstance(block, Table) and block.rows and not block.page_only:
        if block.title:
            yield [Text(printable(block.title), "strong")]
        yield from _table(block, width)
        yield []


def _table(table: Table, width: int) -> Iterator[list[Text]]:
    header = [[Text(name, "strong") for name in table.columns]] if any(table.columns) else []
    given = (
        [Text(cell) if isinstance(cell, str) else cell for cell in row]
        for row in (*header, *table.rows)
    )
    rows = [[Text(printable(text).replace("\n", " "), tone) for text, tone in row] for row in given]
    widths = _widths([[cell.text for cell in each] for each in zip(*rows, strict=True)], width)
    for row in rows:
        folded = (
            [cell.text] if _cells(cell.text) <= room else textwrap.wrap(cell.text, room)
            for cell, room in zip(row, widths, strict=True)
        )
        for parts in zip_longest(*folded, fillvalue=""):
            line = []
            for place, part in enumerate(parts):
                cell, padding = (
                    Text(part, row[place].tone),
                    Text(" " * (widths[place] - _cells(part))),
                )
                line += [
                    *((padding, cell) if place in table.numeric else (cell, padding)),
                    Text("  "),
                ]
            yield line


def _widths(columns: list[list[str]], width: int) -> list[int]:
    """Text is folded between its words first. A name is broken only if that is not enough."""
    widths = [max(map(_cells, column)) for column in columns]
    words = [max(map(_cells, " ".join(column).split()), default=0) for column in columns]
    for least in (
        [max(each, _NARROWEST_COLUMN) for each in words],
        [_NARROWEST_COLUMN] * len(words),
    ):
        while sum(widths) + 2 * (len(widths) - 1) > width:
            if not (wide := [at for at, each in enumerate(widths) if each > least[at]]):
                break
            widths[max(wide, key=widths.__getitem__)] -= 1
    return widths


def _cells(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if combining(each) else 1 + (east_asian_width(each) in "WF") for each in text)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield lambda *_: None
        return
    drawn = 0.0

    def show(activity: str, share: float) -> None:
        nonlocal drawn
        if time.monotonic() - drawn > _REDRAW_SECONDS:
            drawn, share = time.monotonic(), max(0, min(share, 1))
            bar = ("#" * round(share * _BAR_WIDTH)).ljust(_BAR_WIDTH, "-")
            line = f"{bar} {share:4.0%} {' '.join(printable(activity).split())}"
            # Back at the start of the line, so that a note overwrites it.
            sys.stderr.write(f"\x1b[K{line[: shutil.get_terminal_size().columns - 1]}\r")
            sys.stderr.flush()

    try:
        yield show
    finally:
        sys.stderr.write("\x1b[K")
        sys.stderr.flush()
