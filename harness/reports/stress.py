"""The report of `stress`."""

from collections.abc import Iterator

from harness.checking.outcome import Outcome
from harness.jobs.stress.result import Failure, StressResult
from harness.problems.plain import PLAIN
from harness.reports.blocks import Bars, Block, Text, Verbatim, duration, verdict_text
from harness.reports.failure import failure_blocks
from harness.text import counted, excerpt

_VALIDITY = {
    "validated": "The input is validated.",
    "generated": "The generator itself made this input.",
    "learned": "The input is not validated: it only matches the rules learned from other inputs.",
    "guessed": "The input is a guess: it only fits what the samples suggest. Check it against the "
    "statement, or write the constraints down, starting from: harness spec > input.spec",
}


def stress_report(result: StressResult) -> Iterator[Block]:
    coverage = result.coverage
    opening = [Text(each, "warning") for each in result.caveats]
    if result.cases or result.replayed or coverage.skipped_cases:
        opening.append(Text(_coverage(result), "quiet"))
    if result.problem != PLAIN:
        first, *others = opening or [Text("no case was tried", "quiet")]
        opening = [Text(f"{result.problem}: {first.text}", first.tone), *others]
    yield from opening
    if result.failure:
        yield from _failure(result.solver, result.failure)
    yield Bars("Cases by generator", "cases", dict(coverage.families))
    if slowest := result.slowest:
        changes = f" after {counted(slowest.mutations, 'mutation')}" if slowest.mutations else ""
        saved = f" Saved as {slowest.saved}." if slowest.saved else ""
        text = f"The slowest input takes {duration(slowest.seconds)}: {slowest.generator}{changes}."
        yield Text(text + saved, "strong")
    elif not result.failure:
        ending = " before the interrupt" if result.interrupted else ""
        yield Text(
            f"No failure in {counted(result.cases, 'case')}{ending}{_reach(result)}.", "good"
        )
        if result.advice:
            yield Text(result.advice, "quiet")


def _reach(result: StressResult) -> str:
    coverage = result.coverage
    reached = {"sizes": coverage.largest_size, "values": coverage.largest_value}
    parts = [f"{what} up to {most:,}" for what, most in reached.items() if most]
    return f", with {' and '.join(parts)}" if parts else ""


def _coverage(result: StressResult) -> str:
    coverage = result.coverage
    parts = [f"{counted(result.replayed, 'saved input')} replayed"] if result.replayed else []
    distinct = f" ({coverage.distinct_inputs:,} distinct)" if coverage.distinct_inputs else ""
    parts.append(
        f"{counted(result.cases, 'case')} in {counted(coverage.inputs, 'input')}{distinct}, "
        f"{result.seconds:.1f} s"
    )
    if coverage.largest_size and result.failure:
        parts.append(f"sizes {coverage.smallest_size} to {coverage.largest_size}")
    if coverage.families:
        parts.append(counted(len(coverage.families), "generator"))
    parts += [f"{n / result.cases:.0%} {answer}" for answer, n in coverage.answers.items()]
    if coverage.sanitized_cases:
        parts.append(f"{coverage.sanitized_cases:,} also with sanitizers")
    if coverage.skipped_cases:
        parts.append(f"{coverage.skipped_cases:,} more passed over (SKIP)")
    return f"Seed {result.seed}: {', '.join(parts)}"


def _failure(solver: str, failure: Failure) -> Iterator[Block]:
    where = f" on {failure.origin}" if failure.origin else ""
    yield verdict_text(failure.verdict, f"{solver}: {failure.verdict}{where}")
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
        shown.expected, shown.actual = (
            failure.expected,
            None if failure.dialogue else failure.actual,
        )
    yield from failure_blocks(shown)
    if failure.flaky:
        yield Text(
            f"The failure is flaky: it came back in {failure.recurred} of "
            f"{counted(failure.reruns, 'further run')} on this input. Look for memory that is "
            "never set (--debug may help), or for a use of time or chance.",
            "warning",
        )
    if failure.validity in _VALIDITY:
        yield Text(_VALIDITY[failure.validity], "quiet" if failure.validity_checked else "warning")
    if failure.original_saved:
        yield Text(
            f"The smallest input that is known to be legal is kept as {failure.original_saved}."
        )
    if failure.saved:
        tokens = len(failure.input.split())
        shrunk = f"Shrunk from {failure.original_tokens:,} to " * (tokens < failure.original_tokens)
        unfinished = "" if failure.fully_shrunk else " (it may shrink further)"
        text = f"{shrunk}{counted(tokens, 'token')}{unfinished}, saved as {failure.saved}."
        yield Text(text, "strong")
