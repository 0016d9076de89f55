"""Shapes of numbers. Each gives `count` whole numbers from `low` to `high`."""

import math
from collections.abc import Callable
from random import Random

Pattern = Callable[[Random, int, int, int], list[int]]
_HIGHLY_DIVISIBLE = (12, 60, 360, 5040, 720_720, 735_134_400, 963_761_198_400, 897612484786617600)
_MOST_DIFFERENT = 2000
"""A costly shape makes only so many different values, and then repeats them."""


def uniform(rng: Random, low: int, high: int, count: int) -> list[int]:
    span, fraction, bits = high - low + 1, rng.random, rng.getrandbits
    if span < 1 << 40:
        return [low + int(fraction() * span) for _ in range(count)]
    width = span.bit_length() + 16
    return [low + bits(width) % span for _ in range(count)]


def simplest(low: int, high: int) -> int:
    return max(low, min(high, 0))


def _any_magnitude(rng: Random, low: int, high: int) -> int:
    """A number of one digit is as likely as one of nine."""
    start = simplest(low, high)
    end = rng.choice([each for each in (low, high) if each != start] or [start])
    room = abs(end - start)
    away = min(room, rng.getrandbits(rng.randint(0, room.bit_length())))
    return start + away if end > start else start - away


def _from_each(make: Callable[[Random, int, int], int]) -> Pattern:
    def pattern(rng: Random, low: int, high: int, count: int) -> list[int]:
        made = [make(rng, low, high) for _ in range(min(count, _MOST_DIFFERENT))]
        made = [max(low, min(high, each)) for each in made]
        return made + rng.choices(made, k=count - len(made)) if made else []

    return pattern


def _near(special: Callable[[int], int]) -> Pattern:
    """Special numbers and their neighbours; `special` gives the largest up to a bound."""

    def make(rng: Random, low: int, high: int) -> int:
        top = rng.choice((high, rng.randint(low, high), _any_magnitude(rng, low, high)))
        return (special(abs(top)) + rng.choice((-1, 0, 0, 1))) * (-1 if top < 0 else 1)

    return _from_each(make)


def _coprime(rng: Random, low: int, high: int) -> int:
    """A large number with no small factor."""
    value = rng.randint((low + high) // 2, high)
    while value > 11 and math.gcd(value, 2310) > 1:
        value -= 1
    return value


def _divisible(rng: Random, low: int, high: int) -> int:
    base = max((each for each in _HIGHLY_DIVISIBLE if each <= high), default=2)
    return base // math.gcd(base, rng.randint(1, 12)) * rng.randint(1, max(1, high // base))


def _consecutive(rng: Random, low: int, high: int, count: int) -> list[int]:
    """All values differ if they can. As pointers from 1 to n, they make one long cycle."""
    return [low + place % (high - low + 1) for place in range(1, count + 1)]


VALUES: dict[str, Pattern] = {
    "random": uniform,
    "largest-values": lambda rng, low, high, count: [high] * count,
    "smallest-values": lambda rng, low, high, count: [low] * count,
    "near-largest": lambda rng, low, high, count: uniform(rng, max(low, high - 3), high, count),
    "both-bounds": lambda rng, low, high, count: rng.choices((low, high), k=count),
    "mixed-magnitudes": _from_each(_any_magnitude),
    "zeros": lambda rng, low, high, count: [simplest(low, high)] * count,
    "near-smallest": lambda rng, low, high, count: uniform(rng, low, min(high, low + 3), count),
    "squares": _near(lambda top: math.isqrt(top) ** 2),
    "powers-of-two": _near(lambda top: 1 << top.bit_length() >> 1),
    "negative": lambda rng, low, high, count: uniform(rng, low, max(low, min(high, -1)), count),
    "just-inside": _from_each(lambda rng, low, high: rng.choice((low + 1, high - 1))),
    "coprime": _from_each(_coprime),
    "highly-divisible": _from_each(_divisible),
    "consecutive": _consecutive,
}
