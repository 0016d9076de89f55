"""The report of `tests`."""

from collections import Counter
from collections.abc import Iterator

from harness.jobs.sets.result import REFERENCE, WRONG, HeldSolution, SetResult, TimeLimitAdvice
from harness.jobs.suggested_limit import MARGINS
from harness.reports.blocks import Block, Table, Text, duration, verdict_text
from harness.reports.failure import failure_blocks
from harness.reports.stress import shrunk_failure
from harness.text import counted
from harness.verdicts import Verdict

_KINDS = {
    "own": "of your own",
    "sample": "from the samples",
    "bound": "at the bounds",
    "chosen": "chosen to differ",
    "packed": "of many small cases",
    "large": "large",
    "killer": "against wrong solutions",
}


def set_report(result: SetResult) -> Iterator[Block]:
    if result.is_written:
        yield from _tables(result)
    for each in result.submissions:
        yield from _fault(result, each)
    yield from (Text(each, "warning") for each in result.warnings)
    if not result.is_written:
        yield Text(f"Nothing was written to {result.folder}, as its answers are in doubt.", "bad")
        return
    yield from (Text(each, "warning") for each in result.uncovered)
    for promise in result.promises:
        yield Text(f"Nothing has checked that the tests keep this promise: {promise}", "warning")
    if result.suggested_time_limit:
        yield from _time_limit(result.suggested_time_limit, result.time_limit)
    yield _conclusion(result)


def _tables(result: SetResult) -> Iterator[Block]:
    """A test that a solution passes shows its time. With the reference alone, that says little."""
    held = result.submissions
    outcomes = [{test.name: test for test in each.tests} for each in held]
    rows: dict[str, list[Text | str]] = {}
    for test in result.tests:
        rows[test.name] = [test.name]
        for own in outcomes:
            cell = Text("")
            if outcome := own.get(test.name):
                cell = verdict_text(outcome.verdict)
                if outcome.verdict == Verdict.AC:
                    cell = Text(duration(outcome.cpu_seconds), "good")
            rows[test.name].append(cell)
    columns, numeric = ["test", *(each.solver for each in held)], range(1, len(held) + 1)
    yield Table(columns, list(rows.values()), numeric, page_only=len(held) == 1, is_pasted=True)
    if len(held) > 1:
        yield Table(("solution", "role", "fails", "result"), list(map(_row, held)), numeric=(2,))


def _row(held: HeldSolution) -> list[Text | str]:
    failed = [each for each in held.tests if each.verdict.failed]
    result = Text("passes every test", "good")
    if held.killed_by:
        verdict = next(each.verdict for each in failed if each.name == held.killed_by)
        result = Text(f"{verdict} on {held.killed_by}", "good")
    elif held.role == WRONG:
        result = Text("survives", "bad")
    elif failed:
        result = Text(f"{failed[0].verdict} on {failed[0].name}", "bad")
    return [held.solver, held.role, f"{len(failed)} of {len(held.tests)}", result]


def _fault(result: SetResult, held: HeldSolution) -> Iterator[Block]:
    """What became of a solution that should pass, or of the judge's side."""
    failures = [each for each in held.tests if each.verdict == Verdict.JE]
    if held.role != WRONG:
        failures += [each for each in held.tests if each.verdict == Verdict.WA]
        failures += [each for each in held.tests if each.verdict.failed]
    if not failures:
        return
    failure, reference = failures[0], result.submissions[0].solver
    is_first = held is next(each for each in result.submissions if _has_a_wrong_answer(each, held))
    if failure.verdict == Verdict.WA and result.disagreement and is_first:
        yield Text(f"{held.solver} and the reference {reference} disagree. One is wrong.", "bad")
        yield from shrunk_failure(held.solver, result.disagreement)
        return
    yield verdict_text(failure.verdict, f"{held.solver}: {failure.verdict} on {failure.name}")
    yield from failure_blocks(failure)
    if held.role == REFERENCE and failure.verdict == Verdict.WA:
        yield Text(
            "So the reference or that answer is wrong, or its output differs from run to run. If "
            "the reference has changed since the set was made, name a new folder.",
            "warning",
        )


def _has_a_wrong_answer(held: HeldSolution, otherwise: HeldSolution) -> bool:
    return held is otherwise or any(each.verdict == Verdict.WA for each in held.tests)


def _time_limit(advice: TimeLimitAdvice, present: float) -> Iterator[Block]:
    yield Text(
        f"Suggested time limit: {advice.seconds:g} s, a margin of {advice.margin:,.1f} times over "
        f"the {duration(advice.slowest_seconds)} of {advice.slowest_solver} on "
        f"{advice.slowest_test}. The limit here was {present:g} s."
    )
    for name, ratio in advice.too_slow.items():
        if ratio >= MARGINS.below_too_slow:
            yield Text(f"{name} needs over {ratio:.1f} times that limit.")
        else:
            text = f"{name} needs only {ratio:.1f} times that limit, so it may pass."
            yield Text(text, "warning")


def _conclusion(result: SetResult) -> Text:
    kinds = Counter(each.kind for each in result.tests)
    parts = ", ".join(f"{kinds[kind]} {words}" for kind, words in _KINDS.items() if kinds[kind])
    new = sum(each.is_new for each in result.tests)
    text = f"{result.folder} has {counted(result.test_count, 'test')}"
    if new < result.test_count:
        text += f", {new} of them new"
    text += f" (seed {result.seed}): {parts}."
    failing = [e.solver for e in result.submissions if e.role != WRONG and not e.as_expected]
    if result.survivors:
        text += f" No test kills {' or '.join(result.survivors)}; --seconds searches for longer."
    elif any(each.role == WRONG for each in result.submissions):
        text += " Every wrong solution is killed."
    if failing:
        text += f" {' and '.join(failing)} should pass, but did not."
    if result.exit_code:
        return Text(text, "bad")
    return Text(text, "good")
