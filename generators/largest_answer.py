"""Answers near 1,600,040,000, and half the time exactly that."""

from .building import MAX_VALUE, Case, Random, between, planets, shuffled


def generate(rng: Random, size: int) -> Case:
    ships = between(rng, 0, 9, size)
    mammoths = between(rng, MAX_VALUE - 99, MAX_VALUE, size)
    travel = between(rng, MAX_VALUE - 999, MAX_VALUE, size, size)
    if rng.random() < 0.5:
        ships[:] = 0
        mammoths[0] = travel[:, 0] = MAX_VALUE
    case = Case(planets(ships, MAX_VALUE), planets(mammoths, MAX_VALUE - 1), travel)
    return shuffled(rng, case)
