"""Rules on each single number: that it is prime, or a power of two."""

from functools import cache
from itertools import chain
from random import Random

from harness.inputs.primes import is_prime
from harness.plugins.types import Column, Rule

_MOST_DIFFERENT_PRIMES = 2000
"""Finding a prime takes up to a millisecond, so a long list repeats the first ones."""


def _draw_primes(rng: Random, column: Column) -> None:
    """Each value falls to the prime below it, or else rises to the one above."""

    @cache
    def nearest(value: int) -> int:
        below, above = range(value, max(column.low, 2) - 1, -1), range(value, column.high + 1)
        return next(filter(is_prime, chain(below, range(max(above.start, 2), above.stop))), value)

    primes = list(map(nearest, column.values[:_MOST_DIFFERENT_PRIMES]))
    column.values = primes + rng.choices(primes, k=len(column.values) - len(primes))


def _is_power_of_two(number: int) -> bool:
    return number > 0 and number & (number - 1) == 0


def _draw_powers_of_two(rng: Random, column: Column) -> None:
    def nearest(value: int) -> int:
        below = 1 << (max(value, 1).bit_length() - 1)
        if below < column.low:
            return 2 * below
        return below

    column.values = list(map(nearest, column.values))


RULES = [
    Rule("prime", is_prime, _draw_primes, "items", "prime(p)", "each value is a prime"),
    Rule(
        "power_of_two",
        _is_power_of_two,
        _draw_powers_of_two,
        "items",
        "power_of_two(n)",
        "each value is one of 1, 2, 4, 8 and so on",
    ),
]
