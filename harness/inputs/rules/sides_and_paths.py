"""Graphs with two sides, and graphs in which one vertex can be reached from another."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from math import isqrt
from random import Random
from typing import Any

from harness.inputs.arrays.columns import Column, as_list
from harness.inputs.expressions import combined, plain
from harness.inputs.rules.canvas import Canvas, Stuck
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.constraint import Constraint, Mender, NativeRule, Priority, SpecSoFar
from harness.inputs.rules.graphs import Demands, Graph, Simple
from harness.inputs.shapes.graphs import Edges
from harness.inputs.union_find import root, unite

_NEARLY_COMPLETE = 4
"""With one in so many of all possible edges, random tries too often meet one that is taken."""
_STARTS_TRIED = 5
"""Of these, the vertex that reaches the most others becomes the start."""


class Bipartite(Graph):
    """No cycle has an odd length, so no edge is a loop either."""

    priority = Priority.TWO_SIDES

    def holds(self, *values: Any) -> object:
        """Each vertex is there once for each side, and an edge joins opposite ones."""
        parent: dict[int, int] = {}
        for start, end in zip(*values[:2], strict=True):
            unite(parent, 2 * start, 2 * end + 1)
            unite(parent, 2 * start + 1, 2 * end)
        return all(root(parent, 2 * each) != root(parent, 2 * each + 1) for each in values[0])

    def holds_for_arrays(self, starts: Column, ends: Column, size: int) -> bool | None:
        return None

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        edges, size = spec.count(self.keys[0]), self.keys[2]
        found: list[Constraint] = [Comparison.of(combined("min", edges, 1), "<", size)]
        if any(isinstance(each, Simple) for each in spec.constraints_on(self.keys[0])):
            found.append(Comparison.of(edges, "<=", size * size // 4))
        return found

    def edges(self, canvas: Canvas, demands: Demands, size: int) -> Edges:
        """A tree in the graph's shape gives each vertex its side, and further edges go across."""
        start, rng = self.builds()[0], canvas.rng
        count, vertices = canvas.count(start), min(size, canvas.count(start) + 1)
        if (demands.is_connected and vertices < size) or (count and size < 2):
            raise Stuck(self)
        if not demands.is_connected:
            # With fewer vertices than edges, it has cycles.
            fewest = min(vertices, 2 * isqrt(count) + 2)
            vertices = rng.choice(
                (vertices, rng.randint(fewest, vertices), rng.randint(fewest, vertices))
            )
        parents = as_list(canvas.shape("graph", start).make(rng, vertices))
        sides = _sides(parents)
        if len(sides[0]) * len(sides[1]) < count:
            parents = list(range(vertices - 1))  # A path has the most room for edges.
            sides = _sides(parents)
        found = list(zip(parents, range(1, vertices), strict=True))
        found += _edges_across(rng, sides, set(found), count - len(found))
        if len(found) < count and (demands.is_simple or demands.is_distinct):
            raise Stuck(self)
        found += rng.choices(found, k=count - len(found))
        return [low for low, _ in found], [high for _, high in found]


def _sides(parents: list[int]) -> tuple[list[int], list[int]]:
    side_of, sides = [0], ([0], list[int]())
    for vertex, parent in enumerate(parents, 1):
        side_of.append(1 - side_of[parent])
        sides[side_of[-1]].append(vertex)
    return sides


def _edges_across(
    rng: Random, sides: tuple[list[int], list[int]], taken: set[tuple[int, int]], count: int
) -> list[tuple[int, int]]:
    """So many new ones, or all that there are."""
    if len(sides[0]) * len(sides[1]) < _NEARLY_COMPLETE * (len(taken) + count):
        free = sorted({(min(each), max(each)) for each in product(*sides)} - taken)
        return rng.sample(free, min(count, len(free)))
    found: dict[tuple[int, int], None] = {}
    while len(found) < count:
        low, high = sorted(map(rng.choice, sides))
        if (low, high) not in taken:
            found[low, high] = None
    return list(found)


class Reaches(Mender):
    """Its keys are the two ends of the edges, the start and the target.

    Its setting is the sign that a comparison has between the two ends of an edge, if one does.
    """

    turn = 3

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        starts, ends, start, target = arguments
        if max(map(spec.places.depth, (start, target))) >= spec.places.depth(starts):
            raise ValueError("the start and the target stand outside the rows of the edges.")
        keys = spec.series(starts), spec.series(ends), start, target
        return [cls(keys, spec.sign_between(starts, ends))]

    def holds(self, *values: Any) -> object:
        starts, ends, start, target = values
        return target in _reached(starts, ends, start)

    def holds_so_far(self, *values: Any) -> object:
        return True

    def mend(self, canvas: Canvas) -> None:
        """The ends of some long way trade names with the start and the target, so the graph stays.

        Where a rule orders the ends of each edge, one edge is moved to lead to the target.
        """
        starts, ends, start, target = (each.value(canvas) for each in self.keys)
        rng = canvas.rng
        if not starts or target in (reached := _reached(starts, ends, start)):
            return
        if self.setting in ("<", "<=", ">", ">="):
            before = [e for e in reached if (e < target) == (self.setting[0] == "<")]
            spare = [at for at, each in enumerate(starts) if each not in reached]
            place = rng.choice(spare or range(len(starts)))
            starts[place], ends[place] = rng.choice(before or [start]), target
            return
        origins = rng.choices(starts, k=_STARTS_TRIED)
        way = max((list(_reached(starts, ends, each)) for each in origins), key=len)
        for place, wanted in ((0, start), (-1, target)):
            traded = {way[place]: wanted, wanted: way[place]}
            starts, ends, way = ([traded.get(e, e) for e in own] for own in (starts, ends, way))
        canvas.store(plain(self.keys[0]), starts)
        canvas.store(plain(self.keys[1]), ends)


def _reached(starts: list[int], ends: list[int], start: int) -> dict[int, None]:
    """The vertices that can be reached, the nearest first."""
    after = defaultdict(list)
    for one, other in zip(starts, ends, strict=True):
        after[one].append(other)
    found, waiting = dict[int, None]({start: None}), [start]
    for vertex in waiting:
        for each in after[vertex]:
            if each not in found:
                found[each] = None
                waiting.append(each)
    return found


RULES = [
    NativeRule("bipartite", Bipartite.read, "bipartite(u, v)", "no cycle of odd length"),
    NativeRule("reaches", Reaches.read, "reaches(u, v, s, t)", "the edges lead from s to t"),
]
