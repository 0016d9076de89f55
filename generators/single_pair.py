"""One planet a side whatever the size, with boundary values."""

from .building import MAX_VALUE, Case, Random


def generate(rng: Random, size: int) -> Case:
    edges = (0, 1, 2, MAX_VALUE // 2, MAX_VALUE - 1, MAX_VALUE)
    ships, ship_rate, mammoths, mammoth_rate, travel = rng.choice(edges, 5).tolist()
    return Case([[ships, ship_rate]], [[mammoths, mammoth_rate]], [[max(travel, 1)]])
