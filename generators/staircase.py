"""Planted steps: each alien planet climbs past all before it."""

import numpy as np

from .building import MAX_VALUE, Case, Random


def generate(rng: Random, size: int) -> Case:
    ranks = np.arange(size)
    steps = (ranks * (ranks + 1) // 2)[:, None] + ranks
    steps = steps * min(size**2, MAX_VALUE) // size**2 if size > 280 else steps
    costs = np.where(ranks <= ranks[:, None], steps + 1, MAX_VALUE)
    # One cheap edge for every planet hides the answer from the simple lower bounds.
    costs[:, 0] = costs[-1] = 1
    # The alien planets stay in the order in which the steps rise.
    return Case([[MAX_VALUE, 0]] * size, [[0, 0]] * size, costs.T[rng.permutation(size)])
