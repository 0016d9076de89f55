"""The passes that stay within a generator, so that every input that they try is legal.

Shrinking the random draws is an idea of Hypothesis's (MacIver and Donaldson, ECOOP 2020). Its
engine is not used: it is internal, and drives a function in the same process, where our generator
is confined in another.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from harness.running.invocation import Invocation
from harness.running.runner import Runner
from harness.sandbox.python_site.harness_seeding import RECORDED, REPLAYED
from harness.shrinking.target import Target, complexity
from harness.verdicts import Verdict

Draw = tuple[int, int]
"""The place in the generator, and the value."""
_MOST_RUNS, _SEEDS_TRIED = 40, 64
"""These passes cost a run for each step, and cheaper ones follow, so they stop early."""
_FEW_DRAWS = 12
"""A place in the generator that draws more often than this draws items, and no sizes."""


class _OutOfRuns(Exception):
    pass


def try_other_seeds(inputs: list[bytes], target: Target) -> None:
    """Try the smallest inputs of other seeds, as when seed 7 fails with 2 numbers and not 50.

    A common fault shows on many inputs, and the first that was found is seldom the smallest.
    """
    target.keep_any(sorted(filter(target.admits, inputs), key=complexity)[:_SEEDS_TRIED])


def simplify_draws(runner: Runner, call: Invocation, target: Target, seconds: float = 20) -> None:
    """Run a Python generator again with lower draws, as when `randint(1, 50)` gives 1 and not 37.

    Whatever it makes keeps its promises, even those that no rule can learn. `call` is the
    generator's run that made the target, and `seconds` is how long it may be run in all.
    """
    if runner.build(call.solver).is_python3:
        with suppress(_OutOfRuns):
            _Reducer(runner, call, target, seconds).run()


class _Reducer:
    def __init__(self, runner: Runner, call: Invocation, target: Target, seconds: float) -> None:
        self._runner, self._call, self._target = runner, call, target
        self._runs, self._seconds_left = 0, seconds
        data, self._draws = self._replay([])
        if data != target.data:
            raise _OutOfRuns

    def run(self) -> None:
        """Sizes are drawn seldom and first; the items that they count are drawn often."""
        place = 0
        while place < len(self._draws):
            times = Counter(site for site, _ in self._draws)
            is_rare = times[self._draws[place][0]] <= min(_FEW_DRAWS, max(times.values()) / 2 + 1)
            if not (is_rare and self._lower(place)):
                place += 1
        for site in dict(self._draws):
            self._keep(list(_zeroed(self._draws, site)))
        for place in range(_MOST_RUNS):
            while place < len(self._draws) and self._lower(place):
                pass

    def _lower(self, place: int) -> bool:
        site, value = self._draws[place]
        for lower in (
            each for each in dict.fromkeys((0, value // 2, value - 1)) if 0 <= each < value
        ):
            lowered = [*self._draws[:place], (site, lower), *self._draws[place + 1 :]]
            kept, made = self._keep(lowered)
            if kept or (
                0 < len(made) < len(lowered) and self._keep(_without_first(lowered, made, place))[0]
            ):
                return True
        return False

    def _keep(self, draws: list[Draw]) -> tuple[bool, list[Draw]]:
        data, made = self._replay(draws)
        if kept := bool(made) and self._target.keep(data):
            self._draws = made
        return kept, made

    def _replay(self, draws: list[Draw]) -> tuple[bytes, list[Draw]]:
        self._runs += 1
        if self._runs > _MOST_RUNS or self._seconds_left < 0:
            raise _OutOfRuns
        text = " ".join(f"{site} {value}" for site, value in draws).encode()
        run = self._runner.run(replace(self._call, files={REPLAYED: text}, collect=[RECORDED]))
        self._seconds_left -= run.wall_seconds
        words = run.files.get(RECORDED, b"").split()
        if run.verdict != Verdict.AC or not all(map(bytes.isdigit, words)):
            return run.output, []
        numbers = list(map(int, words))
        return run.output, list(zip(numbers[::2], numbers[1::2], strict=False))


def _zeroed(draws: list[Draw], site: int) -> Iterator[Draw]:
    for at, value in draws:
        if at == site:
            yield at, 0
        else:
            yield at, value


def _without_first(draws: list[Draw], made: list[Draw], after: int) -> list[Draw]:
    """A lower size loses the last items; this loses the first instead."""
    surplus = Counter(site for site, _ in draws) - Counter(site for site, _ in made)
    kept = draws[: after + 1]
    for site, value in draws[after + 1 :]:
        surplus[site] -= 1
        if surplus[site] < 0:
            kept.append((site, value))
    return kept
