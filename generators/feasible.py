"""Every human planet outgrows every alien planet."""

from .building import MAX_VALUE, Case, Random, drawn


def generate(rng: Random, size: int) -> Case:
    split = MAX_VALUE // 2
    return drawn(rng, size, size, ship_rates=(split + 1, MAX_VALUE), mammoth_rates=(0, split))
