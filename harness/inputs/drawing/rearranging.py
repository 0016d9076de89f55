"""Solves a comparison for one of its names: `l + k <= n` gives `<=` and `n - k` for l."""

from functools import lru_cache
from typing import NamedTuple

from harness.inputs.expressions import Expression, Operation
from harness.inputs.rules.comparisons import MIRRORED, Comparison


class Solved(NamedTuple):
    sign: str
    """It stands between the name, on its left, and the bound."""
    bound: Expression


@lru_cache(maxsize=1024)
def solved_for(name: Expression, comparison: Comparison) -> Solved | None:
    """Only a sum or a difference that has the name once can be solved."""
    (left, right), sign = comparison.keys, comparison.sign
    if sign == "!=" or [*left.names(), *right.names()].count(name) != 1:
        return None
    if name in right.names():
        left, right, sign = right, left, MIRRORED[sign]
    while isinstance(left, Operation) and left.symbol in ("+", "-"):
        first, second = left.operands
        if left.symbol == "+" and name in first.names():
            left, right = first, right - second
        elif left.symbol == "+":
            left, right = second, right - first
        elif name in first.names():
            left, right = first, right + second
        else:
            left, right, sign = second, first - right, MIRRORED[sign]
    if left != name:
        return None
    return Solved(sign, right)
