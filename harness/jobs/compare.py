"""`compare`: verdicts and timings of solvers, head to head, on each of several inputs."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from harness.checking.outcome import Outcome
from harness.files import load
from harness.problems.context import JobContext
from harness.problems.reference_trial import (
    COMPARED_WITH_ITSELF,
    Doubt,
    is_the_reference,
    try_reference,
)
from harness.running.runner import Runner
from harness.running.solvers import Solver, are_strategies
from harness.searching.budget import Budget, Search, spend
from harness.sources.source import DrawRequest, InputSource
from harness.timing.comparison import CompareResult, ResultRow
from harness.timing.ranking import rank
from harness.timing.rounds import Contest, timed_alike, unique_names
from harness.timing.schedule import Schedule
from harness.verdicts import Verdict

_TIME_OUTS_BEFORE_GIVING_UP = 3
"""In a row, from the first input on. Each further one would cost a whole time limit."""
_FEW_INPUTS = 5
"""With no more, the budget has room for rounds on each, one input at a time."""


@dataclass(frozen=True)
class ComparePlan:
    seed: int
    seconds: float
    repeat: int | None
    size: int | None
    sources: Sequence[InputSource]
    reproduce: Callable[[Sequence[Solver], InputSource], str]
    """The command that runs these solvers on that source's input."""


def compare(job: JobContext, solvers: Sequence[Solver], plan: ComparePlan) -> CompareResult:
    problem = job.problem
    sources = [each for source in plan.sources for each in source.variants(job.runner)]
    job.build_helpers([each.program for each in sources], beside=solvers)
    ready = job.build_all(timed_alike(solvers))
    doubt = try_reference(job, ready)
    size = next(filter(None, [plan.size, *(each.usual_size() for each in sources)]), None)
    result = CompareResult(problem.name, plan.seed, size, timed="whole process")
    workers = 1
    if are_strategies(solvers):
        result.timed = "solving"
        if len(sources) > _FEW_INPUTS:
            workers = job.executor.workers
    may_hurry = not plan.repeat and len(sources) > _FEW_INPUTS
    field = _Field(DrawRequest(problem, plan.seed, plan.size), sources, may_hurry)
    search = _Rounds(field, ready, Schedule(len(sources), plan.repeat, workers), workers > 1)
    spend(job, Budget(plan.seconds), search)
    for place, source in enumerate(sources):
        contest = search.contests[place]
        result.inputs[source.name] = hashlib.sha256(load(contest.test.input)).hexdigest()
        result.results += (_row(solvers, each, source, contest, plan) for each in range(len(ready)))
        _require_fair_verdicts(job, source, contest, doubt)
    result.agree = not any(row.verdict.failed for row in result.results)
    if doubt:
        result.caveats.append(doubt.text)
    has_answers = all(each.brings_answers for each in sources)
    if not has_answers and all(is_the_reference(problem, each, solvers[0]) for each in solvers):
        result.caveats.append(f"{solvers[0].name} {COMPARED_WITH_ITSELF}")
    rank(result)
    return result


def _row(
    solvers: Sequence[Solver], place: int, source: InputSource, contest: Contest, plan: ComparePlan
) -> ResultRow:
    names, times = unique_names(solvers), contest.results[place]
    row = ResultRow(
        names[place],
        source.name,
        times.outcome.verdict,
        None,
        times.samples,
        times.memory_bytes or times.outcome.memory_bytes,
        contest.blame(place, names),
        times.outcome.stderr,
    )
    if times.samples:
        row.seconds, row.stderr = median(times.samples), ""
    rivals = [solvers[place]]
    if contest.oracle is not None:
        row.judged_by = names[contest.oracle]
        if row.verdict == Verdict.WA and contest.oracle != place:
            rivals.insert(0, solvers[contest.oracle])
    if row.verdict.failed:
        row.reproduce = plan.reproduce(rivals, source)
    return row


def _require_fair_verdicts(
    job: JobContext, source: InputSource, contest: Contest, doubt: Doubt | None
) -> None:
    """Nobody fails on an input that its spec refuses, or by a reference that is known to err."""
    verdicts = {each.outcome.verdict for each in contest.results}
    if any(each.failed for each in verdicts):
        source.read_back(job.runner, job.problem, contest.test)
    if doubt and Verdict.WA in verdicts and contest.oracle is None and not source.brings_answers:
        doubt.require_excused(contest.test)


class _Field(NamedTuple):
    """The inputs that the solvers meet on."""

    request: DrawRequest
    sources: Sequence[InputSource]
    may_hurry: bool


class _Step(NamedTuple):
    place: int
    """Of the input."""
    rounds: int
    contest: Contest | list[Solver | Outcome]
    """As it stands so far, or else the solvers to start it with."""


class _Rounds(Search[_Field, _Step, Contest]):
    """Side by side, each core takes an input of its own."""

    def __init__(
        self, field: _Field, ready: list[Solver | Outcome], schedule: Schedule, side_by_side: bool
    ) -> None:
        self.shared, self.is_side_by_side = field, side_by_side
        self._ready, self._schedule = list(ready), schedule
        self._verdicts: list[list[Verdict]] = [[] for _ in ready]
        self._latest = 0
        self.contests: dict[int, Contest] = {}

    @staticmethod
    def work(runner: Runner, shared: _Field, step: _Step) -> Contest:
        contest = step.contest
        if not isinstance(contest, Contest):
            contest = Contest(contest, shared.sources[step.place].test(runner, shared.request))
        contest.play(runner, shared.request.problem, step.rounds, shared.may_hurry)
        return contest

    def next_step(self, budget: Budget) -> _Step | None:
        if not (chosen := self._schedule.next_up(budget.left, budget.seconds)):
            return None
        place, rounds = chosen
        return _Step(place, rounds, self.contests.get(place) or list(self._ready))

    def take(self, step: _Step, result: Contest) -> None:
        if step.place not in self.contests:
            self._give_up_on_time_outs(result)
        self.contests[step.place], self._latest = result, step.place
        self._schedule.played(step.place, result)

    def _give_up_on_time_outs(self, contest: Contest) -> None:
        for who, times in enumerate(contest.results):
            self._verdicts[who].append(times.outcome.verdict)
            if self._verdicts[who] == [Verdict.TLE] * _TIME_OUTS_BEFORE_GIVING_UP:
                reason = f"not run again after {_TIME_OUTS_BEFORE_GIVING_UP} time-outs in a row"
                self._ready[who] = Outcome("", Verdict.SKIP, reason)

    def activity(self) -> str:
        return f"comparing on {self.shared.sources[self._latest].name}"

    def share_done(self) -> float:
        if not self._schedule.repeat:
            return 0
        return len(self.contests) / len(self.shared.sources)
