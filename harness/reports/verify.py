"""The report of `verify`."""

from collections.abc import Iterator

from harness.jobs.verify import VerifyResult
from harness.reports.blocks import Block, Table, Text
from harness.reports.judge import summary_row
from harness.text import counted
from harness.verdicts import Verdict


def verify_report(result: VerifyResult) -> Iterator[Block]:
    tests = counted(result.test_count, "test")
    yield Text(
        f"{result.problem}: {tests}, time limit {result.time_limit:g} s "
        f"({result.time_limit_source})",
        "quiet",
    )
    marks = {True: Text("yes", "good"), False: Text("NO", "bad"), None: Text("")}
    columns = ["submission", "verdict", "as expected", "CPU"]
    if any(each.score is not None for each in result.submissions):
        columns.append("score")
    rows = []
    for each in result.submissions:
        name, _, _, cpu, _, score = summary_row(each, result.test_count)
        verdict = Text(each.verdict, "bad" if each.matched is False else "plain")
        rows.append([name, verdict, marks[each.matched], cpu, score][: len(columns)])
    yield Table(columns, rows, numeric=range(3, len(columns)))
    for each in result.submissions:
        if each.verdict == Verdict.SKIP:
            yield Text(f"{each.solver} SKIP: {each.message}", "quiet")
        yield from (Text(f"{each.solver}: {mismatch}", "bad") for mismatch in each.mismatches)
    yield from (Text(f"Warning: {warning}", "warning") for warning in result.warnings)
    yield from (Text(f"Error: {error}", "bad") for error in result.errors)
    held = [each.matched for each in result.submissions if each.matched is not None]
    others = len(result.submissions) - len(held)
    text = f"{sum(held)} of {counted(len(held), 'submission')} as expected"
    text += f", {others} skipped or with nothing expected" if others else ""
    text += f", {counted(len(result.errors), 'other error')}." if result.errors else "."
    yield Text(f"{'OK' if result.ok else 'FAILED'}: {text}", "good" if result.ok else "bad")
