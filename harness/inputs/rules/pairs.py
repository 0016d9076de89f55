"""Looser rules on edges, parents and ranges, which say nothing of how many vertices there are."""

from itertools import pairwise
from random import Random

from harness.inputs.rules.graphs import has_no_edge_twice, is_acyclic, is_forest
from harness.inputs.union_find import unite
from harness.plugins.types import Column, Rule

_TRIES = 20
"""An edge that clashes so often has hardly a place left to go."""


def _draw_forest(rng: Random, starts: Column, ends: Column) -> None:
    parent: dict[int, int] = {}
    for place in range(len(starts.values)):
        for _ in range(_TRIES):
            if unite(parent, starts.values[place], ends.values[place]):
                break
            _move_edge(rng, starts, ends, place)


def _draw_no_edge_twice(rng: Random, starts: Column, ends: Column) -> None:
    taken = set()
    for place in range(len(starts.values)):
        for _ in range(_TRIES):
            edge = frozenset((starts.values[place], ends.values[place]))
            if edge not in taken:
                taken.add(edge)
                break
            _move_edge(rng, starts, ends, place)


def _move_edge(rng: Random, starts: Column, ends: Column, place: int) -> None:
    """It keeps its direction, which a rule such as `u < v` may have given it."""
    falls = starts.values[place] > ends.values[place]
    start, end = (rng.randint(column.low, column.high) for column in (starts, ends))
    can_turn = starts.low <= end <= starts.high and ends.low <= start <= ends.high
    if (start > end) != falls and can_turn:
        start, end = end, start
    if start != end or starts.values[place] == ends.values[place]:
        starts.values[place], ends.values[place] = start, end


def _do_not_overlap(lefts: list[int], rights: list[int]) -> bool:
    ranges = sorted(zip(lefts, rights, strict=True))
    return all(earlier[1] <= later[0] for earlier, later in pairwise(ranges))


def _draw_without_overlap(rng: Random, lefts: Column, rights: Column) -> None:
    """The same ends, paired off from left to right."""
    ends = sorted(lefts.values + rights.values)
    ranges = list(zip(ends[::2], ends[1::2], strict=True))
    rng.shuffle(ranges)
    lefts.values, rights.values = [left for left, _ in ranges], [right for _, right in ranges]


def _are_parents(parents: list[int], first: int) -> bool:
    """The one parent that is not among the children is the root."""
    children = range(first, first + len(parents))
    roots = set(parents).difference(children)
    is_in_range = max(parents, default=0) <= children.stop
    return len(roots) <= 1 and is_in_range and is_acyclic(children, parents)


def _draw_parents(rng: Random, column: Column, first: int) -> None:
    children = range(first, first + len(column.values))
    column.values = [rng.randint(min(max(column.low, first - 1), e - 1), e - 1) for e in children]


RULES = [
    Rule(
        "forest", is_forest, _draw_forest, usage="forest(u, v)", description="edges with no cycle"
    ),
    Rule(
        "no_edge_twice",
        has_no_edge_twice,
        _draw_no_edge_twice,
        usage="no_edge_twice(u, v)",
        description="no pair comes twice, in either order",
    ),
    Rule(
        "no_overlap",
        _do_not_overlap,
        _draw_without_overlap,
        usage="no_overlap(l, r)",
        description="the ranges share at most their ends",
    ),
    Rule(
        "parents",
        _are_parents,
        _draw_parents,
        usage="parents(p, 2)",
        description="the parents in a tree, of the vertices from this one on",
    ),
]
