"""Planted uniform costs: the random bottleneck assignment."""

from .building import MAX_VALUE, Case, Random, between, planted


def generate(rng: Random, size: int) -> Case:
    return planted(rng, between(rng, 1, MAX_VALUE, size, size))
