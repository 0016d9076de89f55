"""Times solvers against each other on one input: one run at a time, in rounds of random order."""

import random
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from harness.checking.outcome import Outcome, Test
from harness.problems.context import JobContext
from harness.running.solvers import Solver, StrategySolver
from harness.timing.statistics import paired_ratio, typical_log
from harness.verdicts import Verdict

# Each look is a chance to find a difference that is not there. So look rarely, and stop early only
# on much stronger evidence than the report asks for (the Haybittle-Peto rule).
_LOOKS = (8, 13, 21, 34, 55, 89, 144)
_CONFIDENCE_TO_STOP = 0.999
_FEWEST_ROUNDS = 3
_NARROW = 1.06


@dataclass
class Timed:
    outcome: Outcome
    """Of the first run, or of the one that failed."""
    samples: list[float] = field(default_factory=list)
    memory_bytes: int = 0


def timed_alike(solvers: Sequence[Solver]) -> list[Solver]:
    """Beside a program, a strategy too is timed as a whole process."""
    if all(isinstance(solver, StrategySolver) for solver in solvers):
        return list(solvers)
    return [
        replace(solver, whole_process=True) if isinstance(solver, StrategySolver) else solver
        for solver in solvers
    ]


def measure(
    job: JobContext,
    solvers: Sequence[Solver | Outcome],
    test: Test,
    seconds: float,
    repeat: int | None = None,
) -> list[Timed]:
    """A warm-up, then `repeat` rounds, or rounds until the ratios settle or the time is up.

    Every run is checked. An outcome in place of a solver is passed through.
    """
    problem, deadline = job.problem, time.monotonic() + seconds

    def attempt(solver: Solver) -> Outcome:
        return problem.attempt(job.runner, solver, test, problem.limits, timed=True)

    if test.answer is None and not problem.finds_answers:
        test = _answered_by_first(job, solvers, test)
    results = [Timed(each if isinstance(each, Outcome) else attempt(each)) for each in solvers]
    running = [
        (solver, result)
        for solver, result in zip(solvers, results, strict=True)
        if not isinstance(solver, Outcome) and result.outcome.verdict == Verdict.AC
    ]
    for done in range(1, (repeat or _LOOKS[-1]) + 1):
        random.shuffle(running)
        for solver, result in running:
            outcome = attempt(solver)
            result.samples.append(outcome.seconds)
            result.memory_bytes = max(result.memory_bytes, outcome.memory_bytes)
            if outcome.verdict != Verdict.AC:
                result.outcome, result.samples = outcome, []
        running = [(solver, result) for solver, result in running if result.samples]
        if not running:
            break
        out_of_time = done >= _FEWEST_ROUNDS and time.monotonic() > deadline
        settled = done in _LOOKS and _settled([result.samples for _, result in running])
        if not repeat and (out_of_time or settled):
            break
    return results


def _settled(samples: list[list[float]]) -> bool:
    fastest = min(samples, key=typical_log)

    def is_settled(times: list[float]) -> bool:
        ratio = paired_ratio(times, fastest)
        if ratio.clear:
            return paired_ratio(times, fastest, _CONFIDENCE_TO_STOP).clear
        return (ratio.high or 2) / (ratio.low or 1) < _NARROW

    return all(is_settled(each) for each in samples if each is not fastest)


def _answered_by_first(job: JobContext, solvers: Sequence[Solver | Outcome], test: Test) -> Test:
    """With nothing better to go by, the first solver that ends well is taken as right."""
    limits = replace(job.problem.limits, output_mb=job.problem.limits.output_mb or 64)
    for solver in solvers:
        if not isinstance(solver, Outcome):
            outcome = job.problem.attempt(job.runner, solver, test, limits)
            if outcome.verdict in (Verdict.AC, Verdict.WA):
                return replace(test, answer=outcome.output)
    return test


def unique_names(solvers: Sequence[Solver]) -> list[str]:
    """A solver may be compared with itself."""
    names = [solver.name for solver in solvers]
    repeats = (names[:place].count(name) for place, name in enumerate(names))
    return [f"{name} #{n + 1}" if n else name for name, n in zip(names, repeats, strict=True)]
