"""Expressions as sums of multiples, which shows that `n - 1 + 1` is `n`."""

from typing import Any

from harness.inputs.expressions import Expression, Number, Operation

ONE = Number(1)
Multiples = dict[Expression, Any]
"""The factor of each part that is no sum. That of `ONE` is the constant."""


def multiples_in(expression: Expression) -> Multiples:
    if isinstance(expression, Number):
        return _scaled({ONE: 1}, expression.amount)
    if not isinstance(expression, Operation) or expression.symbol not in ("+", "-", "*"):
        return {expression: 1}
    left, right = map(multiples_in, expression.operands)
    if expression.symbol == "*":
        for factor, other in ((left, right), (right, left)):
            if factor.keys() <= {ONE}:
                return _scaled(other, factor.get(ONE, 0))
        return {expression: 1}
    if expression.symbol == "-":
        right = _scaled(right, -1)
    total = {part: left.get(part, 0) + right.get(part, 0) for part in left | right}
    return _scaled(total, 1)


def _scaled(multiples: Multiples, factor: Any) -> Multiples:
    return {part: own * factor for part, own in multiples.items() if own * factor}


def gap(high: Expression, low: Expression) -> Any:
    """How much larger `high` is than `low`, if that is the same for all values; or else None."""
    difference = multiples_in(high - low)
    if difference.keys() <= {ONE}:
        return difference.get(ONE, 0)
    return None


def tidied(expression: Expression) -> Expression:
    """For example, `n - 2 + 1` becomes `n - 1`."""
    multiples = multiples_in(expression)
    constant = multiples.pop(ONE, 0)
    total: Expression | None = None
    for part, factor in sorted(multiples.items(), key=lambda each: each[1] < 0):
        if abs(factor) != 1:
            part = Number(abs(factor)) * part
        if total is None and factor < 0:
            total, constant = Number(constant) - part, 0
        elif total is None:
            total = part
        elif factor < 0:
            total -= part
        else:
            total += part
    if total is None:
        return Number(constant)
    if isinstance(constant, int):
        return total + constant
    return total + Number(constant)
