"""Shapes of graphs, on the vertices from 0.

A shape gives the parent of each vertex from 1 on, which is an earlier vertex. That tree is the
graph, or the start of it if the graph has more edges.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from random import Random
from typing import Any

from harness.inputs.arrays.columns import (
    Column,
    constant,
    counting,
    elementwise,
    joined,
    kept_where,
    lower_first,
    random_bits,
    uniform,
    without_repeated_rows,
)
from harness.inputs.shapes.aimed import AimedShape
from harness.plugins.types import Shape

Edges = tuple[Column, Column]
"""The lower and the higher end of each edge."""

_LAYER = 3
_GRID_WIDTH = 10
"""A grid has to be long to have deep paths, and wide enough to have many ways along it."""
_DEEPEST_STEP = 5
"""In a deep tree, a parent is at most so many vertices back."""
_NEARLY_COMPLETE = 4
"""With one in so many of all possible edges, random tries too often meet one that is taken."""
_SPARE_TRIES = 8
"""Some random pairs are loops or are taken, and a further round of tries costs more than these."""


def _no_edges(size: int, count: int) -> Edges:
    return [], []


@dataclass(frozen=True)
class GraphShape(AimedShape):
    """A shape that also says what a graph has besides a tree."""

    is_aimed: bool = False
    further_edges: Callable[[int, int], Edges] = _no_edges
    """The first `count` edges that suit the shape, or all of them if there are fewer."""
    needs_its_tree: bool = True
    """Whether a graph that need not be connected has the tree too."""


def simple_graph(rng: Random, shape: Shape, size: int, count: int, is_connected: bool) -> Edges:
    """A graph with no loop and no edge twice. `count` is at most size * (size - 1) / 2."""
    if not isinstance(shape, GraphShape):
        shape = GraphShape(shape.name, shape.aspect, shape.make)
    edges: Edges = [], []
    if count and (is_connected or shape.needs_its_tree):
        vertices = min(size, count + 1)
        edges = shape.make(rng, vertices), counting(1, vertices)
    if len(edges[0]) < count:
        edges = _with(edges, shape.further_edges(size, count), count)
    while (missing := count - len(edges[0])) > 0:
        edges = _with(edges, _any_edges(rng, size, count, missing), count)
    return edges


def _with(edges: Edges, more: Edges, most: int) -> Edges:
    if not len(more[0]):
        return edges
    lows, highs = without_repeated_rows(joined(edges[0], more[0]), joined(edges[1], more[1]))
    return lows[:most], highs[:most]


def _any_edges(rng: Random, size: int, count: int, missing: int) -> Edges:
    if math.comb(size, 2) < _NEARLY_COMPLETE * count:
        pairs = list(combinations(range(size), 2))
        rng.shuffle(pairs)
        return [low for low, _ in pairs], [high for _, high in pairs]
    share_taken = count / math.comb(size, 2)
    tries = math.ceil(missing * (1 + 2 * share_taken + 2 / size)) + _SPARE_TRIES
    lows, highs = lower_first(uniform(rng, 0, size - 1, tries), uniform(rng, 0, size - 1, tries))
    is_no_loop = elementwise(lambda low, high: low != high, lows, highs)
    return kept_where(is_no_loop, lows), kept_where(is_no_loop, highs)


def _from_formula(formula: Callable[[Column], Column]) -> Callable[[Random, int], Column]:
    return lambda rng, size: elementwise(formula, counting(1, size))


def _not_negative(value: Column) -> Column:
    return (value + abs(value)) // 2


def _random_parents(rng: Random, size: int) -> Column:
    """Each vertex is scaled by a random fraction of 32 bits."""
    fractions = random_bits(rng, 32, size - 1)
    return elementwise(lambda vertex, part: vertex * part >> 32, counting(1, size), fractions)


def _star(rng: Random, size: int) -> Column:
    return constant(0, size - 1)


def _broom(rng: Random, size: int) -> Column:
    handle = size // 2
    return joined(counting(0, handle), constant(handle, size - 1 - handle))


def _deep(rng: Random, size: int) -> Column:
    steps = uniform(rng, 1, _DEEPEST_STEP, size - 1)
    return elementwise(lambda vertex, step: _not_negative(vertex - step), counting(1, size), steps)


def _closing_edge(size: int, count: int) -> Edges:
    return [0], [size - 1]


def _clique(size: int, count: int) -> Edges:
    lows: list[int] = []
    highs: list[int] = []
    high = 1
    while high < size and len(lows) < count:
        lows += range(high)
        highs += [high] * high
        high += 1
    return lows, highs


def _between_layers(size: int, count: int) -> Edges:
    """Each vertex is joined to all those of the layer before its own."""
    edges = counting(0, min(count, max(0, size - _LAYER) * _LAYER))
    highs = elementwise(lambda edge: _LAYER + edge // _LAYER, edges)
    lows = elementwise(
        lambda edge, high: high - high % _LAYER - _LAYER + edge % _LAYER, edges, highs
    )
    return lows, highs


def _near_neighbours(size: int, count: int, gap: int = 2) -> Edges:
    """Short cuts would make the graph shallow."""
    lows, highs = [], []
    while gap < size and count > 0:
        some = min(size - gap, count)
        lows.append(counting(0, some))
        highs.append(counting(gap, gap + some))
        count, gap = count - some, gap + 1
    return joined(*lows), joined(*highs)


def _rows_of_a_grid(vertex: Column) -> Column:
    """Each row is a path, whose first vertex hangs on that of the row before."""
    starts_a_row = 1 - (vertex % _GRID_WIDTH + _GRID_WIDTH - 1) // _GRID_WIDTH
    return vertex - 1 - starts_a_row * (_GRID_WIDTH - 1)


def _chain(rng: Random, size: int) -> Column:
    """Whichever way a union-find links a path, one of its two ends is far from the root."""
    length = size // 2
    ends = elementwise(lambda place: place % 2 * length, counting(0, size - 1 - length))
    return joined(counting(0, length), ends)


def _from_the_ends(size: int, count: int) -> Edges:
    length = size // 2
    others = counting(1, max(1, length))
    starts = joined(constant(0, len(others)), others)
    return starts, joined(others, constant(length, len(others)))


def _into_the_hub(size: int, count: int) -> Edges:
    """From each vertex of a broom's handle."""
    handle = size // 2
    return counting(0, handle), constant(handle, handle)


def _shape(
    name: str,
    make: Callable[[Random, int], Column],
    description: str,
    further_edges: Callable[[int, int], Edges] = _no_edges,
    **traits: Any,
) -> Shape:
    return GraphShape(name, "graph", make, description, further_edges=further_edges, **traits)


_path = _from_formula(lambda vertex: vertex - 1)
_layers = _from_formula(lambda vertex: _not_negative(vertex - _LAYER))
_caterpillar = _from_formula(lambda vertex: (vertex - 1) // 2 * 2)
_binary = _from_formula(lambda vertex: (vertex - 1) // 2)

SHAPES = [
    _shape("random", _random_parents, "any tree or graph", needs_its_tree=False),
    _shape("path", _path, "one long path", _near_neighbours),
    _shape("star", _star, "one vertex with all the others around it"),
    _shape("layered", _layers, "narrow layers", _between_layers, needs_its_tree=False),
    _shape("dense", _path, "a complete graph", _clique, needs_its_tree=False, brings=("complete",)),
    _shape("caterpillar", _caterpillar, "a path with a leaf on each vertex"),
    _shape("broom", _broom, "a path that ends in a star"),
    _shape("binary", _binary, "a full binary tree"),
    _shape("cycle", _path, "one long cycle", _closing_edge),
    _shape("deep", _deep, "a random tree of great depth", _near_neighbours),
    _shape(
        "narrow-grid",
        _from_formula(_rows_of_a_grid),
        "a long grid with light rungs, against SPFA",
        partial(_near_neighbours, gap=_GRID_WIDTH),
        is_aimed=True,
        brings=("sparse", "light-rungs"),
    ),
    _shape(
        "chain",
        _chain,
        "a path, then edges to its two ends, against union-find",
        _from_the_ends,
        is_aimed=True,
        brings=("in-order",),
    ),
    _shape(
        "funnel",
        _broom,
        "ever better ways into a hub, against a careless Dijkstra",
        _into_the_hub,
        is_aimed=True,
        brings=("sparse", "in-order", "costly-short-cuts"),
    ),
]
