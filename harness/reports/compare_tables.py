"""The tables of a comparison: by solver, by input, and by both."""

from collections.abc import Callable, Sequence
from statistics import median

from harness.reports.blocks import Table, Text, amount, duration, megabytes, verdict_text
from harness.timing.comparison import CompareResult, ResultRow
from harness.timing.statistics import GAP_WITHOUT_AN_INTERVAL
from harness.verdicts import Verdict

Cell = Text | str

_MOST_METRICS, _MOST_SIZES = 3, 3
"""More would not fit a screen. The JSON has them all."""
_WAITING_FACTOR, _WAITING_SECONDS = 1.25, 0.002
"""On an idle machine, the wall clock is ahead of a run's CPU time by less than both of these."""


def waits_for_the_machine(result: CompareResult) -> bool:
    """Whether some solver's typical time is much more than its CPU time."""
    for solver in result.solvers:
        rows = [each for each in result.of(solver) if each.seconds and each.cpu_seconds]
        wall, cpu = sum(e.seconds or 0 for e in rows), sum(e.cpu_seconds or 0 for e in rows)
        if wall > cpu * _WAITING_FACTOR and wall - cpu > _WAITING_SECONDS * len(rows):
            return True
    return False


def input_label(result: CompareResult, name: str) -> str:
    """The name without the spec's file, where all the inputs come from that one spec."""
    files = {each.partition(":")[0] for each in result.inputs if result.sizes.get(each)}
    if len(files) == 1 and result.sizes.get(name):
        return name.partition(":")[2] or name
    return name


def input_with_sizes(result: CompareResult, name: str) -> str:
    sizes = list(result.sizes.get(name, {}).items())[:_MOST_SIZES]
    if not sizes:
        return name
    return f"{input_label(result, name)} ({' '.join(f'{key}={value}' for key, value in sizes)})"


def time_of(row: ResultRow) -> Text:
    if row.stopped_at and row.verdict == Verdict.TLE:
        return Text(f"> {row.stopped_at:g} s", "bad")
    if row.stopped_at:
        return Text(f"> {row.stopped_at:.2g} s", "warning")
    if row.seconds is None:
        return verdict_text(row.verdict)
    return Text(duration(row.seconds))


def _verdict_of(result: CompareResult, solver: str) -> Text:
    if result.is_in_doubt(solver):
        return Text("tie", "warning")
    verdicts = [each.verdict for each in result.of(solver) if not each.is_tied]
    wrong = [each for each in verdicts if each.failed and each not in (Verdict.TLE, Verdict.MLE)]
    failed = [each for each in verdicts if each.failed]
    accepted = [each for each in verdicts if each == Verdict.AC]
    return verdict_text([*wrong, *failed, *accepted, Verdict.SKIP][0])


def _typical_row(result: CompareResult, solver: str) -> ResultRow:
    """That of a spec's random input, or else the one in the middle by its time."""
    rows = result.of(solver)
    for row in rows:
        if row.generator.endswith(":random"):
            return row
    timed = [each for each in rows if each.seconds or each.stopped_at] or rows
    return sorted(timed, key=lambda e: e.seconds or e.stopped_at or 0)[(len(timed) - 1) // 2]


def _metric_names(result: CompareResult) -> list[str]:
    return list(dict.fromkeys(name for e in result.results for name in e.metrics))[:_MOST_METRICS]


def _optional(value: float | None, spell: Callable[[float], str]) -> str:
    if value is None:
        return ""
    return spell(value)


def _shown_solvers(result: CompareResult) -> list[str]:
    """In the overall order, and then those that are not ranked."""
    names = dict.fromkeys([*(each.solver for each in result.overall), *result.solvers])
    return [each for each in names if not result.mostly_skips(each)] or list(names)


def _table(rows: Sequence[dict[str, Cell]], texts: Sequence[str], page_only: bool = False) -> Table:
    """From rows by their columns' names. All but the columns of `texts` hold numbers."""
    columns = list(rows[0])
    numeric = [place for place, name in enumerate(columns) if name not in texts]
    names = [name.strip() for name in columns]
    return Table(names, [list(row.values()) for row in rows], numeric, page_only=page_only)


def summary_table(result: CompareResult) -> Table:
    has_scores = any(each.score is not None for each in result.results)
    shows_cpu, standings = waits_for_the_machine(result), {e.solver: e for e in result.overall}
    rows = []
    for solver in _shown_solvers(result):
        own, typical = result.of(solver), _typical_row(result, solver)
        worst, standing = result.worst_row(solver), standings.get(solver)
        row: dict[str, Cell] = {"solver": solver, "verdict": _verdict_of(result, solver)}
        if result.goal and standing:
            row["mean score"] = _optional(standing.score, amount)
            row["of the best"] = _optional(standing.relative_score, "{:.2%}".format)
            row["wins"] = _optional(standing.wins, amount)
        elif has_scores:
            scores = [each.score for each in own if each.score is not None]
            row["median score"] = _optional(median(scores) if scores else None, amount)
        row["typical"] = time_of(typical)
        if shows_cpu:
            row["CPU"] = _optional(typical.cpu_seconds, duration)
        row["worst"] = time_of(worst)
        row["memory"] = _optional(max(each.memory_bytes for each in own) or None, megabytes)
        if not result.goal:
            row["worst input"] = ""
            if worst.seconds or worst.has_run_out:
                row["worst input"] = input_with_sizes(result, worst.generator)
        rows.append(row)
    return _table(rows, ("solver", "verdict", "worst input"))


def metrics_table(result: CompareResult) -> Table:
    """Each metric on the typical input, and the most that it came to on any."""
    rows: list[list[Cell]] = []
    names = _metric_names(result)
    for solver in _shown_solvers(result):
        typical, cells = _typical_row(result, solver).metrics, list[Cell]()
        for name in names:
            counts = (each.metrics[name] for each in result.of(solver) if name in each.metrics)
            cells += [_optional(e, amount) for e in (typical.get(name), max(counts, default=None))]
        if any(cells):
            rows.append([solver, *cells])
    columns = ["solver", *(each for name in names for each in (name, "at most"))]
    return Table(columns, rows, range(1, len(columns)))


def grid_table(
    result: CompareResult,
    inputs: Sequence[str],
    title: str,
    page_only: bool = False,
    marks: str = "*=?",
) -> Table:
    solvers, rows = _shown_solvers(result), list[list[Cell]]()
    for name in inputs:
        by_solver = {each.solver: each for each in result.on(name)}
        cells = (_cell(result, by_solver[each], marks) for each in solvers)
        rows.append([input_label(result, name), *cells])
    columns = ("input", *(f"{name}  " for name in solvers))
    return Table(columns, rows, range(1, len(columns)), title, page_only, is_pasted=True)


def _cell(result: CompareResult, row: ResultRow, marks: str) -> Text:
    (text, tone), mark = time_of(row), " "
    if result.goal and row.verdict == Verdict.AC and row.score is not None:
        text = amount(row.score)
        if row.relative_score == 1:
            mark = "*"
    elif row.ratio is not None and not (row.clearly_slower or _is_outrun(result, row)):
        mark = "?"
        if row.ratio == 1:
            mark = "*"
        elif row.same:
            mark = "="
        elif row.ratio_low is None and row.ratio >= GAP_WITHOUT_AN_INTERVAL:
            mark = " "
    if mark not in marks:
        mark = " "
    if mark in "*=":
        tone = "good"
    return Text(f"{text} {mark}", tone)


def _is_outrun(result: CompareResult, row: ResultRow) -> bool:
    """Whether a solver that is not ranked was quicker here, so that a mark would mislead."""
    unranked = (
        e for e in result.on(row.generator) if e.ratio is None and result.is_wrong(e.solver)
    )
    return any(each.seconds and each.seconds < (row.seconds or 0) for each in unranked)


def detail_table(result: CompareResult, page_only: bool) -> Table:
    has_scores = any(each.score is not None for each in result.results)
    shows_cpu, metrics = waits_for_the_machine(result), _metric_names(result)
    interval, rows = f"ratio ({result.confidence:.0%} interval)", []
    for each in result.results:
        row: dict[str, Cell] = {"input": each.generator, "solver": each.solver}
        row["verdict"] = verdict_text(each.verdict)
        if each.is_tied:
            row["verdict"] = Text("tie", "warning")
        elif each.stopped_at and not each.verdict.failed:
            row["verdict"] = Text("stopped", "warning")
        if has_scores:
            row["score"] = _optional(each.score, amount)
        row["median"] = ""
        if each.seconds is not None or each.stopped_at:
            row["median"] = time_of(each)
        if shows_cpu:
            row["CPU"] = _optional(each.cpu_seconds, duration)
        row[interval] = _ratio(each)
        row["memory"] = _optional(each.memory_bytes or None, megabytes)
        # The space keeps a metric apart from a column of ours that has its name.
        row |= {f" {name}": _optional(each.metrics.get(name), amount) for name in metrics}
        row["runs"] = str(len(each.samples) or "")
        rows.append(row)
    return _table(rows, ("input", "solver", "verdict", interval), page_only)


def _ratio(row: ResultRow) -> str:
    if row.seconds is None:
        return ""
    if row.ratio is None:
        return "not ranked"
    if row.ratio == 1:
        return "1"
    if row.ratio_low is None:
        return f"{row.ratio:.2f}"
    return f"{row.ratio:.2f} ({row.ratio_low:.3g} to {row.ratio_high:.3g})"
