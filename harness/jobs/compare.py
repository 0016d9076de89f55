"""`compare`: verdicts and timings of solvers, head to head, on each of several inputs."""

import hashlib
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from harness.files import load
from harness.jobs.bench import Bench
from harness.jobs.inputs import Source, generated_test, source_name
from harness.jobs.statistics import CONFIDENCE, paired_ratio, typical_log
from harness.jobs.timing import Timed, measure, timed_alike
from harness.problems.testcases import Outcome, Test
from harness.running.solvers import Solver, StrategySolver
from harness.verdicts import Verdict

_TIME_OUTS_BEFORE_GIVING_UP = 3


@dataclass
class Comparison:
    """One solver on one input."""

    solver: str
    generator: str
    verdict: Verdict
    seconds: float | None
    """The median."""
    samples: list[float]
    memory_bytes: int
    message: str
    stderr: str
    reproduce: str | None = None
    ratio: float | None = None
    """To the fastest on this input. None if the solver is not ranked."""
    ratio_low: float | None = None
    ratio_high: float | None = None
    clearly_slower: bool = False


@dataclass
class Regression:
    solver: str
    generator: str
    message: str


@dataclass
class CompareResult:
    problem: str
    seed: int
    size: int | None
    timed: str
    """Either "solving" or "whole process"."""
    confidence: float = CONFIDENCE
    agree: bool = True
    inputs: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each."""
    results: list[Comparison] = field(default_factory=list)
    regressions: list[Regression] | None = None

    @property
    def exit_code(self) -> int:
        if any(each.verdict == Verdict.JE for each in self.results):
            return 3
        return int(not self.agree or bool(self.regressions))

    def on(self, generator: str) -> list[Comparison]:
        return [each for each in self.results if each.generator == generator]


@dataclass(frozen=True)
class ComparePlan:
    seed: int
    seconds: float
    repeat: int | None
    size: int | None
    inputs: Sequence[Source | Test] = ()
    reproduce: Callable[[Solver, Source | Test], str] = lambda *_: ""


def compare(bench: Bench, solvers: Sequence[Solver], plan: ComparePlan) -> CompareResult:
    problem = bench.problem
    bench.build_helpers(plan.inputs)
    ready = bench.build_all(timed_alike(solvers))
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
        bench.progress(f"comparing on {label}", done / len(plan.inputs))
        if isinstance(source, Test):
            test = problem.prepare(bench.runner, source)
        else:
            test = generated_test(bench.runner, problem, source, plan.seed, plan.size)
        result.inputs[label] = hashlib.sha256(load(test.input)).hexdigest()
        share = (deadline - time.monotonic()) / (len(plan.inputs) - done)
        for place, each in enumerate(measure(bench, ready, test, share, plan.repeat)):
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


def unique_names(solvers: Sequence[Solver]) -> list[str]:
    """A solver may be compared with itself."""
    names = [solver.name for solver in solvers]
    repeats = (names[:place].count(name) for place, name in enumerate(names))
    return [f"{name} #{n + 1}" if n else name for name, n in zip(names, repeats, strict=True)]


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
