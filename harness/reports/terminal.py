"""Blocks and progress on a terminal. Off a terminal there is no colour and no bar."""

import io
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import rich.table
import rich.text
from rich.console import Console

from harness.problems.context import Progress
from harness.reports.blocks import Block, Table, Text, Verbatim
from harness.text import printable

_STYLES = {
    "good": "green",
    "bad": "bold red",
    "warning": "yellow",
    "quiet": "dim",
    "strong": "bold",
}
_REDRAW_SECONDS = 0.1


def render_terminal(blocks: Iterable[Block]) -> str:
    on_terminal = sys.stdout.isatty()
    width = shutil.get_terminal_size().columns if on_terminal else 1000
    console = Console(file=io.StringIO(), force_terminal=on_terminal, width=width)
    with console.capture() as capture:
        for block in blocks:
            if isinstance(block, Text):
                text = _styled(block)
                console.print(text, soft_wrap=not on_terminal or "\n" in text.plain)
            elif isinstance(block, Verbatim) and block.text.strip():
                if block.title:
                    console.print(_styled(Text(f"  {block.title}:", "quiet")))
                indent = "    " if block.title else "  "
                console.print(_styled(textwrap.indent(block.text.rstrip(), indent)), soft_wrap=True)
            elif isinstance(block, Table) and block.rows and not block.page_only:
                if block.title:
                    console.print(_styled(Text(block.title, "strong")))
                console.print(_table(block))
                console.print()
    return "".join(line.rstrip() + "\n" for line in capture.get().rstrip().splitlines())


def _styled(cell: Text | str) -> rich.text.Text:
    text, tone = Text(cell) if isinstance(cell, str) else cell
    return rich.text.Text(printable(text), _STYLES.get(tone, ""))


def _table(block: Table) -> rich.table.Table:
    table = rich.table.Table(box=None, pad_edge=False, show_header=any(block.columns))
    for place, name in enumerate(block.columns):
        numeric = place in block.numeric
        table.add_column(_styled(name), justify="right" if numeric else "left", overflow="fold")
    for row in block.rows:
        table.add_row(*map(_styled, row))
    return table


@contextmanager
def progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    import rich.progress

    label = rich.progress.TextColumn("{task.description}", markup=False)
    # Redrawn by hand: a thread would compete with timed runs, and would not survive a fork.
    with rich.progress.Progress(
        rich.progress.BarColumn(24),
        rich.progress.TaskProgressColumn(),
        label,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task, drawn = bar.add_task("", total=1), 0.0

        def show(activity: str, share: float) -> None:
            nonlocal drawn
            if time.monotonic() - drawn > _REDRAW_SECONDS:
                drawn = time.monotonic()
                bar.update(task, description=printable(activity), completed=share, refresh=True)

        yield show
