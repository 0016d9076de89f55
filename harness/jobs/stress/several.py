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
    jury, even_share = None, plan.seconds / len(solvers)
    if by_majority:
        jury = _Jury(job, [e for e in job.build_all(solvers) if not isinstance(e, Outcome)])
    results, left = list[StressResult](), plan.seconds
    for place, solver in enumerate(solvers):
        share = replace(plan, seconds=max(left / (len(solvers) - place), even_share * _LEAST_SHARE))
        if jury:
            results.append(jury.first_trial(solver, share))
        else:
            results.append(stress(job, solver, share))
        if results[-1].interrupted:
            break
        if left < math.inf:
            left -= results[-1].seconds
    if jury and not results[-1].interrupted:
        share = replace(plan, seconds=even_share)
        results = [jury.retrial(*each, share) for each in zip(solvers, results, strict=True)]
    return replace(max(results, key=lambda each: each.exit_code), results=results)


class _Jury:
    """Holds each solver to another one, and puts their differences to the vote of all."""

    def __init__(self, job: JobContext, solvers: Sequence[Solver]) -> None:
        self._job, self._solvers = job, solvers
        self._distrusted: set[str] = set()
        self._rivals: dict[str, Solver] = {}
        """For a solver that was a reference: one that differed from it, and was not outvoted."""

    def first_trial(self, solver: Solver, plan: StressPlan) -> StressResult:
        """The reference is the first other solver that has neither been outvoted nor failed."""
        for other in self._solvers:
            is_trusted = other.name != solver.name and other.name not in self._distrusted
            if is_trusted and (result := self._trial(solver, other, plan)):
                return result
        return stress(
            replace(self._job, problem=self._job.problem.changed(checks=())), solver, plan
        )

    def retrial(self, solver: Solver, result: StressResult, plan: StressPlan) -> StressResult:
        """Two solvers may share a fault, and then each has passed against the other."""
        rival = self._rivals.get(solver.name) or self._rivals.get(result.judged_by or "")
        if result.failure or not rival or rival.name == solver.name:
            return result
        return self._trial(solver, rival, plan) or result

    def _trial(self, solver: Solver, reference: Solver, plan: StressPlan) -> StressResult | None:
        """None if it is the reference that fails."""
        job = replace(self._job, problem=self._job.problem.changed(reference=reference))
        try:
            result = stress(job, solver, replace(plan, jury=self._solvers))
        except Outvoted:
            self._rivals.setdefault(reference.name, solver)
            self._distrusted.add(reference.name)
            return None
        if not (failure := result.failure):
            return result
        if failure.verdict == Verdict.JE:
            self._distrusted.add(reference.name)
            return None
        if failure.is_tied:
            self._rivals.setdefault(reference.name, solver)
        else:
            self._distrusted.add(solver.name)
        return result
