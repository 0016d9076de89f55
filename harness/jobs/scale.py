"""`scale`: time against size, on each generator and on each solver's worst shape."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from harness.checking.outcome import Outcome, Test
from harness.errors import InputError
from harness.problems.context import JobContext
from harness.problems.problem import Problem
from harness.problems.reference_trial import Doubt, try_reference
from harness.running.runner import Runner
from harness.running.solvers import Solver, are_strategies
from harness.searching.budget import Budget, Search, spend
from harness.searching.hash_tables import bucket_counts
from harness.searching.probes import Candidate, Field
from harness.searching.worst import WorstSearch
from harness.sources.source import DrawRequest, InputSource, Variation, VariedName
from harness.text import note_once
from harness.timing.curves import Crossover, Curve, find_crossovers
from harness.timing.rounds import Contest, resolution_of, timed_alike, unique_names
from harness.timing.statistics import confidence_among
from harness.verdicts import Verdict

_USUAL_TOP = 1000
"""Of the ladder, where neither the problem nor the source knows a largest size."""
_STEPS, _USUAL_SPAN = 10, 100
_HIGHEST_FIRST_VALUE = 40_000
"""A number may go up to 10^18, but its ladder starts where even a loop up to it soon ends."""
_FIRST_ROUNDS = 3
_SLOW_ROUND_SECONDS = 0.1
"""A first round that takes longer is the only one until the whole ladder has been climbed."""
_MOST_SWEEPS = 10
"""A slow spell of the machine would bend the curve, so every size is met at several times."""
_SHARE_FOR_THE_SEARCH = 0.2


@dataclass
class ScaleResult:
    problem: str
    generator: str
    seed: int
    sizes: list[int]
    curves: list[Curve]
    crossovers: list[Crossover]
    varied: str | None = None
    """The name of the spec whose values the sizes are."""
    time_limit: float = 0

    @property
    def exit_code(self) -> int:
        if any(curve.verdict == Verdict.JE for curve in self.curves):
            return 3
        return int(any(curve.wrong for curve in self.curves))


@dataclass(frozen=True)
class ScalePlan:
    sources: Sequence[InputSource]
    largest: int | None
    seed: int
    seconds: float
    repeat: int | None
    varied: str | None = None


def ladder(largest: int, smallest: float | None = None) -> list[int]:
    """Eleven steps of equal ratio, by default over a factor of 100."""
    span = largest / (smallest or largest / _USUAL_SPAN)
    steps = (round(largest / span ** (step / _STEPS)) for step in range(1, _STEPS + 1))
    return sorted({largest, *(max(1, min(each, largest)) for each in steps)})


def largest_timed_size(problem: Problem, solvers: Sequence[Solver]) -> int | None:
    """Programs are written for the statement's limits. Strategies may be timed beyond them."""
    if are_strategies(solvers):
        return problem.largest_timed_size or None
    return None


class _Lane(NamedTuple):
    """One kind of input, and the curve of each solver that climbs it, by the solver's place."""

    candidate: Candidate
    curves: dict[int, Curve]


def scale(job: JobContext, solvers: Sequence[Solver], plan: ScalePlan) -> ScaleResult:
    sources, registry = plan.sources, job.runner.registry
    varied, *others = (each.varied_name(registry, plan.varied) for each in sources)
    if any(bool(each) != bool(varied) for each in others):
        raise InputError("these generators have no ladder in common, as only some have a size")
    job.build_helpers([each.program for each in sources], beside=solvers)
    ready = job.build_all(timed_alike(solvers))
    if doubt := try_reference(job, ready):
        note_once(doubt.text)
    request = DrawRequest(job.problem, plan.seed, None)
    field = Field(
        request._replace(bucket_counts=bucket_counts(job, ready, sources)), ready, sources
    )
    values: Sequence[int] = ()
    if varied:
        values = _values_of(varied, plan.largest)
    else:
        top = plan.largest or sources[0].usual_size() or job.problem.largest_size or _USUAL_TOP
        field = field._replace(request=field.request._replace(size=top))
    budget = Budget(plan.seconds)
    lanes = _lanes(job, _up_to(job, field, varied, values), unique_names(solvers), budget)
    field = field._replace(sources=[each.candidate.source_in(field) for each in lanes])
    if varied:
        rungs = dict(_at_value(job, field, varied.name, each) for each in values)
    else:
        rungs = {e: field._replace(request=field.request._replace(size=e)) for e in ladder(top)}
    spend(job, budget, _Climb(job, rungs, lanes, plan.repeat, doubt))
    curves = [curve for lane in lanes for curve in lane.curves.values()]
    for curve in curves:
        if not curve.wrong:
            curve.fit()
    crossovers = [each for lane in lanes for each in _crossovers(lane, resolution_of(ready))]
    result = ScaleResult(
        job.problem.name, curves[0].generator, plan.seed, [*rungs], curves, crossovers
    )
    result.time_limit = job.problem.limits.seconds
    if varied:
        result.varied = varied.name
    return result


def _values_of(varied: VariedName, largest: int | None) -> list[int]:
    name, low, high = varied
    top = min(high, largest or high)
    if top < low:
        raise InputError(f"--max-size {top:,} is under the least value of {name}, which is {low:,}")
    first = max(low, min(top / _USUAL_SPAN, _HIGHEST_FIRST_VALUE))
    return [max(each, low) for each in ladder(top, first)]


def _up_to(
    job: JobContext, field: Field, varied: VariedName | None, values: Sequence[int]
) -> Field:
    """The field in which worst shapes are looked for. It goes no further than the ladder does."""
    if not varied:
        return field
    rule = [f"{varied.name} <= {values[-1]}"]
    return field._replace(
        sources=[e.with_rules(job.runner.registry, rule) or e for e in field.sources]
    )


def _at_value(job: JobContext, field: Field, name: str, wanted: int) -> tuple[int, Field]:
    pinned = [each.at_value(job.runner.registry, name, wanted) for each in field.sources]
    return pinned[0][1], field._replace(sources=[source for source, _ in pinned])


def _lanes(job: JobContext, field: Field, names: Sequence[str], budget: Budget) -> list[_Lane]:
    """All solvers climb each source. Each also climbs the shape that is the worst for it."""
    climbers = {Candidate(at): list(range(len(names))) for at in range(len(field.sources))}
    shaped = [at for at, e in enumerate(field.sources) if e.has_shapes]
    places = [at for at, each in enumerate(field.solvers) if not isinstance(each, Outcome)]
    search = WorstSearch(job, field, places, shaped)
    search.run(Budget(budget.seconds * _SHARE_FOR_THE_SEARCH))
    for place, climber in search.climbers.items():
        if not (worst := climber.worst):
            continue
        if not field.sources[worst.source].extent().size:
            # A change to a single number means nothing once its bound is another.
            worst = Candidate(worst.source, Variation(worst.variation.shapes))
        if worst.variation != Variation():
            climbers.setdefault(worst, []).append(place)
    lanes = []
    for candidate, own in climbers.items():
        generator = candidate.source_in(field).name
        lanes.append(_Lane(candidate, {e: Curve(names[e], generator=generator) for e in own}))
    return lanes


def _crossovers(lane: _Lane, resolution: float) -> list[Crossover]:
    ranked = [curve for curve in lane.curves.values() if not curve.wrong]
    confidence, pairs = confidence_among(len(ranked)), combinations(ranked, 2)
    found = [e for one, other in pairs for e in find_crossovers(one, other, confidence, resolution)]
    return sorted(found, key=lambda each: each.size)


class _Visit(NamedTuple):
    lane: int
    size: int
    solvers: list[Solver | Outcome]
    test: Test | None
    """It is None on the first visit to this size."""
    rounds: int
    hurries_above: float | None


@dataclass
class _Climb(Search[dict[int, Field], _Visit, Contest]):
    """Goes up each ladder once, whatever that takes, and then again while the budget lasts."""

    job: JobContext
    shared: dict[int, Field]
    """For each size, the solvers and the source of each lane."""
    lanes: list[_Lane]
    repeat: int | None
    doubt: Doubt | None
    tests: dict[tuple[int, int], Test] = field(default_factory=dict)
    """By the lane and the size."""
    costs: dict[tuple[int, int], float] = field(default_factory=dict)
    revisits: int = 0

    is_side_by_side = False

    @staticmethod
    def work(runner: Runner, shared: dict[int, Field], step: _Visit) -> Contest:
        field = shared[step.size]
        test = step.test or field.sources[step.lane].test(runner, field.request)
        contest = Contest(step.solvers, test)
        contest.play(runner, field.request.problem, step.rounds, step.hurries_above)
        # A vote is held anew on each visit, among the solvers that are left.
        contest.test = test
        return contest

    def next_step(self, budget: Budget) -> _Visit | None:
        for lane, (_, curves) in enumerate(self.lanes):
            for size in self.shared:
                if (lane, size) not in self.tests and any(e.runs_at(size) for e in curves.values()):
                    if self.repeat:
                        return self._visit(lane, size, self.repeat, None)
                    return self._visit(lane, size, _FIRST_ROUNDS, _SLOW_ROUND_SECONDS)
        visited = list(self.tests)
        while not self.repeat and self.revisits < _MOST_SWEEPS * len(visited):
            self.revisits += 1
            place = visited[(self.revisits - 1) % len(visited)]
            if self.costs[place] < budget.left:
                return self._visit(*place, rounds=1, hurries_above=_SLOW_ROUND_SECONDS / 10)
        return None

    def _visit(self, lane: int, size: int, rounds: int, hurries_above: float | None) -> _Visit:
        curves, solvers = self.lanes[lane].curves, list(self.shared[size].solvers)
        for place in range(len(solvers)):
            if place not in curves or not curves[place].runs_at(size):
                solvers[place] = Outcome("", Verdict.SKIP)
        test = self.tests.get((lane, size))
        return _Visit(lane, size, solvers, test, rounds, hurries_above)

    def take(self, step: _Visit, result: Contest) -> None:
        self.tests[step.lane, step.size] = result.test
        self.costs[step.lane, step.size] = result.seconds_a_round
        if not result.running:
            self.costs[step.lane, step.size] = math.inf
        names = [curve.solver for curve in self.lanes[0].curves.values()]
        for place, curve in self.lanes[step.lane].curves.items():
            times = result.results[place]
            if times.outcome.verdict == Verdict.WA and curve.runs_at(step.size):
                source = self.shared[step.size].sources[step.lane]
                source.read_back(self.job.runner, self.job.problem, result.test)
                times.outcome.message = result.blame(place, names)
                if self.doubt and not result.vote:
                    self.doubt.require_excused(result.test)
            curve.record(step.size, times)

    def activity(self) -> str:
        if self.revisits:
            return "going over the sizes again"
        return f"size {list(self.tests)[-1][1]:,}"

    def share_done(self) -> float:
        if not self.repeat:
            return 0
        return len(self.tests) / len(self.shared) / len(self.lanes)
