"""The operations that an expression may have, on exact numbers."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

_MOST_BITS = 4096
"""Of a power. That leaves room for products of the largest numbers, and is worked out at once."""


def _power(base: Any, exponent: Any) -> Any:
    """A tower of powers would fill the memory, and the numbers may be a stranger's."""
    if not isinstance(exponent, int):
        raise ValueError("an exponent must be a whole number")
    bits = max(abs(part).bit_length() for part in base.as_integer_ratio()) - 1
    if abs(exponent) * bits > _MOST_BITS:
        raise OverflowError("the power is too large")
    if exponent < 0:
        base = Fraction(base)
    return base**exponent


def _exact_quotient(dividend: Any, divisor: Any) -> Any:
    if dividend % divisor == 0:
        return dividend // divisor
    return Fraction(dividend) / divisor


def _gcd(*numbers: Any) -> int:
    if any(each % 1 for each in numbers):
        raise ValueError("gcd takes whole numbers")
    return math.gcd(*map(int, numbers))


SIGNS = {"<": operator.lt, "<=": operator.le, "!=": operator.ne, "==": operator.eq}
# Each operation has its function, and how tightly it binds when it stands between its operands.
OPERATIONS: dict[str, tuple[Callable[..., Any], int]] = {
    "+": (operator.add, 1),
    "-": (operator.sub, 1),
    "*": (operator.mul, 2),
    "/": (operator.floordiv, 2),
    "%": (operator.mod, 2),
    "^": (_power, 3),
    "min": (min, 0),
    "max": (max, 0),
    "abs": (abs, 0),
    "gcd": (_gcd, 0),
    "frac": (_exact_quotient, 0),
    "floor": (math.floor, 0),
    "ceil": (math.ceil, 0),
    # A condition is worked out as a number too, which is 1 where it holds and 0 elsewhere.
    **{sign: (test, 0) for sign, test in SIGNS.items()},
    "not": (operator.not_, 0),
    "and": (lambda *parts: all(parts), 0),
    "or": (lambda *parts: any(parts), 0),
}
