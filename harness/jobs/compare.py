"""`compare`: verdicts and timings of solvers, head to head, on each of several inputs."""

import hashlib
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import median

from harness.checking.outcome import Outcome, Test
from harness.files import load
from harness.problems.context import JobContext
from harness.problems.generating import Source, generated_test, source_name
from harness.running.solvers import Solver, StrategySolver
from harness.timing.comparison import CompareResult, Comparison
from harness.timing.rounds import Timed, measure, timed_alike, unique_names
from harness.timing.statistics import paired_ratio, typical_log
from harness.verdicts import Verdict

_TIME_OUTS_BEFORE_GIVING_UP = 3


@dataclass(frozen=True)
class ComparePlan:
    seed: int
    seconds: float
    repeat: int | None
    size: int | None
    inputs: Sequence[Source | Test] = ()
    reproduce: Callable[[Solver, Source | Test], str] = lambda *_: ""


def compare(job: JobContext, solvers: Sequence[Solver], plan: ComparePlan) -> CompareResult:
    problem = job.problem
    job.build_helpers(plan.inputs, beside=solvers)
    ready = job.build_all(timed_alike(solvers))
    in_process = all(isinstance(solver, StrategySolver) for solver in solvers)
    size = plan.size
    if any(isinstance(source, str) for source in plan.inputs):
        size = size or problem.largest_size
    timed = "solving" if in_process else "whole process"
    result = CompareResult(problem.name, plan.seed, size, timed)
    names = unique_names(solvers)
    history: list[list[Verdict]] = [[] for _ in solvers]
    deadline = time.monotonic() + plan.seconds
    for done, source in enumerate(plan.inputs):
        label = source.name if isinstance(source, Test) else source_name(source)
        job.progress(f"comparing on {label}", done / len(plan.inputs))
        if isinstance(source, Test):
            test = problem.prepare(job.runner, source)
        else:
            test = generated_test(job.runner, problem, source, plan.seed, plan.size)
        result.inputs[label] = hashlib.sha256(load(test.input)).hexdigest()
        share = (deadline - time.monotonic()) / (len(plan.inputs) - done)
        for place, each in enumerate(measure(job, ready, test, share, plan.repeat)):
            row = _comparison(names[place], label, each)
            if row.verdict.failed:
                row.reproduce, result.agree = plan.reproduce(solvers[place], source), False
            result.results.append(row)
            history[place].append(row.verdict)
            if history[place] == [Verdict.TLE] * _TIME_OUTS_BEFORE_GIVING_UP:
                reason = f"not run again after {_TIME_OUTS_BEFORE_GIVING_UP} time-outs in a row"
                ready[place] = Outcome("", Verdict.SKIP, reason)
    _rank(result)
    return result


def _comparison(solver: str, generator: str, timed: Timed) -> Comparison:
    outcome = replace(timed.outcome, stderr="") if timed.samples else timed.outcome
    return Comparison(
        solver,
        generator,
        outcome.verdict,
        median(timed.samples) if timed.samples else None,
        timed.samples,
        timed.memory_bytes or outcome.memory_bytes,
        outcome.message,
        outcome.stderr,
    )


def _rank(result: CompareResult) -> None:
    """A solver that failed anywhere is ranked nowhere."""
    failed = {each.solver for each in result.results if each.verdict.failed}
    for generator in result.inputs:
        ranked = [
            each for each in result.on(generator) if each.samples and each.solver not in failed
        ]
        for each in ranked:
            fastest = min(ranked, key=lambda other: typical_log(other.samples))
            ratio = paired_ratio(each.samples, fastest.samples)
            each.ratio, each.ratio_low, each.ratio_high = ratio
            each.clearly_slower = ratio.clear and ratio.value > 1
