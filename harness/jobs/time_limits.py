"""A package's time limit: inferring it from its submissions, and checking its margins."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from harness.building import cache
from harness.building.programs import Program
from harness.checking.outcome import Outcome, Test
from harness.errors import InputError
from harness.files import stamp
from harness.jobs.judge import Assignment, run_tests
from harness.problems.context import JobContext
from harness.problems.expectations import KnownSubmission, Timing, VerdictRule
from harness.running.solvers import Solver
from harness.timing.machine import machine
from harness.verdicts import Verdict

_TRIAL_SECONDS = 20
_INFERRED = "inferred from the submissions"


class Entrant(NamedTuple):
    name: str
    solver: Solver
    rules: Sequence[VerdictRule]


def build_known(
    job: JobContext, known: Sequence[KnownSubmission]
) -> tuple[list[Entrant], dict[str, Outcome]]:
    """Those that can run, and by name why each of the others cannot."""
    failures = {
        each.name: Outcome("", Verdict.SKIP, each.program)
        for each in known
        if isinstance(each.program, str)
    }
    runnable = [(each, each.program) for each in known if isinstance(each.program, Program)]
    entrants = []
    ready = job.build([program for _, program in runnable])
    for (each, _), built in zip(runnable, ready, strict=True):
        if isinstance(built, Outcome):
            failures[each.name] = built
        else:
            entrants.append(Entrant(each.name, built, each.rules))
    return entrants, failures


def infer_time_limit(
    job: JobContext, timing: Timing, entrants: Sequence[Entrant], tests: Sequence[Test]
) -> list[list[Outcome]]:
    """Sets the problem's limit, and returns each entrant's runs that it rests on."""
    problem = job.problem
    assignments = [
        Assignment(solver, [test for test in tests if _must_be_fast(rules, test.name)], timed_out)
        for _, solver, rules in entrants
    ]
    trial = replace(problem.limits, seconds=_TRIAL_SECONDS)
    outcomes = run_tests(job, assignments, trial, "timing")
    times = [each.cpu_seconds for runs in outcomes for each in runs if not timed_out(each)]
    if not times:
        raise InputError(
            f"the time limit of {problem.name} comes from its accepted submissions, and none of "
            "them runs here; give --time-limit"
        )
    steps = max(1, math.ceil(max(times) * timing.above_accepted / timing.resolution))
    problem.limits = replace(problem.limits, seconds=round(steps * timing.resolution, 6))
    problem.limit_source = _INFERRED
    return outcomes


def settle_time_limit(job: JobContext) -> None:
    """For jobs that need only the number, which is kept until the package or the machine
    changes."""
    problem, registry = job.problem, job.runner.registry
    if not ((timing := problem.timing) and timing.inferred):
        return
    tests, known = problem.tests(registry), problem.submissions(registry.languages())
    bounding = [each for each in known if any(rule.must_be_fast for rule in each.rules)]

    def fill(folder: Path) -> None:
        job.build_helpers(validators=False)
        infer_time_limit(job, timing, build_known(job, bounding)[0], tests)
        (folder / "seconds").write_text(str(problem.limits.seconds))

    programs = job.admitted(each.program for each in bounding if isinstance(each.program, Program))
    key = cache.digest(
        (timing, problem.limits, machine(), type(job.executor).__name__),
        [[_must_be_fast(each.rules, test.name) for test in tests] for each in bounding],
        [each.digest for each in programs if isinstance(each, Program)],
        problem.interactor and problem.interactor.program and problem.interactor.program.digest,
        [(test.name, test.args, stamp(test.input)) for test in tests],
    )
    seconds = float((cache.entry(key, fill) / "seconds").read_text())
    problem.limits, problem.limit_source = replace(problem.limits, seconds=seconds), _INFERRED


def missed_margins(
    job: JobContext,
    timing: Timing,
    entrant: Entrant,
    tests: Sequence[Test],
    runs: Sequence[Outcome],
) -> list[str]:
    limits, missed = job.problem.limits, []
    fast = [
        each.cpu_seconds
        for each in runs
        if _must_be_fast(entrant.rules, each.name) and not timed_out(each)
    ]
    if fast and max(fast) * timing.above_accepted > limits.seconds:
        missed.append(
            f"{entrant.name} takes {max(fast):.2f} s, and {timing.above_accepted:g} times that "
            f"is over the time limit of {limits.seconds:g} s"
        )
    longer = replace(limits, seconds=limits.seconds * timing.below_too_slow)
    in_time = {each.name for each in runs if not timed_out(each)}
    for rule in entrant.rules:
        again = [test for test in tests if test.name not in in_time and rule.covers(test.name)]
        if rule.must_be_slow and again:
            assignment = Assignment(entrant.solver, again, timed_out)
            (reruns,) = run_tests(job, [assignment], longer, "timing")
            if not timed_out(reruns[-1]):
                missed.append(
                    f"{entrant.name} is too slow for {limits.seconds:g} s, but not for the "
                    f"{longer.seconds:g} s of the safety margin"
                )
    return missed


def _must_be_fast(rules: Sequence[VerdictRule], test: str) -> bool:
    return any(rule.must_be_fast and rule.covers(test) for rule in rules)


def timed_out(outcome: Outcome) -> bool:
    return outcome.verdict == Verdict.TLE
