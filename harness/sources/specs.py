"""An input.spec as a source of inputs, and as a validator."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from random import Random
from typing import Self

from harness.checking.outcome import Test
from harness.checking.validators import InputCheck
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.inputs.analysis.bounds import Contradiction
from harness.inputs.analysis.caps import MOST_ITEMS
from harness.inputs.drawing.drawer import Drawer, Drawing
from harness.inputs.language.reading import read_spec
from harness.inputs.packing import packed
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.spec import Spec
from harness.inputs.vocabulary import vocabulary_of
from harness.plugins.registry import Registry
from harness.problems.answering import ReferenceFailed
from harness.problems.problem import Problem
from harness.problems.validating import require_valid, unchecked_promises
from harness.problems.weight import Weight
from harness.running.runner import Runner
from harness.running.solvers import ArgumentReader
from harness.sources import spec_variations
from harness.sources.answer_steps import has_few_wide_numbers
from harness.sources.reference_budget import ReferenceBudget
from harness.sources.sifting import ProgramSieve, Verdicts
from harness.sources.source import (
    Batch,
    Drawn,
    DrawRequest,
    EdgeCase,
    Extent,
    InputSource,
    SearchHabits,
    Variation,
    VariedName,
)
from harness.sources.spec_arguments import SpecArguments
from harness.sources.spec_draws import SpecDraws
from harness.sources.spec_edges import edge_cases
from harness.sources.spec_names import require_known_names, value_rule, varied_name
from harness.sources.spec_stages import CHEAP, SMALL, blueprint_for, stages, stages_to_choose_from
from harness.text import counted, note_once
from harness.verdicts import Verdict

_BATCHES_WITHOUT_SANITIZERS = 5
"""The tiny inputs are over before a sanitizer's build, which takes seconds, is waited for."""
_SANITIZED_IN_A_BATCH, _BATCHES_OF_THE_START, _LATER_ONE_IN = 2, 18, 5
"""Such a run costs as much as ten plain ones, and small inputs soon repeat. So after the first
round, only one in so many batches of small inputs has one."""
_GROWTH_OF_SIMPLER_SIZES, _NEARLY_AS_LARGE = 1.6, 1.3
"""A failure is drawn again at sizes that grow by the first factor, and stop within the second."""
_SEEDS_OF_A_SMALL_SIZE, _LARGEST_SMALL_SIZE = 3, 99


@lru_cache(maxsize=8)
def _drawer(check: SpecCheck, registry: Registry) -> Drawer:
    return Drawer(read_spec(check.text, check.file, vocabulary_of(registry), check.added))


@dataclass(frozen=True)
class SpecCheck(InputCheck):
    """It holds only the text of a spec, so that it can be sent. Each worker reads that once."""

    text: bytes
    file: str
    added: tuple[str, ...] = ()
    """The rules of --set."""

    def drawer(self, registry: Registry) -> Drawer:
        """Raises InputError for a mistake in the file."""
        return _drawer(self, registry)

    def spec(self, registry: Registry) -> Spec:
        return self.drawer(registry).spec

    def complaint(self, runner: Runner, test: Test) -> str | None:
        return self.spec(runner.registry).objection(load(test.input))

    def as_source(self, registry: Registry, shapes: str) -> InputSource:
        return SpecSource(self, registry, shapes)

    def as_written(self) -> InputCheck:
        return replace(self, added=())

    def as_reader(self) -> ArgumentReader:
        return SpecArguments(self.text, self.file)


class SpecSource(InputSource):
    check: SpecCheck
    validity = "validated"
    keeps_shapes_at_any_size = True
    _is_varied = False
    _own_draws: SpecDraws | None = None
    habits = SearchHabits(
        reaches_the_bounds=True, uses_sanitizers=True, shrinks_crashes_unanswered=True
    )

    def __init__(self, check: SpecCheck, registry: Registry, shapes: str = "") -> None:
        """`shapes` has names such as "path+largest-values". Without any, the seed chooses."""
        self.name, self.check = check.file, check
        drawer = check.drawer(registry)
        self._words, self.has_shapes = shapes, not shapes
        self._shapes: dict[str, str] | None = None
        if shapes:
            self.name += f":{shapes}"
            self._shapes = drawer.spec.vocabulary.shapes_named(shapes.split("+"))
            require_known_names(drawer.analysis, self._shapes)
        drawer.any_input  # noqa: B018  (It raises if the rules contradict each other.)
        if drawer.analysis.bounds.is_capped:
            note_once(
                f"{check.file} allows larger inputs than are drawn, which stop near "
                f"{MOST_ITEMS:,} items"
            )
        self._extent = Extent(drawer.analysis.largest_size, drawer.analysis.largest_value)
        self._budget = ReferenceBudget()
        self._lightest: Weight | None = None
        self._has_steps = has_few_wide_numbers(drawer.analysis)
        if drawer.spec.answer_rules:
            self.habits = self.habits._replace(shrinks_crashes_unanswered=False)

    @property
    def topic(self) -> str:
        return self.check.file

    def extent(self) -> Extent:
        return self._extent

    def usual_size(self) -> int:
        return max(1, self._extent.size)

    def with_rules(self, registry: Registry, rules: Sequence[str]) -> InputSource | None:
        return self._with_rules(registry, *rules)

    def _with_rules(self, registry: Registry, *rules: str) -> InputSource:
        check = replace(self.check, added=(*self.check.added, *rules))
        changed = SpecSource(check, registry, self._words)
        if self._is_varied:
            return changed.varied(self.variation)
        return changed

    def varied_name(self, registry: Registry, name: str | None) -> VariedName | None:
        return varied_name(self.check.drawer(registry).analysis, name)

    def at_value(self, registry: Registry, name: str, value: int) -> tuple[InputSource, int]:
        analysis = self.check.drawer(registry).analysis
        shapes = analysis.spec.vocabulary.shapes_named(self.variation.shapes) | (self._shapes or {})
        has_a_shape = any(each.startswith("values") for each in shapes)
        try:
            return self._with_rules(registry, value_rule(analysis, name, value, has_a_shape)), value
        except Contradiction:
            # A rule such as `n % 2 = 0` leaves gaps, and drawing knows its way around them.
            below = replace(self.check, added=(*self.check.added, f"{name} <= {value}"))
            drawing = below.drawer(registry).draw(0, Blueprint({"values": "largest-values"}))
            value = _numbers_of(drawing).get(name, value)
            return self._with_rules(registry, value_rule(analysis, name, value, has_a_shape)), value

    def varied(self, variation: Variation) -> Self:
        twin = super().varied(variation)
        words = "+".join(filter(None, [self._words, *variation.shapes])) or "random"
        twin.name, twin._is_varied = f"{self.check.file}:{words}", True
        if variation.changes:
            twin.name += f", {counted(len(variation.changes), 'change')}"
        return twin

    def variations(self, registry: Registry) -> Sequence[Variation]:
        if not self.has_shapes:
            return [Variation()]
        _, *names = spec_variations.shapes_to_compare(self.check.drawer(registry).analysis)
        return [Variation(), *(Variation((each,)) for each in names)]

    def first_guesses(self, registry: Registry) -> Sequence[Variation]:
        return spec_variations.first_guesses(self.check.drawer(registry).analysis)

    def neighbour(
        self, registry: Registry, request: DrawRequest, slow: Sequence[Variation], step: int
    ) -> Variation:
        analysis, rng = self.check.drawer(registry).analysis, Random(f"{request.seed} {step}")
        return spec_variations.neighbour(analysis, slow[0], slow[-1], rng)

    def draw(self, runner: Runner, request: DrawRequest, cases: int = 1) -> bytes:
        return self.drawn(runner, request, is_timed=False).data

    def drawn(self, runner: Runner, request: DrawRequest, is_timed: bool = True) -> Drawn:
        drawer, seed = self.check.drawer(runner.registry), request.seed + self.variation.seed
        vocabulary, changes = drawer.spec.vocabulary, self.variation.changes
        shapes = vocabulary.shapes_named(self.variation.shapes) | (self._shapes or {})
        is_mixed = self._shapes is None and not self._is_varied
        if is_mixed:
            rng, known = Random(seed), vocabulary.shape_names
            shapes = {"cases": rng.choice(known["cases"]), "sizes": "largest"}
            if not request.size:
                shapes["sizes"] = rng.choice([*known["sizes"], "any-size"])
        blueprint = Blueprint(
            shapes, request.size, None, is_mixed, changes, request.bucket_counts, is_timed
        )
        drawing = self._draws(runner).legal(seed, blueprint, self._sieve(runner, request))
        checks = [self.check, *request.problem.validators]
        for promise in unchecked_promises(runner.registry, checks, bool(request.problem.reference)):
            note_once(
                f"inputs may break a promise of {self.check.file} that nothing checks: {promise}"
            )
        if not (self.variation.shapes or changes):
            self._note_a_missed_size(drawer, blueprint, drawing)
        return self._described(drawing, seed)._replace(
            name=f"{self.name} with seed {seed}",
            numbers=_numbers_of(drawing),
            has_its_shape=drawing.blueprint == blueprint,
        )

    def _sieve(self, runner: Runner, request: DrawRequest) -> ProgramSieve:
        def answered(data: bytes) -> Test:
            return self._answered(runner, request, Drawn("a drawn input", data, [self.name]))

        return ProgramSieve(runner, request.problem, self.check, answered)

    def validators_left(self, problem: Problem) -> list[InputCheck]:
        return []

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

    def _stages_left_out(self, request: DrawRequest) -> list[str]:
        left_out = []
        if self._shapes is not None:
            left_out += ["every", "steps"]
        if not (self._has_steps and request.problem.reference and request.problem.checks):
            left_out.append("steps")
        return left_out

    def batches(self, request: DrawRequest) -> Iterator[Batch]:
        largest = min(self.usual_size(), request.size or MOST_ITEMS)
        for number, stage in enumerate(stages(largest, self._stages_left_out(request))):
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
        sieve, known = self._sieve(runner, request), dict[bytes, bool]()
        if sieve.has_validators and len(places) > 1 and batch.stage != "steps":
            # The first draw for each place is the same without a sieve.
            bare = request._replace(problem=request.problem.changed(validators=[], reference=None))
            firsts = [self._of_a_search(runner, bare, batch, size, at, {}).data for at in places]
            known |= sieve.validated_at_once(firsts)
        return [self._of_a_search(runner, request, batch, size, at, known) for at in places]

    def _of_a_search(
        self,
        runner: Runner,
        request: DrawRequest,
        batch: Batch,
        size: int | None,
        place: int,
        known: Verdicts,
    ) -> Drawn:
        draws, sieve = self._draws(runner), self._sieve(runner, request)
        number, sieve.known = batch.first + place, known

        def drawn_by_chance(number: int) -> Drawing:
            rng = Random(repr((request.seed, batch.stage, batch.size, number)))
            blueprint = blueprint_for(batch.stage, size, number, draws.drawer.analysis, rng)
            if self._shapes:
                blueprint = replace(blueprint, shapes={**blueprint.shapes, **self._shapes})
            if request.bucket_counts:
                blueprint = replace(blueprint, bucket_counts=request.bucket_counts)
            return draws.legal(rng, blueprint, sieve)

        own_seed, found, kind = (request.seed, batch.stage, batch.size, number), None, ""
        if batch.stage == "every":
            found, kind = draws.in_turn(number, sieve), "one of the smallest inputs"
        elif batch.stage == "steps":
            start, step = partial(drawn_by_chance, number - number % 2), (request.seed, number // 2)
            found = draws.beside_a_step(step, number % 2, start, sieve)
            kind = "beside a step of the answer"
        if found and found.measures.size <= (request.size or MOST_ITEMS):
            return self._described(found, own_seed)._replace(name=f"{self.check.file}, {kind}")
        return self._described(drawn_by_chance(number), own_seed)

    def edge_cases(self, registry: Registry) -> Sequence[EdgeCase]:
        return edge_cases(self.check.drawer(registry).analysis, self.has_shapes)

    def batches_to_choose_from(self, request: DrawRequest) -> Iterator[Batch]:
        largest = min(self.usual_size(), request.size or MOST_ITEMS)
        for stage in stages_to_choose_from(largest, self._stages_left_out(request)):
            yield Batch(stage.first, stage.inputs, stage.size, stage.kind)

    def packed(self, registry: Registry, inputs: Sequence[bytes]) -> bytes | None:
        return packed(self.check.spec(registry), inputs)

    def _draws(self, runner: Runner) -> SpecDraws:
        if not self._own_draws:
            self._own_draws = SpecDraws(self.check.drawer(runner.registry))
        return self._own_draws

    def __getstate__(self) -> dict[str, object]:
        """A drawer cannot be sent, so each worker makes its own."""
        return {**vars(self), "_own_draws": None}

    def _described(self, drawing: Drawing, seed: object) -> Drawn:
        return Drawn(
            f"{self.check.file}:{drawing.blueprint.name} at size {drawing.measures.size:,}",
            drawing.data,
            [self.name],
            sizes=[drawing.measures.size],
            largest_value=drawing.measures.value,
            weight=_weight_of(drawing),
            recipe=(seed, drawing.blueprint),
            obstacle=drawing.obstacle,
            dropped=drawing.dropped,
        )

    def reference_seconds(self, problem: Problem, drawn: Drawn) -> float:
        return self._budget.seconds(problem, drawn)

    def note_answer(self, drawn: Drawn) -> None:
        self._budget.note_answer(drawn)

    def prepared(self, runner: Runner, request: DrawRequest, drawn: Drawn) -> Test | None:
        """Its own spec reads the input only once it is to be reported, as that takes long."""
        try:
            return self._answered(runner, request, drawn)
        except ReferenceFailed as failure:
            checks = [self.check, *request.problem.validators]
            promises = unchecked_promises(runner.registry, checks, has_answer=True)
            if not promises or failure.run.verdict != Verdict.RTE:
                raise
            # A right reference crashes on inputs that break a promise, so the search goes on.
            note_once(
                "inputs on which the reference crashes are passed over, as they may break a "
                f"promise of {self.check.file}. Mend it if this one is legal: {failure}",
                topic=(self.check.file, "crashes"),
            )
            return None

    def _answered(self, runner: Runner, request: DrawRequest, drawn: Drawn) -> Test:
        problem = request.problem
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


def _may_be_largest(drawer: Drawer, blueprint: Blueprint) -> bool:
    """Whether nothing but the rules can have kept its input small.

    Some shapes are small on purpose, and the size of `a[2^k]` is measured by k.
    """
    shapes = blueprint.shapes.get("sizes", "largest"), blueprint.shapes.get("cases", "one-case")
    has_cases = "cases" in drawer.analysis.aspects and shapes[1] != "one-case"
    return shapes[0] == "largest" and not has_cases and not drawer.analysis.exponents


def _numbers_of(drawing: Drawing) -> dict[str, int]:
    singles = drawing.measures.singles.items()
    return {str(name): value for name, value in singles if isinstance(value, int)}


def _weight_of(drawing: Drawing) -> Weight:
    data, measures = drawing.data, drawing.measures
    low, high = measures.ends or (0, 0)
    items = data.count(b" ") + data.count(b"\n") + measures.letters
    return Weight(items, len(str(int(measures.value))), len(str(int(high - low))))
