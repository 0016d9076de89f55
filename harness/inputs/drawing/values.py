"""The values of one block while it is being drawn, and how a single number is chosen."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

from harness.inputs.analysis.links import Link
from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.arrays.columns import Column, as_list, is_array, uniform
from harness.inputs.drawing.hints import hints
from harness.inputs.drawing.shape_choice import BlockShapes
from harness.inputs.expressions import (
    Each,
    Expression,
    Index,
    Operation,
    Sum,
    Tally,
    Width,
    item_by_item,
)
from harness.inputs.intervals import Span, may_hold
from harness.inputs.layout import Line, Repeat
from harness.inputs.rules.canvas import Grid, Stuck
from harness.inputs.rules.comparisons import AllPairs, Comparison
from harness.inputs.rules.constraint import Constraint
from harness.inputs.shapes.blueprint import Blueprint
from harness.inputs.shapes.values import simplest
from harness.inputs.views import Scope

_NEIGHBOURS, _RANDOM_TRIES = 8, 24
"""If a number does not fit, so many beside it and at its bounds are tried, and so many others."""
_SHARE_OF_TINY_REALS = 0.5
"""Where values are to be small, these real numbers keep to the first steps from 0."""
_LARGE_SHAPES = ("largest", "last-large", "tall", "wide", "few-long-rows")


class BlockValues(BlockShapes, dict[Any, Any]):
    """A view of the block: it maps each name that has been drawn to its value or its values."""

    def __init__(
        self,
        analysis: NameAnalysis,
        scope: Scope,
        rng: Random,
        blueprint: Blueprint,
        around: BlockValues | None = None,
    ) -> None:
        self.analysis, self.scope, self.rng = analysis, scope, rng
        self.blueprint, self.around = blueprint, around
        self.given: dict[Expression, Span] = {}
        """What narrows the bounds: the single numbers that are known, and the room for sums."""
        self.own_shapes, self.edges = {}, {}
        if around is not None:
            self.given, self.own_shapes = dict(around.given), around.own_shapes
        self.arrays: dict[Expression, Column] = {}
        """The long series. One becomes a list as soon as something asks for its values."""
        self.number = 1
        self.rows_of: dict[Line, list[int]] = {}
        """For each line of a table's `one of`, the rows that have it, from 1."""

    def __missing__(self, key: Expression) -> Any:
        if key in self.arrays:
            values = self[key] = self.arrays.pop(key).tolist()
            return values
        if isinstance(key, Width) and key.of in self:
            return item_by_item(len, self[key.of])
        if isinstance(key, Index) and self.analysis.home(key) is self.scope:
            return self._index(key.of)
        if isinstance(key, Sum | Tally | Each) and self.analysis.home(key) is self.scope:
            return self._of_a_series(key)
        if self.around is None:
            raise KeyError(key)
        return self.around[key]

    def _of_a_series(self, key: Sum | Tally | Each) -> Any:
        if isinstance(key, Sum):
            return sum(self[Each(key.term)])
        if isinstance(key, Tally):
            return len(self[Each(key.term)])
        if not isinstance(values := key.term.value(self), list):
            raise KeyError(key.term)
        return values

    def _index(self, of: Expression) -> Any:
        if isinstance(of, Repeat) and of.body is not self.scope.nodes:
            return list(range(1, self.size(self.analysis.places.size(of)) + 1))
        if of not in self.analysis.series:
            return self.number
        if isinstance(last := self.analysis.bounds.paths[of][-1], Line):
            return self.rows_of[last]
        return list(range(1, self.count(of) + 1))

    def has(self, key: Expression) -> bool:
        """Whether the name has been drawn in this very block."""
        return key in self or key in self.arrays

    def knows(self, expression: Expression) -> bool:
        try:
            for name in expression.names():
                self[name]
        except KeyError:
            return False
        return True

    def array(self, key: Expression) -> Column | None:
        return self.arrays.get(key)

    def store(self, key: Expression, value: Any) -> None:
        if is_array(value):
            self.pop(key, None)
            self.arrays[key] = value
            return
        self[key] = value
        self.arrays.pop(key, None)
        if not isinstance(value, list | bytes):
            self.given[key] = value, value

    def forget(self, key: Expression) -> None:
        for known in (self, self.arrays, self.given):
            known.pop(key, None)

    def is_series(self, key: Expression) -> bool:
        """The single values of an inner block's rows are one too, if they are drawn together."""
        analysis = self.analysis
        return key in analysis.series or analysis.scope_of.get(key, self.scope) is not self.scope

    def constraints_on(self, key: Expression) -> list[Constraint]:
        return self.analysis.constraints_on[key]

    def count(self, key: Expression) -> int:
        if not self.is_series(key):
            return 1
        if isinstance(last := self.analysis.bounds.paths[key][-1], Line):
            return len(self.rows_of[last])
        return self.size(self.analysis.places.size(last))

    def size(self, count: Expression) -> int:
        if not isinstance(value := count.value(self), int) or value < 0:
            raise Stuck(f"that the count {count} is a whole number from 0 on")
        return value

    def grid(self, key: Expression) -> Grid:
        bounds = self.analysis.bounds
        if isinstance(span := bounds.span(key, self.given), Link):
            raise Stuck(span.comparison)
        (low, high), offset, step = span, 0, bounds.steps.get(key, 1)
        unseen = _unseen_by_spans(self.analysis, key)
        for divisor, remainder in unseen.remainders:
            if self.knows(divisor) and self.knows(remainder):
                rest, modulus = remainder.value(self), divisor.value(self)
                if type(rest) is int is type(modulus) and modulus > step:
                    offset, step = rest, modulus
        for comparison in unseen.orders:
            if isinstance(comparison, AllPairs) or not self.is_series(key):
                low, high = self._beside_a_series(key, comparison, low, high)
        grid = Grid(-((offset - low) // step), (high - offset) // step, offset, step)
        if grid.low > grid.high:
            raise Stuck(next((each.comparison for each in bounds.links_of.get(key, ())), key))
        return grid

    def _beside_a_series(self, key: Expression, order: Comparison, low: Any, high: Any) -> Span:
        """The bounds of a name that stays under, or over, all items of a series that is known."""
        (other,) = (side for side in order.keys if side != key)
        if not (self.knows(other) and isinstance(values := other.value(self), list) and values):
            return low, high
        gap: Any = 0
        if order.sign == "<":
            gap = self.analysis.bounds.steps.get(key, 1)
        if key == order.keys[0]:
            return low, min(high, min(values) - gap)
        return max(low, max(values) + gap), high

    def top(self, key: Expression, grid: Grid) -> int:
        """The largest step that the blueprint's size leaves to a size."""
        if (size := self.blueprint.size) is None:
            return grid.high
        if key in self.analysis.exponents:
            size = size.bit_length() - 1
        return int(max(grid.low, min(grid.high, (size - grid.offset) // grid.step)))

    def bounds(self, keys: list[Expression]) -> list[Span | None]:
        given, self.given = self.given, {e: span for e, span in self.given.items() if e not in keys}
        try:
            return list(map(self._bounds_of, keys))
        finally:
            self.given = given

    def _bounds_of(self, key: Expression) -> Span | None:
        if key not in self.analysis.numbers:
            return None
        grid = self.grid(key)
        if key in self.analysis.sizes:
            return grid.value(grid.low), grid.value(self.top(key, grid))
        return grid.value(grid.low), grid.value(grid.high)

    def steps(self, key: Expression, low: int, high: int) -> Column:
        count, analysis = self.count(key), self.analysis
        if key in analysis.sizes:
            return self._steps_of_a_size(key, low, high, count)
        is_index = key in analysis.indices
        if (reach := self.blueprint.magnitude) is not None and not is_index:
            if key in analysis.bounds.steps and self.rng.random() >= _SHARE_OF_TINY_REALS:
                reach = math.ceil(reach / analysis.bounds.steps[key])
            base = simplest(low, high)
            low, high = max(low, base - reach), min(high, base + reach)
        if (weights := self.weights(key, low, high)) is not None:
            return weights
        # Beside an array, queries that all name one place would hide more than they show.
        is_query = is_index and key in self.scope.table_of and not self.blueprint.is_mixed
        is_query &= not (self.own_shape("values", key) or self.own_shape("order", key))
        if is_query and analysis.has_values_in_series:
            return uniform(self.rng, low, high, count)
        values = self.shape("values", key).make(self.rng, low, high, count)
        if count < 2:
            return values
        return self.shape("order", key).make(self.rng, values)

    def _steps_of_a_size(self, key: Expression, low: int, high: int, count: int) -> Column:
        high = min(high, max(low, self.top(key, self.grid(key))))
        shape = self.shape_name("sizes", self.scope)
        if shape in _LARGE_SHAPES:
            return [high] * count
        if shape == "smallest":
            return [low] * count
        return uniform(self.rng, low, high, count)

    def settle(self, key: Expression, wanted: int, grid: Grid) -> None:
        """Give a single number the wanted step, or else one that leaves the others a value."""
        obstacle = None
        for step in self._candidates(key, wanted, grid):
            value = self[key] = grid.value(step)
            self.given[key] = value, value
            if (obstacle := self._obstacle_to(key)) is None:
                return
        self.forget(key)
        raise Stuck(obstacle)

    def _obstacle_to(self, key: Expression) -> Constraint | None:
        """What the value that a single number has just been given does not allow to hold."""
        bounds = self.analysis.bounds
        if isinstance(found := bounds.narrowed(key, self.given), Link):
            return found.comparison
        # The bounds know nothing of series that have been drawn.
        for link in bounds.links_of.get(key, ()):
            comparison = link.comparison
            is_known = comparison.sign == "!=" and all(map(self.knows, comparison.keys))
            if is_known and not comparison.holds_in(self):
                return comparison
        for rule in self.analysis.own_rules.get(key, ()):
            if not rule.holds_in(self):
                return rule
        return None

    def _candidates(self, key: Expression, wanted: int, grid: Grid) -> Iterator[int]:
        wanted = max(grid.low, min(grid.high, wanted))
        for rule in self.analysis.own_rules.get(key, ()):
            ends = grid.value(grid.low), grid.value(grid.high)
            nearest = rule.nearest(self.rng, grid.value(wanted), ends)
            wanted = max(grid.low, min(grid.high, (nearest - grid.offset) // grid.step))
        yield wanted
        bounds, others = self.analysis.bounds, []
        spans = bounds.spans | self.given
        links = (e for e in bounds.links_of.get(key, ()) if not may_hold(e.comparison, spans))
        for hint in (e for link in links for e in hints(key, link.comparison, self, self.rng)):
            if isinstance(hint, int | Fraction):
                others.append((hint - grid.offset) // grid.step)
        self.rng.shuffle(others)
        if key in self.analysis.sizes:
            others.sort(key=lambda each: (each > wanted, abs(each - wanted)))
        others += [wanted + sign * away for away in range(1, _NEIGHBOURS) for sign in (-1, 1)]
        others += as_list(uniform(self.rng, grid.low, grid.high, _RANDOM_TRIES))
        for away in range(_NEIGHBOURS):
            others += [grid.low + away, grid.high - away]
        yield from (each for each in dict.fromkeys(others) if grid.low <= each <= grid.high)


class _Unseen(NamedTuple):
    remainders: list[tuple[Expression, Expression]]
    """For each rule such as `n % 2 == 0`, the divisor and the remainder."""
    orders: list[Comparison]
    """Those between the name and something that may be a series."""


@lru_cache(maxsize=1024)
def _unseen_by_spans(analysis: NameAnalysis, key: Expression) -> _Unseen:
    """The comparisons on a name that its least and its largest value cannot keep."""

    def has_a_series(side: Expression) -> bool:
        return any(isinstance(e, Each) or analysis.places.is_series(e) for e in side.names())

    found = _Unseen([], [])
    for link in analysis.bounds.links_of.get(key, ()):
        comparison = link.comparison
        for own, other in (comparison.keys, comparison.keys[::-1]):
            if isinstance(own, Operation):
                if own.symbol == "%" and comparison.sign == "==" and own.operands[0] == key:
                    found.remainders.append((own.operands[1], other))
            elif own == key != other and comparison.is_an_order and has_a_series(other):
                found.orders.append(comparison)
    return found
