"""Exactly one assignment ever wins.

Each human planet grows just faster than its own alien planet, and no fleet wins at once.
"""

from .building import MAX_VALUE, Case, Random, between, planets


def generate(rng: Random, size: int) -> Case:
    rates = rng.choice(MAX_VALUE, size, replace=False)
    humans = planets(between(rng, 0, 999, size), rates + 1)
    aliens = planets(between(rng, 1000, MAX_VALUE, size), rng.permutation(rates))
    return Case(humans, aliens, between(rng, 1, MAX_VALUE, size, size))
