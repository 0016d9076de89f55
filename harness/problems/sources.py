"""Where inputs come from. The jobs see only `InputSource`, and never ask which kind they hold."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from harness.building.programs import Program
from harness.checking.outcome import Test
from harness.checking.validators import InputCheck
from harness.errors import InputError, JudgeError
from harness.plugins.drawing import random_source
from harness.problems.answering import prepare
from harness.problems.problem import Problem
from harness.problems.validating import require_valid
from harness.running.runner import Runner

_MOST_INPUTS_IN_A_BATCH = 128


class Order(NamedTuple):
    """What inputs are wanted for. The same order always gives the same inputs."""

    problem: Problem
    seed: int
    size: int | None
    is_first: bool = False
    """Whether these are the first inputs of a search, where a slow start is waited for."""


class Extent(NamedTuple):
    """How far the inputs of a source go. Either number is 0 if it is not known."""

    size: int = 0
    value: int = 0


class Batch(NamedTuple):
    """A share of a search, which one worker takes."""

    first: int
    """Where it starts among the source's inputs."""
    cases: int
    size: int = 0
    stage: str = ""
    sanitized: int = 0
    """So many of its first inputs are also run with sanitizers."""
    number: int = 0
    """Its place among the batches of all sources."""
    source: int = 0
    seconds_left: float = 0
    is_largest: bool = False
    """Whether its inputs are as large as the source makes them."""


class Weight(NamedTuple):
    """How hard an input is for a brute force."""

    items: int
    digits: int
    """Of its largest value."""
    spread: int
    """The digits of the distance between its values. A loop from l to r cares only about that."""

    @classmethod
    def of(cls, data: bytes) -> Weight:
        longest = max(map(len, data[:100_000].split()), default=0)
        digits = min(longest, 19)
        return cls(data.count(b" ") + data.count(b"\n") + longest, digits, digits)

    def is_within(self, bound: Weight) -> bool:
        """Whether its items and its digits keep to the bound. The spread does not count."""
        return self.items <= bound.items and self.digits <= bound.digits


class Drawn(NamedTuple):
    """One input of a search."""

    name: str
    data: bytes
    families: Sequence[str]
    """Where each of its cases comes from."""
    seed: int | None = None
    """The seed with which `draw` gives it again, if there is one."""
    sizes: Sequence[int] = ()
    answer: bytes | None = None
    """An input that comes with its answer is validated only once a solver fails on it."""
    notable_answers: Sequence[str] = ()
    largest_value: Any = None
    weight: Weight | None = None
    recipe: Any = None
    """Whatever its source needs in order to offer simpler ones."""


class InputSource:
    """A subclass needs a `name` and `draw`. The other methods make it faster or more useful."""

    name: str
    program: Program | None = None
    """What has to be compiled before anything is drawn."""
    packs_cases = False
    """Whether an input can hold as many cases as are asked for."""
    check: InputCheck | None = None
    """A validator that every input of this source passes, and every simpler one must."""
    validity = "validated"
    """What it means for an input to pass that `check`."""

    @property
    def topic(self) -> str:
        """The file after which the folder of its failures is named."""
        return self.name

    def draw(self, runner: Runner, order: Order, cases: int = 1) -> bytes:
        raise NotImplementedError

    def draw_each(self, runner: Runner, order: Order, seeds: Sequence[int]) -> list[bytes]:
        """The inputs of the first of the seeds: at least one, and as many as come cheaply."""
        return [self.draw(runner, order._replace(seed=seeds[0]))]

    def usual_size(self, problem: Problem) -> int | None:
        """The size that `draw` takes when it is given none, if that is known."""
        return None

    def variants(self) -> Sequence[InputSource]:
        """The sources that a comparison gives a row each. The first is the plainest."""
        return [self]

    def extent(self, problem: Problem) -> Extent:
        """What a search has to reach before it has tried the largest inputs."""
        return Extent(self.usual_size(problem) or 0)

    def reference_seconds(self, problem: Problem, drawn: Drawn) -> float | None:
        """If `prepared` can do without an answer: how long to wait for one, which may be 0."""
        return None

    def note_answer(self, drawn: Drawn) -> None:
        """Learn that the reference has answered this input, without a call of `prepared`."""

    def reads_standard_input(self, runner: Runner, order: Order) -> bool:
        """Whether what it draws depends on a standard input, which it is never given."""
        return False

    def prepared(self, runner: Runner, order: Order, drawn: Drawn) -> Test | None:
        """The input as a valid test with its answer; None if it is not fit to be judged.

        It is not validated if it is larger than the statement allows.
        """
        problem, size = order.problem, order.size or 0
        test = replace(problem.new_test(drawn.name, drawn.data), answer=drawn.answer)
        if drawn.answer is not None:
            return test
        if problem.validators or size <= (problem.largest_size or size):
            require_valid(runner, problem, test)
        try:
            return prepare(runner, problem, test)
        except InputError as error:
            raise JudgeError(f"the generator made an unreadable input: {error}") from None

    def read_back(self, runner: Runner, problem: Problem, test: Test) -> None:
        """A spec's inputs are legal by design. One that is reported is held to it all the same."""
        if self.check and self.validity == "validated":
            require_valid(runner, problem.changed(validators=[self.check]), test)

    def is_doubtful(self, answer: bytes) -> bool:
        """Whether this answer shows that an input which passes `check` is illegal after all."""
        return False

    def simpler(self, drawn: Drawn) -> Iterator[bytes]:
        """Smaller inputs that are like one of its own, the smallest first."""
        return iter(())

    def joined(self, other: InputSource) -> InputSource | None:
        """One source that searches in place of both, if that is quicker."""
        return None

    def batches(self, order: Order) -> Iterator[Batch]:
        """A search goes through the seeds in turn, in batches that grow as it goes."""
        first = 0
        while True:
            # Each batch costs a few requests, and an early failure wastes the other workers' ones.
            cases = min(1 + first // 2, _MOST_INPUTS_IN_A_BATCH)
            yield Batch(first, cases)
            first += cases

    def inputs(self, runner: Runner, order: Order, batch: Batch, places: range) -> list[Drawn]:
        """The inputs that hold the first cases at these places of a batch, at least one."""
        seeds = [order.seed + batch.first + place for place in places]
        return [
            Drawn(f"{self.name} with seed {seed}", data, [self.name], seed)
            for seed, data in zip(seeds, self.draw_each(runner, order, seeds), strict=False)
        ]

    def mutated(self, runner: Runner, order: Order, steps: Sequence[int]) -> bytes | None:
        """The input of the order after a small change for each step; None if none can be made."""
        if not (known := order.problem.cases):
            return None
        cases = known.cases_in(self.draw(runner, order))
        for step in steps:
            rng = random_source(order.seed, "mutation", step)
            cases = [known.mutate(case, rng) for case in cases]
        return known.write(cases)


def generated_test(
    runner: Runner, source: InputSource, order: Order, data: bytes | None = None
) -> Test:
    """The test of one seed, or of other `data` from the source. It may lack an answer."""
    data = source.draw(runner, order) if data is None else data
    drawn = Drawn(f"{source.name} with seed {order.seed}", data, [source.name])
    problem = order.problem.for_generator(source.name)
    test = source.prepared(runner, order._replace(problem=problem), drawn)
    return test or problem.new_test(drawn.name, data)
