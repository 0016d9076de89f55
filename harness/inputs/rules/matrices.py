"""The lists or the strings in the rows of a repeat, as a matrix."""

import operator
from collections.abc import Callable, Sequence
from itertools import cycle, islice
from random import Random
from typing import Any

from harness.inputs.expressions import Rows, Width
from harness.inputs.layout import Field
from harness.inputs.rules.checked import RuleOnTable, read_rule
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.constraint import Constraint, NativeRule, SpecSoFar
from harness.inputs.rules.lists import other_value
from harness.plugins.types import Column, Rule

Matrix = list[list[Any]]
_MOST_POINTS_JOINED = 60
"""Shortest paths among more points take longer than a run of a solution does."""


def _is_square(matrix: Matrix) -> bool:
    return all(len(row) == len(matrix) for row in matrix)


def _is_rectangular(matrix: Matrix) -> bool:
    return len(set(map(len, matrix))) <= 1


def _columns(matrix: Matrix) -> Matrix:
    return list(map(list, zip(*matrix, strict=True)))


class _OnSquare(RuleOnTable):
    """Its sizes are drawn equal, and its first rows already show a fault among their points."""

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        (rows,) = self.keys
        assert isinstance(rows, Rows) and isinstance(rows.of, Field)
        height = spec.places.size(spec.table(rows.of))
        if not rows.of.is_list:
            return [Comparison.of(Width(rows.of), "==", height)]
        if rows.of.count == height:
            return []
        return [Comparison.of(spec.places.size(rows.of), "==", height)]

    def holds_so_far(self, *values: Any) -> object:
        return self.holds([row[: len(values[0])] for row in values[0]])


def _square_rule(
    name: str, check: Callable[[Matrix], bool], draw: Callable[..., None], description: str
) -> NativeRule:
    def draw_if_square(rng: Random, column: Column) -> None:
        if _is_square(column.values):
            draw(rng, column)

    rule = Rule(name, lambda matrix: _is_square(matrix) and check(matrix), draw_if_square, "rows")

    def read(arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        return [_OnSquare(each.keys, each.setting) for each in read_rule(rule, arguments, spec)]

    return NativeRule(name, read, f"{name}(d)", description)


def _is_symmetric(matrix: Matrix) -> bool:
    return matrix == _columns(matrix)


def _draw_symmetric(rng: Random, column: Column) -> None:
    matrix = column.values
    for place, row in enumerate(matrix):
        row[:place] = [each[place] for each in matrix[:place]]


def _is_metric(matrix: Matrix) -> bool:
    is_hollow = all(row[at] == 0 and row.count(0) == 1 for at, row in enumerate(matrix))
    return is_hollow and _is_symmetric(matrix) and _has_no_shortcut(matrix)


def _draw_metric(rng: Random, column: Column) -> None:
    _draw_symmetric(rng, column)
    for row in column.values:
        row[:] = [max(each, 1) for each in row]
    _draw_without_shortcuts(rng, column)


def _has_no_shortcut(matrix: Matrix) -> bool:
    apart = [each for at, row in enumerate(matrix) for each in row[:at] + row[at + 1 :]]
    # Where no distance is twice another, no detour can be shorter.
    if max(apart, default=0) <= 2 * min(apart, default=0):
        return True
    columns = _columns(matrix)
    for row in matrix:
        for direct, column in zip(row, columns, strict=True):
            if direct > min(map(operator.add, row, column)):
                return False
    return True


def _draw_without_shortcuts(rng: Random, column: Column) -> None:
    matrix = column.values
    for place, row in enumerate(matrix):
        if len(matrix) > _MOST_POINTS_JOINED:
            row[:] = [max(each, (column.high + 1) // 2) for each in row]
        row[place] = 0
    if len(matrix) <= _MOST_POINTS_JOINED:
        for place, middle in enumerate(matrix):
            for row in matrix:
                row[:] = map(min, row, [row[place] + each for each in middle])


def _has_sorted_columns(matrix: Matrix) -> bool:
    return _is_rectangular(matrix) and all(each == sorted(each) for each in _columns(matrix))


def _draw_sorted_columns(rng: Random, column: Column) -> None:
    if _is_rectangular(column.values) and column.values[0]:
        column.values = _columns(list(map(sorted, _columns(column.values))))


def _has_diagonal(matrix: Matrix, value: Any) -> bool:
    return all(row[place : place + 1] == [value] for place, row in enumerate(matrix))


def _draw_diagonal(rng: Random, column: Column, value: Any) -> None:
    for place, row in enumerate(column.values):
        if place < len(row):
            row[place] = value


def _is_once_a_row(matrix: Matrix, value: Any) -> bool:
    return all(row.count(value) == 1 for row in matrix)


def _draw_once_a_row(rng: Random, column: Column, value: Any) -> None:
    """The value stays on the diagonal if it is there, as that is the usual place for it."""
    cells = Column([each for row in column.values for each in row], column.low, column.high)
    for number, row in enumerate(filter(None, column.values)):
        kept = rng.randrange(len(row))
        if row[number : number + 1] == [value]:
            kept = number
        for place in [place for place, each in enumerate(row) if each == value]:
            row[place] = other_value(rng, cells, [value])
        row[kept] = value


def _has_border(matrix: Matrix, value: Any) -> bool:
    if not matrix:
        return True
    sides = [each for row in matrix for each in row[:1] + row[-1:]]
    return {*matrix[0], *matrix[-1], *sides} == {value}


def _draw_border(rng: Random, column: Column, value: Any) -> None:
    matrix = column.values
    for row in filter(None, matrix):
        row[0] = row[-1] = value
    for row in (matrix[0], matrix[-1]):
        row[:] = [value] * len(row)


def _has_distinct_rows(matrix: Matrix) -> bool:
    return len(set(map(tuple, matrix))) == len(matrix)


def _draw_distinct_rows(rng: Random, column: Column) -> None:
    cells = Column([each for row in column.values for each in row], column.low, column.high)
    taken = set()
    for row in column.values:
        for place in rng.sample(range(len(row)), len(row)):
            if tuple(row) not in taken:
                break
            row[place] = other_value(rng, cells, [row[place]])
        taken.add(tuple(row))


def _resize(column: Column, lengths: Sequence[int]) -> None:
    cells = cycle([each for row in column.values for each in row])
    column.values = [list(islice(cells, length)) for length in lengths]


def _draw_rectangular(rng: Random, column: Column) -> None:
    _resize(column, [len(column.values[0])] * len(column.values))


def _is_triangular(matrix: Matrix) -> bool:
    return list(map(len, matrix)) == list(range(len(matrix), 0, -1))


def _draw_triangular(rng: Random, column: Column) -> None:
    _resize(column, range(len(column.values), 0, -1))


def _rule(usage: str, check: Callable[..., bool], draw: Callable[..., None], text: str) -> Rule:
    return Rule(usage.partition("(")[0], check, draw, "rows", usage, text)


RULES = [
    _square_rule("symmetric", _is_symmetric, _draw_symmetric, "a symmetric matrix"),
    _square_rule("metric", _is_metric, _draw_metric, "the distances between different points"),
    _square_rule("no_shortcut", _has_no_shortcut, _draw_without_shortcuts, "no detour is shorter"),
    _rule("sorted_columns(d)", _has_sorted_columns, _draw_sorted_columns, "no column ever falls"),
    _rule("diagonal(d, 0)", _has_diagonal, _draw_diagonal, "the diagonal has only this value"),
    _rule("once_a_row(d, 0)", _is_once_a_row, _draw_once_a_row, "each row has this value once"),
    _rule('border(s, "#")', _has_border, _draw_border, "the outer cells have only this value"),
    _rule("distinct_rows(d)", _has_distinct_rows, _draw_distinct_rows, "no row comes twice"),
    _rule("rectangular(d)", _is_rectangular, _draw_rectangular, "all rows are equally long"),
    _rule("triangular(d)", _is_triangular, _draw_triangular, "the rows shorten, down to one item"),
]
