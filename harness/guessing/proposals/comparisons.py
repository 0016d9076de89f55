"""One number against another: k <= n, l < r, an index in range, a parent before its child."""

import operator
from collections.abc import Iterator
from itertools import combinations, permutations, product

from harness.guessing.examples import Examples, Series
from harness.guessing.weights import Evidence
from harness.inputs.arithmetic import SIGNS
from harness.inputs.expressions import Expression, Index, Width
from harness.inputs.layout import Field, Length
from harness.inputs.statements import Statement, chain


def indices(seen: Examples) -> Iterator[Statement]:
    """The values of a series point into something of a given size, as vertices do."""
    return (statement for statement, is_index in _upper_bounds(seen) if is_index)


def ceilings(seen: Examples) -> Iterator[Statement]:
    """All values of a series stay under a number, such as a[i] <= k."""
    return (statement for statement, is_index in _upper_bounds(seen) if not is_index)


def _upper_bounds(seen: Examples) -> Iterator[tuple[Statement, bool]]:
    for series in seen.columns:
        found = list(_numbers_above(seen, series.key))
        if len(seen.views) < Evidence.MANY and isinstance(series.along, Expression):
            # Few examples cannot tell a bound from a large number, and a list's own count is the
            # least likely one.
            own = set(series.along.names())
            found = [each for each in found if each[1] not in own] or found
        for sign, bound, is_near in found:
            is_index = is_near and sign == "<=" and series.key not in seen.counts
            yield chain(series.key, sign, bound), is_index


def _numbers_above(seen: Examples, key: Expression) -> Iterator[tuple[str, Expression, bool]]:
    """Each with its sign, and with whether the values come near it, as an index does."""
    values = seen.values(key)
    if min(values) < -1:
        return
    for bound in seen.numbers:
        pairs = zip(seen.each(key), seen.each(bound), strict=True)
        tops = [(max(own), limit) for own, limit in pairs if own]
        is_near = _comes_near(values, tops, seen.each(bound))
        # A size that is never approached bounds nothing.
        if (is_near or bound not in seen.counts) and all(top <= limit for top, limit in tops):
            yield "<=", bound, is_near
        may_be_strict = min(values) == 0 or len(values) >= Evidence.VALUES_TO_REACH_A_BOUND
        if is_near and may_be_strict and all(top < limit for top, limit in tops):
            yield "<", bound, is_near


def _comes_near(values: list[int], tops: list[tuple[int, int]], limits: list[int]) -> bool:
    if len(values) < Evidence.VALUES_TO_COME_NEAR:
        return True
    # Values that stay as small when the bound is large do not depend on it.
    is_independent = max(values) <= min(limits) < max(limits) - 1
    if is_independent and len(values) >= Evidence.VALUES_TO_REACH_A_BOUND:
        return False
    return any(top >= limit * Evidence.NEAR_ITS_BOUND - 1 for top, limit in tops)


def parts_of_sizes(seen: Examples) -> Iterator[Statement]:
    """A number is a part of a size, as the k of "choose k of the n items" is."""
    return (statement for statement, is_part in _ordered_numbers(seen) if is_part)


def ordered_numbers(seen: Examples) -> Iterator[Statement]:
    """One number stays under another, such as l <= r."""
    return (statement for statement, is_part in _ordered_numbers(seen) if not is_part)


def _ordered_numbers(seen: Examples) -> Iterator[tuple[Statement, bool]]:
    """A size that never comes close to another number is not held under it.

    A generator with n <= 8 and k >= 50 keeps n <= k by accident, and that rule would stop the
    shrinker from lowering k.
    """
    are_many = len(seen.views) >= Evidence.MANY
    for low, high in permutations(seen.numbers, 2):
        slacks = list(map(operator.sub, seen.each(high), seen.each(low)))
        if min(slacks) < 0 or not (low in seen.scalars or high in seen.scalars):
            continue
        are_lengths = _is_a_length(low) and _is_a_length(high)
        if low in seen.sizes and not are_lengths and (min(slacks) > 1 or not are_many):
            continue
        sign = "<="
        if not any(slacks) and (are_many or are_lengths):
            sign = "=="
        elif min(slacks) == 1 and are_many:
            sign = "<"
        yield chain(low, sign, high), high in seen.sizes and low not in seen.sizes


def _is_a_length(key: Expression) -> bool:
    """Whether it is that of a string or a list, and not that of a repeat."""
    return isinstance(key, Width | Length) and isinstance(key.of, Field)


def within_rows(seen: Examples) -> Iterator[Statement]:
    """Two values of each row are related, such as l <= r or u != v."""
    for one, other in permutations(seen.columns, 2):
        for sign in _signs_between(seen, one, other):
            yield chain(one.key, sign, other.key)


def _signs_between(seen: Examples, one: Series, other: Series) -> list[str]:
    if one.along != other.along:
        return []
    if one.key in seen.counts and not (_is_a_length(one.key) and _is_a_length(other.key)):
        return []
    rows = len(seen.values(one.key))
    if rows >= Evidence.ROWS_FOR_ANY_SIGN:
        return list(SIGNS)
    if rows >= Evidence.ROWS_FOR_AN_ORDER:
        return ["<=", "=="]
    return []


def by_position(seen: Examples) -> Iterator[Statement]:
    """A value counts the rows, or stays under its own position as a parent does."""
    for key in (each.key for each in seen.columns if isinstance(each.key, Field)):
        lists = seen.each(key)
        if max(map(len, lists)) < Evidence.ITEMS_FOR_A_POSITION:
            continue
        offsets = {value - place for each in lists for place, value in enumerate(each, 1)}
        if len(offsets) == 1:
            yield chain(key, "==", Index(key) + max(offsets))
        elif abs(max(offsets)) <= 1 and max(seen.values(key)) > 2:
            yield chain(key, "<=", Index(key) + max(offsets))


def areas(seen: Examples) -> Iterator[Statement]:
    """A list has one item for each cell of a grid."""
    lengths = [each for each in seen.scalars if isinstance(each, Length | Width)]
    for whole, (rows, columns) in product(lengths, combinations(seen.numbers, 2)):
        if whole not in (rows, columns):
            yield chain(whole, "==", rows * columns)
