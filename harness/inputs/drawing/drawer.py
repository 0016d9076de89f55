"""Draws a legal input from a blueprint, or from a plainer one if the rules allow none."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import cycle
from random import Random
from typing import NamedTuple

from harness.errors import InputError
from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.builder import build_spec
from harness.inputs.conditions.condition import Condition
from harness.inputs.drawing.alternatives import alternatives
from harness.inputs.drawing.blocks import BlockDrawer
from harness.inputs.drawing.growing import GrowthJudge, grown
from harness.inputs.drawing.measures import Measures, measures_of
from harness.inputs.drawing.sieve import NothingLegal, Sieve
from harness.inputs.editing.editor import Editor
from harness.inputs.records import Mismatch
from harness.inputs.repair.repairing import TooLaborious, repair_conditions
from harness.inputs.rules.canvas import Stuck
from harness.inputs.rules.checked import RuleOnTable, RuleOnValues
from harness.inputs.rules.constraint import Constraint, Repairer
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.spec import Spec
from harness.inputs.statements import Statement
from harness.inputs.views import Block

_SIZES_OF_A_FIRST_INPUT = (3, 6, 12, 30, 100, 1000)
_TRIES_FOR_A_FIRST_INPUT, _SECONDS_FOR_A_FIRST_INPUT = 600, 4
"""Rules that so many tries cannot keep would leave a search with next to no inputs."""
_SMALLER_TRIES, _SMALLEST_TRIED, _SHRINKING_FACTOR = 30, 6, 3
"""Each try after the plain ones has a third of the size, down to where chance keeps most rules."""
_OTHER_SHAPES_SIFTED = 3
"""Some promises, such as that a way leads through a maze, hold at any size in some shapes."""
_SMALL_MAGNITUDES = (1, 3, 10, 100)
"""Others, such as that a result stays small, hold only for values far inside their bounds."""
_LARGEST_GROWN = 3000
"""Growth reads the input again at each step, and cannot afford enough steps for a larger one."""


class Drawing(NamedTuple):
    data: bytes
    blueprint: Blueprint
    measures: Measures
    obstacle: str = ""
    """If it is smaller than was asked for: the rule that no input of that size would keep."""
    dropped: int = 0
    """How many draws a sieve has refused on the way to it."""


class Drawer:
    """Making one raises InputError if a bound is missing, or if the bounds cannot all hold."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.analysis = spec, NameAnalysis(spec)
        self._repairs = any(isinstance(e, Repairer | Condition) for e in spec.all_constraints)
        # Only the text tells whether a row is mistaken for the line that ends its repeat.
        self._reads_back = self._repairs or any(each.until for each in spec.places.repeats)
        self._looser: dict[Statement, Drawer | None] = {}

    def draw(self, seed: object, blueprint: Blueprint, sieve: Sieve | None = None) -> Drawing:
        """The same seed and blueprint give the same input. Raises Contradiction if none exists.

        The seed may also be a `Random`, as seeding one takes a twentieth of a small input's time.
        With a sieve, it may also raise NothingLegal.
        """
        rng = seed
        if not isinstance(rng, Random):
            rng = Random(repr(seed))
        for each in _at_the_same_size(blueprint, bool(sieve)):
            try:
                return self._sifted(rng, each, sieve)
            except Stuck as stuck:
                obstacle = stuck.args[0]
                if isinstance(stuck, TooLaborious) or (sieve and sieve.is_overtaxed):
                    break
        size = min(blueprint.size or self.analysis.largest_size, self.analysis.largest_size)
        found = self._smaller(rng, size, sieve)
        wanted = min(size, _LARGEST_GROWN)
        if wanted > _SMALLEST_TRIED and (not found or found.measures.size < wanted // 2):
            grown = self._grown(rng, replace(blueprint, size=wanted), obstacle, sieve)
            if grown and (not found or grown.measures.size > found.measures.size):
                found = grown
        if found and found.measures.size == size:
            return found
        if sieve and not found:
            raise NothingLegal
        return (found or self.any_input)._replace(obstacle=str(obstacle))

    def _smaller(self, rng: Random, size: int, sieve: Sieve | None) -> Drawing | None:
        for number, each in enumerate(_ever_smaller(size)):
            if (sieve or self.analysis.conditions) and number % 2:
                each = replace(each, magnitude=rng.choice(_SMALL_MAGNITUDES))
            with suppress(Stuck):
                return self._sifted(rng, each, sieve)
        return None

    def _sifted(self, rng: Random, blueprint: Blueprint, sieve: Sieve | None) -> Drawing:
        drawing = self._attempt(rng, blueprint)
        if sieve and (obstacle := sieve.obstacle(drawing.data)):
            sieve.dropped += 1
            raise Stuck(obstacle)
        return drawing

    def _grown(
        self, rng: Random, blueprint: Blueprint, obstacle: object, sieve: Sieve | None
    ) -> Drawing | None:
        """Grow towards an input that keeps all the rules but the one that was in the way."""
        loose: Drawer | None = self
        if isinstance(obstacle, Constraint):
            loose = self._without(obstacle)
        elif not sieve:
            return None
        judge, found = GrowthJudge(self.analysis, sieve), list[Drawing]()
        for target in _targets_of_growth(blueprint):
            if not loose or judge.is_spent():
                break
            if data := grown(self._editor, partial(loose._data, rng, target), judge, rng):
                found.append(Drawing(data, target, measures_of(self.analysis, data)))
                if 2 * found[-1].measures.size > (blueprint.size or 0):
                    break
        return max(found, key=lambda each: each.measures.size, default=None)

    def _data(self, rng: Random, blueprint: Blueprint) -> bytes:
        return self.draw(rng, blueprint).data

    @cached_property
    def _editor(self) -> Editor:
        return Editor(self.spec)

    def _without(self, rule: Constraint) -> Drawer | None:
        """None says that it is a rule for which drawing knows better than growth."""
        if not (isinstance(rule, Condition | RuleOnValues | RuleOnTable) and rule.statement):
            return None
        if rule.statement not in self._looser:
            others = [each for each in self.spec.statements if each != rule.statement]
            self._looser[rule.statement] = self._with_statements(others)
        return self._looser[rule.statement]

    def _with_statements(self, statements: Sequence[Statement]) -> Drawer | None:
        spec = self.spec
        try:
            return Drawer(build_spec(spec.layout.nodes, statements, spec.vocabulary, spec.name))
        except InputError:
            return None

    @cached_property
    def _alternatives(self) -> list[Drawer]:
        return list(filter(None, map(self._with_statements, alternatives(self.spec.statements))))

    @cached_property
    def any_input(self) -> Drawing:
        """Asking for it shows early whether the rules contradict each other."""
        rng, obstacles = Random(0), Counter[object]()
        end = time.monotonic() + _SECONDS_FOR_A_FIRST_INPUT
        sizes = cycle(_SIZES_OF_A_FIRST_INPUT)
        for number in range(_TRIES_FOR_A_FIRST_INPUT):
            is_mixed = number >= len(_SIZES_OF_A_FIRST_INPUT)
            magnitude = None
            if is_mixed and self.analysis.conditions and rng.getrandbits(1):
                magnitude = rng.choice(_SMALL_MAGNITUDES)
            try:
                return self._attempt(
                    rng, Blueprint({"sizes": "any-size"}, next(sizes), magnitude, is_mixed)
                )
            except Stuck as stuck:
                obstacles[stuck.args[0]] += 1
            if time.monotonic() > end:
                break
        raise self.analysis.bounds.contradiction(obstacles.most_common(1)[0][0])

    def _attempt(self, rng: Random, blueprint: Blueprint) -> Drawing:
        if self._alternatives and (other := rng.choice([None, *self._alternatives])):
            with suppress(Stuck):
                return other._attempt(rng, blueprint)
        measures, whole = Measures(), blueprint
        shapes = self.spec.vocabulary.with_what_they_bring(blueprint.shapes)
        if shapes is not blueprint.shapes:
            whole = replace(blueprint, shapes=shapes)
        try:
            data = BlockDrawer(self.analysis, self.spec.layout, rng, whole).draw(measures)
        except (ArithmeticError, ValueError) as error:
            # Such as a rule that divides by a number which was drawn as 0.
            raise Stuck(f"that every rule has a value ({error})") from None
        if self._repairs:
            data = self._repaired(rng, data)
        if self._reads_back and (breach := self.spec.breach(data)):
            raise Stuck(breach.constraint or str(breach))
        if self.analysis.conditions:
            measures = measures_of(self.analysis, data)
        return Drawing(data, blueprint, measures)

    def _repaired(self, rng: Random, data: bytes) -> bytes:
        try:
            record = self.spec.read(data)
        except Mismatch:
            raise Stuck("that its lines can be told apart") from None
        if self.analysis.conditions:
            repair_conditions(self.analysis, rng, record)
        for block in Block(self.spec.layout, record).all():
            for constraint in self.spec.constraints.get(block.scope, ()):
                if isinstance(constraint, Repairer):
                    constraint.repair(rng, block)
                    block.clear()  # What it has seen of its record is out of date.
        return self.spec.write(record)


def _at_the_same_size(blueprint: Blueprint, is_sifted: bool) -> Iterator[Blueprint]:
    """The blueprint itself, and then its sizes with the usual values."""
    yield blueprint
    sizes = {e: shape for e, shape in blueprint.shapes.items() if e in ("sizes", "cases")}
    yield Blueprint(sizes, blueprint.size)
    yield Blueprint(sizes | {"labels": "in-order"}, blueprint.size)
    if is_sifted:
        yield from [Blueprint(sizes, blueprint.size, is_mixed=True)] * _OTHER_SHAPES_SIFTED
        yield Blueprint(sizes, blueprint.size, _SMALL_MAGNITUDES[1], is_mixed=True)


def _targets_of_growth(blueprint: Blueprint) -> Iterator[Blueprint]:
    """The values of a shape such as `all-equal` may leave no room for a second item."""
    sizes = {"cases": "one-case", "sizes": "largest"}
    yield replace(blueprint, shapes={**blueprint.shapes, "cases": "one-case"})
    yield Blueprint(sizes, blueprint.size)
    yield Blueprint(sizes, blueprint.size, _SMALL_MAGNITUDES[1])
    yield Blueprint(sizes | {"ranges": "short-ranges"}, blueprint.size, is_mixed=True)
    yield from [Blueprint(sizes, blueprint.size, is_mixed=True)] * _OTHER_SHAPES_SIFTED


def _ever_smaller(size: int) -> Iterator[Blueprint]:
    for _ in range(_SMALLER_TRIES):
        yield Blueprint({"sizes": "any-size"}, max(size, 1), is_mixed=True)
        size = max(min(size, _SMALLEST_TRIED), size // _SHRINKING_FACTOR)
