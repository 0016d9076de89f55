"""Judges solutions on a set, and searches for a test against a wrong one that passes it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from harness.checking.outcome import Outcome, Test
from harness.errors import JudgeError
from harness.files import load
from harness.jobs.judge import Assignment, run_tests, summarise
from harness.jobs.sets.finishing import NoTest, finished, reference_limits
from harness.jobs.sets.result import REFERENCE, WRONG, HeldSolution, SetPlan, TimeLimitAdvice
from harness.jobs.stress.result import Failure, StressPlan
from harness.jobs.stress.session import stress
from harness.jobs.suggested_limit import MARGINS, suggested_seconds
from harness.jobs.time_limits import timed_out
from harness.problems.context import JobContext
from harness.problems.judging import attempt
from harness.problems.problem import Problem
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.verdicts import Verdict
from harness.workspace.saved_inputs import SavedInputs

_READABLE_BYTES = 100
"""A failing test of a line or two gains little from shrinking."""
_SPARE_FOR_THE_REFERENCE = 3
"""It may have answered a test only just in time, and must not fail on it when it is timed."""
_LEAST_SECONDS = 0.001
"""The CPU time of a tiny run may read as 0."""


class Entrant:
    """A solution with its role, and its outcome on each test that it has run."""

    def __init__(self, solver: Solver, role: str) -> None:
        self.solver, self.role = solver, role
        self.outcomes: dict[str, Outcome] = {}

    @property
    def failures(self) -> list[Outcome]:
        return [each for each in self.outcomes.values() if each.verdict.failed]

    def shortest_failed(self, tests: Sequence[Test]) -> Test | None:
        """One that it gets wrong comes before one on which it is only slow."""
        verdicts = {each.name: each.verdict for each in self.failures}
        failed = [each for each in tests if each.name in verdicts]
        return min(
            failed,
            key=lambda e: (verdicts[e.name] == Verdict.TLE, len(load(e.input))),
            default=None,
        )

    def summary(self, job: JobContext, tests: Sequence[Test]) -> HeldSolution:
        outcomes = [self.outcomes[each.name] for each in tests if each.name in self.outcomes]
        held = HeldSolution(**vars(summarise(job, self.solver.name, outcomes, len(tests))))
        held.role, held.as_expected = self.role, not self.failures
        if self.role == WRONG:
            if killer := self.shortest_failed(tests):
                held.killed_by = killer.name
            held.as_expected = bool(killer)
        return held


def judge_on(job: JobContext, entrants: Sequence[Entrant], tests: Sequence[Test]) -> None:
    """Each stops at its first time-out, as every further one would cost a whole limit."""
    references = [each for each in entrants if each.role == REFERENCE]
    others = [each for each in entrants if each.role != REFERENCE]
    patient = reference_limits(job.problem)
    patient = replace(patient, seconds=patient.seconds * _SPARE_FOR_THE_REFERENCE)
    for group, limits in (references, patient), (others, job.problem.limits):
        assignments = [Assignment(each.solver, tests, timed_out) for each in group]
        for entrant, runs in zip(group, run_tests(job, assignments, limits), strict=True):
            entrant.outcomes |= {each.name: each for each in runs}


def killer_for(
    job: JobContext, plan: SetPlan, entrant: Entrant, tests: Sequence[Test], shrinks_known: bool
) -> Test | NoTest | None:
    """A new test that the solution fails. None if it needs none, or if the search finds none.

    With `shrinks_known`, a long test that it fails is shrunk to a new one.
    """
    known = entrant.shortest_failed(tests)
    if known:
        is_slow = timed_out(entrant.outcomes[known.name])
        if is_slow or not shrinks_known or len(load(known.input)) <= _READABLE_BYTES:
            return None
    failure = failure_of(job, plan, entrant.solver, known)
    if not failure:
        return None
    test = job.problem.new_test(f"kills_{_short_name(entrant.solver)}", failure.data)
    if known and len(failure.data) >= len(load(known.input)):
        return None
    return job.alone(_confirmed, (job.problem, entrant.solver), test)


def failure_of(
    job: JobContext,
    plan: SetPlan,
    solver: Solver,
    known: Test | None,
    saved: SavedInputs | None = None,
) -> Failure | None:
    """A shrunk failure: that on a `known` test, or else one that is searched for."""
    search = StressPlan(
        plan.seed,
        plan.seconds,
        cases=None,
        size=plan.size,
        shrink_seconds=plan.shrink_seconds,
        slowest=False,
        sources=plan.sources,
        saved=saved,
        given=known and replace(known, answer=None, saved_as=None),
        is_for_a_set=True,
    )
    result = stress(replace(job, samples=()), solver, search)
    if result.interrupted:
        raise KeyboardInterrupt
    if result.failure and result.failure.verdict == Verdict.JE:
        raise JudgeError(result.failure.message)
    if result.failure and result.failure.validity == "learned":
        # Nothing vouches for the shrunk input, and a set must hold only legal ones.
        result.failure.data = result.failure.original_data
    return result.failure


def _confirmed(runner: Runner, shared: tuple[Problem, Solver], test: Test) -> Test | NoTest | None:
    problem, solver = shared
    ready = finished(runner, problem, test)
    if isinstance(ready, Test) and not attempt(runner, problem, solver, ready).verdict.failed:
        return None
    return ready


def _short_name(solver: Solver) -> str:
    file, _, function = solver.name.partition(":")
    return "-".join(filter(None, [Path(file).stem, function]))


def time_limit_advice(
    job: JobContext, entrants: Sequence[Entrant], tests: Sequence[Test]
) -> TimeLimitAdvice | None:
    """From the right solutions that pass every test."""
    right = [each for each in entrants if each.role != WRONG and not each.failures]
    runs = [(each.solver.name, run) for each in right for run in each.outcomes.values()]
    if not runs:
        return None
    name, slowest = max(runs, key=lambda each: each[1].cpu_seconds)
    seconds = suggested_seconds([slowest.cpu_seconds])
    margin = seconds / max(slowest.cpu_seconds, _LEAST_SECONDS)
    advice = TimeLimitAdvice(seconds, name, slowest.name, slowest.cpu_seconds, margin)
    for each in entrants:
        if each.role == WRONG and each.failures and all(map(timed_out, each.failures)):
            advice.too_slow[each.solver.name] = _time_needed(job, each, tests, seconds) / seconds
    return advice


def _time_needed(job: JobContext, entrant: Entrant, tests: Sequence[Test], limit: float) -> float:
    """At least so many seconds. It is run again only if its time-out does not show the margin."""
    limits, wanted = job.problem.limits, limit * MARGINS.below_too_slow
    if limits.seconds >= wanted:
        return limits.seconds
    passed = {name for name, each in entrant.outcomes.items() if not timed_out(each)}
    again = Assignment(entrant.solver, [e for e in tests if e.name not in passed], timed_out)
    (runs,) = run_tests(job, [again], replace(limits, seconds=wanted), "timing")
    return min(wanted, max(limits.seconds, *(_seconds_of(each, wanted) for each in runs)))


def _seconds_of(outcome: Outcome, limit: float) -> float:
    if timed_out(outcome):
        return limit
    return outcome.cpu_seconds
