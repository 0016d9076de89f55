"""The report of `compare`: a line for each solver, the inputs that matter, and a conclusion."""

import math
from collections import Counter
from collections.abc import Iterator

from harness.reports.blocks import Block, Distributions, Text, Verbatim, verdict_text
from harness.reports.compare_conclusion import conclusion
from harness.reports.compare_tables import detail_table, grid_table, metrics_table, summary_table
from harness.text import counted
from harness.timing.comparison import CompareResult, ResultRow
from harness.verdicts import Verdict

_INPUTS_SHOWN_IN_DETAIL = 3
_MOST_TURNS_SHOWN, _MOST_OF_ONE_ORDER = 6, 3
"""With the summary and the conclusion, so many rows still fit on a screen of 24 lines."""


def compare_report(result: CompareResult, every_row: bool = False) -> Iterator[Block]:
    yield Text(_heading(result), "quiet")
    for caveat in result.caveats:
        yield Text(caveat, "warning")
    if len(result.inputs) > 1 or result.goal:
        yield summary_table(result)
        yield metrics_table(result)
    is_brief = len(result.inputs) > _INPUTS_SHOWN_IN_DETAIL or bool(result.unnamed)
    if is_brief and not every_row and not result.goal:
        shown = _telling_turns(result)
        title = "Where the order changes (* is the fastest)"
        if len(shown) < len(result.turns):
            title = f"Where the order changes most, of {len(result.turns)} (* is the fastest)"
        yield grid_table(result, shown, title, marks="*")
    if is_brief:
        title = "Every input (* fastest, = the same within 10%, ? not enough evidence)"
        if result.goal:
            title = "Every input (* is the best score)"
        yield grid_table(result, list(result.inputs), title, page_only=not every_row)
    times = {
        name: {e.solver: e.samples for e in result.on(name) if e.samples} for name in result.inputs
    }
    stops = {
        name: {e.solver: e.stopped_at for e in result.on(name) if e.stopped_at}
        for name in result.inputs
    }
    yield Distributions("Time of every run", times, stops)
    yield detail_table(result, page_only=is_brief)
    for solver in result.solvers:
        yield from _troubles(solver, result.of(solver))
    yield from conclusion(result)
    for each in result.regressions or ():
        yield Text(f"Regression: {each.solver} on {each.generator}: {each.message}", "bad")
    for gap in result.not_compared:
        yield Text(gap, "warning")
    if result.regressions == [] and result.not_compared:
        yield Text("No regression in what the two runs share.", "good")
    elif result.regressions == []:
        yield Text("No regression against the baseline.", "good")


def _telling_turns(result: CompareResult) -> list[str]:
    """The clearest ones, and few with the same order, as those are mostly alike."""
    shown, orders = [], Counter[tuple[str, ...]]()
    for name in result.turns:
        rows = sorted(result.on(name), key=lambda each: each.seconds or math.inf)
        orders[order := tuple(each.solver for each in rows)] += 1
        if orders[order] <= _MOST_OF_ONE_ORDER:
            shown.append(name)
    return shown[:_MOST_TURNS_SHOWN]


def _heading(result: CompareResult) -> str:
    parts = [result.problem]
    if result.size and result.size > 1:
        parts.append(f"size {result.size:,}")
    parts += [f"seed {result.seed}", counted(len(result.inputs), "input")]
    timed = "whole processes"
    if result.timed == "solving":
        timed = "solving only"
    return f"{', '.join(parts)}: median times, {timed}"


def _troubles(solver: str, rows: list[ResultRow]) -> Iterator[Block]:
    """The first input of each verdict other than AC. The tables show those that ran out of time."""
    rows = [each for each in rows if each.verdict != Verdict.AC and not each.stopped_at]
    for verdict in dict.fromkeys(each.verdict for each in rows):
        first, *others = (each for each in rows if each.verdict == verdict)
        # A search looks at small inputs too, and their failures are the easiest to read.
        first = next((each for each in others if " at size " in each.generator), first)
        if verdict == Verdict.SKIP:
            yield verdict_text(verdict, f"{solver} SKIP: {first.message}")
            continue
        headline = f"{solver}: {verdict} on {first.generator}"
        if others:
            headline += f" and {counted(len(others), 'other input')}"
        yield verdict_text(verdict, headline)
        yield Verbatim("", first.message)
        yield Verbatim("stderr", first.stderr)
        yield Verbatim("reproduce with", first.reproduce or "")
