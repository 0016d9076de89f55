"""Chooses the sizes of one block: its counts, its lengths and its number of test cases."""

import math
from bisect import bisect_left
from collections.abc import Callable

from harness.inputs.analysis.edge_lists import EdgeList
from harness.inputs.analysis.links import Link
from harness.inputs.drawing.changes import changed_size
from harness.inputs.drawing.values import BlockValues
from harness.inputs.expressions import Expression
from harness.inputs.intervals import Span

FEW = 4
"""The most test cases of `few-cases`, and the largest size of a tiny case among many."""
_FEW_ROWS = 16
"""Enough for some of them to be alike, and few enough to leave each a long share of a total."""
_HIGHEST_LEVEL = 2**60
"""A bisection can go no further, and no size that is drawn comes near it."""
_DENSITIES: dict[str, Callable[[int], int]] = {
    "sparse": lambda vertices: 2 * vertices,
    "many-edges": lambda vertices: vertices * math.isqrt(vertices),
    "complete": lambda vertices: math.comb(vertices, 2),
}
"""For each of these shapes, the number of edges that suits so many vertices."""


def choose_sizes(block: BlockValues, sizes: list[Expression]) -> None:
    analysis = block.analysis
    for count in (each for each in sizes if each in analysis.case_counts):
        _choose_cases(block, count)
    if not (sizes := [each for each in sizes if each not in block]):
        return
    shape = block.shape_name("sizes", block.scope)
    if shape == "largest":
        _choose_density(block, sizes)
        sizes = [each for each in sizes if each not in block]
    if shape == "largest" and len(sizes) > 1:
        _share_fairly(block, sizes)
    elif shape in ("one-large", "any-size"):
        block.rng.shuffle(sizes)
    is_from_last = shape in ("last-large", "wide")
    if is_from_last:
        sizes.reverse()
    for size in sizes:
        block.given.pop(size, None)
        grid = block.grid(size)
        if shape == "any-size":
            wanted = block.rng.randint(grid.low, block.top(size, grid))
        elif shape == "smallest" or (is_from_last and size in analysis.outer_sizes):
            wanted = grid.low
        elif shape == "few-long-rows" and size in analysis.outer_sizes:
            wanted = min(_FEW_ROWS, block.top(size, grid))
        elif shape in ("largest", "tall", "wide", "few-long-rows") or size is sizes[0]:
            # In a tall or a wide input, each size takes all that those before it have left.
            wanted = block.top(size, grid)
        else:
            wanted = grid.low
        # Work such as k * (n - k) is greatest in the middle.
        if size in analysis.parts and block.shape_name("parts", size) == "half-parts":
            wanted //= 2
        block.settle(size, changed_size(block.changes_to(size), wanted), grid)


def _choose_density(block: BlockValues, sizes: list[Expression]) -> None:
    """Choose the numbers of vertices and of edges together, as they would otherwise be equal."""
    for graph in block.analysis.edge_lists[:1]:
        if not (graph.edges and graph.edges in sizes and graph.vertices in sizes):
            return
        if not (edges_of := _edges_by_vertices(block, graph.vertices, graph.edges, graph)):
            return
        grid = block.grid(graph.vertices)
        most_edges = block.top(graph.edges, block.grid(graph.edges))
        candidates = range(min(block.top(graph.vertices, grid), _HIGHEST_LEVEL))
        vertices = bisect_left(candidates, most_edges, key=edges_of)
        block.settle(graph.vertices, changed_size(block.changes_to(graph.vertices), vertices), grid)
        edges = min(most_edges, edges_of(vertices))
        grid = block.grid(graph.edges)
        block.settle(graph.edges, changed_size(block.changes_to(graph.edges), edges), grid)


def _edges_by_vertices(
    block: BlockValues, vertices: Expression, edges: Expression, graph: EdgeList
) -> Callable[[int], int] | None:
    """None leaves both numbers as large as they can be."""
    if named := _DENSITIES.get(block.named_shape("density", graph.start) or ""):
        return named
    most_vertices, most_edges = (block.analysis.bounds.spans[e][1] for e in (vertices, edges))
    is_cut_down = (block.blueprint.size or most_edges) < most_edges
    if block.blueprint.is_mixed or graph.may_be_ranges or not is_cut_down:
        return None
    if not (block.blueprint.keeps_proportions and 1 < most_vertices < most_edges):
        return None
    # A power suits both a sparse and a complete graph, where a ratio would suit only the first.
    power = math.log(most_edges, most_vertices)
    return lambda count: round(count**power)


def _choose_cases(block: BlockValues, count: Expression) -> None:
    grid, shape = block.grid(count), block.shape_name("cases", count)
    wanted = block.top(count, grid)
    if shape == "one-case":
        wanted = 1
    elif shape == "few-cases":
        wanted = min(block.rng.randint(2, FEW), max(wanted, 2))
    block.settle(count, wanted, grid)


def _share_fairly(block: BlockValues, sizes: list[Expression]) -> None:
    """Keep room for each size, so that `n * m <= 100` gives 10 by 10 and not 100 by 1."""
    grids = {each: block.grid(each) for each in sizes}
    tops = {each: grid.value(block.top(each, grid)) for each, grid in grids.items()}

    def raised(level: int) -> dict[Expression, Span]:
        """The span of each size once it has to reach this level, or else its top."""
        return {
            each: (max(grid.value(grid.low), min(level, tops[each])), grid.value(grid.high))
            for each, grid in grids.items()
        }

    def is_too_much(level: int) -> bool:
        given = block.given | raised(level)
        return any(isinstance(block.analysis.bounds.narrowed(e, given), Link) for e in sizes)

    level = min(max(tops.values()), _HIGHEST_LEVEL)
    if is_too_much(level):
        level = bisect_left(range(level), True, key=is_too_much) - 1
    block.given |= raised(level)
