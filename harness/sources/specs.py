"""An input.spec as a source of inputs, and as a validator."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random

from harness.checking.outcome import Test
from harness.checking.validators import InputCheck
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.inputs.analysis.caps import MOST_ITEMS
from harness.inputs.drawing.drawer import Drawer, Drawing
from harness.inputs.language.reading import read_spec
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.spec import Spec
from harness.inputs.vocabulary import vocabulary_of
from harness.plugins.registry import Registry
from harness.problems.problem import Problem
from harness.problems.validating import require_valid
from harness.problems.weight import Weight
from harness.running.runner import Runner
from harness.sources.reference_budget import ReferenceBudget
from harness.sources.source import Batch, Drawn, DrawRequest, Extent, InputSource, SearchHabits
from harness.sources.spec_stages import CHEAP, SMALL, blueprint_for, shapes_to_compare, stages
from harness.text import note_once

_BATCHES_WITHOUT_SANITIZERS = 5
"""The tiny inputs are over before a sanitizer's build, which takes seconds, is waited for."""
_SANITIZED_IN_A_BATCH, _BATCHES_OF_THE_START, _LATER_ONE_IN = 2, 18, 5
"""Such a run costs as much as ten plain ones, and small inputs soon repeat. So after the first
round, only one in so many batches of small inputs has one."""
_GROWTH_OF_SIMPLER_SIZES, _NEARLY_AS_LARGE = 1.6, 1.3
"""A failure is drawn again at sizes that grow by the first factor, and stop within the second."""
_SEEDS_OF_A_SMALL_SIZE, _LARGEST_SMALL_SIZE = 3, 99


@lru_cache(maxsize=8)
def _drawer(text: bytes, file: str, registry: Registry) -> Drawer:
    return Drawer(read_spec(text, file, vocabulary_of(registry)))


@dataclass(frozen=True)
class SpecCheck(InputCheck):
    """It holds only the text of a spec, so that it can be sent. Each worker reads that once."""

    text: bytes
    file: str

    def drawer(self, registry: Registry) -> Drawer:
        """Raises InputError for a mistake in the file."""
        return _drawer(self.text, self.file, registry)

    def spec(self, registry: Registry) -> Spec:
        return self.drawer(registry).spec

    def complaint(self, runner: Runner, test: Test) -> str | None:
        return self.spec(runner.registry).objection(load(test.input))

    def as_source(self, registry: Registry, shapes: str) -> InputSource:
        return SpecSource(self, registry, shapes)


class SpecSource(InputSource):
    check: SpecCheck
    validity = "validated"
    habits = SearchHabits(
        reaches_the_bounds=True, uses_sanitizers=True, shrinks_crashes_unanswered=True
    )

    def __init__(self, check: SpecCheck, registry: Registry, shapes: str = "") -> None:
        """`shapes` has names such as "path+largest-values". Without any, the seed chooses."""
        self.name, self.check = check.file, check
        drawer = check.drawer(registry)
        self._shapes: dict[str, str] | None = None
        if shapes:
            self.name += f":{shapes}"
            self._shapes = drawer.spec.vocabulary.shapes_named(shapes.split("+"))
        drawer.any_input  # noqa: B018  (It raises if the rules contradict each other.)
        if drawer.analysis.bounds.is_capped:
            note_once(
                f"{check.file} allows larger inputs than are drawn, which stop near "
                f"{MOST_ITEMS:,} items"
            )
        self._extent = Extent(drawer.analysis.largest_size, drawer.analysis.largest_value)
        self._budget = ReferenceBudget()
        self._lightest: Weight | None = None

    @property
    def topic(self) -> str:
        return self.check.file

    def extent(self) -> Extent:
        return self._extent

    def usual_size(self) -> int:
        return max(1, self._extent.size)

    def variants(self, runner: Runner) -> Sequence[InputSource]:
        if self._shapes is not None:
            return [self]
        names = shapes_to_compare(self.check.drawer(runner.registry).analysis)
        return [SpecSource(self.check, runner.registry, each) for each in names]

    def draw(self, runner: Runner, request: DrawRequest, cases: int = 1) -> bytes:
        drawer, shapes = self.check.drawer(runner.registry), self._shapes
        if shapes is None:
            rng, known = Random(request.seed), drawer.spec.vocabulary.shape_names
            shapes = {"cases": rng.choice(known["cases"]), "sizes": "largest"}
            if not request.size:
                shapes["sizes"] = rng.choice([*known["sizes"], "any-size"])
        blueprint = Blueprint(shapes, request.size, is_mixed=self._shapes is None)
        drawing = drawer.draw(request.seed, blueprint)
        self._note_a_missed_size(drawer, blueprint, drawing)
        return drawing.data

    def _note_a_missed_size(self, drawer: Drawer, wanted: Blueprint, drawing: Drawing) -> None:
        reached, largest = drawing.measures.size, self._extent.size
        if drawing.obstacle and reached < min(wanted.size or largest, largest):
            cause = f"none that is larger was found to keep the rule {drawing.obstacle}"
        elif wanted.size and wanted.size > largest:
            cause = f"its bounds allow no size over {largest:,}"
        elif wanted.size and reached < wanted.size and _may_be_largest(drawer, wanted):
            cause = "its rules allow no more where all sizes are as large as they can be"
        else:
            return
        note_once(
            f"size {wanted.size or largest:,} is not reached: an input of {self.check.file} has "
            f"size {reached:,}, as {cause}",
            topic=(self.check.file, cause),
        )

    def batches(self, request: DrawRequest) -> Iterator[Batch]:
        largest = min(self.usual_size(), request.size or MOST_ITEMS)
        for number, stage in enumerate(stages(largest)):
            sanitized = _SANITIZED_IN_A_BATCH
            if number < _BATCHES_WITHOUT_SANITIZERS:
                sanitized = 0
            elif number >= _BATCHES_OF_THE_START and stage.inputs > SMALL:
                sanitized = int(number % _LATER_ONE_IN == 0)
            batch = Batch(stage.first, stage.inputs, stage.size, stage.kind, sanitized)
            yield batch._replace(is_largest=stage.kind == "large")

    def inputs(
        self, runner: Runner, request: DrawRequest, batch: Batch, places: range
    ) -> list[Drawn]:
        size = min(filter(None, (batch.size, request.size)), default=None)
        if min(size or MOST_ITEMS, self.usual_size()) > CHEAP:
            places = places[:1]
        drawer = self.check.drawer(runner.registry)
        return [self._drawn(drawer, request.seed, batch, size, place) for place in places]

    def _drawn(
        self, drawer: Drawer, seed: int, batch: Batch, size: int | None, place: int
    ) -> Drawn:
        own_seed = (seed, batch.stage, batch.size, batch.first + place)
        rng = Random(repr(own_seed))
        blueprint = blueprint_for(batch.stage, size, batch.first + place, drawer.analysis, rng)
        if self._shapes:
            blueprint = replace(blueprint, shapes={**blueprint.shapes, **self._shapes})
        drawing = drawer.draw(rng, blueprint)
        return Drawn(
            f"{self.check.file}:{drawing.blueprint.name} at size {drawing.measures.size:,}",
            drawing.data,
            [self.name],
            sizes=[drawing.measures.size],
            largest_value=drawing.measures.value,
            weight=_weight_of(drawing),
            recipe=(own_seed, drawing.blueprint),
            obstacle=drawing.obstacle,
        )

    def reference_seconds(self, problem: Problem, drawn: Drawn) -> float:
        return self._budget.seconds(problem, drawn)

    def note_answer(self, drawn: Drawn) -> None:
        self._budget.note_answer(drawn)

    def prepared(self, runner: Runner, request: DrawRequest, drawn: Drawn) -> Test | None:
        """Its own spec reads the input only once it is to be reported, as that takes long."""
        problem = request.problem
        if others := [each for each in problem.validators if each != self.check]:
            test = problem.new_test(drawn.name, drawn.data)
            require_valid(runner, problem.changed(validators=others), test)
        if self._lightest is None:
            smallest = Blueprint({"sizes": "smallest"}, size=1, magnitude=1)
            self._lightest = _weight_of(self.check.drawer(runner.registry).draw(0, smallest))
        try:
            return self._budget.answered(runner, problem, drawn, self._lightest, request.is_first)
        except InputError as error:
            raise JudgeError(f"the spec gave an unreadable input: {error}") from None

    def read_back(self, runner: Runner, problem: Problem, test: Test) -> None:
        """Its inputs are legal by design. One that is reported is held to it all the same."""
        require_valid(runner, problem.changed(validators=[self.check]), test)

    def simpler(self, runner: Runner, drawn: Drawn | None) -> Iterator[bytes]:
        """The same shape at growing sizes, which is far cheaper than cutting a huge input down."""
        if drawn is None:
            return
        (seed, blueprint), drawer = drawn.recipe, self.check.drawer(runner.registry)
        exact = _GROWTH_OF_SIMPLER_SIZES
        while (size := round(exact)) * _NEARLY_AS_LARGE <= max(drawn.sizes):
            for number in range(_SEEDS_OF_A_SMALL_SIZE):
                yield drawer.draw((seed, number), replace(blueprint, size=size)).data
                if size > _LARGEST_SMALL_SIZE:
                    break
            exact *= _GROWTH_OF_SIMPLER_SIZES

    def mutated(self, runner: Runner, request: DrawRequest, steps: Sequence[int]) -> bytes | None:
        """Each step gives one aspect another shape."""
        drawer, shapes = self.check.drawer(runner.registry), dict(self._shapes or {})
        for rng in map(Random, steps):
            aspect = rng.choice(drawer.analysis.aspects or ["values"])
            shapes[aspect] = rng.choice(drawer.spec.vocabulary.shape_names[aspect])
        return drawer.draw((request.seed, *steps), Blueprint(shapes, request.size)).data


def _may_be_largest(drawer: Drawer, blueprint: Blueprint) -> bool:
    """Whether nothing but the rules can have kept its input small.

    Some shapes are small on purpose, and the size of `a[2^k]` is measured by k.
    """
    shapes = blueprint.shapes.get("sizes", "largest"), blueprint.shapes.get("cases", "one-case")
    has_cases = "cases" in drawer.analysis.aspects and shapes[1] != "one-case"
    return shapes[0] == "largest" and not has_cases and not drawer.analysis.exponents


def _weight_of(drawing: Drawing) -> Weight:
    data, measures = drawing.data, drawing.measures
    low, high = measures.ends or (0, 0)
    items = data.count(b" ") + data.count(b"\n") + measures.letters
    return Weight(items, len(str(int(measures.value))), len(str(int(high - low))))
