"""All planets grow alike, so waiting changes nothing."""

from .building import MAX_VALUE, Case, Random, drawn


def generate(rng: Random, size: int) -> Case:
    rate = int(rng.choice((0, 1, 7, 300)))
    return drawn(
        rng,
        size,
        size,
        ships=(MAX_VALUE // 4, MAX_VALUE),
        ship_rates=(rate, rate),
        mammoths=(0, MAX_VALUE // 3),
        mammoth_rates=(rate, rate),
        travel=(1, MAX_VALUE // (2 * rate + 2)),
    )
