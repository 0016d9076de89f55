"""Series that are sorted, distinct, permutations, or apart from each other.

These are the commonest rules on lists, so they are drawn by construction at any size, and they keep
the other columns of a row in step. On `chars` and `cells` they work as any plain rule does.
"""

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations
from random import Random
from typing import Any

from harness.inputs.arrays.columns import as_list, ascending, counting, shifted, shuffled
from harness.inputs.expressions import Cells, Chars, Expression, Index, Number, Sum, plain
from harness.inputs.places import Path, Places
from harness.inputs.rules.canvas import Canvas, Stuck
from harness.inputs.rules.checked import read_rule
from harness.inputs.rules.comparisons import MOST_REDRAWS, Comparison
from harness.inputs.rules.constraint import (
    ArrayView,
    Builder,
    Constraint,
    Mender,
    NativeRule,
    Priority,
    SpecSoFar,
)
from harness.inputs.shapes.orders import arranged
from harness.inputs.token_kinds import WHOLE
from harness.plugins.types import Column, Rule


def _is_no_column(argument: Expression, spec: SpecSoFar) -> bool:
    """Letters, cells and the tags of a `one of` are not drawn as other series are."""
    return isinstance(argument, Chars | Cells) or argument in spec.places.tags


class Sorted(Mender):
    """The setting is how each value compares with the next one."""

    turn = 2

    def holds(self, *values: Any) -> object:
        return _is_in_order(self.setting, values[0])

    def holds_in_arrays(self, view: ArrayView) -> bool | None:
        if (array := view.array(plain(self.keys[0]))) is None:
            return None
        return bool(self.setting(array[:-1], array[1:]).all())

    def mend(self, canvas: Canvas) -> None:
        key = plain(self.keys[0])
        values, is_downwards = canvas[key], self.setting is operator.ge
        canvas.reorder(
            key, sorted(range(len(values)), key=values.__getitem__, reverse=is_downwards)
        )


def _is_in_order(compare: Callable[[Any, Any], bool], values: list[Any]) -> bool:
    return all(map(compare, values, values[1:]))


def _sorted_rule(name: str, compare: Callable[[Any, Any], bool], description: str) -> NativeRule:
    def draw(rng: Random, column: Column) -> None:
        column.values.sort(reverse=compare is operator.ge)

    plain_rule = Rule(name, lambda values: _is_in_order(compare, values), draw)

    def read(arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        found: list[Constraint] = []
        for each in arguments:
            if _is_no_column(each, spec):
                found += read_rule(plain_rule, [each], spec)
            else:
                found.append(Sorted((spec.series(each),), compare))
        return found

    return NativeRule(name, read, f"{name}(a)", description)


def _are_distinct(values: list[Any]) -> bool:
    return len(set(values)) == len(values)


def _draw_distinct(rng: Random, column: Column) -> None:
    pool: Sequence[Any] = sorted(set(column.values))
    if isinstance(column.low, int):
        pool = range(column.low, column.low + max(column.high - column.low + 1, len(column.values)))
    if len(pool) >= len(column.values):
        column.values = rng.sample(pool, len(column.values))


class Distinct(Builder, Mender):
    """No value comes twice. With several keys, no row of their values does."""

    priority = Priority.DISTINCT

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        if any(_is_no_column(each, spec) for each in arguments):
            return read_rule(Rule("distinct", _are_distinct, _draw_distinct), arguments, spec)
        return [cls(tuple(map(spec.series, arguments)))]

    def holds(self, *values: Any) -> object:
        if len(values) == 1:
            return _are_distinct(values[0])
        return _are_distinct(list(zip(*values, strict=True)))

    def holds_in_arrays(self, view: ArrayView) -> bool | None:
        if len(self.keys) > 1 or (array := view.array(plain(self.keys[0]))) is None:
            return None
        ordered = ascending(array)
        return bool((ordered[:-1] != ordered[1:]).all())

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        """There cannot be more items than there are different values."""
        if (room := self._different_rows(spec)) is None:
            return []
        count, total = spec.count(self.keys[0]), Sum(plain(self.keys[0]))
        low, high = spec.bounds(self.keys[0])
        if len(self.keys) == 1 and low == Number(1) and self._skips_its_row(spec, high):
            room -= 1
        found: list[Constraint] = [Comparison.of(count, "<=", room)]
        if len(self.keys) == 1 and low and high and spec.constraints_on(total):
            apart = count * (count - 1) // 2
            found.append(Comparison.of(count * low + apart, "<=", total))
            found.append(Comparison.of(total, "<=", count * high - apart))
        return found

    def _skips_its_row(self, spec: SpecSoFar, rows: Expression | None) -> bool:
        """Whether it lists the neighbours of its row's vertex, which is none of them."""
        places, rules = spec.places, spec.constraints_on(self.keys[0])
        sides = (side for each in rules if each.setting == "!=" for side in each.keys)
        holders = {places.holder(each) for each in sides if isinstance(each, Index)}
        holders.discard(places.holder(plain(self.keys[0])))
        return any(each and places.size(each) == rows for each in holders)

    def _different_rows(self, spec: SpecSoFar) -> Expression | None:
        if any(spec.token_kind(plain(key)) is not WHOLE for key in self.keys):
            return None
        if len(self.keys) == 2 and (sign := spec.sign_between(*self.keys)):
            size = _number_of_values(spec, *self.keys)
            if size is None:
                return None
            if sign == "!=":
                return size * (size - 1)
            if sign in ("<=", ">="):
                return size * (size + 1) // 2
            return size * (size - 1) // 2
        sizes = [_number_of_values(spec, key) for key in self.keys]
        if None in sizes:
            return None
        return reduce(operator.mul, sizes)

    def builds(self) -> tuple[Expression, ...]:
        if len(self.keys) > 1:
            return ()
        return (plain(self.keys[0]),)

    def draw(self, canvas: Canvas) -> None:
        """Sorted values that may be equal become distinct when each is raised by its place."""
        key = plain(self.keys[0])
        if canvas.has_bounds_by_row(key):
            canvas.fill(key)
            return
        count, grid = canvas.count(key), canvas.grid(key)
        if canvas.keeps_values_apart(key):
            canvas.fill(key)
            if _are_distinct(canvas[key]):
                return
        gaps = []
        if grid.is_plain:
            gaps = sorted({e for e in canvas.forbidden(key) if grid.low <= e <= grid.high})
        grid = grid._replace(high=grid.high - max(count - 1, 0) - len(gaps))
        if grid.low > grid.high:
            raise Stuck(self)
        steps = as_list(canvas.steps(key, grid.low, grid.high))
        steps = sorted(canvas.fit_total(key, steps, grid, count * (count - 1) // 2))
        values = list(map(operator.add, steps, range(count)))
        for gap in gaps:
            values = [each + (each >= gap) for each in values]
        if not grid.is_plain:
            values = list(map(grid.value, values))
        shape = canvas.shape("order", key)
        canvas.store(key, arranged(shape, canvas.rng, shuffled(canvas.rng, values)))

    def mend(self, canvas: Canvas) -> None:
        """A row that has come before takes the values of a fresh one that has not."""
        keys = tuple(map(plain, self.keys))
        if self.holds_in(canvas):
            return
        taken, repeated = set(), []
        for place, row in enumerate(zip(*(canvas[key] for key in keys), strict=True)):
            if row in taken:
                repeated.append(place)
            taken.add(row)
        for rounds_left in reversed(range(MOST_REDRAWS)):
            before = len(repeated)
            repeated = _replace_rows(canvas, keys, repeated, taken)
            # Free rows only get rarer, so no later round mends many more than this one has.
            is_hopeless = len(repeated) > (before - len(repeated) + 1) * rounds_left
            if not repeated or is_hopeless:
                return


def _replace_rows(
    canvas: Canvas, keys: tuple[Expression, ...], places: list[int], taken: set[Any]
) -> list[int]:
    """Return the places for which this draw had no row that is not `taken`."""
    fresh = canvas.fresh_rows(keys)
    rows = list(zip(*(fresh[key] for key in keys), strict=True))
    # A row whose bounds depend on its place can only take the fresh row of that place.
    is_tied_to_its_place = any(isinstance(key, Index) for key in fresh)
    columns = [(canvas[key], new) for key, new in fresh.items() if not isinstance(key, Index)]
    spare, left = iter(range(len(rows))), []
    for place in places:
        if is_tied_to_its_place:
            spare = iter([place])
        source = next((each for each in spare if rows[each] not in taken), None)
        if source is None:
            left.append(place)
            continue
        taken.add(rows[source])
        for column, new in columns:
            column[place] = new[source]
    return left


def _number_of_values(spec: SpecSoFar, *keys: Expression) -> Expression | None:
    low, high = spec.bounds(*keys)
    if low is None or high is None:
        return None
    return high - low + 1


def _is_permutation(values: list[Any], first: int) -> bool:
    return sorted(values) == list(range(first, first + len(values)))


def _draw_permutation(rng: Random, column: Column, first: int) -> None:
    column.values = rng.sample(range(first, first + len(column.values)), len(column.values))


class Permutation(Builder):
    """Consecutive values, once each. The second key is the least of them."""

    priority, aspects = Priority.PERMUTATION, ("order", "cycles")

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        found: list[Constraint] = []
        for each in arguments:
            if isinstance(each, Cells):
                first = spec.bounds(each.of)[0] or Number(1)
                rule = Rule("permutation", _is_permutation, _draw_permutation)
                found += read_rule(rule, [each, first], spec)
            else:
                found.append(cls((spec.series(each), spec.bounds(each)[0] or Number(1))))
        return found

    def holds(self, *values: Any) -> object:
        return _is_permutation(*values)

    def holds_so_far(self, *values: Any) -> object:
        return _are_distinct(values[0])

    def holds_in_arrays(self, view: ArrayView) -> bool | None:
        if (array := view.array(plain(self.keys[0]))) is None or not len(array):
            return None
        ordered = ascending(array)
        if int(ordered[0]) != self.keys[1].value(view):
            return False
        return bool((ordered - ordered[0] == counting(0, len(array))).all())

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        key, first = plain(self.keys[0]), self.keys[1]
        last = first + spec.count(key) - 1
        found: list[Constraint] = [Comparison.of(first, "<=", key), Comparison.of(key, "<=", last)]
        if high := spec.bounds(key)[1]:
            found.append(Comparison.of(last, "<=", high))
        return found

    def builds(self) -> tuple[Expression, ...]:
        return (plain(self.keys[0]),)

    def draw(self, canvas: Canvas) -> None:
        key, first = plain(self.keys[0]), self.keys[1].value(canvas)
        cycles = canvas.shape("cycles", key)
        values = shifted(cycles.make(canvas.rng, canvas.count(key)), first)
        if cycles.name == "random":
            values = arranged(canvas.shape("order", key), canvas.rng, values)
        canvas.store(key, values)


class Disjoint(Mender):
    """Two lists have no value in common."""

    ties_rows = False

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        if len(arguments) < 2:
            raise ValueError
        return [cls(pair) for pair in combinations(map(spec.series, arguments), 2)]

    def holds(self, *values: Any) -> object:
        return set(values[0]).isdisjoint(values[1])

    def path(self, places: Places) -> Path:
        return places.path(*self.keys)

    def mend(self, canvas: Canvas) -> None:
        one, other = map(plain, self.keys)
        taken, used = set(canvas[one]), {*canvas[one], *canvas[other]}
        for _ in range(MOST_REDRAWS):
            if not (clashes := [at for at, each in enumerate(canvas[other]) if each in taken]):
                return
            fresh = canvas.fresh_rows((other,))
            free = {each: at for at, each in enumerate(fresh[other]) if each not in used}
            for place, source in zip(clashes, free.values(), strict=False):
                used.add(fresh[other][source])
                for key, values in fresh.items():
                    canvas[key][place] = values[source]


RULES = [
    _sorted_rule("sorted", operator.le, "the values never fall"),
    _sorted_rule("descending", operator.ge, "the values never rise"),
    NativeRule("distinct", Distinct.read, "distinct(a) or distinct(x, y)", "none comes twice"),
    NativeRule("permutation", Permutation.read, "permutation(p)", "consecutive values, once each"),
    NativeRule("disjoint", Disjoint.read, "disjoint(a, b)", "the lists have no value in common"),
]
