"""Two columns as the edges of a graph: a tree, or a connected, simple or acyclic graph."""

import math
import operator
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from random import Random
from typing import Any, ClassVar, NamedTuple

from harness.inputs.arrays import graphs as in_arrays
from harness.inputs.arrays.columns import (
    Column,
    as_list,
    counting,
    elementwise,
    joined,
    lower_first,
    random_order,
    shifted,
    swapped_where,
    taken,
    uniform,
)
from harness.inputs.expressions import Expression, Number, combined, plain
from harness.inputs.rules.canvas import Canvas, Stuck
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.constraint import (
    ArrayView,
    Builder,
    Constraint,
    Mender,
    NativeRule,
    Priority,
    SpecSoFar,
)
from harness.inputs.rules.sequences import Distinct
from harness.inputs.shapes.aimed import is_aimed
from harness.inputs.shapes.graphs import Edges, simple_graph
from harness.inputs.union_find import unite

_MOST_EDGES_CHECKED = 10_000
"""A larger graph that was built for its rules is not checked, as that takes longer than drawing.
An input is read back before it is reported all the same."""


class Demands(NamedTuple):
    """What all the rules on one pair of columns ask of its edges."""

    is_tree: bool
    is_connected: bool
    is_simple: bool
    is_acyclic: bool
    is_distinct: bool


class Graph(Builder):
    """Its keys are the two ends of the edges, the number of vertices, and the first vertex.

    Its setting is the sign that a comparison has between the two ends of an edge, if one does.
    """

    priority, aspects = Priority.GRAPH, ("graph", "labels")
    may_repeat_by_chance: ClassVar[bool] = True

    @classmethod
    def read(cls, arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
        starts, ends = map(spec.series, arguments[:2])
        low, high = spec.bounds(starts, ends)
        if len(arguments) > 2:
            (size,), first = arguments[2:], low or Number(1)
            if spec.places.depth(size) >= spec.places.depth(arguments[0]):
                raise ValueError("the number of vertices stands outside the rows of the edges.")
        elif low and high:
            size, first = high - low + 1, low
        else:
            raise ValueError("the vertices need a range, as in `1 <= u, v <= n`.")
        return [cls((starts, ends, size, first), spec.sign_between(starts, ends))]

    def builds(self) -> tuple[Expression, ...]:
        return plain(self.keys[0]), plain(self.keys[1])

    def sizes(self) -> Iterable[Expression]:
        return self.keys[2].names()

    def holds_in_arrays(self, view: ArrayView) -> bool | None:
        starts, ends = map(view.array, self.builds())
        if starts is None or ends is None or not len(starts):
            return None
        return self.holds_for_arrays(starts, ends, self.keys[2].value(view))

    def holds_for_arrays(self, starts: Column, ends: Column, size: int) -> bool | None:
        raise NotImplementedError

    def is_certain(self, canvas: Canvas) -> bool:
        """It is in a large graph that no other kind of rule has changed."""
        if canvas.count(self.builds()[0]) <= _MOST_EDGES_CHECKED:
            return False
        others = [each for key in self.builds() for each in canvas.constraints_on(key)]
        graphs = {frozenset(each.keys) for each in others if isinstance(each, Graph)}
        return len(graphs) == 1 and not any(isinstance(each, Mender) for each in others)

    def draw(self, canvas: Canvas) -> None:
        """One graph is drawn for all the rules on these edges."""
        (start, end), rng = self.builds(), canvas.rng
        size, first = (each.value(canvas) for each in self.keys[2:])
        demands = self._demands(canvas)
        starts, ends = self.edges(canvas, demands, size)
        labels = canvas.shape("labels", start).name
        if labels == "shuffled":
            order = random_order(rng, len(starts))
            starts, ends = taken(starts, order), taken(ends, order)
        elif labels == "edges-reversed":
            starts, ends = starts[::-1], ends[::-1]
        canvas.edges[start] = starts, ends
        if labels == "shuffled":
            starts, ends = _renamed(rng, starts, ends, size)
            if not (demands.is_acyclic or demands.is_distinct):
                starts, ends = swapped_where(uniform(rng, 0, 1, len(starts)), starts, ends)
        elif labels == "backwards":
            starts, ends = (shifted(elementwise(operator.neg, e), size - 1) for e in (starts, ends))
        if self.setting in ("<", "<="):
            starts, ends = lower_first(starts, ends)
        elif self.setting in (">", ">="):
            ends, starts = lower_first(starts, ends)
        canvas.store(start, shifted(starts, first))
        canvas.store(end, shifted(ends, first))

    def _demands(self, canvas: Canvas) -> Demands:
        start, end = self.builds()
        kinds = {type(e) for e in canvas.constraints_on(start) if end in map(plain, e.keys)}
        return Demands(
            is_tree=Tree in kinds,
            is_connected=bool(kinds & {Tree, Connected}),
            is_simple=bool(kinds & {Tree, Simple}),
            is_acyclic=Acyclic in kinds,
            is_distinct=Distinct in kinds,
        )

    def edges(self, canvas: Canvas, demands: Demands, size: int) -> Edges:
        """The edges on the vertices from 0, with the parents before their children."""
        start, rng = self.builds()[0], canvas.rng
        count, fewest = canvas.count(start), 0
        if demands.is_connected:
            fewest = size - 1
        if count < fewest or (demands.is_tree and count != fewest):
            raise Stuck(self)
        different, shape = count, canvas.shape("graph", start)
        if not demands.is_simple and not is_aimed(shape) and self.may_repeat_by_chance:
            # One graph in three gets loops, and edges that come again.
            different -= rng.choice((0, 0, rng.randint(0, count - fewest)))
        different = min(different, math.comb(size, 2))
        edges = simple_graph(rng, shape, size, different, demands.is_connected)
        if different == count:
            return edges
        starts, ends = self._edges_again(rng, demands, edges, min(size, count), count - different)
        return joined(edges[0], starts), joined(edges[1], ends)

    def _edges_again(
        self, rng: Random, demands: Demands, edges: Edges, loops: int, count: int
    ) -> Edges:
        """Some of these edges again, in either direction, and loops on the first vertices."""
        starts, ends = edges
        if not demands.is_acyclic:
            starts, ends = joined(starts, ends), joined(ends, starts)
            if self.setting not in ("<", ">", "!="):
                starts, ends = (joined(each, counting(0, loops)) for each in (starts, ends))
        if demands.is_simple or not len(starts):
            raise Stuck(self)
        unused = range(len(edges[0]), len(starts))
        if demands.is_distinct and len(unused) >= count:
            places = rng.sample(unused, count)
        else:
            places = uniform(rng, 0, len(starts) - 1, count)
        return taken(starts, places), taken(ends, places)


def _renamed(rng: Random, starts: Column, ends: Column, size: int) -> Edges:
    """The same graph with other names for its vertices."""
    if size <= 2 * len(starts):
        names = random_order(rng, size)
        return taken(names, starts), taken(names, ends)
    # Most vertices have no edge, and there may be far too many to list them.
    starts, ends = as_list(starts), as_list(ends)
    name_of: dict[int, int] = {}
    used: set[int] = set()
    for vertex in dict.fromkeys(starts + ends):
        while (name := rng.randrange(size)) in used:
            pass
        name_of[vertex] = name
        used.add(name)
    return [name_of[each] for each in starts], [name_of[each] for each in ends]


class AnyGraph(Graph):
    """It is no rule. It gives a graph's shape to two columns that index one range."""

    may_repeat_by_chance = False


class Connected(Graph):
    def holds(self, *values: Any) -> object:
        starts, ends, size, _ = values
        return joining_edges(starts, ends) == size - 1

    def holds_so_far(self, *values: Any) -> object:
        return True

    def holds_for_arrays(self, starts: Column, ends: Column, size: int) -> bool | None:
        if (joins := in_arrays.joining_edges(starts, ends)) is None:
            return None
        return joins == size - 1

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        return [Comparison.of(self.keys[2] - 1, "<=", spec.count(self.keys[0]))]


class Tree(Connected):
    def holds(self, *values: Any) -> object:
        starts, _, size, _ = values
        return len(starts) == size - 1 and super().holds(*values)

    def holds_so_far(self, *values: Any) -> object:
        return is_forest(*values[:2])

    def holds_for_arrays(self, starts: Column, ends: Column, size: int) -> bool | None:
        return len(starts) == size - 1 and super().holds_for_arrays(starts, ends, size)

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        return [Comparison.of(spec.count(self.keys[0]), "==", self.keys[2] - 1)]


class Simple(Graph):
    """No edge is a loop, and none comes twice in either direction."""

    def holds(self, *values: Any) -> object:
        starts, ends = values[:2]
        return has_no_edge_twice(starts, ends) and all(map(operator.ne, starts, ends))

    def holds_for_arrays(self, starts: Column, ends: Column, size: int) -> bool | None:
        return in_arrays.is_simple(starts, ends)

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        size = self.keys[2]
        return [Comparison.of(spec.count(self.keys[0]), "<=", size * (size - 1) // 2)]


class Acyclic(Graph):
    def holds(self, *values: Any) -> object:
        return is_acyclic(*values[:2])

    def holds_for_arrays(self, starts: Column, ends: Column, size: int) -> bool | None:
        return in_arrays.is_acyclic(starts, ends)

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        """One vertex can have no edge."""
        edges = spec.count(self.keys[0])
        return [Comparison.of(combined("min", edges, 1), "<", self.keys[2])]


def joining_edges(starts: list[int], ends: list[int]) -> int:
    """How many of the edges join two components."""
    parent: dict[int, int] = {}
    return sum(unite(parent, u, v) for u, v in zip(starts, ends, strict=True))


def is_forest(starts: list[int], ends: list[int]) -> bool:
    return joining_edges(starts, ends) == len(starts)


def has_no_edge_twice(starts: list[int], ends: list[int]) -> bool:
    return len(set(zip(*lower_first(starts, ends), strict=True))) == len(starts)


def is_acyclic(starts: Iterable[int], ends: Iterable[int]) -> bool:
    after: dict[int, list[int]] = defaultdict(list)
    waiting: Counter[int] = Counter()
    for start, end in zip(starts, ends, strict=True):
        after[start].append(end)
        waiting[end] += 1
    ready = [each for each in after if not waiting[each]]
    for vertex in ready:
        for end in after[vertex]:
            waiting[end] -= 1
            if not waiting[end]:
                ready.append(end)
    return not any(waiting.values())


RULES = [
    NativeRule("tree", Tree.read, "tree(u, v)", "the edges of a tree"),
    NativeRule("connected", Connected.read, "connected(u, v)", "the edges of a connected graph"),
    NativeRule("simple", Simple.read, "simple(u, v)", "no loop, and no edge twice"),
    NativeRule("acyclic", Acyclic.read, "acyclic(u, v)", "no directed cycle"),
]
