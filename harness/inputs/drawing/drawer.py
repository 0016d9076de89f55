"""Draws a legal input of a given shape, or of a plainer one if the rules allow none."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import NamedTuple

from harness.inputs.canvas import Stuck
from harness.inputs.drawing.blocks import BlockSheet, Reach
from harness.inputs.drawing.roles import Roles
from harness.inputs.layout import Mismatch
from harness.inputs.scopes import Block
from harness.inputs.shapes.shape import Shape
from harness.inputs.written import WrittenSpec

_SIZES_OF_A_FIRST_INPUT = (3, 6, 12, 30, 100, 1000)
_TRIES_FOR_A_FIRST_INPUT, _SECONDS_FOR_A_FIRST_INPUT = 600, 4


class Drawing(NamedTuple):
    data: bytes
    shape: Shape
    reach: Reach


class Drawer:
    """Making one raises InputError if a bound is missing, or if the bounds cannot all hold."""

    def __init__(self, spec: WrittenSpec) -> None:
        self.spec, self.roles = spec, Roles(spec)
        self._repairs = any(rule.repairs for rule in self.roles.rules)
        # Only the text tells whether a row is mistaken for the line that ends its repeat.
        self._reads_back = any(each.until for each in spec.places.repeats)

    def draw(self, seed: object, shape: Shape) -> Drawing:
        """The same seed and shape give the same input. Raises InputError if none exists.

        The seed may also be a `Random`, as seeding one takes a twentieth of a small input's time.
        """
        rng = seed if isinstance(seed, Random) else Random(repr(seed))
        for each in _plainer(shape):
            try:
                return self._attempt(rng, each)
            except Stuck:
                continue
        return self.first

    @cached_property
    def first(self) -> Drawing:
        """Any legal input. Asking for it shows early whether the rules contradict each other."""
        rng, obstacles, end = (
            Random(0),
            Counter[object](),
            time.monotonic() + _SECONDS_FOR_A_FIRST_INPUT,
        )
        for number in range(_TRIES_FOR_A_FIRST_INPUT):
            size = _SIZES_OF_A_FIRST_INPUT[number % len(_SIZES_OF_A_FIRST_INPUT)]
            try:
                return self._attempt(rng, Shape({"sizes": "any-size"}, size, is_mixed=number > 5))
            except Stuck as stuck:
                obstacles[stuck.args[0]] += 1
            if time.monotonic() > end:
                break
        raise self.roles.solver.contradiction(obstacles.most_common(1)[0][0])

    def _attempt(self, rng: Random, shape: Shape) -> Drawing:
        reach = Reach()
        try:
            data = BlockSheet(self.roles, self.spec.layout, rng, shape).draw(reach)
        except (ArithmeticError, ValueError) as error:
            # Such as a rule that divides by a number which was drawn as 0.
            raise Stuck(f"that every rule has a value ({error})") from None
        data = self._repaired(rng, data) if self._repairs else data
        if (self._repairs or self._reads_back) and (objection := self.spec.objection(data)):
            raise Stuck(objection)
        return Drawing(data, shape, reach)

    def _repaired(self, rng: Random, data: bytes) -> bytes:
        try:
            record = self.spec.read(data)
        except Mismatch:
            raise Stuck("that its lines can be told apart") from None
        for block in Block(self.spec.layout, record).all():
            for rule in self.spec.rules.get(block.scope, ()):
                if rule.repairs:
                    rule.repair(rng, block[rule.keys[0]])
        return self.spec.write(record)


def _plainer(shape: Shape) -> Iterator[Shape]:
    """The shape itself, then the same sizes with other values, and then ever smaller inputs."""
    yield shape
    sizes = {
        aspect: style for aspect, style in shape.styles.items() if aspect in ("sizes", "cases")
    }
    yield replace(shape, styles=sizes, is_mixed=False, magnitude=None)
    yield replace(shape, styles=sizes | {"labels": "in-order"}, is_mixed=False, magnitude=None)
    size = shape.size or 100_000
    for _ in range(30):
        yield Shape({"sizes": "any-size"}, size, is_mixed=True)
        size = max(min(size, 6), size // 3)
