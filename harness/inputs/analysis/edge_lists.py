"""Finds the rows of a spec that can be the edges of a graph, whether or not a rule says so."""

from collections.abc import Iterator, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from harness.inputs.expressions import Expression, names_in
from harness.inputs.rules.comparisons import sign_between
from harness.inputs.rules.graphs import Graph
from harness.inputs.spec import Spec


class EdgeList(NamedTuple):
    start: Expression
    end: Expression
    vertices: Expression
    """The size that bounds the two ends."""
    edges: Expression | None
    """The size that counts the rows, if one does so by itself."""
    weights: list[Expression]
    """The other values in its rows."""
    sign: str
    """With which a rule compares the two ends, if one does."""
    is_ruled: bool
    """Whether a rule such as `tree` makes it a graph."""

    @property
    def may_be_ranges(self) -> bool:
        return not self.is_ruled and self.sign in ("<=", ">=")


def edge_lists(
    spec: Spec,
    sizes: Set[Expression],
    indices: Set[Expression],
    orders: Sequence[tuple[Expression, ...]],
) -> Iterator[EdgeList]:
    """Those that a rule names, and then any two names in a row that index the same range."""
    places = spec.places

    def edge_list(
        start: Expression, end: Expression, vertices: Expression, is_ruled: bool
    ) -> EdgeList:
        path = places.path(start)
        count: Expression | None = places.size(path[-1])
        if count not in sizes or count == vertices:
            count = None
        beside = (each for each in places.variables if places.path(each) == path)
        weights: list[Expression] = [
            each for each in beside if each not in {*indices, *sizes, start, end}
        ]
        sign = sign_between(spec.all_constraints, start, end)
        return EdgeList(start, end, vertices, count, weights, sign, is_ruled)

    taken: set[Expression] = set()
    for graph in (each for each in spec.all_constraints if isinstance(each, Graph)):
        start, end = graph.builds()
        if taken.isdisjoint((start, end)) and {start, end} <= set(places.variables):
            taken |= {start, end}
            yield edge_list(start, end, next(iter(graph.sizes()), graph.keys[2]), True)
    for start, end in pairwise(places.variables):
        is_free = taken.isdisjoint((start, end)) and {start, end} <= indices
        if not (is_free and places.is_series(start) and places.path(start) == places.path(end)):
            continue
        tops = _above(start, orders) & sizes
        if tops and tops == _above(end, orders) & sizes:
            taken |= {start, end}
            yield edge_list(start, end, min(tops, key=str), False)


def _above(name: Expression, orders: Sequence[tuple[Expression, ...]]) -> set[Expression]:
    """The names that it stays under, as l stays under r and n in `l <= r <= n`."""
    found = [name]
    for lower in found:
        for low, high in orders:
            if low == lower:
                found += [each for each in names_in(high) if each not in found]
    return set(found[1:])
