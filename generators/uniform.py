"""Every number is uniform over its range; mostly IMPOSSIBLE."""

from .building import Case, Random, drawn


def generate(rng: Random, size: int) -> Case:
    return drawn(rng, size, size)
