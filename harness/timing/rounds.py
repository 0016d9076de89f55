"""The one place that times runs: solvers on one input, one run at a time, in rounds."""

import random
import time
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

from harness.checking.outcome import Outcome, Test
from harness.files import load
from harness.problems.judging import attempt, check, limits_for
from harness.problems.problem import Problem
from harness.running.runner import Runner
from harness.running.solvers import Solver, StrategySolver, are_strategies
from harness.sandbox.protocol import MOST_TURNS
from harness.sandbox.runs import Run
from harness.text import excerpt
from harness.verdicts import Verdict

_SLOW_ROUND_SECONDS = 0.5
"""Warming up changes little in a round that takes so long."""
_SHARE_FOR_A_SERIES = 0.25
"""Of the time limit, which holds for a whole series."""
_ROUNDS_OF_A_CONTENDER = 2
"""After its first run. The best of three is seldom one that something else slowed down."""


@dataclass
class SolverTimes:
    outcome: Outcome
    """Of the first run, or of the one that failed."""
    samples: list[float] = field(default_factory=list)
    memory_bytes: int = 0

    @property
    def is_running(self) -> bool:
        return self.outcome.verdict == Verdict.AC


def timed_alike(solvers: Sequence[Solver]) -> list[Solver]:
    """Beside a program, a strategy too is timed as a whole process."""
    alike = list(solvers)
    if not are_strategies(solvers):
        for place, solver in enumerate(solvers):
            if isinstance(solver, StrategySolver):
                alike[place] = replace(solver, whole_process=True)
    return alike


def unique_names(solvers: Sequence[Solver]) -> list[str]:
    """A solver may be compared with itself."""
    names = [solver.name for solver in solvers]
    unique = list(names)
    for place, name in enumerate(names):
        if earlier := names[:place].count(name):
            unique[place] = f"{name} #{earlier + 1}"
    return unique


def best_time(
    runner: Runner, problem: Problem, solver: Solver, test: Test, to_beat: float
) -> tuple[float, Outcome]:
    """The best of a few runs, or the first one's time if that is already under `to_beat`.

    Such runs share the machine with others, so a program is timed by its CPU.
    """
    contest = Contest([solver], test, by_cpu=not isinstance(solver, StrategySolver))
    contest.start(runner, problem)
    (times,) = contest.results
    first = contest.seconds_of(times.outcome)
    if first >= to_beat:
        contest.play(runner, problem, _ROUNDS_OF_A_CONTENDER)
    return min([first, *times.samples]), times.outcome


@dataclass
class Contest:
    """Every run is checked. An outcome in place of a solver is passed through."""

    solvers: Sequence[Solver | Outcome]
    test: Test
    results: list[SolverTimes] = field(default_factory=list)
    rounds: int = 0
    seconds_a_round: float = 0
    oracle: int | None = None
    """The place of the solver whose output is taken as right, if there was no other answer."""
    by_cpu: bool = False
    """Otherwise a program is timed by the wall clock, and a strategy inside its function."""

    @property
    def running(self) -> list[tuple[Solver, SolverTimes]]:
        return [
            (solver, times)
            for solver, times in zip(self.solvers, self.results, strict=True)
            if not isinstance(solver, Outcome) and times.is_running
        ]

    def seconds_of(self, outcome: Outcome) -> float:
        if self.by_cpu:
            return outcome.cpu_seconds
        return outcome.seconds

    def start(self, runner: Runner, problem: Problem) -> None:
        """Run each solver once, untimed, which warms up the machine."""
        problem, places = self._as_answered(problem), range(len(self.solvers))
        self.results = [SolverTimes(self._first_run(runner, problem, each)) for each in places]

    def play(self, runner: Runner, problem: Problem, rounds: int, may_hurry: bool = False) -> None:
        """Each round has the solvers in random order.

        With `may_hurry`, first runs that are slow count as the only round.
        """
        if not self.results:
            self.start(runner, problem)
            spent = sum(each.outcome.wall_seconds for each in self.results)
            if may_hurry and spent > _SLOW_ROUND_SECONDS:
                for _, times in self.running:
                    times.samples.append(self.seconds_of(times.outcome))
                self.rounds, self.seconds_a_round = 1, spent
                return
        problem, started, running = self._as_answered(problem), time.monotonic(), self.running
        order = [each for _ in range(rounds) for each in random.sample(running, len(running))]
        while order:
            outcomes = self._series(runner, problem, order)
            outcomes = outcomes or [self._attempt(runner, problem, order[0][0])]
            for (_, times), outcome in zip(order, outcomes, strict=False):
                self._record(times, outcome)
            order = [
                (solver, times) for solver, times in order[len(outcomes) :] if times.is_running
            ]
        self.rounds += rounds
        self.seconds_a_round = (time.monotonic() - started) / rounds

    def blame(self, place: int, names: Sequence[str]) -> str:
        """The message of a solver's outcome, which names the oracle if it rests on one."""
        outcome = self.results[place].outcome
        if outcome.verdict != Verdict.WA or self.oracle is None:
            return outcome.message
        doubt = f"That is by the output of {names[self.oracle]}, which may be wrong itself."
        return f"{outcome.message}\n{doubt}"

    def _as_answered(self, problem: Problem) -> Problem:
        """Where tokens are compared, an oracle can stand in for a reference that gave no answer."""
        if problem.compares_tokens:
            return problem
        return problem.as_far_as_answered(self.test)

    def _record(self, times: SolverTimes, outcome: Outcome) -> None:
        if not times.is_running:
            return
        times.samples.append(self.seconds_of(outcome))
        times.memory_bytes = max(times.memory_bytes, outcome.memory_bytes)
        if outcome.verdict != Verdict.AC:
            times.outcome, times.samples = outcome, []

    def _attempt(self, runner: Runner, problem: Problem, solver: Solver) -> Outcome:
        """A right output is not kept, as a contest is sent from worker to worker."""
        outcome = attempt(runner, problem, solver, self.test)
        if outcome.verdict == Verdict.AC:
            outcome.output = b""
        return outcome

    def _series(
        self, runner: Runner, problem: Problem, order: list[tuple[Solver, SolverTimes]]
    ) -> list[Outcome]:
        """The first runs, if they are quick ones of strategies."""
        spent = accumulate(times.outcome.cpu_seconds for _, times in order[:MOST_TURNS])
        fitting = bisect_right(list(spent), problem.limits.seconds * _SHARE_FOR_A_SERIES)
        strategies = [
            each
            for each, _ in order[:fitting]
            if isinstance(each, StrategySolver) and not each.whole_process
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
        stderr = excerpt(run.stderr)
        return replace(outcome, seconds=run.seconds, memory_bytes=run.memory_bytes, stderr=stderr)

    def _first_run(self, runner: Runner, problem: Problem, place: int) -> Outcome:
        """With nothing better to go by, the first solver that ends well is taken as right."""
        if isinstance(solver := self.solvers[place], Outcome):
            return solver
        if self.test.answer is not None or not problem.compares_tokens:
            return self._attempt(runner, problem, solver)
        outcome = attempt(runner, problem.changed(checks=()), solver, self.test)
        if outcome.verdict == Verdict.AC:
            self.test, self.oracle = replace(self.test, answer=outcome.output), place
        return replace(outcome, output=b"")
