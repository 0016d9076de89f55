"""The report of `stress`."""

from collections.abc import Iterator

from harness.checking.outcome import Outcome
from harness.jobs.stress.result import Failure, Slowest, StressResult
from harness.problems.plain import PLAIN
from harness.reports.blocks import Bars, Block, Table, Text, Verbatim, duration, verdict_text
from harness.reports.failure import failure_blocks
from harness.text import counted, excerpt
from harness.verdicts import Verdict

_VALIDITY = {
    "validated": "The input is validated.",
    "generated": "The generator itself made this input.",
    "learned": "The input is not validated: it only matches the rules learned from other inputs.",
    "unchecked": "The input keeps the spec's rules, but nothing has checked that it keeps these "
    "promises. If it breaks one, the failure means nothing.",
    "guessed": "The input is a guess: it only fits what the samples suggest. Check it against the "
    "statement, or write the constraints down, starting from: harness spec > input.spec",
}


def stress_report(result: StressResult) -> Iterator[Block]:
    if not result.results:
        yield from _of_one_solver(result)
        return
    for each in result.results:
        if each.failure:
            yield from _of_one_solver(each)
            continue
        yield from (Text(f"{each.solver}: {caveat}", "warning") for caveat in each.caveats)
        if each.slowest:
            yield Text(f"{each.solver}: {_slowest(each.slowest)}", "strong")
    rows = list(map(_summary_row, result.results))
    yield Table(("solver", "verdict", "cases", "checked against"), rows, numeric=(2,))
    failed = [each.solver for each in result.results if each.failure]
    if any(each.failure and each.failure.is_tied for each in result.results):
        text = f"It is a tie between {' and '.join(failed)}. A --reference would decide it."
        yield Text(text, "warning")
    elif failed:
        yield Text(f"{len(failed)} of {len(rows)} failed: {', '.join(failed)}.", "bad")
    else:
        yield Text(f"None of the {len(rows)} solvers failed.", "good")


def _summary_row(result: StressResult) -> list[Text | str]:
    verdict = verdict_text(Verdict.AC)
    if result.failure and result.failure.is_tied:
        verdict = Text("tie", "warning")
    elif result.failure:
        verdict = verdict_text(result.failure.verdict)
    return [result.solver, verdict, f"{result.cases:,}", result.judged_by or ""]


def _of_one_solver(result: StressResult) -> Iterator[Block]:
    coverage = result.coverage
    opening = [Text(each, "warning") for each in result.caveats]
    if result.cases or result.replayed or coverage.skipped_cases:
        opening.append(Text(_coverage(result), "quiet"))
    if result.problem != PLAIN:
        first, *others = opening or [Text("no case was tried", "quiet")]
        opening = [Text(f"{result.problem}: {first.text}", first.tone), *others]
    yield from opening
    if result.failure:
        yield from shrunk_failure(result.solver, result.failure)
    yield Bars("Cases by generator", "cases", dict(coverage.families))
    if result.slowest:
        yield Text(_slowest(result.slowest), "strong")
    elif not result.failure:
        yield Text(_pass(result), "good")
        if result.advice:
            yield Text(result.advice, "quiet")


def _slowest(slowest: Slowest) -> str:
    text = f"The slowest input takes {duration(slowest.seconds)}: {slowest.generator}"
    if slowest.mutations and ", " not in slowest.generator:  # A spec's name says it already.
        text += f" after {counted(slowest.mutations, 'mutation')}"
    if slowest.saved:
        text += f". Saved as {slowest.saved}"
    return f"{text}."


def _pass(result: StressResult) -> str:
    text = f"No failure in {counted(result.cases, 'case')}"
    if result.interrupted:
        text += " before the interrupt"
    reached = {"sizes": result.coverage.largest_size, "values": result.coverage.largest_value}
    if parts := [f"{what} up to {most:,}" for what, most in reached.items() if most]:
        text += f", with {' and '.join(parts)}"
    return f"{text}."


def _coverage(result: StressResult) -> str:
    coverage, parts = result.coverage, []
    if result.replayed:
        parts.append(f"{counted(result.replayed, 'saved input')} replayed")
    tried = f"{counted(result.cases, 'case')} in {counted(coverage.inputs, 'input')}"
    if coverage.distinct_inputs:
        tried += f" ({coverage.distinct_inputs:,} distinct)"
    parts += [tried, f"{result.seconds:.1f} s"]
    if coverage.largest_size and result.failure:
        parts.append(f"sizes {coverage.smallest_size} to {coverage.largest_size}")
    if coverage.families:
        parts.append(counted(len(coverage.families), "generator"))
    parts += [f"{n / result.cases:.0%} {answer}" for answer, n in coverage.answers.items()]
    if coverage.sanitized_cases:
        parts.append(f"{coverage.sanitized_cases:,} also with sanitizers")
    if dropped := coverage.dropped_inputs:
        share = dropped / (dropped + coverage.inputs)
        parts.append(f"{dropped:,} illegal draws dropped ({share:.0%} of all)")
    if coverage.skipped_cases:
        parts.append(f"{coverage.skipped_cases:,} more passed over (SKIP)")
    return f"Seed {result.seed}: {', '.join(parts)}"


def shrunk_failure(solver: str, failure: Failure) -> Iterator[Block]:
    headline = f"{solver}: {failure.verdict}"
    if failure.origin:
        headline += f" on {failure.origin}"
    yield verdict_text(failure.verdict, headline)
    shown = Outcome(
        "",
        failure.verdict,
        failure.message,
        stderr=failure.stderr,
        hint=failure.hint,
        difference=failure.difference,
        dialogue=failure.dialogue,
        compiler_warnings=failure.compiler_warnings,
        debug_report=failure.debug_report,
    )
    if failure.origin:
        yield Verbatim("input", excerpt(failure.input.encode(), 600) or "(nothing)")
        shown.expected = failure.expected
        if not failure.dialogue:
            shown.actual = failure.actual
    yield from failure_blocks(shown)
    if failure.flaky:
        yield Text(
            f"The failure is flaky: it came back in {failure.recurred} of "
            f"{counted(failure.reruns, 'further run')} on this input. Look for memory that is "
            "never set (--debug may help), or for a use of time or chance.",
            "warning",
        )
    if failure.validity in _VALIDITY and failure.validity_checked:
        yield Text(_VALIDITY[failure.validity], "quiet")
    elif failure.validity in _VALIDITY:
        yield Text(_VALIDITY[failure.validity], "warning")
    yield from (Text(f"promised: {each}", "warning") for each in failure.promises)
    if failure.original_saved:
        yield Text(
            f"The smallest input that is known to be legal is kept as {failure.original_saved}."
        )
    if failure.saved:
        tokens = len(failure.input.split())
        text = counted(tokens, "token")
        if tokens < failure.original_tokens:
            text = f"Shrunk from {failure.original_tokens:,} to {text}"
        if not failure.fully_shrunk:
            text += " (it may shrink further)"
        yield Text(f"{text}, saved as {failure.saved}.", "strong")
