"""The report of `scale`."""

from collections.abc import Iterator

from harness.jobs.scale import Curve, ScaleResult
from harness.reports.blocks import Block, Curves, Table, Text, duration, verdict_text


def scale_report(result: ScaleResult) -> Iterator[Block]:
    curves = result.curves
    yield Text(f"{result.problem}, {result.generator}, seed {result.seed}: median times", "quiet")
    series = {
        c.solver: {point.size: point.samples for point in c.points} for c in curves if c.points
    }
    yield Curves("Time against size", series)
    rows = [[f"{size:,}", *(_at(curve, size) for curve in curves)] for size in result.sizes]
    columns = ("size", *(curve.solver for curve in curves))
    yield Table(columns, rows, numeric=range(len(columns)))
    for curve in curves:
        if curve.dropped_at:
            text = f"{curve.solver} is dropped at size {curve.dropped_at:,}: {curve.verdict}, "
            yield Text(text + curve.message, "bad" if curve.wrong else "quiet")
    for each in result.crossovers:
        yield Text(f"{each.faster} overtakes {each.slower} near size {each.size:,}.")
    for curve in curves:
        if curve.exponent is not None:
            yield Text(
                f"{curve.solver} grows as size^{curve.exponent:.2f} "
                f"(95% interval {curve.exponent_low:.2f} to {curve.exponent_high:.2f}).",
                "strong",
            )
        elif curve.points and not curve.wrong:
            yield Text(f"{curve.solver} ran on too few sizes for a fit.")


def _at(curve: Curve, size: int) -> Text | str:
    if size == curve.dropped_at:
        return verdict_text(curve.verdict)
    return next((duration(point.seconds) for point in curve.points if point.size == size), "")
