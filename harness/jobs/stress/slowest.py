"""`stress --slowest`: climbs towards the valid input on which a solver takes longest."""

import random
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from harness.checking.outcome import Outcome, Test
from harness.jobs.stress.coverage import Coverage
from harness.jobs.stress.search import Search
from harness.problems.context import JobContext
from harness.problems.judging import attempt
from harness.problems.sources import generated_test
from harness.running.runner import Runner
from harness.running.solvers import StrategySolver
from harness.shrinking.failure import Found
from harness.timing import rounds
from harness.verdicts import Verdict

_PARENTS = 4
_SHARE_OF_FRESH_DRAWS = 0.15
_RUNS_OF_A_CONTENDER = 3


class Recipe(NamedTuple):
    """An input as the seeds that make it, which is all that a worker is sent."""

    source: int
    seed: int
    mutations: tuple[int, ...] = ()
    to_beat: float = 0


class Timed(NamedTuple):
    seconds: float
    recipe: Recipe
    outcome: Outcome
    test: Test | None


class Climb:
    def __init__(self, job: JobContext, search: Search, coverage: Coverage) -> None:
        self._job, self._search, self._coverage = job, search, coverage
        self._leaders: list[tuple[float, Recipe]] = []

    def run(self, seconds: float, most_cases: int | None) -> Found | None:
        """Return a failure if one is met on the way."""
        started = time.monotonic()
        recipes = islice(self._recipes(started + seconds), most_cases)
        with closing(self._job.executor.map(_time_for_a_climb, self._search, recipes)) as finished:
            for _, (taken, recipe, outcome, failing) in finished:
                if outcome.verdict == Verdict.SKIP:
                    self._coverage.skipped_cases += 1
                    continue
                source = self._search.sources[recipe.source]
                self._coverage.count(Counter([source.name]))
                if failing:
                    return Found(
                        failing, outcome, None if recipe.mutations else source, recipe.seed
                    )
                self._leaders = sorted([*self._leaders, (taken, recipe)], reverse=True)[:_PARENTS]
                done = self._coverage.cases / most_cases if most_cases else 0
                self._job.progress(
                    f"slowest so far {self._leaders[0][0] * 1000:.1f} ms",
                    max(done, (time.monotonic() - started) / seconds),
                )
        return None

    def slowest(self) -> Timed | None:
        """Time the leaders afresh and alone, as a record is part luck. A failure wins."""
        finals = (
            _time(self._job.runner, self._search, recipe._replace(to_beat=0))
            for _, recipe in self._leaders
        )
        return max(finals, key=lambda e: (e.outcome.verdict.failed, e.seconds), default=None)

    def _recipes(self, deadline: float) -> Iterator[Recipe]:
        seed, sources = self._search.order.seed, len(self._search.sources)
        rng = random.Random(seed)
        for number in count():
            if number and time.monotonic() > deadline:
                return
            recipe = Recipe(number % sources, seed + number)
            if self._leaders and number >= sources and rng.random() > _SHARE_OF_FRESH_DRAWS:
                parent = rng.choice(self._leaders)[1]
                recipe = parent._replace(mutations=(*parent.mutations, number))
            yield recipe._replace(to_beat=self._leaders[-1][0] if self._leaders else 0)


def _cook(runner: Runner, search: Search, recipe: Recipe) -> tuple[Recipe, Test]:
    """A source that cannot mutate gives a fresh input, and the recipe is changed to say so."""
    source, order = search.sources[recipe.source], search.order._replace(seed=recipe.seed)
    if not recipe.mutations:
        return recipe, generated_test(runner, source, order)
    if (data := source.mutated(runner, order, recipe.mutations)) is None:
        seed = search.order.seed + recipe.mutations[-1]
        return _cook(runner, search, recipe._replace(seed=seed, mutations=()))
    test = generated_test(runner, source, order, data)
    return recipe, replace(test, name=f"{test.name}, mutated")


def _time(runner: Runner, search: Search, recipe: Recipe) -> Timed:
    """Take the best of a few runs, or of fewer once the input is out of the running."""
    (recipe, test), times = _cook(runner, search, recipe), []
    problem = search.order.problem.as_far_as_answered(test)
    for _ in range(_RUNS_OF_A_CONTENDER):
        outcome = attempt(runner, problem, search.solver, test)
        in_process = isinstance(search.solver, StrategySolver)
        times.append(outcome.seconds if in_process else outcome.cpu_seconds)
        if outcome.verdict != Verdict.AC or times[-1] < recipe.to_beat:
            break
        if in_process:
            # That time includes a fresh process's page faults, which rounds leave out.
            contest = rounds.Contest([search.solver], test, [timed := rounds.Timed(outcome)])
            contest.play(runner, problem, _RUNS_OF_A_CONTENDER - 1)
            outcome, times = timed.outcome, times + timed.samples
            break
    if outcome.verdict == Verdict.AC and not problem.checks:
        test = replace(test, answer=outcome.output)
    return Timed(min(times), recipe, outcome, test)


def _time_for_a_climb(runner: Runner, search: Search, recipe: Recipe) -> Timed:
    """Only a failing input is sent back, since its generator might not make it again."""
    timed = _time(runner, search, recipe)
    return timed if timed.outcome.verdict.failed else timed._replace(test=None)
