"""Planted costs i * j: all planets prefer the same partners."""

import numpy as np

from .building import Case, Random, planted


def generate(rng: Random, size: int) -> Case:
    ranks = np.arange(1, size + 1)
    return planted(rng, np.outer(ranks, ranks) * 39_000 // size**2 + 1)
