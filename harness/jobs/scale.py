"""`scale`: time against size, the fitted exponent, and where solvers overtake each other."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from statistics import median
from typing import NamedTuple

from harness.checking.outcome import Outcome, Test
from harness.problems.context import JobContext
from harness.problems.problem import Problem
from harness.problems.reference_trial import Doubt, try_reference
from harness.running.runner import Runner
from harness.running.solvers import Solver, are_strategies
from harness.searching.budget import Budget, Search, spend
from harness.sources.source import DrawRequest, InputSource
from harness.text import note_once
from harness.timing.rounds import Contest, SolverTimes, timed_alike, unique_names
from harness.timing.statistics import CONFIDENCE, confidence_among, fit_exponent, paired_ratio
from harness.verdicts import Verdict

_USUAL_TOP = 1000
"""Of the ladder, where neither the problem nor the source knows a largest size."""
_STEPS_IN_A_DECADE, _DECADES = 5, 2
_SIZES_FITTED = 8
"""The smaller ones mostly show lower-order terms."""
_FIRST_ROUNDS = 3
_MOST_SWEEPS = 10
"""A slow spell of the machine would bend the curve, so every size is met at several times."""


@dataclass
class Point:
    size: int
    seconds: float
    samples: list[float]
    memory_bytes: int


@dataclass
class Curve:
    solver: str
    points: list[Point] = field(default_factory=list)
    exponent: float | None = None
    exponent_low: float | None = None
    exponent_high: float | None = None
    verdict: Verdict = Verdict.AC
    dropped_at: int | None = None
    message: str = ""

    @property
    def wrong(self) -> bool:
        """Running into a limit is how a ladder ends, and no fault."""
        return self.verdict.failed and self.verdict not in (Verdict.TLE, Verdict.MLE)

    def runs_at(self, size: int) -> bool:
        return self.dropped_at is None or size < self.dropped_at

    def record(self, size: int, timed: SolverTimes) -> None:
        # A time-out in a later sweep must not replace a fault.
        if not self.runs_at(size) or (self.wrong and not timed.samples):
            return
        if not timed.samples:
            self.verdict, self.message = timed.outcome.verdict, timed.outcome.message
            self.dropped_at = size
            self.points = [point for point in self.points if point.size < size]
            return
        if not self.points or size > self.points[-1].size:
            self.points.append(Point(size, 0, [], 0))
        point = next(point for point in self.points if point.size == size)
        point.samples += timed.samples
        point.seconds = median(point.samples)
        point.memory_bytes = max(point.memory_bytes, timed.memory_bytes)


@dataclass
class Crossover:
    faster: str
    slower: str
    size: int


@dataclass
class ScaleResult:
    problem: str
    generator: str
    seed: int
    sizes: list[int]
    curves: list[Curve]
    crossovers: list[Crossover]

    @property
    def exit_code(self) -> int:
        if any(curve.verdict == Verdict.JE for curve in self.curves):
            return 3
        return int(any(curve.wrong for curve in self.curves))


def ladder(largest: int) -> list[int]:
    """Eleven steps of equal ratio, over a factor of 100."""
    steps = range(_STEPS_IN_A_DECADE * _DECADES + 1)
    return sorted({max(1, round(largest / 10 ** (step / _STEPS_IN_A_DECADE))) for step in steps})


@dataclass(frozen=True)
class ScalePlan:
    source: InputSource
    largest: int | None
    seed: int
    seconds: float
    repeat: int | None


def largest_timed_size(problem: Problem, solvers: Sequence[Solver]) -> int | None:
    """Programs are written for the statement's limits. Strategies may be timed beyond them."""
    if are_strategies(solvers):
        return problem.largest_timed_size or None
    return None


def scale(job: JobContext, solvers: Sequence[Solver], plan: ScalePlan) -> ScaleResult:
    source = plan.source.variants(job.runner)[0]
    sizes = ladder(plan.largest or source.usual_size() or job.problem.largest_size or _USUAL_TOP)
    job.build_helpers([source.program])
    ready = job.build_all(timed_alike(solvers))
    if doubt := try_reference(job, ready):
        note_once(doubt.text)
    curves = [Curve(name) for name in unique_names(solvers)]
    rungs = _Rungs(source, DrawRequest(job.problem, plan.seed, None))
    spend(job, Budget(plan.seconds), _Climb(job, rungs, sizes, ready, curves, plan.repeat, doubt))
    ranked = [curve for curve in curves if not curve.wrong]
    for curve in ranked:
        # Noise only ever adds time, so the best run of each size is fitted.
        top = curve.points[-_SIZES_FITTED:]
        if fit := fit_exponent([each.size for each in top], [min(each.samples) for each in top]):
            curve.exponent, curve.exponent_low, curve.exponent_high = fit
    confidence, pairs = confidence_among(len(ranked)), combinations(ranked, 2)
    crossovers = [each for one, other in pairs for each in find_crossovers(one, other, confidence)]
    crossovers.sort(key=lambda each: each.size)
    return ScaleResult(job.problem.name, source.name, plan.seed, sizes, curves, crossovers)


class _Rungs(NamedTuple):
    """Where the input of each size comes from."""

    source: InputSource
    request: DrawRequest


class _Visit(NamedTuple):
    size: int
    rounds: int
    solvers: list[Solver | Outcome]
    test: Test | None
    """It is None on the first visit to this size."""


@dataclass
class _Climb(Search[_Rungs, _Visit, Contest]):
    """Goes up the ladder once, whatever that takes, and then again while the budget lasts."""

    job: JobContext
    shared: _Rungs
    sizes: list[int]
    ready: list[Solver | Outcome]
    curves: list[Curve]
    repeat: int | None
    doubt: Doubt | None
    tests: dict[int, Test] = field(default_factory=dict)
    revisits: int = 0

    is_side_by_side = False

    @staticmethod
    def work(runner: Runner, shared: _Rungs, step: _Visit) -> Contest:
        test = step.test or shared.source.test(runner, shared.request._replace(size=step.size))
        contest = Contest(step.solvers, test)
        contest.play(runner, shared.request.problem, step.rounds)
        # An oracle is chosen anew on each visit, among the solvers that are left.
        contest.test = test
        return contest

    def next_step(self, budget: Budget) -> _Visit | None:
        reached = len(self.tests)
        if reached < len(self.sizes) and not all(each.dropped_at for each in self.curves):
            return self._visit(self.sizes[reached], self.repeat or _FIRST_ROUNDS)
        if self.repeat or budget.left < 0 or self.revisits == _MOST_SWEEPS * reached:
            return None
        self.revisits += 1
        return self._visit(self.sizes[(self.revisits - 1) % reached], rounds=1)

    def _visit(self, size: int, rounds: int) -> _Visit:
        solvers = list(self.ready)
        for place, curve in enumerate(self.curves):
            if not curve.runs_at(size):
                solvers[place] = Outcome("", curve.verdict)
        return _Visit(size, rounds, solvers, self.tests.get(size))

    def take(self, step: _Visit, result: Contest) -> None:
        self.tests[step.size] = result.test
        names = [curve.solver for curve in self.curves]
        for place, (curve, times) in enumerate(zip(self.curves, result.results, strict=True)):
            if times.outcome.verdict == Verdict.WA and curve.runs_at(step.size):
                self.shared.source.read_back(self.job.runner, self.job.problem, result.test)
                times.outcome.message = result.blame(place, names)
                if self.doubt and result.oracle is None:
                    self.doubt.require_excused(result.test)
            curve.record(step.size, times)

    def activity(self) -> str:
        if self.revisits:
            return "going over the sizes again"
        return f"size {max(self.tests):,}"

    def share_done(self) -> float:
        if not self.repeat:
            return 0
        return len(self.tests) / len(self.sizes)


def find_crossovers(
    one: Curve, other: Curve, confidence: float = CONFIDENCE
) -> Iterator[Crossover]:
    """Where a clear lead turns into a clear loss."""
    leads = [
        (mine.size, math.log(ratio.value))
        for mine, theirs in zip(one.points, other.points, strict=False)
        if (ratio := paired_ratio(mine.samples, theirs.samples, confidence)).clear
    ]
    for (small, before), (large, after) in pairwise(leads):
        if before * after < 0:
            size = round(small * (large / small) ** (before / (before - after)))
            if after < 0:
                yield Crossover(one.solver, other.solver, size)
            else:
                yield Crossover(other.solver, one.solver, size)
