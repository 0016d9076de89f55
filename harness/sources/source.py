"""`InputSource`, which is all that a job sees of where its inputs come from."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import takewhile
from random import Random
from typing import Any, NamedTuple, Self

from harness.building.programs import Program
from harness.checking.outcome import Test
from harness.checking.validators import InputCheck
from harness.errors import InputError, JudgeError
from harness.plugins.registry import Registry
from harness.problems.answering import prepare
from harness.problems.problem import Problem
from harness.problems.validating import complaint_of_the_answer, require_valid
from harness.problems.weight import Weight
from harness.running.invocation import Invocation
from harness.running.runner import Runner

_MOST_INPUTS_IN_A_BATCH = 128
"""Of a generator program. Beyond this, the requests around a batch no longer matter."""
MAY_BE_THE_SAME_BY_CHANCE = 2
"""So many seeds may well give the same small input."""
_INPUTS_TO_CHOOSE_FROM = 500
"""Of a generator. What comes once in a hundred of its inputs is then nearly sure to be there."""
_CHECKSUM_BYTES = 8
_SHARE_OF_FRESH_SEEDS = 0.15
"""Of the steps of a climb, lest it stay with the inputs that it happened to start from."""


def checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()[:_CHECKSUM_BYTES]


class DrawRequest(NamedTuple):
    """What inputs are wanted for. The same request always gives the same inputs."""

    problem: Problem
    seed: int
    size: int | None
    is_first: bool = False
    """Whether these are the first inputs of a search, where a slow start is waited for."""
    bucket_counts: tuple[int, ...] = ()
    """Those through which the solvers' `unordered_map` grows, if their compiler was asked."""


class Variation(NamedTuple):
    """One of the inputs of a source, as a search for the worst case tells them apart."""

    shapes: tuple[str, ...] = ()
    changes: tuple[int, ...] = ()
    """Each is a local change that keeps the rest of the input."""
    seed: int = 0
    """It is added to that of the request."""


class EdgeCase(NamedTuple):
    """A test of a set that is asked for by its shapes."""

    name: str
    variation: Variation
    is_large: bool
    """Whether it is as large as it can be, and so may be too much for a reference."""


class VariedName(NamedTuple):
    """The name of a spec that `scale` raises, and its bounds."""

    name: str
    low: int
    high: int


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
    obstacle: str = ""
    """The rule that kept it smaller than it was meant to be, if one did."""
    numbers: Mapping[str, Any] = {}
    """Its sizes and its other single numbers, by their names in the spec."""
    has_its_shape: bool = True
    """It is false if the rules allow no input of the shape that was asked for."""
    dropped: int = 0
    """How many draws a validator or a rule on the answer has refused on the way to this one."""


class SearchHabits(NamedTuple):
    """How a search treats the inputs of a source, and the saved inputs that it replays."""

    reaches_the_bounds: bool = False
    """Whether the inputs are meant to be as hard as the statement allows. A reference may then fail
    or overflow on one, and a right solution may come near its limit."""
    uses_sanitizers: bool = False
    shrinks_crashes_unanswered: bool = False
    """Whether it is so sure of what is legal that a crash or a time-out needs no answer."""

    @classmethod
    def of_all(cls, sources: Iterable[InputSource]) -> SearchHabits:
        return cls(*map(any, zip(*(each.habits for each in sources), strict=True)))


class SeenInputs(NamedTuple):
    """What a search has had of one source."""

    inputs: int
    distinct: int
    first: bytes
    """The checksum of the first one."""


class InputSource:
    """A subclass needs a `name` and `draw`. The other methods make it faster or more useful."""

    name: str
    program: Program | None = None
    """What has to be compiled before anything is drawn."""
    packs_cases = False
    """Whether an input can hold as many cases as are asked for."""
    check: InputCheck | None = None
    """A validator that every input of this source passes, and every simpler one must."""
    validity: str | None = None
    """What it means for an input to pass that `check`: "validated" or "guessed"."""
    brings_answers = False
    """Whether its tests come with answers that need no reference."""
    can_trace_inputs = True
    """Whether it can make an input of a search again, or can vouch for one that is like it."""
    habits = SearchHabits()
    is_one_input = False
    """Whether it is a test from a file, which no seed and no size changes."""
    has_shapes = False
    """Whether it leaves the shape of its inputs open, so that a worst case is searched for."""
    keeps_shapes_at_any_size = False
    """Whether a variation that is slow at a small size is the same thing at a large one."""
    variation = Variation()
    turn = 1
    """In a search of several sources, those with a lower one go first."""

    @property
    def topic(self) -> str:
        """The file after which the folder of its failures is named."""
        return self.name

    # Drawing.

    def draw(self, runner: Runner, request: DrawRequest, cases: int = 1) -> bytes:
        raise NotImplementedError

    def draw_each(self, runner: Runner, request: DrawRequest, seeds: Sequence[int]) -> list[bytes]:
        """The inputs of the first of the seeds: at least one, and as many as come cheaply."""
        return [self.draw(runner, request._replace(seed=seeds[0]))]

    def drawn(self, runner: Runner, request: DrawRequest) -> Drawn:
        """The input of one seed, in the source's variation."""
        seed = request.seed + self.variation.seed
        name, data = f"{self.name} with seed {seed}", self.draw(runner, request._replace(seed=seed))
        if changes := self.variation.changes:
            changed = request.problem.mutated(data, seed, changes)
            return Drawn(f"{name}, mutated", changed, [self.name])
        return Drawn(name, data, [self.name], seed)

    def test(self, runner: Runner, request: DrawRequest, drawn: Drawn | None = None) -> Test:
        """The test of one seed, or of an input that is `drawn` already. It may lack an answer."""
        drawn = drawn or self.drawn(runner, request)
        problem = request.problem.for_generator(self.name)
        test = self.prepared(runner, request._replace(problem=problem), drawn)
        return test or problem.new_test(drawn.name, drawn.data)

    def with_arguments(self, arguments: tuple[str, ...]) -> InputSource | None:
        """The source with these --generator-args; None if it takes none."""
        return None

    def with_rules(self, registry: Registry, rules: Sequence[str]) -> InputSource | None:
        """The source with these rules of --set; None if it has no spec."""
        return None

    def varied_name(self, registry: Registry, name: str | None) -> VariedName | None:
        """What a ladder raises. None is the size, and without a `name` the source chooses."""
        if name:
            raise InputError(f"--vary takes a name of a spec, and {self.name} is no spec")
        return None

    def at_value(self, registry: Registry, name: str, value: int) -> tuple[InputSource, int]:
        """The source with this value of a `varied_name`, or else a legal one below, and that."""
        raise NotImplementedError

    def extent(self) -> Extent:
        """What a search has to reach before it has tried the largest inputs."""
        return Extent()

    def usual_size(self) -> int | None:
        """The size that `draw` takes when it is given none, if that is known."""
        return self.extent().size or None

    # Varying.

    def varied(self, variation: Variation) -> Self:
        """A copy that draws this variation. What either learns about the reference, both know."""
        twin = copy(self)
        twin.variation = variation
        return twin

    def variations(self, registry: Registry) -> Sequence[Variation]:
        """Those that a comparison gives a row each. The first is the plainest."""
        return [Variation()]

    def first_guesses(self, registry: Registry) -> Sequence[Variation]:
        """Where a search for the worst case starts."""
        return [Variation()]

    def neighbour(
        self, registry: Registry, request: DrawRequest, slow: Sequence[Variation], step: int
    ) -> Variation:
        """A variation that is one step from the first of some that were slow."""
        if not request.problem.can_mutate or Random(step).random() < _SHARE_OF_FRESH_SEEDS:
            return Variation(seed=step)
        return slow[0]._replace(changes=(*slow[0].changes, step))

    # Searching.

    def joined(self, other: InputSource) -> InputSource | None:
        """One source that searches in place of both, if that is quicker."""
        return None

    def batches(self, request: DrawRequest) -> Iterator[Batch]:
        """A search goes through the seeds in turn, in batches that grow as it goes."""
        first = 0
        while True:
            # Each batch costs a few requests, and an early failure wastes the other workers' ones.
            cases = min(1 + first // 2, _MOST_INPUTS_IN_A_BATCH)
            yield Batch(first, cases)
            first += cases

    def inputs(
        self, runner: Runner, request: DrawRequest, batch: Batch, places: range
    ) -> list[Drawn]:
        """The inputs that hold the first cases at these places of a batch, at least one."""
        seeds = [request.seed + batch.first + place for place in places]
        return [
            Drawn(f"{self.name} with seed {seed}", data, [self.name], seed)
            for seed, data in zip(seeds, self.draw_each(runner, request, seeds), strict=False)
        ]

    def validators_left(self, problem: Problem) -> list[InputCheck]:
        """Those that its inputs have yet to pass."""
        return [each for each in problem.validators if each != self.check]

    def reference_seconds(self, problem: Problem, drawn: Drawn) -> float | None:
        """If `prepared` can do without an answer: how long to wait for one, which may be 0."""
        return None

    def note_answer(self, drawn: Drawn) -> None:
        """Learn that the reference has answered this input, without a call of `prepared`."""

    def prepared(self, runner: Runner, request: DrawRequest, drawn: Drawn) -> Test | None:
        """The input as a valid test with its answer; None if it is not fit to be judged.

        It is not validated if it is larger than the statement allows.
        """
        problem, size = request.problem, request.size or 0
        test = replace(problem.new_test(drawn.name, drawn.data), answer=drawn.answer)
        if drawn.answer is not None:
            return test
        if problem.validators or size <= (problem.largest_size or size):
            require_valid(runner, problem, test)
        try:
            test = prepare(runner, problem, test)
        except InputError as error:
            raise JudgeError(f"the generator made an unreadable input: {error}") from None
        if complaint_of_the_answer(runner, problem, test):
            return None
        return test

    # Making a test set.

    def edge_cases(self, registry: Registry) -> Sequence[EdgeCase]:
        """The tests that every set should have, the most telling first."""
        return []

    def batches_to_choose_from(self, request: DrawRequest) -> Iterable[Batch]:
        """The inputs among which the other tests of a set are chosen. They have an end."""
        return takewhile(lambda each: each.first < _INPUTS_TO_CHOOSE_FROM, self.batches(request))

    def packed(self, registry: Registry, inputs: Sequence[bytes]) -> bytes | None:
        """One legal input with the test cases of all these, if there is one."""
        return None

    # After a search.

    def read_back(self, runner: Runner, problem: Problem, test: Test) -> None:
        """Raise JudgeError if an input that is to be reported breaks the source's own rules."""

    def why_only_one_input(self, runner: Runner, request: DrawRequest) -> str | None:
        """For a search that had the same input every time. None if that is all there is."""
        return None

    def warnings(self, runner: Runner, request: DrawRequest, seen: SeenInputs) -> Iterator[str]:
        """What is amiss with the inputs that a search has had."""
        return iter(())

    def draft_command(self) -> str | None:
        """What to type for an input.spec whose bounds can be raised beyond these inputs."""
        return None

    # Shrinking.

    def is_doubtful(self, answer: bytes) -> bool:
        """Whether this answer shows that an input which passes `check` is illegal after all."""
        return False

    def simpler(self, runner: Runner, drawn: Drawn | None) -> Iterator[bytes] | None:
        """Smaller inputs that are like one of its own, the smallest first.

        None says that it knows of none, and that the inputs of other seeds are worth trying.
        """
        return None

    def generator_call(self, seed: int, size: int | None) -> Invocation | None:
        """The run that prints the input of a seed, if a program does."""
        return None


def for_one_search(sources: Sequence[InputSource]) -> list[InputSource]:
    """The sources in their turns, with those that can search together made into one."""
    found: list[InputSource] = []
    for source in sorted(sources, key=lambda each: each.turn):
        if found and (both := found[-1].joined(source)):
            found[-1] = both
        else:
            found.append(source)
    return found
