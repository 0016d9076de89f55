"""Planted costs i + j, with noise: opposites pair best."""

import numpy as np

from .building import MAX_VALUE, Case, Random, between, planted


def generate(rng: Random, size: int) -> Case:
    ranks = np.arange(size)
    step = MAX_VALUE // (2 * size)
    return planted(rng, np.add.outer(ranks, ranks) * step + between(rng, 1, step, size, size))
