"""Time against size: a solver's curve, its fitted exponent, and where two curves cross."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from harness.timing.metrics import metrics_in
from harness.timing.rounds import SolverTimes
from harness.timing.statistics import (
    CONFIDENCE,
    RESOLVED_SECONDS,
    at_least,
    fit_exponent,
    paired_ratio,
)
from harness.verdicts import Verdict

_SIZES_FITTED = 8
"""The smaller ones mostly show lower-order terms."""


@dataclass
class Point:
    size: int
    seconds: float
    samples: list[float]
    memory_bytes: int
    cpu_seconds: float = 0
    metrics: dict[str, float] = field(default_factory=dict)
    cpu_samples: list[float] = field(default_factory=list, metadata={"json": False})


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
    generator: str = ""
    metric_exponents: dict[str, float] = field(default_factory=dict)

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
            self.points.append(Point(size, 0, [], 0, metrics=metrics_in(timed.outcome.stderr)))
        point = next(point for point in self.points if point.size == size)
        point.samples += timed.samples
        point.cpu_samples += timed.cpu_samples
        point.seconds, point.cpu_seconds = median(point.samples), median(point.cpu_samples)
        point.memory_bytes = max(point.memory_bytes, timed.memory_bytes)

    def fit(self) -> None:
        """Noise only ever adds time, so the best run of each size is fitted."""
        top = self.points[-_SIZES_FITTED:]
        if fit := fit_exponent([each.size for each in top], [min(each.samples) for each in top]):
            self.exponent, self.exponent_low, self.exponent_high = fit
        for name in dict.fromkeys(name for point in top for name in point.metrics):
            counts = {e.size: e.metrics[name] for e in top if e.metrics.get(name, 0) > 0}
            is_constant = len(set(counts.values())) == 1
            if not is_constant and (fit := fit_exponent(list(counts), list(counts.values()))):
                self.metric_exponents[name] = fit.value


@dataclass
class Crossover:
    faster: str
    slower: str
    size: int
    generator: str


def find_crossovers(
    one: Curve, other: Curve, confidence: float = CONFIDENCE, resolution: float = RESOLVED_SECONDS
) -> Iterator[Crossover]:
    """Where a clear lead turns into a clear loss, for two curves of one generator."""
    leads = []
    for mine, theirs in zip(one.points, other.points, strict=False):
        times = at_least(resolution, mine.samples), at_least(resolution, theirs.samples)
        if (ratio := paired_ratio(*times, confidence)).clear:
            leads.append((mine.size, math.log(ratio.value)))
    for (small, before), (large, after) in pairwise(leads):
        if before * after < 0:
            size = round(small * (large / small) ** (before / (before - after)))
            if after < 0:
                yield Crossover(one.solver, other.solver, size, one.generator)
            else:
                yield Crossover(other.solver, one.solver, size, one.generator)
