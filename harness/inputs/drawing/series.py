"""Draws a whole list or column at once, within its bounds and with the total that it must have."""

from __future__ import annotations

import math
import operator
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple, Self

from harness.inputs.arithmetic import SIGNS
from harness.inputs.arrays.columns import as_list, uniform
from harness.inputs.drawing.changes import change_series, changed_number
from harness.inputs.drawing.loose_graphs import graph_without_a_rule
from harness.inputs.drawing.rearranging import solved_for
from harness.inputs.drawing.values import BlockValues
from harness.inputs.expressions import (
    Each,
    Expression,
    Index,
    Operation,
    Sum,
    Width,
    item_by_item,
    items,
)
from harness.inputs.linear import multiples_in
from harness.inputs.rules.canvas import Grid, Stuck
from harness.inputs.rules.comparisons import AllPairs, Comparison
from harness.inputs.rules.sequences import Sorted

_MOST_ROWS_SOLVED = 150
"""Further rows that break a rule become copies of these, as solving one costs a thousand draws."""
_MOST_THINNINGS = 40
"""Each one replaces half of the rows, so after these no other row is left."""
_SHORT_RANGES = {"single-ranges": 0, "short-ranges": 3}
"""How far apart the two ends may be."""
_LONGEST_FRESH_STRING = 50
"""A string that only has to differ from others needs no more letters."""


class _RowBounds(NamedTuple):
    """The least and the largest step of each item. A list is empty if the grid's end will do."""

    lows: list[int]
    highs: list[int]

    def filled(self, grid: Grid, count: int) -> _RowBounds:
        return _RowBounds(self.lows or [grid.low] * count, self.highs or [grid.high] * count)


class SeriesDrawer(BlockValues):
    """This completes the `Canvas` that constraints draw on."""

    def scratch(self, **changes: Any) -> Self:
        """A copy for trying things out, with some changes to its blueprint."""
        blueprint = replace(self.blueprint, **changes)
        twin = type(self)(self.analysis, self.scope, self.rng, blueprint, self.around)
        twin.update(self)
        twin.given, twin.arrays = dict(self.given), dict(self.arrays)
        twin.rows_of, twin.number = self.rows_of, self.number
        return twin

    def make(self, key: Expression) -> None:
        """Draw a name by the constraint that builds it, if it has one."""
        if self.has(key):
            return
        if self.is_series(key) and not self.count(key):
            self[key] = []
        elif builder := self.analysis.builder_of.get(key):
            builder.draw(self)
            self.pop(Width(key), None)
        elif graph := graph_without_a_rule(self, key):
            graph.draw(self)
        else:
            self.fill(key)
        for change in self.changes_to(key):
            if isinstance(self[key], list | bytes):
                change_series(self, self.analysis, change)
        for rule in self.analysis.own_rules.get(key, ()):
            rule.mend(self)

    def fill(self, key: Expression) -> None:
        if self.has(key):
            return
        grid = self.grid(key)
        steps = self.steps(key, grid.low, grid.high)
        if not self.is_series(key):
            step = self._near_its_other_end(key, steps[0], grid)
            for change in self.changes_to(key):
                step = changed_number(change, step, grid)
            self.settle(key, step, grid)
            return
        is_tied = key not in self.analysis.have_one_range and bool(self._comparisons_on(key))
        if is_tied:
            steps = self._within_its_rows(key, as_list(steps), grid)
        if Sum(key) in self.analysis.bounds.sums:
            steps = self.fit_total(key, as_list(steps), grid)
        if not grid.is_plain:
            steps = list(map(grid.value, as_list(steps)))
        self.store(key, steps)
        if is_tied:
            self._mend_rows(key)

    def _comparisons_on(self, key: Expression) -> list[Comparison]:
        return [link.comparison for link in self.analysis.by_row[key]]

    def _near_its_other_end(self, key: Expression, step: int, grid: Grid) -> int:
        """Single numbers such as l <= r may be a short range, which a brute force can answer."""
        for link in self.analysis.by_row[key]:
            low, high = link.comparison.keys
            is_range = link.comparison.is_an_order and high is key and low in self
            if is_range and self.analysis.sizes.isdisjoint((low, high)):
                shape = self.shape_name("ranges", key)
                if shape in _SHORT_RANGES:
                    return grid.low + self.rng.randint(0, _SHORT_RANGES[shape])
        return step

    def forbidden(self, key: Expression) -> list[Any]:
        unequal = (each.keys for each in self._comparisons_on(key) if each.sign == "!=")
        others = (side for sides in unequal if key in sides for side in sides if side != key)
        values = (each.value(self) for each in others if self.knows(each))
        return [each for each in values if not isinstance(each, list)]

    def has_bounds_by_row(self, key: Expression) -> bool:
        return any(self._row_bounds(key, self.grid(key)))

    def _row_bounds(self, key: Expression, grid: Grid) -> _RowBounds:
        lows: list[int] = []
        highs: list[int] = []
        for comparison in self._comparisons_on(key):
            solved = solved_for(key, comparison)
            if not solved or isinstance(comparison, AllPairs) or not self.knows(solved.bound):
                continue
            if not isinstance(values := solved.bound.value(self), list):
                continue
            floors = ceilings = values
            if not grid.is_plain or set(map(type, values)) != {int}:
                floors = [(each - grid.offset) // grid.step for each in values]
                ceilings = [-((grid.offset - each) // grid.step) for each in values]
            least, most = ceilings, floors
            if solved.sign == ">":
                least = [each + 1 for each in floors]
            elif solved.sign == "<":
                most = [each - 1 for each in ceilings]
            if solved.sign not in ("<", "<="):
                lows = list(map(max, least, lows or [grid.low] * len(least)))
            if solved.sign not in (">", ">="):
                highs = list(map(min, most, highs or [grid.high] * len(most)))
        return _RowBounds(lows, highs)

    def _within_its_rows(self, key: Expression, steps: list[int], grid: Grid) -> list[int]:
        """Move each step between the bounds of its row, in the shape of ranges or of parents."""
        bounds = self._row_bounds(key, grid)
        steps = self._as_ranges(key, grid, bounds) or self._as_parents(key, grid, bounds) or steps
        if not any(bounds):
            return steps
        lows, highs = bounds.filled(grid, len(steps))
        if self.shape_name("values", key) == "random" == self.shape_name("ranges", key):
            for place, (step, low, high) in enumerate(zip(steps, lows, highs, strict=True)):
                if not low <= step <= high:
                    steps[place] = low + int(self.rng.random() * (high - low))
            return steps
        return list(map(max, lows, map(min, steps, highs)))

    def _as_ranges(self, key: Expression, grid: Grid, bounds: _RowBounds) -> list[int] | None:
        """Steps for one end of the ranges that two series make, if their shape asks for any."""
        orders = (each.keys for each in self._comparisons_on(key) if each.is_an_order)
        ranges = [each for each in orders if key in each and self.analysis.series.issuperset(each)]
        if not ranges:
            return None
        shape, count = self.shape_name("ranges", min(map(str, ranges[0]))), self.count(key)
        if shape == "whole-ranges":
            if key == ranges[0][1]:
                return [grid.high] * count
            return [grid.low] * count
        if shape not in _SHORT_RANGES or not any(bounds):
            return None
        lengths = as_list(uniform(self.rng, 0, _SHORT_RANGES[shape], count))
        if bounds.lows:
            return list(map(operator.add, bounds.lows, lengths))
        return list(map(operator.sub, bounds.highs, lengths))

    def _as_parents(self, key: Expression, grid: Grid, bounds: _RowBounds) -> list[int] | None:
        """Steps for a series that stays under its own places, as the parents in a tree do."""
        names = (name for link in self.analysis.by_row[key] for name in link.names)
        if not (bounds.highs and any(isinstance(name, Index) for name in names)):
            return None
        shape = self.shape("graph", key)
        vertices = [max(1, high - grid.low + 1) for high in bounds.highs]
        # With room for far more vertices than it has items, the series is no tree.
        if shape.name == "random" or max(vertices) > 2 * len(vertices):
            return None
        parents = as_list(shape.make(self.rng, max(vertices) + 1))
        return [grid.low + parents[vertex - 1] for vertex in vertices]

    def fit_total(self, key: Expression, steps: list[int], grid: Grid, more: int = 0) -> list[int]:
        if (total := Sum(key)) not in self.analysis.bounds.sums or not steps:
            return steps
        lows, highs = self._row_bounds(key, grid).filled(grid, len(steps))
        scratch, base = self.scratch(), grid.offset * len(steps) + grid.step * more
        own = scratch.grid(total)
        least, now, most = (
            (base + grid.step * sum(each) - own.offset) / Fraction(own.step)
            for each in (lows, steps, highs)
        )
        own = own._replace(low=max(own.low, math.ceil(least)), high=min(own.high, math.floor(most)))
        if own.low > own.high:
            links = self.analysis.bounds.links_of[total]
            raise Stuck(next((link.comparison for link in links), total))
        scratch.settle(total, round(now), own)
        change = (scratch[total] - base) // grid.step - sum(steps)
        if change > 0:
            return _spread(self.rng, steps, highs, change)
        if change < 0:
            return _spread(self.rng, steps, lows, change)
        return steps

    def _mend_rows(self, key: Expression) -> None:
        """Solve, one row at a time, the rules that bounds could not keep, such as x * y <= 100."""
        known = [each for each in self._comparisons_on(key) if all(map(self.knows, each.keys))]
        broken = sorted({row for each in known for row in self._rows_breaking(each, key)})
        if not broken:
            return
        columns = {name: self[name] for name in self._tied((key,))}
        solved = [e for e in broken[:_MOST_ROWS_SOLVED] if self._solve_row(key, columns, e)]
        good = solved or sorted(set(range(len(columns[key]))) - set(broken))
        if not good:
            return
        for place in sorted(set(broken) - set(solved)):
            source = self.rng.choice(good)
            for values in columns.values():
                values[place] = values[source]

    def _solve_row(self, key: Expression, columns: dict[Expression, Any], place: int) -> bool:
        row = self.scratch()
        row.forget(key)
        for name, values in columns.items():
            if name != key and not isinstance(values[place], bytes):
                row.store(name, values[place])
        try:
            grid = row.grid(key)
            row.settle(key, int((columns[key][place] - grid.offset) // grid.step), grid)
        except Stuck:
            return False
        columns[key][place] = row[key]
        return True

    def _rows_breaking(self, comparison: Comparison, key: Expression) -> list[int]:
        if comparison.holds_in(self):
            return []
        try:
            own, other = (each.value(self) for each in comparison.keys)
        except (ArithmeticError, ValueError):
            return list(range(len(self[key])))
        if not isinstance(comparison, AllPairs):
            kept = items(item_by_item(SIGNS[comparison.sign], own, other))
            return [place for place, is_kept in enumerate(kept) if not is_kept]
        if comparison.sign != "!=":
            return []
        if key not in comparison.keys[0].names():
            own, other = other, own
        taken = set(items(other))
        return [place for place, each in enumerate(own) if each in taken]

    def _tied(self, keys: tuple[Expression, ...]) -> list[Expression]:
        """These series, and the known ones that a rule relates to them row by row."""
        found = list(keys)
        for key in found:
            for name in self._beside(key):
                if isinstance(name, Width) and name.of in self:
                    name = name.of
                if name not in found and self.knows(name) and isinstance(self[name], list):
                    found.append(name)
        return found

    def _beside(self, key: Expression) -> list[Expression]:
        """The names that some constraint takes together with this one, row by row."""
        links = self.analysis.by_row[key] + self.analysis.by_row[Width(key)]
        names = [name for link in links if link.comparison.ties_rows for name in link.names]
        for constraint in self.constraints_on(key):
            if constraint.ties_rows:
                names += [each.term for each in constraint.keys if isinstance(each, Each)]
        return names

    def fresh_rows(self, keys: tuple[Expression, ...]) -> dict[Expression, list[Any]]:
        tied = list(filter(self.has, keys))
        if self.is_series(tied[0]):
            tied = self._tied(tuple(tied))
        size = self.blueprint.size
        if size:
            # Distinct strings may have to be longer than the blueprint would like.
            size = min(size, _LONGEST_FRESH_STRING) + self.count(tied[0]).bit_length()
        shapes = {"sizes": "any-size"}
        scratch = self.scratch(shapes=shapes, magnitude=None, is_mixed=False, size=size)
        redrawn = [each for each in self.analysis.places.fields if each in tied and self.has(each)]
        for each in redrawn:
            scratch.forget(each)
        for each in redrawn:
            scratch.make(each)
        return {each: scratch[each] for each in tied}

    def reorder(self, key: Expression, order: list[int]) -> None:
        moved = self._tied((key,))
        # Two sorted columns keep their relation, and a column that is tied to its place stays.
        for each in moved[1:]:
            is_sorted = any(isinstance(other, Sorted) for other in self.constraints_on(each))
            if is_sorted or isinstance(each, Index):
                moved = [key]
        for each in moved:
            values = self[each]
            self[each] = [values[place] for place in order]

    def fit_other_total(self, total: Sum) -> None:
        """Bring a total such as sum(r - l) into its range.

        One of its names moves if it can, or else rows become copies of the one that helps most.
        """
        if not (isinstance(term := total.term, Operation) and self.knows(total)):
            return
        series = tuple(e for e in term.names() if self.has(e) and isinstance(self[e], list))
        if not series:
            return
        grid = self.grid(total)
        low, high = grid.value(grid.low), grid.value(grid.high)
        for key in (each for each in reversed(self.analysis.places.fields) if each in series):
            self._move_for_a_total(key, term, low, high)
        for _ in range(_MOST_THINNINGS):
            terms = term.value(self)
            if not terms or low <= sum(terms) <= high:
                return
            best = terms.index(min(terms))
            if sum(terms) < low:
                best = terms.index(max(terms))
            places = self.rng.sample(range(len(terms)), (len(terms) + 1) // 2)
            for values in (self[each] for each in self._tied(series)):
                for place in places:
                    values[place] = values[best]

    def _move_for_a_total(self, key: Expression, term: Expression, low: Any, high: Any) -> None:
        now, factor, grid = sum(term.value(self)), multiples_in(term).get(key), self.grid(key)
        is_free = key not in self.analysis.builder_of and grid.is_plain
        if low <= now <= high or not (factor and is_free) or list(term.names()).count(key) > 1:
            return
        change = math.ceil(abs(max(low, min(high, now)) - now) / Fraction(abs(factor)))
        lows, limits = self._row_bounds(key, grid).filled(grid, len(steps := self[key]))
        if (now > high) == (factor > 0):
            limits, change = lows, -change
        room = sum(limits) - sum(steps)
        self[key] = _spread(self.rng, steps, limits, min(change, room, key=abs))


def _spread(rng: Random, steps: list[int], limits: list[int], change: int) -> list[int]:
    """Move the steps towards their limits, each in proportion to its room, by `change` in all."""
    rooms = [abs(limit - step) for limit, step in zip(limits, steps, strict=True)]
    whole, wanted = max(sum(rooms), 1), abs(change)
    moves = [room * wanted // whole for room in rooms]
    spare = [place for place, room in enumerate(rooms) if moves[place] < room]
    for place in rng.sample(spare, max(0, min(len(spare), wanted - sum(moves)))):
        moves[place] += 1
    if change < 0:
        return list(map(operator.sub, steps, moves))
    return list(map(operator.add, steps, moves))
