"""A draft from the samples as a source of inputs, for a problem with no generator and no spec."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from random import Random

from harness.checking.outcome import Test
from harness.checking.validators import InputCheck
from harness.errors import JudgeError
from harness.files import load
from harness.guessing.drafting import draft
from harness.inputs.drawing.drawer import Drawer
from harness.plugins.registry import Registry
from harness.problems.answering import prepare
from harness.problems.problem import Problem
from harness.running.runner import Runner
from harness.sources.source import Batch, Drawn, DrawRequest, InputSource, SearchHabits
from harness.sources.spec_stages import blueprint_for
from harness.sources.specs import SpecCheck, SpecSource

_INPUTS_IN_A_BATCH = 32
_TINY_INPUTS_OF_A_SEARCH = 999
"""Each input is drawn as one of the first so many tiny ones of a spec's search would be."""
_MORE_INPUT = b"2 3 1 2 3 1 2 3\n" * 3
"""Small numbers, which a reference that reads on takes for sizes or values without crashing."""
_NO_ANSWER = rb"(?i)(?<!\S)(-1|no|none|impossible|inf|infinity|nan|error|invalid)(?!\S)"


class GuessedSource(SpecSource):
    """Stays close to the samples, lest a right solution be blamed for an illegal input."""

    validity = "guessed"
    habits = SearchHabits(reaches_the_bounds=True, uses_sanitizers=True)

    def __init__(self, samples: Sequence[tuple[bytes, bytes]], registry: Registry) -> None:
        """Each sample is an input and its answer."""
        inputs = [given for given, _ in samples]
        text = draft(inputs, may_grow=True).text("the samples")
        super().__init__(SpecCheck(text.encode(), "the guess from the samples"), registry)
        self._sample, self.has_shapes = inputs[0], False
        self._usual_words = _telling_words(b" ".join(answer for _, answer in samples))

    @property
    def topic(self) -> str:
        return "guessed"

    def batches(self, request: DrawRequest) -> Iterator[Batch]:
        for first in count(step=_INPUTS_IN_A_BATCH):
            yield Batch(first, _INPUTS_IN_A_BATCH, is_largest=True)

    def inputs(
        self, runner: Runner, request: DrawRequest, batch: Batch, places: range
    ) -> list[Drawn]:
        drawer = self.check.drawer(runner.registry)
        return [self._close_to_the_samples(drawer, request, batch.first + at) for at in places]

    def _close_to_the_samples(self, drawer: Drawer, request: DrawRequest, number: int) -> Drawn:
        rng = Random(f"{request.seed} {number}")
        place = rng.randrange(_TINY_INPUTS_OF_A_SEARCH)
        blueprint = blueprint_for("tiny", request.size, place, drawer.analysis, rng)
        data, _, measures, *_ = drawer.draw(rng, replace(blueprint, magnitude=None))
        return Drawn(
            self.name, data, [self.name], sizes=[measures.size], largest_value=measures.value
        )

    def prepared(self, runner: Runner, request: DrawRequest, drawn: Drawn) -> Test | None:
        """A reference that fails, or says -1 or NO as no sample does, shows a broken promise."""
        problem = request.problem
        if not request.is_first:
            problem = problem.changed(reference_seconds=self.reference_seconds(problem, drawn))
        try:
            test = InputSource.prepared(self, runner, request._replace(problem=problem), drawn)
        except JudgeError:
            return None
        if not (test and problem.reference):
            return test
        if self.is_doubtful(load(test.answer or b"")):
            return None
        if _reads_on(runner, problem, drawn.data) and not _reads_on(runner, problem, self._sample):
            return None
        return test

    def validators_left(self, problem: Problem) -> list[InputCheck]:
        return InputSource.validators_left(self, problem)

    def with_rules(self, registry: Registry, rules: Sequence[str]) -> InputSource | None:
        return None

    def read_back(self, runner: Runner, problem: Problem, test: Test) -> None:
        """A guess is never a validator."""

    def why_only_one_input(self, runner: Runner, request: DrawRequest) -> str:
        return (
            "the samples suggest no other that the reference takes; write the constraints down, "
            f"starting from: {self.draft_command()}"
        )

    def draft_command(self) -> str:
        return "harness spec > input.spec"

    def is_doubtful(self, answer: bytes) -> bool:
        return not _telling_words(answer) <= self._usual_words

    def simpler(self, runner: Runner, drawn: Drawn | None) -> Iterator[bytes]:
        return iter(())


def _reads_on(runner: Runner, problem: Problem, data: bytes) -> bool:
    """Whether the reference reads past the end of an input, which then is too short for it."""
    try:
        tests = (problem.new_test("", each) for each in (data, data + _MORE_INPUT))
        return len({load(prepare(runner, problem, each).answer or b"") for each in tests}) > 1
    except JudgeError:
        return True


def _telling_words(answer: bytes) -> frozenset[bytes]:
    """The answers with which programs say that there is none. An empty output is one of them."""
    if not answer.strip():
        return frozenset([b""])
    return frozenset(re.findall(_NO_ANSWER, answer))
