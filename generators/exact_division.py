"""Shortfalls near a billion that divide by the yearly gain."""

from .building import MAX_VALUE, Case, Random, between, planets


def generate(rng: Random, size: int) -> Case:
    return with_remainder(rng, size, int(rng.integers(2, 200)), 0)


def with_remainder(rng: Random, size: int, gain: int, remainder: int) -> Case:
    """Every pair has this yearly gain, and a large shortfall that leaves this remainder."""
    steps = MAX_VALUE // gain - 1
    rate = gain * int(rng.integers(steps * 3 // 4, steps + 1))
    humans = planets(gain * between(rng, 0, steps, size), rate + gain)
    aliens = planets(gain * between(rng, 0, steps, size) + remainder, rate)
    return Case(humans, aliens, between(rng, MAX_VALUE * 3 // 4, MAX_VALUE, size, size))
