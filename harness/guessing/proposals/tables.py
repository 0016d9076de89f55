"""Rules on the rows of a table: edges, parents, matrices, and queries that name each other."""

from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import Any

from harness.guessing.examples import Examples
from harness.guessing.proposals.lists import constant
from harness.guessing.weights import Evidence
from harness.inputs.expressions import Cells, Expression, Rows
from harness.inputs.layout import Field, Tagged, fields_of
from harness.inputs.statements import Statement, call

_FIRST_CHILDREN = (0, 1, 2)
"""Vertices count from 0 or from 1, and a list of parents may leave out the root."""


def _edges(seen: Examples) -> Iterator[tuple[Expression, Expression]]:
    for one, other in combinations(seen.columns, 2):
        are_names = isinstance(one.key, Field) and isinstance(other.key, Field)
        if are_names and one.along == other.along and len(seen.values(one.key)) >= Evidence.ITEMS:
            yield one.key, other.key


def graphs(seen: Examples) -> Iterator[Statement]:
    for ends in _edges(seen):
        yield from (call("tree", *ends, size) for size in seen.numbers)
        yield call("simple", *ends)
        yield call("acyclic", *ends)
        yield from (call("connected", *ends, size) for size in seen.numbers)


def distinct_pairs(seen: Examples) -> Iterator[Statement]:
    return (call("distinct", *ends) for ends in _edges(seen))


def looser_pairs(seen: Examples) -> Iterator[Statement]:
    for ends, word in product(_edges(seen), ("no_edge_twice", "forest", "no_overlap")):
        yield call(word, *ends)


def parents(seen: Examples) -> Iterator[Statement]:
    for key, _, table in seen.columns:
        is_alone = not table or len(fields_of(table.body)) == 1
        if is_alone and len(seen.values(key)) >= Evidence.ITEMS:
            yield from (call("parents", key, first) for first in _FIRST_CHILDREN)


def _large_matrices(seen: Examples) -> Iterator[tuple[Field, list[list[list[Any]]]]]:
    for field in seen.matrices():
        if large := [e for e in seen.each(Rows(field)) if len(e) >= Evidence.SMALLEST_MATRIX]:
            yield field, large


def symmetric_matrices(seen: Examples) -> Iterator[Statement]:
    return (call("symmetric", field) for field, _ in _large_matrices(seen))


def other_matrices(seen: Examples) -> Iterator[Statement]:
    for field, large in _large_matrices(seen):
        are_numbers = seen.is_whole(Cells(field))
        if are_numbers:
            yield call("metric", field)
        yield call("sorted_columns", field)
        if len(large) < Evidence.MATRICES and len(large[0]) < Evidence.ROWS_OF_ONE_MATRIX:
            continue
        distances = set(seen.values(Cells(field))) - {0}
        # Values that lie close together have no shortcut by chance.
        if are_numbers and distances and max(distances) > 2 * min(distances) > 0:
            yield call("no_shortcut", field)
        for corner, word in product(large[0][0][:1], ("diagonal", "once_a_row", "border")):
            yield call(word, field, constant(corner))


def distinct_rows(seen: Examples) -> Iterator[Statement]:
    for field in seen.matrices():
        if sum(len(rows) - 1 for rows in seen.each(Rows(field))) < Evidence.MANY:
            continue
        if field.is_list:
            yield call("distinct_rows", field)
        else:
            yield call("distinct", field)


def row_lengths(seen: Examples) -> Iterator[Statement]:
    for field in seen.matrices():
        is_announced = field.count or seen.strings.get(field)
        if (
            not is_announced
            and max(map(len, seen.each(Rows(field)))) >= Evidence.ROWS_FOR_A_TRIANGLE
        ):
            yield call("rectangular", field)
            yield call("triangular", field)


def _queries(seen: Examples) -> Iterator[tuple[Field, Field]]:
    """Each field of a query that may name what another kind of query has put there."""
    for node in (table.body[0] for table in seen.scope.tables):
        if isinstance(node, Tagged):
            lines = [line for line in node.lines.values() if line.fields]
            for one, other in permutations(lines, 2):
                for names in one.fields:
                    if len(seen.values(names)) >= Evidence.ITEMS:
                        yield names, other.fields[0]


def queries_of_values(seen: Examples) -> Iterator[Statement]:
    for word in ("present", "removes"):
        yield from (call(word, *fields) for fields in _queries(seen))


def taken_from_a_list(seen: Examples) -> Iterator[Statement]:
    """Later rows or lists name values of a list that came first, and to which queries may add."""
    series = [each for name in seen.places.variables for each in seen.series if each.key is name]
    for start, later in combinations(series, 2):
        if start.table is later.table is not None or seen.places.is_on_a_choice(start.key):
            continue
        if len(seen.values(later.key)) < Evidence.ITEMS or _has_every_value(
            seen, start.key, later.key
        ):
            continue
        adders = [[], *([adds] for names, adds in _queries(seen) if names is later.key)]
        for word, adds in product(("present", "removes"), adders):
            yield call(word, later.key, *adds, start.key)


def _has_every_value(seen: Examples, key: Expression, other: Expression) -> bool:
    """Whether each of its lists has all that the other ever takes, which says nothing."""
    taken = set(seen.values(other))
    return all(taken <= set(each) for each in seen.each(key))


def queries_of_rows(seen: Examples) -> Iterator[Statement]:
    for word in ("earlier", "cancels"):
        yield from (call(word, *fields) for fields in _queries(seen))


def neighbours(seen: Examples) -> Iterator[Statement]:
    for field in seen.matrices():
        if seen.is_whole(Cells(field)) and len(seen.values(Cells(field))) >= Evidence.ITEMS:
            yield call("mirrored", field)
