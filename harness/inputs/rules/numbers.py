"""Rules on each single number: that it is prime, or a power of two."""

from functools import cache
from itertools import chain
from random import Random

from harness.plugins.types import Column, Rule

_WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
"""The Miller-Rabin test with these is exact below 3 * 10^23."""
_MOST_DIFFERENT_PRIMES = 2000
"""Finding a prime takes up to a millisecond, so a long list repeats the first ones."""


def is_prime(number: int) -> bool:
    if number < 2 or any(number % each == 0 for each in _WITNESSES):
        return number in _WITNESSES
    odd, twos = number - 1, 0
    while odd % 2 == 0:
        odd, twos = odd // 2, twos + 1
    return all(_passes(number, each, odd, twos) for each in _WITNESSES)


def _passes(number: int, witness: int, odd: int, twos: int) -> bool:
    """One round of the Miller-Rabin test, where `number - 1` is `odd` times 2 to the `twos`."""
    power = pow(witness, odd, number)
    if power == 1:
        return True
    for _ in range(twos):
        if power == number - 1:
            return True
        power = power * power % number
    return False


def _draw_primes(rng: Random, column: Column) -> None:
    """Each value falls to the prime below it, or else rises to the one above."""

    @cache
    def nearest(value: int) -> int:
        below, above = range(value, max(column.low, 2) - 1, -1), range(value, column.high + 1)
        return next(filter(is_prime, chain(below, range(max(above.start, 2), above.stop))), value)

    primes = list(map(nearest, column.values[:_MOST_DIFFERENT_PRIMES]))
    column.values = primes + rng.choices(primes, k=len(column.values) - len(primes))


def _is_power_of_two(number: int) -> bool:
    return number > 0 and number.bit_count() == 1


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
