"""The report of `compare`."""

from collections.abc import Iterator
from statistics import geometric_mean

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
from harness.timing.comparison import CompareResult, Comparison
from harness.verdicts import Verdict

_INPUTS_SHOWN_IN_DETAIL = 3
_NAMES_IN_A_LIST = 4


def compare_report(result: CompareResult) -> Iterator[Block]:
    solvers = list(dict.fromkeys(each.solver for each in result.results))
    size = f", size {result.size}" if result.size else ""
    timed = "solving only" if result.timed == "solving" else "whole processes"
    yield Text(f"{result.problem}{size}, seed {result.seed}: median times, {timed}", "quiet")
    brief = len(result.inputs) > _INPUTS_SHOWN_IN_DETAIL
    if brief:
        yield Text("* marks the fastest, and any that is not clearly slower", "quiet")
        yield _grid(result, solvers)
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
    if result.regressions == []:
        yield Text("No regression against the baseline.", "good")


def _grid(result: CompareResult, solvers: list[str]) -> Table:
    def cell(each: Comparison) -> Text:
        if each.seconds is None:
            return verdict_text(each.verdict, f"{each.verdict}  ")
        leads = each.ratio is not None and not each.clearly_slower
        text = f"AC {duration(each.seconds):>8} {'*' if leads else ' '}"
        return Text(text, "good" if leads else "plain")

    rows: list[list[Text | str]] = [[name, *map(cell, result.on(name))] for name in result.inputs]
    peaks = (max(e.memory_bytes for e in result.results if e.solver == name) for name in solvers)
    rows.append(
        [Text("peak memory", "quiet"), *(Text(f"{megabytes(p)}  ", "quiet") for p in peaks)]
    )
    columns = ("generator", *(f"{name}  " for name in solvers))
    return Table(columns, rows, numeric=range(1, len(columns)))


def _detail(each: Comparison) -> list[Text | str]:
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


def _troubles(solver: str, rows: list[Comparison]) -> Iterator[Block]:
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
    ranked = {name: [e for e in result.on(name) if e.ratio is not None] for name in result.inputs}
    contests = {name: rows for name, rows in ranked.items() if len(rows) > 1}
    failed = [
        name
        for name in solvers
        if any(e.verdict.failed for e in result.results if e.solver == name)
    ]
    if failed:
        yield Text(f"Not ranked, having failed: {', '.join(failed)}.", "bad")
    elif any(each.samples for each in result.results):
        yield Text("Every answer given is right.", "good")
    if len(contests) == 1:
        yield from _one_contest(*contests.values())
        return
    wins: dict[str | None, list[str]] = {}
    for name, rows in contests.items():
        leaders = [each.solver for each in rows if not each.clearly_slower]
        wins.setdefault(leaders[0] if len(leaders) == 1 else None, []).append(name)
    if None in wins:
        yield Text(f"No clear difference at the top on {_some(wins.pop(None))}.")
    for solver, names in wins.items():
        yield Text(f"{solver} is fastest on {_some(names)}.", "strong")
    means = {
        solver: geometric_mean(ratios)
        for solver in solvers
        if (
            ratios := [
                e.ratio
                for rows in contests.values()
                for e in rows
                if e.solver == solver and e.ratio
            ]
        )
        and len(ratios) == len(contests)
    }
    if len(means) > 1:
        listed = ", ".join(
            f"{name} {means[name]:.2f}" for name in sorted(means, key=means.__getitem__)
        )
        yield Text(f"Mean ratio to the fastest: {listed}.", "strong")


def _one_contest(rows: list[Comparison]) -> Iterator[Block]:
    fastest, *others = sorted(rows, key=lambda each: each.ratio or 0)
    for each in others:
        if each.clearly_slower:
            text = f"{fastest.solver} is fastest, {each.ratio:.2f} times as fast as {each.solver}."
        else:
            few = " (too few runs)" if each.ratio_low is None else ""
            text = f"There is no clear difference between {fastest.solver} and {each.solver}{few}."
        yield Text(text, "strong")


def _some(names: list[str]) -> str:
    if len(names) <= _NAMES_IN_A_LIST:
        return ", ".join(names)
    return f"{', '.join(names[:2])} and {len(names) - 2} more"
