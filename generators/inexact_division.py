"""Shortfalls near a billion, 1 off a multiple of the gain."""

from .building import Case, Random
from .exact_division import with_remainder


def generate(rng: Random, size: int) -> Case:
    gain = int(rng.choice((2, 3, 49, 197, 9973)))
    return with_remainder(rng, size, gain, int(rng.choice((1, gain - 1))))
