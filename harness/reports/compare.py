"""The report of `compare`."""

from collections.abc import Iterator

from harness.reports.blocks import (
    Block,
    Distributions,
    Table,
    Text,
    Verbatim,
    duration,
    megabytes,
    verdict_text,
)
from harness.text import counted
from harness.timing.comparison import CompareResult, ResultRow, Standing
from harness.timing.statistics import RESOLVED_SECONDS
from harness.verdicts import Verdict

_INPUTS_SHOWN_IN_DETAIL = 3
_NAMES_IN_A_LIST = 8


def compare_report(result: CompareResult) -> Iterator[Block]:
    solvers = list(dict.fromkeys(each.solver for each in result.results))
    size = f", size {result.size}" if result.size else ""
    timed = "solving only" if result.timed == "solving" else "whole processes"
    yield Text(f"{result.problem}{size}, seed {result.seed}: median times, {timed}", "quiet")
    for caveat in result.caveats:
        yield Text(caveat, "warning")
    brief = len(result.inputs) > _INPUTS_SHOWN_IN_DETAIL
    if brief:
        yield Text("* fastest   = the same within 10%   ? not enough evidence", "quiet")
        yield _grid(result, [name for name in solvers if not result.mostly_skips(name)])
    times = {
        name: {e.solver: e.samples for e in result.on(name) if e.samples} for name in result.inputs
    }
    yield Distributions("Time of every run", times)
    interval = f"ratio ({result.confidence:.0%} interval)"
    yield Table(
        ("input", "solver", "verdict", "median", interval, "memory", "runs"),
        [_detail(each) for each in result.results],
        numeric=(3, 5, 6),
        page_only=brief,
    )
    for solver in solvers:
        yield from _troubles(solver, [each for each in result.results if each.solver == solver])
    yield from _conclusion(result, solvers)
    for each in result.regressions or ():
        yield Text(f"Regression: {each.solver} on {each.generator}: {each.message}", "bad")
    for gap in result.not_compared:
        yield Text(gap, "warning")
    if result.regressions == []:
        scope = "in what the two runs share" if result.not_compared else "against the baseline"
        yield Text(f"No regression {scope}.", "good")


def _grid(result: CompareResult, solvers: list[str]) -> Table:
    def cell(each: ResultRow) -> Text:
        if each.seconds is None:
            return verdict_text(each.verdict, f"{each.verdict}  ")
        mark = "*" if each.ratio == 1 else "=" if each.same else "?"
        if each.ratio is None or each.clearly_slower or _is_outrun(result, each):
            mark = " "
        return Text(f"AC {duration(each.seconds):>8} {mark}", "good" if mark in "*=" else "plain")

    rows: list[list[Text | str]] = [
        [name, *(cell(each) for each in result.on(name) if each.solver in solvers)]
        for name in result.inputs
    ]
    peaks = (max(e.memory_bytes for e in result.results if e.solver == name) for name in solvers)
    rows.append(
        [Text("peak memory", "quiet"), *(Text(f"{megabytes(p)}  ", "quiet") for p in peaks)]
    )
    columns = ("generator", *(f"{name}  " for name in solvers))
    return Table(columns, rows, numeric=range(1, len(columns)))


def _is_outrun(result: CompareResult, row: ResultRow) -> bool:
    """Whether a solver that is not ranked was quicker here, so that a mark would mislead."""
    unranked = (
        e for e in result.on(row.generator) if e.ratio is None and result.is_wrong(e.solver)
    )
    return any(each.seconds and each.seconds < (row.seconds or 0) for each in unranked)


def _detail(each: ResultRow) -> list[Text | str]:
    ratio = "" if each.seconds is None else "not ranked"
    if each.ratio == 1:
        ratio = "1"
    elif each.ratio is not None:
        ratio = f"{each.ratio:.2f}"
        if each.ratio_low is not None:
            ratio += f" ({each.ratio_low:.3g} to {each.ratio_high:.3g})"
    return [
        each.generator,
        each.solver,
        verdict_text(each.verdict),
        "" if each.seconds is None else duration(each.seconds),
        ratio,
        megabytes(each.memory_bytes) if each.memory_bytes else "",
        str(len(each.samples) or ""),
    ]


def _troubles(solver: str, rows: list[ResultRow]) -> Iterator[Block]:
    """The first input of each verdict other than AC."""
    for verdict in dict.fromkeys(each.verdict for each in rows if each.verdict != Verdict.AC):
        first, *others = (each for each in rows if each.verdict == verdict)
        if verdict == Verdict.SKIP:
            yield verdict_text(verdict, f"{solver} SKIP: {first.message}")
            continue
        more = f" and {counted(len(others), 'other input')}" if others else ""
        yield verdict_text(verdict, f"{solver}: {verdict} on {first.generator}{more}")
        yield Verbatim("", first.message)
        yield Verbatim("stderr", first.stderr)
        yield Verbatim("reproduce with", first.reproduce or "")


def _conclusion(result: CompareResult, solvers: list[str]) -> Iterator[Block]:
    failed = {each.solver for each in result.results if each.verdict.failed}
    if wrong := [name for name in solvers if result.is_wrong(name)]:
        yield Text(f"Not ranked, having failed: {', '.join(wrong)}.", "bad")
    if limited := [name for name in solvers if name in failed and name not in wrong]:
        yield Text(f"Not ranked overall, having exceeded a limit: {', '.join(limited)}.", "bad")
    if not wrong and any(each.samples for each in result.results):
        yield _how_right(result)
    if unresolved := [
        name
        for name in result.inputs
        if (times := [e.seconds for e in result.on(name) if e.seconds])
        and max(times) <= RESOLVED_SECONDS
    ]:
        yield Text(f"Too quick for the clock, and not ranked: {_some(unresolved)}.", "quiet")
    if not result.overall:
        return
    (best, *others), scope = result.overall, ""
    if len(result.inputs) > 1:
        scope = " overall"
        worst = (
            f"{e.solver} on {e.worst_input} ({duration(e.worst_seconds)})" for e in result.overall
        )
        yield Text(f"Slowest: {', '.join(worst)}.")
    for each in others:
        yield Text(_verdict(best, each, scope), "strong")


def _how_right(result: CompareResult) -> Text:
    """An answer that only a solver gave is not known to be right."""
    unproved = list(dict.fromkeys(each.generator for each in result.results if each.judged_by))
    if result.caveats:
        return Text("No answer was found wrong.", "warning")
    if not unproved:
        return Text("Every answer given is right.", "good")
    alone = [name for name in unproved if sum(bool(e.samples) for e in result.on(name)) == 1]
    if len(alone) == len(result.inputs):
        return Text("The answers went unchecked, as only one solver gave any.", "warning")
    text = f"The solvers agree. On {counted(len(unproved), 'input')} no reference checked them"
    return Text(text + (f", and on {_some(alone)} only one answered." if alone else "."), "good")


def _verdict(best: Standing, other: Standing, scope: str) -> str:
    interval = (
        "too few runs"
        if other.ratio_low is None
        else f"{other.ratio_low:.2f} to {other.ratio_high:.2f}"
    )
    if other.clearly_slower:
        text = (
            f"{best.solver} is fastest{scope}, {other.ratio:.2f} times as fast as "
            f"{other.solver} ({interval})"
        )
    elif other.same:
        text = f"{best.solver} and {other.solver} are the same within 10%{scope} ({interval})"
    else:
        text = (
            f"There is not enough evidence to tell {best.solver} from "
            f"{other.solver}{scope} ({interval})"
        )
    return text + (
        f"; {other.solver} is faster on {_some(other.ahead_on)}." if other.ahead_on else "."
    )


def _some(names: list[str]) -> str:
    if len(names) <= _NAMES_IN_A_LIST:
        return ", ".join(names)
    return f"{', '.join(names[:6])} and {len(names) - 6} more"
