"""Draws a legal input from a blueprint, or from a plainer one if the rules allow none."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import cycle
from random import Random
from typing import NamedTuple

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.drawing.blocks import BlockDrawer, Measures
from harness.inputs.records import Mismatch
from harness.inputs.rules.canvas import Stuck
from harness.inputs.rules.constraint import Repairer
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.spec import Spec
from harness.inputs.views import Block

_SIZES_OF_A_FIRST_INPUT = (3, 6, 12, 30, 100, 1000)
_TRIES_FOR_A_FIRST_INPUT, _SECONDS_FOR_A_FIRST_INPUT = 600, 4
"""Rules that so many tries cannot keep would leave a search with next to no inputs."""
_SMALLER_TRIES, _SMALLEST_TRIED, _SHRINKING_FACTOR = 30, 6, 3
"""Each try after the plain ones has a third of the size, down to where chance keeps most rules."""


class Drawing(NamedTuple):
    data: bytes
    blueprint: Blueprint
    measures: Measures
    obstacle: str = ""
    """If it is smaller than was asked for: the rule that no input of that size would keep."""


class Drawer:
    """Making one raises InputError if a bound is missing, or if the bounds cannot all hold."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.analysis = spec, NameAnalysis(spec)
        self._repairs = any(isinstance(each, Repairer) for each in spec.all_constraints)
        # Only the text tells whether a row is mistaken for the line that ends its repeat.
        self._reads_back = self._repairs or any(each.until for each in spec.places.repeats)

    def draw(self, seed: object, blueprint: Blueprint) -> Drawing:
        """The same seed and blueprint give the same input. Raises Contradiction if none exists.

        The seed may also be a `Random`, as seeding one takes a twentieth of a small input's time.
        """
        rng = seed
        if not isinstance(rng, Random):
            rng = Random(repr(seed))
        for each in _at_the_same_size(blueprint):
            try:
                return self._attempt(rng, each)
            except Stuck as stuck:
                obstacle = stuck.args[0]
        size = min(blueprint.size or self.analysis.largest_size, self.analysis.largest_size)
        for each in _ever_smaller(size):
            try:
                return self._attempt(rng, each)._replace(obstacle=str(obstacle))
            except Stuck:
                continue
        return self.any_input._replace(obstacle=str(obstacle))

    @cached_property
    def any_input(self) -> Drawing:
        """Asking for it shows early whether the rules contradict each other."""
        rng, obstacles = Random(0), Counter[object]()
        end = time.monotonic() + _SECONDS_FOR_A_FIRST_INPUT
        sizes = cycle(_SIZES_OF_A_FIRST_INPUT)
        for number in range(_TRIES_FOR_A_FIRST_INPUT):
            is_mixed = number >= len(_SIZES_OF_A_FIRST_INPUT)
            try:
                return self._attempt(
                    rng, Blueprint({"sizes": "any-size"}, next(sizes), None, is_mixed)
                )
            except Stuck as stuck:
                obstacles[stuck.args[0]] += 1
            if time.monotonic() > end:
                break
        raise self.analysis.bounds.contradiction(obstacles.most_common(1)[0][0])

    def _attempt(self, rng: Random, blueprint: Blueprint) -> Drawing:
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
        return Drawing(data, blueprint, measures)

    def _repaired(self, rng: Random, data: bytes) -> bytes:
        try:
            record = self.spec.read(data)
        except Mismatch:
            raise Stuck("that its lines can be told apart") from None
        for block in Block(self.spec.layout, record).all():
            for constraint in self.spec.constraints.get(block.scope, ()):
                if isinstance(constraint, Repairer):
                    constraint.repair(rng, block)
                    block.clear()  # What it has seen of its record is out of date.
        return self.spec.write(record)


def _at_the_same_size(blueprint: Blueprint) -> Iterator[Blueprint]:
    """The blueprint itself, and then its sizes with the usual values."""
    yield blueprint
    sizes = {e: shape for e, shape in blueprint.shapes.items() if e in ("sizes", "cases")}
    yield Blueprint(sizes, blueprint.size)
    yield Blueprint(sizes | {"labels": "in-order"}, blueprint.size)


def _ever_smaller(size: int) -> Iterator[Blueprint]:
    for _ in range(_SMALLER_TRIES):
        yield Blueprint({"sizes": "any-size"}, max(size, 1), is_mixed=True)
        size = max(min(size, _SMALLEST_TRIED), size // _SHRINKING_FACTOR)
