"""Questions about a graph whose edges are two arrays. Each says None where it cannot tell."""

from harness.inputs.arrays.columns import Column, ascending, extremes, lower_first

_MOST_VERTICES_AN_EDGE = 8
"""An array with a place for each vertex is then no more than a few times the edges' own."""
_LARGEST_PAIRED = 2**31


def _from_zero(starts: Column, ends: Column) -> tuple[Column, Column, int]:
    """The edges with their vertices numbered from 0, and how many numbers that takes."""
    first = min(extremes(starts)[0], extremes(ends)[0])
    last = max(extremes(starts)[1], extremes(ends)[1])
    return starts - first, ends - first, last - first + 1


def joining_edges(starts: Column, ends: Column) -> int | None:
    """How many of the edges join two components.

    In each round, every component hangs itself under a neighbour with a lower number, and the
    edges move to the roots. The rounds are few, as the components at least halve in two of them.
    """
    import numpy as np

    starts, ends, size = _from_zero(starts, ends)
    if size > min(_MOST_VERTICES_AN_EDGE * len(starts), _LARGEST_PAIRED):
        return None
    starts, ends, joins = starts.astype(np.int32), ends.astype(np.int32), 0
    while (is_open := starts != ends).any():
        lows, highs = lower_first(starts[is_open], ends[is_open])
        own = np.arange(size, dtype=np.int32)
        parent = own.copy()
        np.minimum.at(parent, highs, lows)
        is_root = parent == own
        while not np.array_equal(above := parent.take(parent), parent):
            parent = above
        # The roots are numbered anew, so that the next round works on shorter arrays.
        numbers = (np.cumsum(is_root, dtype=np.int32) - 1).take(parent)
        roots = int(np.count_nonzero(is_root))
        joins, size = joins + size - roots, roots
        starts, ends = numbers.take(lows), numbers.take(highs)
    return joins


def is_simple(starts: Column, ends: Column) -> bool | None:
    starts, ends, size = _from_zero(starts, ends)
    if size > _LARGEST_PAIRED:
        return None
    lows, highs = lower_first(starts, ends)
    pairs = ascending(lows * size + highs)
    return bool((lows != highs).all() and (pairs[1:] != pairs[:-1]).all())


def is_acyclic(starts: Column, ends: Column) -> bool | None:
    """Edges that all lead upwards, or all downwards, can form no cycle."""
    if (starts < ends).all() or (starts > ends).all():
        return True
    return None
