"""The reports of `judge` and `verify`."""

from collections.abc import Iterator, Sequence

from harness.jobs.judge import JudgeResult, Submission
from harness.jobs.verify import VerifyResult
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
from harness.verdicts import Verdict

_TESTS_LISTED = 20
_REFUSALS = ("Permission denied", "Operation not permitted", "Read-only file system")


def judge_report(result: JudgeResult) -> Iterator[Block]:
    submissions = result.submissions
    limits = f"{result.time_limit:g} s, {result.memory_limit_mb} MB"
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
    scored = any(each.score is not None for each in submissions)
    columns = ("solver", "verdict", "passed", "CPU", "memory", *(["score"] * scored))
    rows = [_summary(each, result.test_count)[: len(columns)] for each in submissions]
    yield Table(columns, rows, numeric=range(2, len(columns)))
    accepted = sum(each.verdict == Verdict.AC for each in submissions)
    yield Text(f"{accepted} of {len(submissions)} accepted.", "strong")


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
    yield Table(columns, rows, (2, 3, 4), page_only=long)
    scores = [[name, f"{score:g}"] for name, score in submission.group_scores.items()]
    yield Table(("group", "score"), scores, (1,))


def _grid(submissions: Sequence[Submission]) -> Table:
    """The longer of the two lists runs down the page."""
    names = [test.name for test in max((each.tests for each in submissions), key=len)]
    cells: list[list[Text | str]] = [["test", *names]]
    for each in submissions:
        padding = [""] * (len(names) - len(each.tests))
        cells.append([each.solver, *(verdict_text(test.verdict) for test in each.tests), *padding])
    if len(names) >= len(submissions):
        cells = [list(row) for row in zip(*cells, strict=True)]
    return Table(list(map(str, cells[0])), cells[1:], title="Verdicts", page_only=True)


def _details(submission: Submission) -> Iterator[Block]:
    failure = submission.first_failure
    if failure is None:
        if submission.verdict != Verdict.AC:
            yield verdict_text(submission.verdict, f"{submission.solver}: {submission.verdict}")
            yield Verbatim("", submission.message)
        if noisy := next((test for test in submission.tests if test.stderr.strip()), None):
            yield Verbatim(f"stderr of {submission.solver} on {noisy.name}", noisy.stderr)
        return
    yield verdict_text(failure.verdict, f"{submission.solver}: {failure.verdict} on {failure.name}")
    yield Verbatim("", failure.message)
    yield Verbatim("input", failure.input or "")
    yield Verbatim("expected", failure.expected or "")
    yield Verbatim("printed", "" if failure.actual is None else failure.actual or "(nothing)")
    yield from stderr_blocks(failure.stderr)


def stderr_blocks(stderr: str) -> Iterator[Block]:
    yield Verbatim("stderr", stderr)
    if any(refusal in stderr for refusal in _REFUSALS):
        yield Text("The sandbox may have refused this: see --allow-read and --no-sandbox.", "quiet")


def _summary(submission: Submission, test_count: int) -> list[Text | str]:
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
    _, _, passed, cpu, memory, score = _summary(submission, test_count)
    text = f"{submission.verdict}: {passed} tests passed"
    text += f", at most {cpu} and {memory}" if cpu else ""
    return verdict_text(submission.verdict, text + (f", score {score}." if score else "."))


def verify_report(result: VerifyResult) -> Iterator[Block]:
    tests = counted(result.test_count, "test")
    yield Text(f"{result.problem}: {tests}, time limit {result.time_limit:g} s", "quiet")
    marks = {True: Text("yes", "good"), False: Text("NO", "bad"), None: Text("")}
    scored = any(each.score is not None for each in result.submissions)
    columns = ("submission", "verdict", "as expected", "CPU", *(["score"] * scored))
    rows = []
    for each in result.submissions:
        name, _, _, cpu, _, score = _summary(each, result.test_count)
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
