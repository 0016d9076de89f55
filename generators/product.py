"""Planted costs i * j: every planet prefers the same few partners."""

import numpy as np

from .building import Case, Random, planted


def generate(rng: Random, size: int) -> Case:
    ranks = np.arange(1, size + 1)
    return planted(rng, np.outer(ranks, ranks) * 39_000 // size**2 + 1)
