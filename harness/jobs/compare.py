"""`compare`: verdicts and timings of solvers, head to head, on each of several inputs."""

import hashlib
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import median

from harness.checking.outcome import Outcome, Test
from harness.files import load
from harness.problems.answering import prepare
from harness.problems.context import JobContext
from harness.problems.problem import Problem
from harness.problems.reference_trial import (
    COMPARED_WITH_ITSELF,
    Doubt,
    is_the_reference,
    try_reference,
)
from harness.problems.sources import InputSource, Order, generated_test
from harness.running.executors import OnDemand
from harness.running.runner import Runner
from harness.running.solvers import Solver, StrategySolver
from harness.timing.comparison import CompareResult, Comparison
from harness.timing.ranking import rank
from harness.timing.rounds import Contest, Timed, timed_alike, unique_names
from harness.timing.schedule import Schedule
from harness.verdicts import Verdict

_TIME_OUTS_BEFORE_GIVING_UP = 3
_FEW_INPUTS = 5


@dataclass(frozen=True)
class ComparePlan:
    seed: int
    seconds: float
    repeat: int | None
    size: int | None
    inputs: Sequence[InputSource | Test] = ()
    reproduce: Callable[[Sequence[Solver], InputSource | Test], str] = lambda *_: ""
    """The command that runs these solvers on that input."""


def compare(job: JobContext, solvers: Sequence[Solver], plan: ComparePlan) -> CompareResult:
    problem = job.problem
    sources = [each for each in plan.inputs if isinstance(each, InputSource)]
    job.build_helpers([each.program for each in sources], beside=solvers)
    ready = job.build_all(timed_alike(solvers))
    doubt = try_reference(job, ready)
    in_process = all(isinstance(solver, StrategySolver) for solver in solvers)
    size = next(filter(None, [plan.size, *(each.usual_size(problem) for each in sources)]), None)
    timed = "solving" if in_process else "whole process"
    result = CompareResult(problem.name, plan.seed, size, timed)
    contests = _play_all(
        job, ready, plan, side_by_side=in_process and len(plan.inputs) > _FEW_INPUTS
    )
    names = unique_names(solvers)
    for source, contest in zip(plan.inputs, contests, strict=True):
        label = source.name
        result.inputs[label] = hashlib.sha256(load(contest.test.input)).hexdigest()
        for place, each in enumerate(contest.results):
            row = _comparison(names[place], label, each)
            row.message, rivals = contest.blame(place, names), [solvers[place]]
            if contest.oracle is not None:
                row.judged_by = names[contest.oracle]
                if row.verdict == Verdict.WA and contest.oracle != place:
                    rivals.insert(0, solvers[contest.oracle])
            if row.verdict.failed:
                row.reproduce, result.agree = plan.reproduce(rivals, source), False
            result.results.append(row)
        _require_fair_verdicts(job, source, contest, doubt)
    result.caveats = [doubt.text] if doubt else []
    has_answers = all(isinstance(each, Test) and each.answer is not None for each in plan.inputs)
    if not has_answers and all(is_the_reference(problem, each, solvers[0]) for each in solvers):
        result.caveats.append(f"{names[0]} {COMPARED_WITH_ITSELF}")
    rank(result)
    return result


def _require_fair_verdicts(
    job: JobContext, source: InputSource | Test, contest: Contest, doubt: Doubt | None
) -> None:
    """Nobody fails on an input that its spec refuses, or by a reference that is known to err."""
    verdicts = {each.outcome.verdict for each in contest.results}
    if isinstance(source, InputSource) and any(each.failed for each in verdicts):
        source.read_back(job.runner, job.problem, contest.test)
    has_own_answer = isinstance(source, Test) and source.answer is not None
    if doubt and Verdict.WA in verdicts and contest.oracle is None and not has_own_answer:
        doubt.require_excused(contest.test)


_Step = tuple[int, int, Contest | list[Solver | Outcome]]
"""An input's place, a number of rounds, and its contest so far or else the solvers to start it."""


def _play_all(
    job: JobContext, ready: list[Solver | Outcome], plan: ComparePlan, side_by_side: bool
) -> list[Contest]:
    """With `side_by_side`, each core takes an input of its own."""
    schedule = Schedule(
        len(plan.inputs), plan.seconds, plan.repeat, job.executor.workers if side_by_side else 1
    )
    contests: dict[int, Contest] = {}
    history: list[list[Verdict]] = [[] for _ in ready]

    def next_step() -> _Step | None:
        chosen = schedule.next_up()
        return chosen and (*chosen, contests.get(chosen[0]) or list(ready))

    shared, started = (job.problem, plan), time.monotonic()
    one_by_one = ((step, _play(job.runner, shared, step)) for step in iter(next_step, None))
    for (place, _, _), contest in (
        job.executor.map(_play, shared, OnDemand(next_step)) if side_by_side else one_by_one
    ):
        for who, timed in enumerate(() if place in contests else contest.results):
            history[who].append(timed.outcome.verdict)
            if history[who] == [Verdict.TLE] * _TIME_OUTS_BEFORE_GIVING_UP:
                reason = f"not run again after {_TIME_OUTS_BEFORE_GIVING_UP} time-outs in a row"
                ready[who] = Outcome("", Verdict.SKIP, reason)
        contests[place] = contest
        schedule.played(place, contest)
        share = (
            len(contests) / len(plan.inputs)
            if plan.repeat
            else (time.monotonic() - started) / plan.seconds
        )
        job.progress(f"comparing on {plan.inputs[place].name}", share)
    return [contests[place] for place in range(len(plan.inputs))]


def _play(runner: Runner, shared: tuple[Problem, ComparePlan], step: _Step) -> Contest:
    (problem, plan), (place, rounds, contest) = shared, step
    if not isinstance(contest, Contest):
        if isinstance(source := plan.inputs[place], Test):
            test = prepare(runner, problem, source)
        else:
            test = generated_test(runner, source, Order(problem, plan.seed, plan.size))
        contest = Contest(contest, test)
    contest.play(
        runner, problem, rounds, may_hurry=not plan.repeat and len(plan.inputs) > _FEW_INPUTS
    )
    return contest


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
