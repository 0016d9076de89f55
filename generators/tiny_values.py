"""Every number is at most 9, so ties and zeros abound."""

from .building import Case, Random, drawn


def generate(rng: Random, size: int) -> Case:
    top = int(rng.integers(2, 10))
    # Half the time the humans grow faster, or most large cases would be impossible.
    fastest_alien = top if rng.random() < 0.5 else top // 2
    return drawn(
        rng,
        size,
        size,
        ships=(0, top),
        ship_rates=(0, top),
        mammoths=(0, top),
        mammoth_rates=(0, fastest_alien),
        travel=(1, top),
    )
