"""Ten human planets for each alien planet."""

from .building import MAX_VALUE, Case, Random, drawn


def generate(rng: Random, size: int) -> Case:
    return drawn(rng, size, max(1, size // 10), mammoth_rates=(0, MAX_VALUE // 2))
