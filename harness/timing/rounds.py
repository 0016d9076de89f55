"""The one place that times runs: solvers on one input, one run at a time, in rounds."""

import random
import time
from bisect import bisect_right
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import accumulate
from statistics import median

from harness.checking.outcome import Outcome, Test
from harness.files import load
from harness.limits import LEAST_MEMORY_MB, MEGABYTE
from harness.problems.judging import attempt, check, limits_for
from harness.problems.problem import Problem
from harness.running.invocation import Mode
from harness.running.runner import Runner
from harness.running.solvers import Function, Solver, StrategySolver, call_of, is_a_function
from harness.sandbox.protocol import MOST_TURNS
from harness.sandbox.runs import Run
from harness.text import excerpt
from harness.timing.statistics import RESOLVED_BY_REPEATS, RESOLVED_SECONDS
from harness.timing.voting import Vote, hold_vote
from harness.verdicts import Verdict

SLOW_ROUND_SECONDS = 0.5
"""Warming up changes little in a round that takes so long."""
_SHARE_FOR_A_SERIES = 0.25
"""Of the time limit, which holds for a whole series."""


@dataclass
class SolverTimes:
    outcome: Outcome
    """Of the first run, or of the one that failed."""
    samples: list[float] = field(default_factory=list)
    memory_bytes: int = 0
    cpu_samples: list[float] = field(default_factory=list)
    stopped_at: float | None = None
    """If it was stopped for its time: the seconds that it had."""

    @property
    def is_running(self) -> bool:
        return self.outcome.verdict == Verdict.AC

    @property
    def harm(self) -> float:
        """Its median time, or the time that it had if it was stopped."""
        return self.stopped_at or median(self.samples or [0])


def timed_alike(solvers: Sequence[Solver]) -> list[Solver]:
    """Functions are timed inside their calls. Beside a program, they too are whole processes."""
    alike, has_a_program = list(solvers), not all(map(is_a_function, solvers))
    for place, solver in enumerate(solvers):
        if not isinstance(solver, StrategySolver | Function):
            continue
        if has_a_program:
            alike[place] = replace(solver, whole_process=True)
        elif solver.call:
            alike[place] = replace(solver, call=replace(solver.call, may_repeat=True))
    return alike


def resolution_of(solvers: Sequence[Solver | Outcome]) -> float:
    """The shortest time that can be told from a shorter one, for solvers that are timed alike."""
    calls = [call_of(each) for each in solvers if not isinstance(each, Outcome)]
    if all(each and each.may_repeat for each in calls):
        return RESOLVED_BY_REPEATS
    return RESOLVED_SECONDS


def unique_names(solvers: Sequence[Solver]) -> list[str]:
    """A solver may be compared with itself."""
    names = [solver.name for solver in solvers]
    unique = list(names)
    for place, name in enumerate(names):
        if earlier := names[:place].count(name):
            unique[place] = f"{name} #{earlier + 1}"
    return unique


@dataclass
class Contest:
    """Every run is checked. An outcome in place of a solver is passed through."""

    solvers: Sequence[Solver | Outcome]
    test: Test
    caps: Mapping[int, float] = field(default_factory=dict)
    """The seconds after which some solvers' first runs are stopped, with no verdict."""
    suspects: Set[int] = frozenset()
    """The solvers that have been wrong on other inputs, and so lose a tie."""
    results: list[SolverTimes] = field(default_factory=list)
    rounds: int = 0
    seconds_a_round: float = 0
    vote: Vote | None = None
    """Whose output is taken as right, if there was no other answer."""

    @property
    def running(self) -> list[tuple[Solver, SolverTimes]]:
        return [
            (solver, times)
            for solver, times in zip(self.solvers, self.results, strict=True)
            if not isinstance(solver, Outcome) and times.is_running
        ]

    def start(self, runner: Runner, problem: Problem, mode: Mode = Mode.WEIGHED) -> None:
        """Run each solver once, which warms up the machine and shows its memory."""
        judged, places = self._as_answered(problem), range(len(self.solvers))
        needs_a_vote = self.test.answer is None and problem.compares_tokens
        if needs_a_vote:
            judged = problem.changed(checks=())
        self.results = [self._first_run(runner, judged, place, mode) for place in places]
        if needs_a_vote and self.running:
            self._judge_by_a_vote(runner, problem)
        for _, times in self.running:
            times.outcome.output = b""  # A contest is sent from worker to worker.

    def play(
        self, runner: Runner, problem: Problem, rounds: int, hurries_above: float | None = None
    ) -> None:
        """Each round has the solvers in random order.

        First runs that together take more than `hurries_above` seconds count as the only round.
        """
        if not self.results:
            self.start(runner, problem)
            spent = sum(times.outcome.wall_seconds for _, times in self.running)
            if hurries_above is not None and spent > hurries_above:
                for _, times in self.running:
                    self._record(times, times.outcome)
                self.rounds, self.seconds_a_round = 1, spent
                return
        problem, started, running = self._as_answered(problem), time.monotonic(), self.running
        order = [each for _ in range(rounds) for each in random.sample(running, len(running))]
        while order:
            outcomes = self._series(runner, problem, order)
            outcomes = outcomes or [attempt(runner, problem, order[0][0], self.test)]
            for (_, times), outcome in zip(order, outcomes, strict=False):
                self._record(times, outcome)
                if outcome.verdict == Verdict.TLE:
                    times.stopped_at = problem.limits.seconds
            order = [
                (solver, times) for solver, times in order[len(outcomes) :] if times.is_running
            ]
        self.rounds += rounds
        self.seconds_a_round = (time.monotonic() - started) / rounds

    def blame(self, place: int, names: Sequence[str]) -> str:
        """The message of a solver's outcome, which says so if it rests on a vote."""
        outcome, vote = self.results[place].outcome, self.vote
        if outcome.verdict != Verdict.WA or not vote:
            return outcome.message
        doubt = f"That is by the output of {' and '.join(names[e] for e in vote.winners)}"
        if place in vote.rivals:
            doubt += ". It is a tie, so either side may be the wrong one; give --reference."
        elif len(vote.winners) > 1:
            doubt += ", the majority."
        else:
            doubt += ", which may be wrong itself."
        return f"{outcome.message}\n{doubt}"

    def _as_answered(self, problem: Problem) -> Problem:
        """Where tokens are compared, a vote can stand in for a reference that gave no answer."""
        if problem.compares_tokens:
            return problem
        return problem.as_far_as_answered(self.test)

    def _first_run(self, runner: Runner, problem: Problem, place: int, mode: Mode) -> SolverTimes:
        if isinstance(solver := self.solvers[place], Outcome):
            return SolverTimes(solver)
        limits = problem.limits
        limits = replace(limits, seconds=min(limits.seconds, self.caps.get(place, limits.seconds)))
        outcome = attempt(runner, problem, solver, self.test, limits, mode)
        times = SolverTimes(outcome, memory_bytes=outcome.memory_bytes)
        if outcome.verdict == Verdict.TLE:
            times.stopped_at = limits.seconds
        if outcome.verdict == Verdict.TLE and limits != problem.limits:
            outcome.verdict = Verdict.SKIP
            outcome.message = f"stopped after {limits.seconds:.2g} s, to keep the budget"
        return times

    def _judge_by_a_vote(self, runner: Runner, problem: Problem) -> None:
        outputs = {at: e.outcome.output for at, e in enumerate(self.results) if e.is_running}
        self.vote = hold_vote(runner, problem, self.test, outputs, self.suspects)
        self.test = replace(self.test, answer=outputs[self.vote.oracle])
        for place in outputs.keys() - self.vote.winners:
            judged, own = check(runner, problem, self.test, outputs[place]), self.results[place]
            own.outcome = replace(own.outcome, verdict=judged.verdict, message=judged.message)

    def _record(self, times: SolverTimes, outcome: Outcome) -> None:
        if not times.is_running:
            return
        times.samples.append(outcome.seconds)
        times.cpu_samples.append(outcome.busy_seconds)
        # Only a first run is weighed. In any other, a small peak reads as that of the launcher.
        if outcome.memory_bytes > LEAST_MEMORY_MB * MEGABYTE:
            times.memory_bytes = max(times.memory_bytes, outcome.memory_bytes)
        if outcome.verdict != Verdict.AC:
            times.outcome, times.samples, times.cpu_samples = outcome, [], []

    def _series(
        self, runner: Runner, problem: Problem, order: list[tuple[Solver, SolverTimes]]
    ) -> list[Outcome]:
        """The first runs, if they are quick ones of strategies that take a plugin's cases."""
        spent = accumulate(times.outcome.cpu_seconds for _, times in order[:MOST_TURNS])
        fitting = bisect_right(list(spent), problem.limits.seconds * _SHARE_FOR_A_SERIES)
        strategies = [
            each
            for each, _ in order[:fitting]
            if isinstance(each, StrategySolver) and not (each.whole_process or each.call)
        ]
        if not strategies or len(strategies) < fitting:
            return []
        limits = limits_for(problem, load(self.test.answer or b""), problem.limits)
        runs = runner.time_strategies(strategies, limits, load(self.test.input))
        return [self._outcome_of(runner, problem, run) for run in runs]

    def _outcome_of(self, runner: Runner, problem: Problem, run: Run) -> Outcome:
        outcome = Outcome(self.test.name, run.verdict, run.message)
        if run.verdict == Verdict.AC:
            outcome = check(runner, problem, self.test, run.output)
        outcome.seconds, outcome.busy_seconds = run.seconds, run.busy_seconds
        outcome.memory_bytes, outcome.stderr = run.memory_bytes, excerpt(run.stderr)
        return outcome
