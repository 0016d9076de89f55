"""Every shortfall is near a billion and misses a multiple of the gain by 1."""

from .building import Case, Random
from .exact_division import with_remainder


def generate(rng: Random, size: int) -> Case:
    gain = int(rng.choice((2, 3, 49, 197, 9973)))
    return with_remainder(rng, size, gain, int(rng.choice((1, gain - 1))))
