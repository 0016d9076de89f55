"""Every battle can be won, but there are too few human planets."""

from .building import MAX_VALUE, Case, Random, drawn


def generate(rng: Random, size: int) -> Case:
    humans = max(1, size - 1 if rng.random() < 0.5 else int(rng.integers(size)))
    return drawn(rng, humans, size, ship_rates=(100, MAX_VALUE), mammoth_rates=(0, 99))
