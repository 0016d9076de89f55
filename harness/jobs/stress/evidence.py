"""Weighs a search that found nothing: whether it is a pass, and what that pass leaves open."""

import os
from collections.abc import Iterator

from harness.errors import JudgeError
from harness.jobs.stress.result import StressPlan
from harness.problems.problem import Problem
from harness.searching.coverage import Coverage, Unanswered
from harness.text import counted
from harness.workspace.specs import SPEC_FILE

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


def caveats(plan: StressPlan, coverage: Coverage) -> Iterator[str]:
    if shortfall := _shortfall(plan, coverage):
        yield shortfall
    if coverage.unanswered_cases:
        yield _unchecked(coverage)


def _shortfall(plan: StressPlan, coverage: Coverage) -> str | None:
    """Rules may keep inputs below their bounds, which is said only where drawing gave up."""
    extents = [each.extent() for each in plan.sources]
    size = max((each.size for each in extents), default=0)
    value = max((each.value for each in extents), default=0)
    reached_size, reached_value = coverage.largest_size or 0, coverage.largest_value or 0
    if plan.size and 0 < size < plan.size and coverage.reached_largest:
        return f"Size {plan.size:,} was not reached, as the bounds allow no size over {size:,}."
    size = min(size, plan.size or size)
    if coverage.obstacle and coverage.reached_largest and reached_size < size:
        return (
            f"The search reached only size {reached_size:,} of {size:,}, as no larger input was "
            f"found that keeps the rule {coverage.obstacle}."
        )
    if coverage.reached_largest:
        return None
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
    text = f"The shortest input that it failed on ({verdict}) is {failure.origin}"
    if failure.bytes > _LONGEST_QUOTED:
        return f"{text}."
    return f"{text}: {' / '.join(failure.input.splitlines())}"


def advice(plan: StressPlan, coverage: Coverage) -> str:
    """What to type after a pass, in order to go further."""
    drafts = [each.draft_command() for each in plan.sources]
    if all(drafts) and os.path.lexists(SPEC_FILE):
        return f"To try larger inputs, run the same command with -g {SPEC_FILE}."
    if all(drafts):
        return (
            f"To try larger inputs, type `{drafts[0]}`, raise its bounds, and run again with "
            f"-g {SPEC_FILE}."
        )
    if plan.size and coverage.reached_largest:
        return "To try larger inputs, leave out --size."
    return "To try more inputs, add --seconds 60."
