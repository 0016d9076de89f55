"""One number against another: k <= n, l < r, an index in range, a parent before its child."""

import operator
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, count, permutations, product

from harness.shrinking.layout import Field, Tagged
from harness.shrinking.scopes import Key, Length, Rule, Scope

_SIGNS = {"<": operator.lt, "<=": operator.le, "!=": operator.ne, "==": operator.eq}


def propose(scope: Scope) -> Iterator[Rule]:
    numbers = [key for key in scope.outer + scope.scalars if scope.is_whole(key)]
    tags = [table.body[0].tag for table in scope.tables if isinstance(table.body[0], Tagged)]
    series = [each for each in scope.series if scope.is_whole(each.key) and each.key not in tags]
    sizes = set(scope.sizes)
    for each in series:
        bounds = [
            rule
            for number in numbers
            for rule in _below(scope, each.key, number)
            if all(map(rule.holds_in, scope.views))
        ]
        own_count = getattr(each.along, "field", None)
        if len(scope.views) < 20:
            # Few samples cannot tell a bound from a large number; a list's own count is the least
            # likely.
            bounds = [rule for rule in bounds if rule.keys[1] is not own_count] or bounds
        sizes |= {rule.keys[1] for rule in bounds if rule.is_bound}
        yield from bounds
    for low, high in permutations(numbers, 2):
        if low in scope.scalars or high in scope.scalars:
            yield from _between_numbers(scope, low, high, sizes)
    for one, other in permutations(series, 2):
        if (
            one.along == other.along
            and one.key not in scope.sizes
            and len(scope.values(one.key)) >= 3
        ):
            for sign, test in _SIGNS.items():
                if sign in ("<", "!=") and len(scope.values(one.key)) < 10:
                    continue
                text = f"{one.key.name} {sign} {other.key.name}"
                yield Rule(text, partial(_pairwise, test), (one.key, other.key))
    for each in series:
        yield from _by_position(scope, each.key)
    for whole, (rows, columns) in product(scope.lengths, combinations(numbers, 2)):
        text = f"{whole.name} = {rows.name} * {columns.name}"
        yield Rule(text, lambda size, a, b: size == a * b, (whole, rows, columns))


def _pairwise(test: Callable[[int, int], bool], these: list[int], those: list[int]) -> bool:
    return all(map(test, these, those))


def _between_numbers(scope: Scope, low: Key, high: Key, sizes: set[Key]) -> Iterator[Rule]:
    """A size that merely stays under another number may still shrink past it."""
    slacks = [view[high] - view[low] for view in scope.views]
    least, many = min(slacks), len(slacks) >= 20
    texts = all(isinstance(each, Length) and isinstance(each.of, Field) for each in (low, high))
    if least < 0 or (low in sizes and not texts and (least > 1 or not many)):
        return
    sign = "<" if least == 1 and many else "<="
    sign = "==" if not max(slacks) and (many or texts) else sign
    yield Rule(
        f"{low.name} {sign} {high.name}",
        _SIGNS[sign],
        (low, high),
        high in sizes and low not in sizes,
    )


def _below(scope: Scope, key: Key, bound: Key) -> Iterator[Rule]:
    tops = [(max(view[key]), view[bound]) for view in scope.views if view[key]]
    values = scope.values(key)
    # An index comes near its bound; of a few values, none may.
    near = any(top >= limit * 0.9 - 1 for top, limit in tops) or len(values) < 30
    if min(values) >= -1 and (near or bound not in scope.sizes):
        is_index = near and key not in scope.sizes
        yield Rule(
            f"{key.name} <= {bound.name}",
            lambda some, n: max(some, default=n) <= n,
            (key, bound),
            is_index,
        )
        if near and (min(values) == 0 or len(values) >= 300):
            yield Rule(
                f"{key.name} < {bound.name}",
                lambda some, n: max(some, default=-1) < n,
                (key, bound),
            )


def _by_position(scope: Scope, key: Key) -> Iterator[Rule]:
    lists = [view[key] for view in scope.views if view[key]]
    if max(map(len, lists)) < 4:
        return
    offsets = {value - place for each in lists for place, value in enumerate(each, 1)}
    most = max(offsets)
    if len(offsets) == 1:
        yield Rule(
            f"{key.name} counts up",
            lambda some: all(map(operator.eq, some, count(1 + most))),
            (key,),
        )
    elif -1 <= most <= 1 and max(map(max, lists)) > 2:
        yield Rule(
            f"{key.name} is at most its position{most:+}",
            lambda some: all(map(operator.le, some, count(1 + most))),
            (key,),
        )
    if isinstance(key, Length):
        yield Rule(f"{key.name} is the same in all rows", lambda some: len(set(some)) <= 1, (key,))
        yield Rule(
            f"{key.name} counts down", lambda some: some == [*range(len(some), 0, -1)], (key,)
        )
