"""The report of `judge`."""

from collections.abc import Iterator, Sequence

from harness.jobs.judge import UNANSWERED, JudgeResult, Submission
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
from harness.reports.failure import clipped, failure_blocks
from harness.text import counted
from harness.verdicts import Verdict

_TESTS_LISTED, _FAILURES_NAMED = 20, 3


def judge_report(result: JudgeResult) -> Iterator[Block]:
    submissions = result.submissions
    limits = f"{result.time_limit:g} s ({result.time_limit_source}), {result.memory_limit_mb} MB"
    yield Text(f"{result.problem}: {counted(result.test_count, 'test')}, {limits}", "quiet")
    if len(submissions) == 1:
        yield from _tests(submissions[0])
    else:
        yield _grid(submissions)
    times = {each.solver: {"": [test.cpu_seconds for test in each.tests]} for each in submissions}
    yield Distributions("CPU time of every test", times)
    for each in submissions:
        yield from _details(each)
    if len(submissions) == 1:
        yield _sentence(submissions[0], result.test_count)
        return
    columns = ["solver", "verdict", "passed", "CPU", "memory"]
    if any(each.score is not None for each in submissions):
        columns.append("score")
    rows = [summary_row(each, result.test_count)[: len(columns)] for each in submissions]
    yield Table(columns, rows, numeric=range(2, len(columns)))
    accepted = sum(each.verdict == Verdict.AC for each in submissions)
    failed = [f"{each.solver} {_what_failed(each)}" for each in submissions if _what_failed(each)]
    ending = f" {'; '.join(failed)}." if 0 < len(failed) <= _FAILURES_NAMED else ""
    yield Text(f"{accepted} of {len(submissions)} accepted.{ending}", "strong")


def _what_failed(submission: Submission) -> str:
    if failure := submission.first_failure:
        return f"got {failure.verdict} on test {failure.name}"
    if submission.verdict == Verdict.CE:
        return "does not compile"
    return ""


def _tests(submission: Submission) -> Iterator[Block]:
    rows: list[list[Text | str]] = [
        [
            test.name,
            verdict_text(test.verdict),
            duration(test.cpu_seconds),
            duration(test.wall_seconds),
            megabytes(test.memory_bytes),
        ]
        for test in submission.tests
    ]
    columns, long = ("test", "verdict", "CPU", "wall", "memory"), len(rows) > _TESTS_LISTED
    failed = [row for row, test in zip(rows, submission.tests, strict=True) if test.verdict.failed]
    if long and len(failed) > 1:
        yield Table(columns, failed, (2, 3, 4), title="Failed tests")
    yield Table(columns, rows, (2, 3, 4), page_only=long, is_pasted=True)
    scores = [[name, f"{score:g}"] for name, score in submission.group_scores.items()]
    yield Table(("group", "score"), scores, (1,))


def _grid(submissions: Sequence[Submission]) -> Table:
    """The longer of the two lists runs down the page."""
    names = [test.name for test in max((each.tests for each in submissions), key=len)] or ["all"]
    cells: list[list[Text | str]] = [["test", *names]]
    for each in submissions:
        # A submission that never ran, as it does not compile, has its verdict on every test.
        padding = ["" if each.tests else verdict_text(each.verdict)] * (
            len(names) - len(each.tests)
        )
        cells.append([each.solver, *(verdict_text(test.verdict) for test in each.tests), *padding])
    if len(names) >= len(submissions):
        cells = [list(row) for row in zip(*cells, strict=True)]
    return Table(
        list(map(str, cells[0])), cells[1:], title="Verdicts", page_only=True, is_pasted=True
    )


def _details(submission: Submission) -> Iterator[Block]:
    failure = submission.first_failure
    for test in [each for each in submission.tests if each.message == UNANSWERED][:_TESTS_LISTED]:
        title = f"{submission.solver} on {test.name}, which has no answer yet"
        yield Verbatim(title, clipped(test.actual or "") or "(nothing)")
    if failure is None:
        if submission.verdict != Verdict.AC:
            yield verdict_text(submission.verdict, f"{submission.solver}: {submission.verdict}")
            yield Verbatim("", submission.message)
        if noisy := next((test for test in submission.tests if test.stderr.strip()), None):
            yield Verbatim(f"stderr of {submission.solver} on {noisy.name}", noisy.stderr)
        return
    yield verdict_text(failure.verdict, f"{submission.solver}: {failure.verdict} on {failure.name}")
    yield from failure_blocks(failure)


def summary_row(submission: Submission, test_count: int) -> list[Text | str]:
    tests = submission.tests
    return [
        submission.solver,
        verdict_text(submission.verdict),
        f"{sum(test.verdict == Verdict.AC for test in tests)}/{test_count}",
        duration(max(test.cpu_seconds for test in tests)) if tests else "",
        megabytes(max(test.memory_bytes for test in tests)) if tests else "",
        "" if submission.score is None else f"{submission.score:g}",
    ]


def _sentence(submission: Submission, test_count: int) -> Text:
    _, _, passed, cpu, memory, score = summary_row(submission, test_count)
    text = f"{submission.verdict}: {passed} tests passed"
    text += f", at most {cpu} and {memory}" if cpu else ""
    text += f", score {score}." if score else "."
    if unanswered := sum(each.message == UNANSWERED for each in submission.tests):
        text += f" {counted(unanswered, 'output')} went unchecked."
    if what := _what_failed(submission):
        text += f" {submission.solver} {what}."
    return verdict_text(submission.verdict, text)
