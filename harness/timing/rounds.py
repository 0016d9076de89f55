"""Times solvers against each other on one input: one run at a time, in rounds of random order."""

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
from harness.running.solvers import Solver, StrategySolver
from harness.sandbox.protocol import MOST_TURNS
from harness.text import excerpt
from harness.verdicts import Verdict

_SLOW_ROUND_SECONDS = 0.5
_SHARE_FOR_A_SERIES = 0.25
"""Of the time limit, which holds for a whole series."""


@dataclass
class Timed:
    outcome: Outcome
    """Of the first run, or of the one that failed."""
    samples: list[float] = field(default_factory=list)
    memory_bytes: int = 0


def timed_alike(solvers: Sequence[Solver]) -> list[Solver]:
    """Beside a program, a strategy too is timed as a whole process."""
    if all(isinstance(solver, StrategySolver) for solver in solvers):
        return list(solvers)
    return [
        replace(solver, whole_process=True) if isinstance(solver, StrategySolver) else solver
        for solver in solvers
    ]


def unique_names(solvers: Sequence[Solver]) -> list[str]:
    """A solver may be compared with itself."""
    names = [solver.name for solver in solvers]
    repeats = (names[:place].count(name) for place, name in enumerate(names))
    return [f"{name} #{n + 1}" if n else name for name, n in zip(names, repeats, strict=True)]


@dataclass
class Contest:
    """Every run is checked. An outcome in place of a solver is passed through."""

    solvers: Sequence[Solver | Outcome]
    test: Test
    results: list[Timed] = field(default_factory=list)
    rounds: int = 0
    seconds_a_round: float = 0
    oracle: int | None = None
    """The place of the solver whose output is taken as right, if there was no other answer."""

    @property
    def running(self) -> list[tuple[Solver, Timed]]:
        return [
            (solver, result)
            for solver, result in zip(self.solvers, self.results, strict=True)
            if not isinstance(solver, Outcome) and result.outcome.verdict == Verdict.AC
        ]

    def play(self, runner: Runner, problem: Problem, rounds: int, may_hurry: bool = False) -> None:
        """The first rounds follow one run of each solver, which warms up the machine.

        With `may_hurry`, a slow first round is the only one: warming up changes little in it.
        """
        problem = problem if problem.compares_tokens else problem.as_far_as_answered(self.test)
        if not self.results:
            places = range(len(self.solvers))
            self.results = [Timed(self._first_run(runner, problem, place)) for place in places]
            spent = sum(each.outcome.wall_seconds for each in self.results)
            if may_hurry and spent > _SLOW_ROUND_SECONDS:
                for _, result in self.running:
                    result.samples.append(result.outcome.seconds)
                self.rounds, self.seconds_a_round = 1, spent
                return
        started, running = time.monotonic(), self.running
        order = [each for _ in range(rounds) for each in random.sample(running, len(running))]
        while order:
            outcomes = self._series(runner, problem, order) or [
                self._attempt(runner, problem, order[0][0])
            ]
            for (_, result), outcome in zip(order, outcomes, strict=False):
                if result.outcome.verdict != Verdict.AC:
                    continue
                result.samples.append(outcome.seconds)
                result.memory_bytes = max(result.memory_bytes, outcome.memory_bytes)
                if outcome.verdict != Verdict.AC:
                    result.outcome, result.samples = outcome, []
            order = [
                each for each in order[len(outcomes) :] if each[1].outcome.verdict == Verdict.AC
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

    def _attempt(self, runner: Runner, problem: Problem, solver: Solver) -> Outcome:
        outcome = attempt(runner, problem, solver, self.test)
        return replace(outcome, output=b"")

    def _series(
        self, runner: Runner, problem: Problem, order: list[tuple[Solver, Timed]]
    ) -> list[Outcome]:
        """The first runs, if they are quick ones of strategies."""
        spent = accumulate(result.outcome.cpu_seconds for _, result in order[:MOST_TURNS])
        fitting = bisect_right(list(spent), problem.limits.seconds * _SHARE_FOR_A_SERIES)
        strategies = [
            each
            for each, _ in order[:fitting]
            if isinstance(each, StrategySolver) and not each.whole_process
        ]
        if not strategies or len(strategies) < fitting:
            return []
        limits = limits_for(problem, load(self.test.answer or b""), problem.limits)
        return [
            replace(
                check(runner, problem, self.test, run.output)
                if run.verdict == Verdict.AC
                else Outcome(self.test.name, run.verdict, run.message),
                seconds=run.seconds,
                memory_bytes=run.memory_bytes,
                stderr=excerpt(run.stderr),
            )
            for run in runner.time_strategies(strategies, limits, load(self.test.input))
        ]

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
