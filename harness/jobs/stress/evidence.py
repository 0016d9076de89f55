"""Weighs a search that found nothing: whether it is a pass, and what that pass leaves open."""

from collections.abc import Iterator

from harness.errors import JudgeError
from harness.jobs.stress.coverage import Coverage, Unanswered
from harness.jobs.stress.result import StressPlan
from harness.problems.problem import Problem
from harness.text import counted

_NEAR_THE_BOUND = 10
"""A value within this factor of its bound has about as many digits, and overflows as it does."""
_LONGEST_QUOTED = 80
"""In bytes: an input that fits on a line."""


def require_evidence(problem: Problem, coverage: Coverage) -> None:
    """Raises JudgeError if nothing was judged, or if the reference answered nothing."""
    if not coverage.cases:
        raise JudgeError(
            f"nothing was judged: all {counted(coverage.skipped_cases, 'case')} were passed over, "
            "as the solver declined them, or the reference failed on them or called them impossible"
        )
    failure = coverage.shortest_unanswered
    if problem.reference and failure and coverage.unanswered_cases == coverage.cases:
        raise JudgeError(
            f"the reference {problem.reference.name} answered none of the inputs, so no output was "
            f"checked. On {failure.origin}: {failure.reason}\nThe input:\n{failure.input}"
        )


def caveats(problem: Problem, plan: StressPlan, coverage: Coverage) -> Iterator[str]:
    if shortfall := _shortfall(problem, plan, coverage):
        yield shortfall
    if coverage.unanswered_cases:
        yield _unchecked(coverage)


def _shortfall(problem: Problem, plan: StressPlan, coverage: Coverage) -> str | None:
    """Rules may keep inputs below their bounds, so only a search that was cut short is meant."""
    if coverage.reached_largest:
        return None
    extents = [each.extent(problem) for each in plan.sources]
    size = max(each.size for each in extents)
    size, value = min(size, plan.size or size), max(each.value for each in extents)
    reached_size, reached_value = coverage.largest_size or 0, coverage.largest_value or 0
    if reached_size < size:
        place = f"size {reached_size:,} of {size:,}"
    elif reached_value * _NEAR_THE_BOUND < value:
        place = f"values up to {reached_value:,} of {value:,}"
    else:
        return None
    if plan.cases and coverage.cases + coverage.skipped_cases >= plan.cases:
        return f"The search stopped at {place}: larger inputs need more --cases."
    return f"The search ran out of time at {place}: larger inputs need more --seconds."


def _unchecked(coverage: Coverage) -> str:
    looked_for = "only crashes, time and memory were looked for"
    if coverage.unanswered_cases == coverage.cases:
        return f"The answers went unchecked, as no reference gave any: {looked_for}."
    text = (
        f"On {coverage.unanswered_cases:,} of {counted(coverage.cases, 'case')} the reference gave "
        f"no answer, so there {looked_for}."
    )
    if coverage.largest_answered_size:
        text += f" It answered up to size {coverage.largest_answered_size:,}."
    if coverage.shortest_unanswered:
        text += f" {_first_gap(coverage.shortest_unanswered)}"
    return text


def _first_gap(failure: Unanswered) -> str:
    verdict = failure.reason.partition(",")[0]
    is_short = failure.bytes <= _LONGEST_QUOTED
    shown = f": {' / '.join(failure.input.splitlines())}" if is_short else "."
    return f"The shortest input that it failed on ({verdict}) is {failure.origin}{shown}"
