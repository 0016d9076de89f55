"""Shapes of the weights of a graph's edges, which follow the shape of the graph.

Each gets the bounds of a weight and the two ends of every edge. The ends are numbered as the
graph's shape has them, where neighbours in a path or in a row of a grid differ by 1.
"""

from random import Random

from harness.inputs.arrays.columns import Column, as_list, uniform
from harness.inputs.shapes.aimed import AimedShape
from harness.plugins.types import Shape


def _gaps(starts: Column, ends: Column) -> list[int]:
    return [abs(start - end) for start, end in zip(as_list(starts), as_list(ends), strict=True)]


def _any_weights(rng: Random, low: int, high: int, starts: Column, ends: Column) -> Column:
    return uniform(rng, low, high, len(starts))


def _light_rungs(rng: Random, low: int, high: int, starts: Column, ends: Column) -> Column:
    """A search with a queue then finds ever better paths, each with more edges than the last."""
    light = max(low, min(high, 1))
    weights = as_list(uniform(rng, light, high, len(starts)))
    for place, gap in enumerate(_gaps(starts, ends)):
        if gap == 1:
            weights[place] = light
    return weights


def _costly_short_cuts(rng: Random, low: int, high: int, starts: Column, ends: Column) -> Column:
    """Each vertex that is reached then improves the distances of all the later ones."""
    return [max(low, min(high, gap * gap)) for gap in _gaps(starts, ends)]


def _rising(rng: Random, low: int, high: int, starts: Column, ends: Column) -> Column:
    """Sorting the edges by weight then puts them in the order of the shape."""
    places = list(map(max, as_list(starts), as_list(ends)))
    last = max([1, *places])
    return [low + (high - low) * place // last for place in places]


SHAPES = [
    Shape("random", "weights", _any_weights, "weights that take the shape of the values"),
    AimedShape("light-rungs", "weights", _light_rungs, "light short edges, and heavy long ones"),
    AimedShape(
        "costly-short-cuts",
        "weights",
        _costly_short_cuts,
        "an edge costs more than the path that it skips",
        brings=("dense", "in-order"),
    ),
    AimedShape(
        "rising-weights", "weights", _rising, "weights that grow along the graph", brings=("chain",)
    ),
]
