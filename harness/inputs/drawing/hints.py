"""Values worth trying for a number whose rules hardly any value keeps by chance."""

from collections.abc import Iterator
from functools import lru_cache
from math import prod
from random import Random

from harness.inputs.expressions import Expression, Operation, View, parts_of
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.constraint import WRONG_VALUES

_LARGEST_TRIAL_DIVISOR = 10_000
"""What is left of a number after these counts as one factor, as splitting it would take long."""
_DIVISORS_TRIED = 30


def hints(name: Expression, comparison: Comparison, view: View, rng: Random) -> Iterator[object]:
    """The members of a set that it has to be in, and the divisors of what it has to divide."""
    for equality in _equalities(comparison):
        for own, other in (equality, equality[::-1]):
            try:
                if own == name:
                    yield other.value(view)
                elif isinstance(own, Operation) and own.symbol == "%" and own.operands[1] == name:
                    factors = _factors(abs(own.operands[0].value(view) - other.value(view)))
                    for _ in range(_DIVISORS_TRIED):
                        share = rng.random()
                        yield prod(each for each in factors if rng.random() < share)
            except WRONG_VALUES:
                continue  # The other side is not known yet, or is a list.


@lru_cache(maxsize=1024)
def _equalities(comparison: Comparison) -> list[tuple[Expression, ...]]:
    parts = parts_of(Operation(comparison.sign, comparison.keys))
    return [each.operands for each in parts if isinstance(each, Operation) and each.symbol == "=="]


@lru_cache(maxsize=256)
def _factors(number: int) -> list[int]:
    found = []
    for divisor in range(2, _LARGEST_TRIAL_DIVISOR):
        if divisor * divisor > number:
            break
        while number % divisor == 0:
            found.append(divisor)
            number //= divisor
    return [*found, number or 1]
