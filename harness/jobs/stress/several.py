"""`stress` with several solvers: each gets its share of the time, and a result of its own."""

import math
from collections.abc import Sequence
from dataclasses import replace

from harness.checking.outcome import Outcome
from harness.jobs.stress.result import StressPlan, StressResult
from harness.jobs.stress.session import Outvoted, stress
from harness.problems.context import JobContext
from harness.running.solvers import Solver
from harness.verdicts import Verdict

_LEAST_SHARE = 0.25
"""Of an even share of the time. A solver gets so much even if those before it have overrun."""


def stress_each(
    job: JobContext, solvers: Sequence[Solver], plan: StressPlan, by_majority: bool
) -> StressResult:
    """The result is that of the first solver that fails, and lists them all.

    With `by_majority` there is no reference, and the solvers stand in for one.
    """
    if len(solvers) == 1:
        return stress(job, solvers[0], plan)
    jury: list[Solver] = []
    if by_majority:
        jury = [each for each in job.build_all(solvers) if not isinstance(each, Outcome)]
    results, left, distrusted = list[StressResult](), plan.seconds, set[str]()
    for place, solver in enumerate(solvers):
        seconds = max(left / (len(solvers) - place), plan.seconds / len(solvers) * _LEAST_SHARE)
        share = replace(plan, seconds=seconds, jury=jury)
        if by_majority:
            results.append(_against_another(job, solver, share, distrusted))
        else:
            results.append(stress(job, solver, share))
        if results[-1].interrupted:
            break
        if left < math.inf:
            left -= results[-1].seconds
    leading = max(results, key=lambda each: each.exit_code)
    return replace(leading, results=results)


def _against_another(
    job: JobContext, solver: Solver, plan: StressPlan, distrusted: set[str]
) -> StressResult:
    """The reference is the first other solver that has neither been outvoted nor crashed."""
    for other in plan.jury:
        if other.name == solver.name or other.name in distrusted:
            continue
        try:
            result = stress(
                replace(job, problem=job.problem.changed(reference=other)), solver, plan
            )
        except Outvoted:
            distrusted.add(other.name)
            continue
        if result.failure and result.failure.verdict == Verdict.JE:
            distrusted.add(other.name)
            continue
        if result.failure and not result.failure.is_tied:
            distrusted.add(solver.name)
        return result
    return stress(replace(job, problem=job.problem.changed(checks=())), solver, plan)
