"""Whether a number is a prime."""

from functools import lru_cache

_WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
"""The Miller-Rabin test with these is exact below 3 * 10^23."""


@lru_cache(maxsize=1 << 14)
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
