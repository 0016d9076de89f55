"""Taking the cheapest battle first forces a very late one."""

import numpy as np

from .building import MAX_VALUE, Case, Random, between, planted


def generate(rng: Random, size: int) -> Case:
    costs = between(rng, 30_000, MAX_VALUE, size, size)
    first = np.arange(0, size, 2)
    second = np.arange(1, size, 2)
    paired = first[: len(second)]
    costs[first, first] = between(rng, 1, 99, len(first))
    costs[paired, second], costs[second, paired] = between(rng, 100, 999, 2, len(second))
    return planted(rng, costs)
