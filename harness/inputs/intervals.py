"""Arithmetic on intervals, which finds the values that a comparison leaves for a number.

From `1 <= n`, `1 <= m` and `n * m <= 100` it finds n <= 100, and once n is 7 it finds m <= 14.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol

from harness.inputs.arithmetic import OPERATIONS, SIGNS
from harness.inputs.expressions import LARGEST, Expression, Number, Operation

Span = tuple[Any, Any]
Spans = dict[Expression, Span]
ENDLESS = LARGEST * 10**30
"""Stands for infinity. It is a whole number, so that it takes part in exact arithmetic."""
EVERYTHING: Span = (-ENDLESS, ENDLESS)


class Compared(Protocol):
    """Two expressions, with one of the signs <, <=, == and != between them."""

    @property
    def keys(self) -> tuple[Expression, ...]: ...

    @property
    def sign(self) -> str: ...


def span_of(expression: Expression, spans: Mapping[Expression, Span]) -> Span:
    if isinstance(expression, Number):
        return expression.amount, expression.amount
    if not isinstance(expression, Operation):
        return spans.get(expression, EVERYTHING)
    parts = [span_of(each, spans) for each in expression.operands]
    try:
        low, high = _combine(expression.symbol, parts)
    except (ArithmeticError, ValueError, TypeError):
        return EVERYTHING
    return min(max(low, -ENDLESS), ENDLESS), max(min(high, ENDLESS), -ENDLESS)


def _combine(symbol: str, parts: list[Span]) -> Span:
    function = OPERATIONS[symbol][0]
    if symbol in SIGNS:
        return int(_must_hold(symbol, *parts)), int(_may_hold(symbol, *parts))
    if symbol == "not":
        return 1 - parts[0][1], 1 - parts[0][0]
    if symbol == "gcd" and any(low != high for low, high in parts):
        return 0, max(abs(end) for part in parts for end in part)
    if symbol in ("+", "min", "max", "floor", "ceil", "gcd", "and", "or"):
        lows, highs = zip(*parts, strict=True)
        return function(*lows), function(*highs)
    (low, high), (least, most) = parts[0], parts[-1]
    if symbol == "abs":
        return max(0, low, -high), max(-low, high)
    if symbol == "-":
        return low - most, high - least
    if symbol == "%" and (low != high or least != most):
        return min(0, least), max(0, most)
    if symbol in ("/", "frac") and least <= 0 <= most:
        return EVERYTHING
    if symbol == "^":
        return _powers(low, high, least, most)
    corners = [function(one, other) for one in (low, high) for other in (least, most)]
    return min(corners), max(corners)


def _powers(low: Any, high: Any, least: Any, most: Any) -> Span:
    """For a base from `low` to `high`, and an exponent from `least` to `most`."""
    if least < 0 or (low < 0 and least != most):
        return EVERYTHING
    corners = [_power(base, each) for base in (low, high) for each in (least, most)]
    if low <= 0 <= high:
        corners.append(_power(0, least))
    return min(corners), max(corners)


def _power(base: Any, exponent: Any) -> Any:
    try:
        return OPERATIONS["^"][0](base, exponent)
    except OverflowError:
        if base > 0 or exponent % 2 == 0:
            return ENDLESS
        return -ENDLESS


def may_hold(compared: Compared, spans: Mapping[Expression, Span]) -> bool:
    left, right = compared.keys
    return _may_hold(compared.sign, span_of(left, spans), span_of(right, spans))


def _may_hold(sign: str, left: Span, right: Span) -> bool:
    (low, high), (least, most) = left, right
    if sign == "<=":
        return bool(low <= most)
    if sign == "<":
        return bool(low < most)
    if sign == "==":
        return bool(low <= most and least <= high)
    return not low == high == least == most


def must_hold(compared: Compared, spans: Mapping[Expression, Span]) -> bool:
    left, right = compared.keys
    return _must_hold(compared.sign, span_of(left, spans), span_of(right, spans))


def _must_hold(sign: str, left: Span, right: Span) -> bool:
    (low, high), (least, most) = left, right
    if sign == "<=":
        return bool(high <= least)
    if sign == "<":
        return bool(high < least)
    if sign == "==":
        return bool(low == high == least == most)
    return bool(high < least or most < low)


def tightened(compared: Compared, name: Expression, spans: Spans, step: Any) -> Span | None:
    """The name's span without the values at either end for which the comparison cannot hold.

    `step` is the distance between the name's values. None means that no value is left.
    """
    whole = low, high = spans.get(name, EVERYTHING)
    if step != 1:
        low, high = math.ceil(low / step), high // step

    def allows(start: int, end: int) -> bool:
        spans[name] = start * step, end * step
        return may_hold(compared, spans)

    try:
        if not allows(low, high):
            return None
        # Where the name stands alone, the other side is the answer or is next to it.
        others = [side for side in compared.keys if side != name]
        hints = [end // step for side in others for end in span_of(side, spans)]
        first = _first(low, high, lambda end: allows(low, end), hints)
        last = -_first(-high, -first, lambda start: allows(-start, high), map(operator.neg, hints))
        return first * step, last * step
    finally:
        spans[name] = whole


def _first(low: int, high: int, is_enough: Callable[[int], bool], hints: Iterable[int]) -> int:
    """The least number for which `is_enough` holds, as it does for `high`."""
    if is_enough(low):
        return low
    tries = iter([near for each in hints for near in (each, each - 1, each + 1)])
    while high - low > 1:
        middle = next((each for each in tries if low < each < high), (low + high) // 2)
        if is_enough(middle):
            high = middle
        else:
            low = middle
    return high
