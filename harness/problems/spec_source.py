"""An input.spec, written or guessed from the samples, as a source of inputs and as a validator."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from itertools import count
from random import Random

from harness.checking.outcome import Test
from harness.checking.validators import InputCheck
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.inputs.drafting import Draft, draft
from harness.inputs.drawing.drawer import Drawer, Drawing
from harness.inputs.drawing.plan import CHEAP, SMALL, named_shapes, shape_for, stages
from harness.inputs.drawing.solving import MOST_ITEMS
from harness.inputs.guide import guide_for
from harness.inputs.shapes.shape import ASPECTS, Shape, styles_named
from harness.inputs.spec import Spec
from harness.inputs.spec_file.reading import read_spec
from harness.problems.answering import prepare
from harness.problems.problem import Problem
from harness.problems.reference_budget import ReferenceBudget
from harness.problems.sources import Batch, Drawn, Extent, InputSource, Order, Weight
from harness.problems.validating import require_valid
from harness.running.runner import Runner
from harness.text import note_once

_SANITIZED_IN_A_BATCH, _BATCHES_OF_THE_START = 2, 18
_TRIES_FOR_A_GUESS = 30
_SEEDS_OF_A_SMALLER_SIZE = 3


@lru_cache(maxsize=8)
def _drawer(text: bytes, file: str) -> Drawer:
    """A worker is sent only the text of a spec, and reads it once."""
    return Drawer(read_spec(text, file))


@lru_cache(maxsize=2)
def _guess(samples: tuple[bytes, ...]) -> Draft:
    return draft(samples, "the samples", may_grow=True)


@dataclass(frozen=True)
class SpecCheck(InputCheck):
    text: bytes
    file: str
    samples: tuple[bytes, ...] = ()
    """If the spec is a guess, an input also has to keep the unwritten rules of these."""

    def __post_init__(self) -> None:
        # A mistake in the file is reported before any work starts.
        _drawer(self.text, self.file)

    def objection(self, data: bytes) -> str | None:
        fault = _drawer(self.text, self.file).spec.objection(data)
        return fault or (_guess(self.samples).unwritten.objection(data) if self.samples else None)

    def complaint(self, runner: Runner, test: Test) -> str | None:
        return self.objection(load(test.input))

    def guide(self) -> Spec:
        return guide_for(_drawer(self.text, self.file).spec)


@dataclass
class SpecSource(InputSource):
    name: str = field()
    check: SpecCheck = field()
    styles: dict[str, str] | None = None
    """The shape that was asked for by name. Without one, the seed chooses."""
    budget: ReferenceBudget = field(default_factory=ReferenceBudget)

    @classmethod
    def of_file(cls, file: str, text: bytes, shapes: str = "") -> SpecSource:
        """`shapes` is empty, or names such as "path+largest-values"."""
        styles = styles_named(shapes.split("+")) if shapes else None
        source = cls(f"{file}:{shapes}" if shapes else file, SpecCheck(text, file), styles)
        source.drawer.first  # noqa: B018  (It raises if the rules contradict each other.)
        if source.drawer.roles.solver.is_capped:
            note_once(
                f"{file} allows larger inputs than are drawn, which stop near {MOST_ITEMS:,} items"
            )
        return source

    @property
    def topic(self) -> str:
        return "guessed" if self.check.samples else self.check.file

    @property
    def drawer(self) -> Drawer:
        return _drawer(self.check.text, self.check.file)

    def usual_size(self, problem: Problem) -> int:
        roles = self.drawer.roles
        spans = (roles.solver.spans.get(each, (0, 0)) for each in roles.sizes)
        return max(1, int(max((high for _, high in spans), default=1)))

    def extent(self, problem: Problem) -> Extent:
        roles = self.drawer.roles
        spans = (roles.solver.spans[e] for e in roles.solver.numbers if e not in roles.sizes)
        largest = max((abs(end) for span in spans for end in span), default=0)
        return Extent(self.usual_size(problem) if roles.sizes else 0, int(largest))

    def variants(self) -> Sequence[InputSource]:
        names = named_shapes(self.drawer.roles) if self.styles is None else []
        return [self.of_file(self.check.file, self.check.text, each) for each in names] or [self]

    def draw(self, runner: Runner, order: Order, cases: int = 1) -> bytes:
        return self._of_a_seed(order).data

    def _of_a_seed(self, order: Order) -> Drawing:
        rng, styles = Random(order.seed), self.styles
        if styles is None:
            styles = {"cases": rng.choice(ASPECTS["cases"]), "sizes": "largest"}
            styles["sizes"] = (
                "largest" if order.size else rng.choice(ASPECTS["sizes"] + ["any-size"])
            )
        return self.drawer.draw(order.seed, Shape(styles, order.size, is_mixed=self.styles is None))

    def batches(self, order: Order) -> Iterator[Batch]:
        largest = min(self.usual_size(order.problem), order.size or MOST_ITEMS)
        for number, stage in enumerate(stages(largest)):
            # The opening is over before a sanitizer's build, which takes seconds, is waited for.
            sanitized = _SANITIZED_IN_A_BATCH * (number > 4)
            if number >= _BATCHES_OF_THE_START and stage.inputs > SMALL:
                # Such a run costs as much as ten plain ones, and small inputs soon repeat.
                sanitized = int(number % 5 == 0)
            batch = Batch(stage.first, stage.inputs, stage.size, stage.kind, sanitized)
            yield batch._replace(is_largest=stage.kind == "large")

    def inputs(self, runner: Runner, order: Order, batch: Batch, places: range) -> list[Drawn]:
        size = min(filter(None, (batch.size, order.size)), default=None)
        is_small = min(size or MOST_ITEMS, self.usual_size(order.problem)) <= CHEAP
        return [
            self._drawn(order, batch, size, place) for place in places[: None if is_small else 1]
        ]

    def _drawn(self, order: Order, batch: Batch, size: int | None, place: int) -> Drawn:
        seed = (order.seed, batch.stage, batch.size, batch.first + place)
        rng = Random(repr(seed))
        shape = shape_for(batch.stage, size, batch.first + place, self.drawer.roles.aspects, rng)
        if self.styles:
            shape = replace(shape, styles={**shape.styles, **self.styles})
        data, shape, reach = drawing = self.drawer.draw(rng, shape)
        name = f"{self.check.file}:{shape.name} at size {reach.size:,}"
        return Drawn(
            name,
            data,
            [self.name],
            None,
            [reach.size],
            weight=_weight_of(drawing),
            recipe=(seed, shape),
            largest_value=reach.value,
        )

    def reference_seconds(self, problem: Problem, drawn: Drawn) -> float:
        return self.budget.seconds(problem, drawn)

    def note_answer(self, drawn: Drawn) -> None:
        self.budget.note_answer(drawn)

    def prepared(self, runner: Runner, order: Order, drawn: Drawn) -> Test | None:
        """Its own spec reads the input only once it is to be reported, as that takes long."""
        problem = order.problem
        if others := [each for each in problem.validators if each != self.check]:
            test = problem.new_test(drawn.name, drawn.data)
            require_valid(runner, problem.changed(validators=others), test)
        try:
            return self.budget.answered(runner, problem, drawn, self._lightest, order.is_first)
        except InputError as error:
            raise JudgeError(f"the spec gave an unreadable input: {error}") from None

    @cached_property
    def _lightest(self) -> Weight:
        return _weight_of(self.drawer.draw(0, Shape({"sizes": "smallest"}, size=1, magnitude=1)))

    def simpler(self, drawn: Drawn) -> Iterator[bytes]:
        """The same shape at growing sizes, which is far cheaper than cutting a huge input down."""
        seed, shape = drawn.recipe
        for size in sorted({round(1.6**step) for step in range(1, 40)}):
            if size * 1.3 > max(drawn.sizes):
                return
            for number in range(_SEEDS_OF_A_SMALLER_SIZE if size < 100 else 1):
                yield self.drawer.draw((seed, number), replace(shape, size=size)).data

    def mutated(self, runner: Runner, order: Order, steps: Sequence[int]) -> bytes | None:
        """Each step gives one aspect of the shape another style."""
        styles = dict(self.styles or {})
        for rng in map(Random, steps):
            aspect = rng.choice(self.drawer.roles.aspects or ["values"])
            styles[aspect] = rng.choice(ASPECTS[aspect])
        return self.drawer.draw((order.seed, *steps), Shape(styles, order.size)).data


@dataclass
class GuessedSource(SpecSource):
    """Stays close to the samples, lest a right solution be blamed for an illegal input."""

    answer_words: frozenset[bytes] = frozenset()
    validity = "guessed"

    @classmethod
    def of_samples(cls, samples: Sequence[tuple[bytes, bytes]]) -> GuessedSource:
        inputs = tuple(given for given, _ in samples)
        name = "the guess from the samples"
        check = SpecCheck(_guess(inputs).text.encode(), name, inputs)
        return cls(name, check, answer_words=_telling_words(b" ".join(e for _, e in samples)))

    def batches(self, order: Order) -> Iterator[Batch]:
        return (Batch(32 * number, 32, is_largest=True) for number in count())

    def inputs(self, runner: Runner, order: Order, batch: Batch, places: range) -> list[Drawn]:
        return [self._close_to_the_samples(order, batch.first + place) for place in places]

    def _close_to_the_samples(self, order: Order, number: int) -> Drawn:
        rng, aspects = Random(f"{order.seed} {number}"), self.drawer.roles.aspects
        for _ in range(_TRIES_FOR_A_GUESS):
            shape = replace(
                shape_for("tiny", order.size, rng.randrange(999), aspects, rng), magnitude=None
            )
            data, _, reach = self.drawer.draw(rng.random(), shape)
            if not _guess(self.check.samples).unwritten.objection(data):
                return Drawn(
                    self.name, data, [self.name], None, [reach.size], largest_value=reach.value
                )
        return Drawn("a sample", rng.choice(self.check.samples), [self.name])

    def prepared(self, runner: Runner, order: Order, drawn: Drawn) -> Test | None:
        """A reference that fails, or says -1 or NO as no sample does, shows a broken promise."""
        if not order.is_first:
            seconds = self.reference_seconds(order.problem, drawn)
            order = order._replace(problem=order.problem.changed(reference_seconds=seconds))
        try:
            test = InputSource.prepared(self, runner, order, drawn)
            if test and order.problem.reference:
                sample, reads_on = self.check.samples[0], partial(_reads_on, runner, order.problem)
                if self.is_doubtful(load(test.answer or b"")) or (
                    reads_on(drawn.data) and not reads_on(sample)
                ):
                    return None
        except JudgeError:
            return None
        return test

    def is_doubtful(self, answer: bytes) -> bool:
        return not _telling_words(answer) <= self.answer_words

    def simpler(self, drawn: Drawn) -> Iterator[bytes]:
        return iter(())


def _weight_of(drawing: Drawing) -> Weight:
    data, reach = drawing.data, drawing.reach
    low, high = reach.ends or (0, 0)
    items = data.count(b" ") + data.count(b"\n") + reach.letters
    return Weight(items, len(str(int(reach.value))), len(str(int(high - low))))


def _reads_on(runner: Runner, problem: Problem, data: bytes) -> bool:
    """Whether the reference reads past the end of an input, which then is too short for it."""
    try:
        tests = (problem.new_test("", data + more) for more in (b"", b"2 3 1 2 3 1 2 3\n" * 3))
        return len({load(prepare(runner, problem, each).answer or b"") for each in tests}) > 1
    except JudgeError:
        return True


def _telling_words(answer: bytes) -> frozenset[bytes]:
    """The answers with which programs say that there is none."""
    pattern = rb"(?i)(?<!\S)(-1|no|none|impossible|inf|infinity|nan|error|invalid)(?!\S)"
    return frozenset(re.findall(pattern, answer)) | frozenset([b""] * (not answer.strip()))
