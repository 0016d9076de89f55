"""`stress --slowest`: climbs towards the valid input on which a solver takes longest."""

import random
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import count, islice
from typing import NamedTuple

from harness.files import load
from harness.jobs.bench import Bench
from harness.jobs.inputs import Source, draw_cases, generated_test, source_name, with_cases
from harness.jobs.search import Coverage, Found, Hunt
from harness.problems.testcases import Outcome, Test
from harness.running.runner import Runner
from harness.running.solvers import StrategySolver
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


class Climb:
    def __init__(self, bench: Bench, hunt: Hunt, coverage: Coverage) -> None:
        self._bench = bench
        self._hunt = hunt
        self._coverage = coverage
        self._leaders: list[tuple[float, Recipe]] = []

    def run(self, seconds: float, most_cases: int | None) -> Found | None:
        """Returns a failure if it meets one."""
        started = time.monotonic()
        recipes = islice(self._recipes(started + seconds), most_cases)
        with closing(self._bench.executor.map(_time_recipe, self._hunt, recipes)) as finished:
            for recipe, (taken, outcome) in finished:
                if outcome.verdict == Verdict.SKIP:
                    self._coverage.skipped_cases += 1
                    continue
                name = source_name(_sources(self._hunt)[recipe.source])
                self._coverage.add(Coverage(1, 1, families=Counter([name])))
                if outcome.verdict.failed:
                    return Found(_cook(self._bench.runner, self._hunt, recipe), outcome)
                self._leaders = sorted([*self._leaders, (taken, recipe)], reverse=True)[:_PARENTS]
                done = self._coverage.cases / most_cases if most_cases else 0
                self._bench.progress(
                    f"slowest so far {self._leaders[0][0] * 1000:.1f} ms",
                    max(done, (time.monotonic() - started) / seconds),
                )
        return None

    def slowest(self) -> tuple[Test, float, str, int] | None:
        """The input, its time, its generator and the number of its mutations.

        The leaders are timed afresh and alone, as a record is usually part luck.
        """
        finals = []
        for _, recipe in self._leaders:
            test = _cook(self._bench.runner, self._hunt, recipe)
            name = source_name(_sources(self._hunt)[recipe.source])
            taken, _ = _time(self._bench.runner, self._hunt, test, 0)
            finals.append((test, taken, name, len(recipe.mutations)))
        return max(finals, key=lambda final: final[1], default=None)

    def _recipes(self, deadline: float) -> Iterator[Recipe]:
        rng, sources = random.Random(self._hunt.seed), _sources(self._hunt)
        for number in count():
            if number and time.monotonic() > deadline:
                return
            recipe = Recipe(number % len(sources), self._hunt.seed + number)
            if self._leaders and number >= len(sources) and rng.random() > _SHARE_OF_FRESH_DRAWS:
                parent = rng.choice(self._leaders)[1]
                # Only a problem plugin knows how to change a case and keep it valid.
                if hasattr(self._hunt.problem, "mutate"):
                    recipe = parent._replace(mutations=(*parent.mutations, number))
            yield recipe._replace(to_beat=self._leaders[-1][0] if self._leaders else 0)


def _sources(hunt: Hunt) -> list[Source]:
    return [*hunt.families, *hunt.programs]


def _cook(runner: Runner, hunt: Hunt, recipe: Recipe) -> Test:
    source = _sources(hunt)[recipe.source]
    if not recipe.mutations:
        return generated_test(runner, hunt.problem, source, recipe.seed, hunt.size)
    from harness.problems.suites import random_source

    problem = with_cases(hunt.problem)
    if isinstance(source, str):
        cases = draw_cases(runner, problem, source, recipe.seed, hunt.size or problem.largest_size)
    else:
        parent = _cook(runner, hunt, recipe._replace(mutations=()))
        cases = problem.cases_in(load(parent.input))
    for mutation in recipe.mutations:
        rng = random_source(hunt.seed, "mutation", mutation)
        cases = [problem.mutate(case, rng) for case in cases]
    name = f"{source_name(source)} with seed {recipe.seed}, mutated"
    return problem.prepare(runner, problem.new_test(name, problem.write(cases)))


def _time_recipe(runner: Runner, hunt: Hunt, recipe: Recipe) -> tuple[float, Outcome]:
    return _time(runner, hunt, _cook(runner, hunt, recipe), recipe.to_beat)


def _time(runner: Runner, hunt: Hunt, test: Test, to_beat: float) -> tuple[float, Outcome]:
    """The best of a few runs, or of fewer once the input is out of the running."""
    times = []
    for _ in range(_RUNS_OF_A_CONTENDER):
        outcome = hunt.problem.attempt(runner, hunt.solver, test, hunt.problem.limits, timed=True)
        in_process = isinstance(hunt.solver, StrategySolver)
        times.append(outcome.seconds if in_process else outcome.cpu_seconds)
        if outcome.verdict != Verdict.AC or times[-1] < to_beat:
            break
    return min(times), outcome
