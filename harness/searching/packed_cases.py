"""Tells a solver that hangs on some case from one that was only given too many cases at once."""

from collections.abc import Iterator
from dataclasses import replace

from harness.checking.outcome import Test
from harness.files import load
from harness.problems.answering import prepare
from harness.problems.judging import attempt
from harness.problems.problem import Problem
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.shrinking.failure import PROBE_SHARE, Found
from harness.verdicts import Verdict


def own_time_out(runner: Runner, problem: Problem, solver: Solver, found: Found) -> Found | None:
    """Return a failure that is the solver's own, or None if there were only too many cases."""
    probe = replace(problem.limits, seconds=problem.limits.seconds * PROBE_SHARE)

    def halves(test: Test) -> Iterator[Test]:
        for half in problem.halves(load(test.input)):
            yield prepare(runner, problem, problem.new_test(test.name, half))

    def smallest_parts_first(test: Test) -> Iterator[Test]:
        """Quick runs cost little, so a common hang is met after few slow ones."""
        for place, half in enumerate(halves(test)):
            if place == 0:
                yield from smallest_parts_first(half)
            yield half

    def failure_on(test: Test) -> Found | None:
        outcome = attempt(runner, problem, solver, test)
        if not outcome.verdict.failed:
            return None
        return Found(test, outcome)

    def is_slow(test: Test) -> bool:
        return attempt(runner, problem, solver, test, probe).verdict == Verdict.TLE

    # Narrow down to one case, or to cases whose halves are both quick: then no sum explains it.
    suspect = found.test
    while slow := next(filter(is_slow, smallest_parts_first(suspect)), None):
        suspect = slow
    if suspect is found.test:
        return found
    if confirmed := failure_on(suspect):
        return confirmed
    for half in halves(found.test):
        failure = failure_on(half)
        if failure and failure.outcome.verdict == Verdict.TLE:
            failure = own_time_out(runner, problem, solver, failure)
        if failure:
            return failure
    return None
