"""What the families build their cases from."""

import numpy as np
from numpy.random import Generator as Random
from numpy.typing import ArrayLike, NDArray

from harness.problems.mammoths import MAX_VALUE, Case

__all__ = ["MAX_VALUE", "Case", "Random", "between", "drawn", "planets", "planted", "shuffled"]

Span = tuple[int, int]
ANY = (0, MAX_VALUE)


def between(rng: Random, low: int, high: int, *shape: int) -> NDArray[np.int64]:
    # A third of the time of rng.integers on the tiny arrays that stress runs are made of.
    return (rng.random(shape) * (high + 1 - low)).astype(np.int64) + low


def planets(forces: ArrayLike, rates: ArrayLike) -> NDArray[np.int64]:
    """One side of a case. Either argument may be one number for all planets."""
    side = np.empty((max(np.size(forces), np.size(rates)), 2), np.int64)
    side[:, 0], side[:, 1] = forces, rates
    return side


def drawn(
    rng: Random,
    humans: int,
    aliens: int,
    *,
    ships: Span = ANY,
    ship_rates: Span = ANY,
    mammoths: Span = ANY,
    mammoth_rates: Span = ANY,
    travel: Span = (1, MAX_VALUE),
) -> Case:
    """Every number drawn uniformly from its span, both ends included."""
    return Case(
        planets(between(rng, *ships, humans), between(rng, *ship_rates, humans)),
        planets(between(rng, *mammoths, aliens), between(rng, *mammoth_rates, aliens)),
        between(rng, *travel, humans, aliens),
    )


def shuffled(rng: Random, case: Case) -> Case:
    return case.select(rng.permutation(len(case.humans)), rng.permutation(len(case.aliens)))


def planted(rng: Random, costs: NDArray[np.int64]) -> Case:
    """A case with this cost matrix, shuffled: every fleet wins at once, so cost is travel."""
    humans, aliens = costs.shape
    return shuffled(rng, Case([[MAX_VALUE, 0]] * humans, [[0, 0]] * aliens, costs))
