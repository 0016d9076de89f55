"""Shapes of numbers. Each gives `count` whole numbers from `low` to `high`."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import islice
from random import Random

from harness.inputs.arrays.columns import (
    Column,
    constant,
    counting,
    elementwise,
    joined,
    picks,
    shifted,
    shuffled,
    uniform,
)
from harness.inputs.primes import is_prime
from harness.inputs.shapes.aimed import AimedShape
from harness.plugins.types import Shape

_Values = Callable[[Random, int, int, int], Column]

_HIGHLY_DIVISIBLE = (12, 60, 360, 5040, 720_720, 735_134_400, 963_761_198_400, 897612484786617600)
"""For the usual bounds, the numbers below them that have the most divisors."""
_SMALL_PRIMES = (2, 3, 5, 7, 11)
_MOST_DIFFERENT = 2000
"""A costly shape makes only so many different values, and then repeats them."""
_MOST_PRIMES = 100
"""Finding one near 10^18 takes a millisecond."""
_NEAR = 3
"""How far from a bound a value may be to count as near it."""


def simplest(low: int, high: int) -> int:
    """The value that is nearest to 0."""
    return max(low, min(high, 0))


def _largest(rng: Random, low: int, high: int, count: int) -> Column:
    return constant(high, count)


def _smallest(rng: Random, low: int, high: int, count: int) -> Column:
    return constant(low, count)


def _near_largest(rng: Random, low: int, high: int, count: int) -> Column:
    return uniform(rng, max(low, high - _NEAR), high, count)


def _near_smallest(rng: Random, low: int, high: int, count: int) -> Column:
    return uniform(rng, low, min(high, low + _NEAR), count)


def _both_bounds(rng: Random, low: int, high: int, count: int) -> Column:
    return picks(rng, [low, high], count)


def _just_inside(rng: Random, low: int, high: int, count: int) -> Column:
    return picks(rng, [min(high, low + 1), max(low, high - 1)], count)


def _zeros(rng: Random, low: int, high: int, count: int) -> Column:
    return constant(simplest(low, high), count)


def _negative(rng: Random, low: int, high: int, count: int) -> Column:
    return uniform(rng, low, max(low, min(high, -1)), count)


def _consecutive(rng: Random, low: int, high: int, count: int) -> Column:
    """All values differ if they can. As pointers from 1 to n, they make one long cycle."""
    span = min(high - low + 1, count + 1)
    return shifted(elementwise(lambda place: place % span, counting(1, count + 1)), low)


def _one_by_one(make: Callable[[Random, int, int], int]) -> _Values:
    def values(rng: Random, low: int, high: int, count: int) -> Column:
        made = [make(rng, low, high) for _ in range(min(count, _MOST_DIFFERENT))]
        made = [max(low, min(high, each)) for each in made]
        if len(made) == count:
            return made
        return joined(made, picks(rng, made, count - len(made)))

    return values


def _any_magnitude(rng: Random, low: int, high: int) -> int:
    """A number of one digit is as likely as one of nine."""
    start = simplest(low, high)
    end = rng.choice([each for each in (low, high) if each != start] or [start])
    room = abs(end - start)
    away = min(room, rng.getrandbits(rng.randint(0, room.bit_length())))
    if end < start:
        return start - away
    return start + away


def _beside(special: Callable[[int], int]) -> _Values:
    """Special numbers and their neighbours. `special` gives the largest one up to a bound."""

    def make(rng: Random, low: int, high: int) -> int:
        top = rng.choice((high, rng.randint(low, high), _any_magnitude(rng, low, high)))
        value = special(abs(top)) + rng.choice((-1, 0, 0, 1))
        if top < 0:
            return -value
        return value

    return _one_by_one(make)


def _square_up_to(top: int) -> int:
    return math.isqrt(top) ** 2


def _power_of_two_up_to(top: int) -> int:
    return (1 << top.bit_length()) // 2


def _coprime(rng: Random, low: int, high: int) -> int:
    value = rng.randint((low + high) // 2, high)
    while value > max(_SMALL_PRIMES) and math.gcd(value, math.prod(_SMALL_PRIMES)) > 1:
        value -= 1
    return value


def _divisible(rng: Random, low: int, high: int) -> int:
    base = max((each for each in _HIGHLY_DIVISIBLE if each <= high), default=2)
    divisor = math.gcd(base, rng.randint(1, _HIGHLY_DIVISIBLE[0]))
    return base // divisor * rng.randint(1, max(1, high // base))


def _midway(rng: Random, low: int, high: int, count: int) -> Column:
    """Work such as k * (n - k) is greatest in the middle."""
    return constant((low + high) // 2, count)


@lru_cache(maxsize=16)
def _largest_primes(low: int, high: int, count: int) -> list[int]:
    return list(islice(filter(is_prime, range(high, max(low, 2) - 1, -1)), count)) or [high]


def _large_primes(rng: Random, low: int, high: int, count: int) -> Column:
    return picks(rng, _largest_primes(low, high, min(count, _MOST_PRIMES)), count)


def _one_outlier(rng: Random, low: int, high: int, count: int) -> Column:
    """Buckets of equal width, and a search by interpolation, then see all the others as one."""
    others = _consecutive(rng, low, high, max(count - 1, 0))
    return shuffled(rng, joined(others, [high])[:count])


def _parabola(rng: Random, low: int, high: int, count: int) -> Column:
    """Beside consecutive values of x, every point lies on the convex hull."""
    last = max(count - 1, 1) ** 2
    rise = min(high - low, last)
    return [low + place * place * rise // last for place in range(count)]


SHAPES = [
    Shape("random", "values", uniform, "any values"),
    Shape("largest-values", "values", _largest, "every value at its upper bound"),
    Shape("smallest-values", "values", _smallest, "every value at its lower bound"),
    Shape("near-largest", "values", _near_largest, "values just under the upper bound"),
    Shape("both-bounds", "values", _both_bounds, "only the two bounds"),
    Shape("mixed-magnitudes", "values", _one_by_one(_any_magnitude), "any number of digits"),
    Shape("zeros", "values", _zeros, "0, or the value nearest to it"),
    Shape("near-smallest", "values", _near_smallest, "values just over the lower bound"),
    Shape("squares", "values", _beside(_square_up_to), "squares and their neighbours"),
    Shape("powers-of-two", "values", _beside(_power_of_two_up_to), "these and their neighbours"),
    Shape("negative", "values", _negative, "only values under 0"),
    Shape("just-inside", "values", _just_inside, "the neighbours of the two bounds"),
    Shape("coprime", "values", _one_by_one(_coprime), "large values with no small factor"),
    Shape("highly-divisible", "values", _one_by_one(_divisible), "values with many divisors"),
    Shape("consecutive", "values", _consecutive, "each value one more than the last"),
    AimedShape("midway", "values", _midway, "values halfway between the bounds", least_size=0),
    AimedShape("large-primes", "values", _large_primes, "the largest primes", least_size=0),
    AimedShape(
        "one-outlier",
        "values",
        _one_outlier,
        "values close together, and one far away",
        keeps_values_apart=True,
    ),
    AimedShape(
        "parabola", "values", _parabola, "values that rise ever faster", keeps_values_apart=True
    ),
]
