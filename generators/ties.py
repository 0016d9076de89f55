"""The answer hangs on fleets exactly as large as their enemy."""

import numpy as np

from .building import Case, Random, between, planets, shuffled


def generate(rng: Random, size: int) -> Case:
    return shuffled(rng, tied_duels(rng, size))


def tied_duels(rng: Random, size: int) -> Case:
    """Human planet i ties with alien planet i on leaving at once. Other trips are longer."""
    longest = int(rng.choice((3, 20, 190)))
    years = between(rng, 1, longest, size)
    mammoths, rates = between(rng, 1, longest, size), between(rng, 0, longest, size)
    travel = between(rng, longest + 2, 2 * longest + 2, size, size)
    np.fill_diagonal(travel, years)
    ship_rates = np.maximum(rates + between(rng, -1, 1, size), 0)
    return Case(planets(mammoths + rates * years, ship_rates), planets(mammoths, rates), travel)
