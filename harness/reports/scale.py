"""The report of `scale`."""

from collections.abc import Iterator

from harness.jobs.scale import ScaleResult
from harness.reports.blocks import Block, Curves, Table, Text, amount, duration, verdict_text
from harness.timing.curves import Curve
from harness.verdicts import Verdict

_MOST_METRICS = 3
_WIDEST_TELLING_INTERVAL = 4
"""One that is wider cannot even tell a constant time from a cubic one."""


def scale_report(result: ScaleResult) -> Iterator[Block]:
    curves, size = result.curves, result.varied or "size"
    yield Text(f"{result.problem}, {result.generator}, seed {result.seed}: median times", "quiet")
    times = {
        _label(result, curve): {point.size: point.samples for point in curve.points}
        for curve in curves
        if curve.points
    }
    yield Curves(f"Time against {size}", times, size)
    yield _table(result, None)
    metrics = dict.fromkeys(name for c in curves for point in c.points for name in point.metrics)
    for metric in list(metrics)[:_MOST_METRICS]:
        counts = {_label(result, each): _counts(each, metric) for each in curves}
        counts = {name: own for name, own in counts.items() if own}
        yield Curves(f"{metric} against {size}", counts, size, metric)
        yield _table(result, metric)
    for curve in curves:
        if curve.dropped_at:
            text = f"{_label(result, curve, True)} is dropped at {size} {curve.dropped_at:,}: "
            text += f"{curve.verdict}, {curve.message}"
            yield Text(text, "bad" if curve.wrong else "quiet")
    for each in result.crossovers:
        text = f"{each.faster} overtakes {each.slower} near {size} {each.size:,}"
        if _has_several_generators(result):
            text += f" on {each.generator}"
        yield Text(f"{text}.")
    for curve in curves:
        if curve.exponent is not None:
            yield Text(_growth(result, curve, size), "strong")
        elif curve.points and not curve.wrong:
            yield Text(f"{_label(result, curve, True)} ran on too few sizes for a fit.")


def _has_several_generators(result: ScaleResult) -> bool:
    return any(each.generator != result.generator for each in result.curves)


def _label(result: ScaleResult, curve: Curve, is_whole: bool = False) -> str:
    if not _has_several_generators(result):
        return curve.solver
    if is_whole:
        return f"{curve.solver} on {curve.generator}"
    return f"{curve.solver} on {_shape(curve)}"


def _shape(curve: Curve) -> str:
    return curve.generator.rpartition(".spec:")[2]


def _counts(curve: Curve, metric: str) -> dict[int, list[float]]:
    """Only those above 0, as the axes are logarithmic."""
    return {e.size: [e.metrics[metric]] for e in curve.points if e.metrics.get(metric, 0) > 0}


def _table(result: ScaleResult, metric: str | None) -> Table:
    """Of the times, or else of a metric. A terminal has room only for the times."""
    curves = result.curves
    rows = [[f"{size:,}", *(_at(result, e, size, metric) for e in curves)] for size in result.sizes]
    if _has_several_generators(result):
        rows.insert(0, ["", *(Text(_shape(each), "quiet") for each in curves)])
    columns = (result.varied or "size", *(each.solver for each in curves))
    return Table(columns, rows, range(len(columns)), metric or "", bool(metric), is_pasted=True)


def _at(result: ScaleResult, curve: Curve, size: int, metric: str | None) -> Text | str:
    if size == curve.dropped_at and curve.verdict == Verdict.TLE:
        return verdict_text(curve.verdict, f"> {result.time_limit:g} s")
    if size == curve.dropped_at:
        return verdict_text(curve.verdict)
    for point in curve.points:
        if point.size == size and not metric:
            return duration(point.seconds)
        if point.size == size and metric in point.metrics:
            return amount(point.metrics[metric])
    return ""


def _growth(result: ScaleResult, curve: Curve, size: str) -> str:
    text = (
        f"{_label(result, curve, True)} grows as {size}^{curve.exponent:.2f} "
        f"(95% interval {curve.exponent_low:.2f} to {curve.exponent_high:.2f})"
    )
    if (curve.exponent_high or 0) - (curve.exponent_low or 0) > _WIDEST_TELLING_INTERVAL:
        text += ", which is no steady growth"
    for metric, exponent in list(curve.metric_exponents.items())[:_MOST_METRICS]:
        text += f", its {metric} as {size}^{exponent:.2f}"
    return f"{text}."
