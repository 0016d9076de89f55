"""Any shape, and each kind of number on a scale of its own."""

from .building import MAX_VALUE, Case, Random, drawn


def generate(rng: Random, size: int) -> Case:
    tops = (1, 3, 10, 100, 2000, MAX_VALUE)
    ships, ship_rates, mammoths, mammoth_rates, travel = (
        tops[scale] for scale in rng.integers(len(tops), size=5)
    )
    return drawn(
        rng,
        size,
        int(rng.integers(1, size + 1)),
        ships=(0, ships),
        ship_rates=(0, ship_rates),
        mammoths=(0, mammoths),
        mammoth_rates=(0, min(mammoth_rates, ship_rates)),
        travel=(1, travel),
    )
