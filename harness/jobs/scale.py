"""`scale`: time against size, the fitted exponent, and where solvers overtake each other."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from statistics import median

from harness.checking.outcome import Outcome, Test
from harness.problems.context import JobContext
from harness.problems.reference_trial import try_reference
from harness.problems.sources import InputSource, Order, generated_test
from harness.running.solvers import Solver
from harness.text import note_once
from harness.timing.rounds import Contest, Timed, timed_alike, unique_names
from harness.timing.statistics import CONFIDENCE, confidence_among, fit_exponent, paired_ratio
from harness.verdicts import Verdict

_SIZES_FITTED = 8
_FIRST_ROUNDS = 3
_MOST_SWEEPS = 10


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

    def record(self, size: int, timed: Timed) -> None:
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
    return sorted({max(1, round(largest / 10 ** (step / 5))) for step in range(11)})


def scale(
    job: JobContext,
    solvers: Sequence[Solver],
    source: InputSource,
    sizes: list[int],
    seed: int,
    seconds: float,
    repeat: int | None,
) -> ScaleResult:
    job.build_helpers([source.program])
    ready = job.build_all(timed_alike(solvers))
    doubt, names = try_reference(job, ready), unique_names(solvers)
    if doubt:
        note_once(doubt.text)
    curves = [Curve(name) for name in names]
    tests: dict[int, Test] = {}

    def visit(size: int, rounds: int) -> None:
        entrants = [
            solver if curve.runs_at(size) else Outcome("", curve.verdict)
            for solver, curve in zip(ready, curves, strict=True)
        ]
        contest = Contest(entrants, tests[size])
        contest.play(job.runner, job.problem, rounds)
        for place, (curve, timed) in enumerate(zip(curves, contest.results, strict=True)):
            if timed.outcome.verdict == Verdict.WA and curve.runs_at(size):
                source.read_back(job.runner, job.problem, contest.test)
                timed.outcome.message = contest.blame(place, names)
                if doubt and contest.oracle is None:
                    doubt.require_excused(contest.test)
            curve.record(size, timed)

    deadline = time.monotonic() + seconds
    for done, size in enumerate(sizes):
        if all(curve.dropped_at for curve in curves):
            break
        job.progress(f"size {size:,}", done / len(sizes))
        tests[size] = generated_test(job.runner, source, Order(job.problem, seed, size))
        visit(size, repeat or _FIRST_ROUNDS)
    # A slow spell of the machine would bend the curve, so every size is met at several times.
    for size in [] if repeat else list(tests) * _MOST_SWEEPS:
        if time.monotonic() > deadline:
            break
        job.progress("going over the sizes again", 1 - (deadline - time.monotonic()) / seconds)
        visit(size, 1)
    ranked = [curve for curve in curves if not curve.wrong]
    for curve in ranked:
        # Small sizes mostly show lower-order terms. Noise only ever adds time, so fit the best.
        top = curve.points[-_SIZES_FITTED:]
        if fit := fit_exponent([each.size for each in top], [min(each.samples) for each in top]):
            curve.exponent, curve.exponent_low, curve.exponent_high = fit
    confidence, pairs = confidence_among(len(ranked)), combinations(ranked, 2)
    crossovers = [each for one, other in pairs for each in find_crossovers(one, other, confidence)]
    crossovers.sort(key=lambda each: each.size)
    return ScaleResult(job.problem.name, source.name, seed, sizes, curves, crossovers)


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
            faster, slower = (one, other) if after < 0 else (other, one)
            yield Crossover(faster.solver, slower.solver, size)
