"""Mostly zeros, so empty fleets meet empty planets."""

from .building import Case, Random, between, shuffled


def generate(rng: Random, size: int) -> Case:
    humans, aliens = between(rng, 1, 3, 2, size, 2) * (rng.random((2, size, 2)) < 0.2)
    humans[0] = aliens[0] = 0
    return shuffled(rng, Case(humans, aliens, between(rng, 1, 9, size, size)))
