"""One expression against another: k <= n, l < r, u != v."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from harness.inputs.arithmetic import SIGNS
from harness.inputs.arrays.columns import extremes
from harness.inputs.expressions import (
    Expression,
    as_expression,
    item_by_item,
    items,
    names_in,
    plain,
)
from harness.inputs.intervals import Spans, must_hold
from harness.inputs.places import Path, Places
from harness.inputs.rules.canvas import Canvas
from harness.inputs.rules.constraint import WRONG_VALUES, ArrayView, Constraint, Mender

MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
"""Each sign as it is when the two sides change places."""
MOST_REDRAWS = 60
"""A value that clashes in so many fresh draws has next to no room left."""


@dataclass(frozen=True)
class Comparison(Constraint):
    """Two expressions with one of the `SIGNS` between them, which is the setting."""

    reason: str = ""
    """For one that nobody stated: how a message names it."""

    @classmethod
    def of(
        cls, left: Expression | int, sign: str, right: Expression | int, reason: str = ""
    ) -> Self:
        return cls((as_expression(left), as_expression(right)), sign, reason=reason)

    @property
    def sign(self) -> str:
        sign: str = self.setting
        return sign

    @property
    def is_an_order(self) -> bool:
        """Whether it says that its left side stays under its right side."""
        return self.setting in ("<", "<=")

    def __str__(self) -> str:
        if self.statement:
            return super().__str__()
        return self.reason or f"{self.keys[0]} {self.sign} {self.keys[1]}"

    def holds(self, *values: Any) -> object:
        left, right = values
        test = SIGNS[self.setting]
        if type(left) is not list and type(right) is not list:
            return test(left, right)
        if self.is_an_order and type(left) is not list:
            return not right or test(left, min(right))
        if self.is_an_order and type(right) is not list:
            return not left or test(max(left), right)
        return all(item_by_item(test, left, right))

    def holds_in_arrays(self, view: ArrayView) -> bool | None:
        """The ends of each array settle most comparisons, and arithmetic on them is exact."""
        arrays = {name: view.array(name) for name in names_in(*self.keys)}
        if all(each is None for each in arrays.values()):
            return None
        spans: Spans = {}
        try:
            for name, array in arrays.items():
                if array is None:
                    array = items(name.value(view))
                spans[name] = extremes(array)
            if must_hold(self, spans):
                return True
        except WRONG_VALUES:
            return None
        left, right = map(arrays.get, self.keys)
        if left is None or right is None or isinstance(self, AllPairs):
            return None
        return bool(SIGNS[self.setting](left, right).all())


class AllPairs(Comparison):
    """Every item of one series against every item of another, whose count is not the same."""

    ties_rows = False

    def holds(self, *values: Any) -> object:
        left, right = map(items, values)
        if self.sign == "!=":
            return set(left).isdisjoint(right)
        return not (left and right) or SIGNS[self.sign](max(left), min(right))

    def path(self, places: Places) -> Path:
        paths = [places.path(each) for each in self.keys]
        outer, inner = sorted(paths, key=lambda path: places.scope(path).depth)
        if places.scope(inner) not in places.scope(outer).all():
            raise ValueError("these names lie in repeats that do not go together")
        return inner


class StringsDiffer(Mender):
    def holds(self, *values: Any) -> object:
        return all(items(item_by_item(operator.ne, *values)))

    def mend(self, canvas: Canvas) -> None:
        one, other = self.keys
        for _ in range(MOST_REDRAWS):
            if self.holds(canvas[one], canvas[other]):
                return
            fresh = canvas.fresh_rows(self.keys)
            clashes = item_by_item(operator.eq, canvas[one], canvas[other])
            for key, values in fresh.items():
                canvas[key] = item_by_item(_replaced, canvas[key], values, clashes)


def _replaced(old: Any, new: Any, is_a_clash: bool) -> Any:
    if is_a_clash:
        return new
    return old


def sign_between(constraints: Iterable[Constraint], one: Expression, other: Expression) -> str:
    """The sign with which a rule compares the two, such as "<" or ">="; or else ""."""
    pair, signs = (plain(one), plain(other)), []
    for each in constraints:
        if isinstance(each, Comparison) and each.keys == pair:
            signs.append(each.sign)
        elif isinstance(each, Comparison) and each.keys == pair[::-1]:
            signs.append(MIRRORED[each.sign])
    order = next((sign for sign in signs if sign not in ("==", "!=")), "")
    if "!=" in signs:
        return order.removesuffix("=") or "!="
    return order
