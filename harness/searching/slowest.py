"""The search that climbs towards the valid input on which a solver takes longest."""

import math
import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from harness.checking.outcome import Outcome, Test
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.searching.batches import SearchTarget
from harness.searching.budget import Budget, Search
from harness.searching.coverage import Coverage
from harness.shrinking.failure import Found
from harness.sources.source import DrawRequest, InputSource
from harness.timing.rounds import best_time
from harness.verdicts import Verdict

_LEADERS = 4
"""So many of the slowest inputs are mutated, lest the climb end on one lucky timing."""
_SHARE_OF_FRESH_DRAWS = 0.15


class InputSeeds(NamedTuple):
    """An input as the seeds that make it, which is all that a worker is sent."""

    source: int
    seed: int
    mutations: tuple[int, ...] = ()
    to_beat: float = 0


class TimedInput(NamedTuple):
    seconds: float
    recipe: InputSeeds
    outcome: Outcome
    test: Test | None


class SlowestSearch(Search[SearchTarget, InputSeeds, TimedInput]):
    def __init__(
        self,
        request: DrawRequest,
        solver: Solver,
        sources: Sequence[InputSource],
        most_cases: int | None,
        coverage: Coverage,
    ) -> None:
        self.shared = SearchTarget(request, solver, sources, {})
        self._most_cases, self._coverage = most_cases or math.inf, coverage
        self._rng, self._started = random.Random(request.seed), 0
        self._leaders: list[tuple[float, InputSeeds]] = []
        self.found: Found | None = None
        """A failure that was met on the way, which ends the search."""

    @staticmethod
    def work(runner: Runner, shared: SearchTarget, step: InputSeeds) -> TimedInput:
        """Only a failing input is sent back, since its generator might not make it again."""
        timed = _timed(runner, shared, step)
        if timed.outcome.verdict.failed:
            return timed
        return timed._replace(test=None)

    def next_step(self, budget: Budget) -> InputSeeds | None:
        number, sources = self._started, len(self.shared.sources)
        if number >= self._most_cases or (number and budget.left < 0):
            return None
        self._started += 1
        recipe = InputSeeds(number % sources, self.shared.request.seed + number)
        if not self._leaders:
            return recipe
        if number >= sources and self._rng.random() > _SHARE_OF_FRESH_DRAWS:
            _, parent = self._rng.choice(self._leaders)
            recipe = parent._replace(mutations=(*parent.mutations, number))
        return recipe._replace(to_beat=self._leaders[-1][0])

    def take(self, step: InputSeeds, result: TimedInput) -> None:
        seconds, recipe, outcome, failing = result
        if outcome.verdict == Verdict.SKIP:
            self._coverage.skipped_cases += 1
            return
        source = self.shared.sources[recipe.source]
        self._coverage.count(Counter([source.name]))
        if failing:
            self.found, self.is_over = Found(failing, outcome, seed=recipe.seed), True
            if not recipe.mutations:
                self.found = self.found._replace(source=source)
            return
        self._leaders = sorted([*self._leaders, (seconds, recipe)], reverse=True)[:_LEADERS]

    def activity(self) -> str:
        seconds = max((seconds for seconds, _ in self._leaders), default=0)
        return f"slowest so far {seconds * 1000:.1f} ms"

    def share_done(self) -> float:
        return self._coverage.cases / self._most_cases

    def slowest(self, runner: Runner) -> TimedInput | None:
        """Time the leaders afresh and alone, as a record is part luck. A failure wins."""
        finals = (_timed(runner, self.shared, e._replace(to_beat=0)) for _, e in self._leaders)
        return max(finals, key=lambda e: (e.outcome.verdict.failed, e.seconds), default=None)


def _made(runner: Runner, target: SearchTarget, recipe: InputSeeds) -> tuple[InputSeeds, Test]:
    """A source that cannot mutate gives a fresh input, and the recipe is changed to say so."""
    source, request = target.sources[recipe.source], target.request._replace(seed=recipe.seed)
    if not recipe.mutations:
        return recipe, source.test(runner, request)
    if (data := source.mutated(runner, request, recipe.mutations)) is None:
        seed = target.request.seed + recipe.mutations[-1]
        return _made(runner, target, recipe._replace(seed=seed, mutations=()))
    test = source.test(runner, request, data)
    return recipe, replace(test, name=f"{test.name}, mutated")


def _timed(runner: Runner, target: SearchTarget, recipe: InputSeeds) -> TimedInput:
    recipe, test = _made(runner, target, recipe)
    problem = target.request.problem.as_far_as_answered(test)
    seconds, outcome = best_time(runner, problem, target.solver, test, recipe.to_beat)
    return TimedInput(seconds, recipe, outcome, test)
