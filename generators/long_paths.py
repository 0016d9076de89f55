"""The cheap edges leave one augmenting path, through all."""

import numpy as np

from .building import MAX_VALUE, Case, Random, between, planted


def generate(rng: Random, size: int) -> Case:
    costs = between(rng, 30_000, MAX_VALUE, size, size)
    chain = np.arange(size)
    costs[chain, chain] = between(rng, 10_000, 20_000, size)
    costs[chain[1:], chain[:-1]] = between(rng, 1, 9_999, size - 1)
    return planted(rng, costs)
