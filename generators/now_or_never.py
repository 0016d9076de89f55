"""Aliens grow faster: a fleet wins early or not at all."""

from .building import MAX_VALUE, Case, Random, between, drawn


def generate(rng: Random, size: int) -> Case:
    rate = int(rng.choice((2, 10, 150)))
    longest = MAX_VALUE // (2 * rate)
    case = drawn(
        rng,
        size,
        size,
        ships=(MAX_VALUE // 2, MAX_VALUE),
        ship_rates=(0, rate // 2),
        mammoths=(0, MAX_VALUE // 4),
        mammoth_rates=(rate // 2 + 1, rate),
        travel=(1, 2 * longest),
    )
    # One sure way to win, so that the answer is finite.
    travel = case.travel.copy()
    travel[range(size), rng.permutation(size)] = between(rng, 1, longest // 2, size)
    return Case(case.humans, case.aliens, travel)
