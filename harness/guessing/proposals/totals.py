"""What a generator plants in a list: a total, a value that occurs, a pair that adds up."""

from collections.abc import Callable, Iterator
from itertools import product

from harness.guessing.examples import Examples
from harness.guessing.weights import Evidence
from harness.inputs.expressions import Cells, Expression, Sum
from harness.inputs.rules import planted
from harness.inputs.statements import Statement, call, chain

_Relation = Callable[[list[int], int], bool]


def _sum_of(key: Expression) -> Sum:
    if isinstance(key, Cells):
        return Sum(Sum(key.of))
    return Sum(key)


def _related(
    seen: Examples, relation: _Relation, may_be_a_size: bool = False
) -> Iterator[tuple[Expression, Expression]]:
    """Each list and number that are so related in every example, and not across examples.

    A size goes with its own list anyway, so most relations to one are accidents.
    """
    for series, number in product(seen.whole_series, seen.numbers):
        lists, numbers = seen.each(series.key), seen.each(number)
        if (may_be_a_size or number not in seen.counts) and all(map(relation, lists, numbers)):
            failures = sum(not each for each in map(relation, lists, numbers[1:]))
            if failures >= Evidence.FAILURES_WHEN_CROSSED:
                yield series.key, number


def planted_values(seen: Examples) -> Iterator[Statement]:
    for key, number in _related(seen, planted.contains):
        yield call("contains", key, number)
    for key, number in _related(seen, planted.has_pair_sum):
        yield call("pair_sum", key, number)


def planted_gaps(seen: Examples) -> Iterator[Statement]:
    for key, number in _related(seen, planted.has_pair_gap):
        yield call("pair_gap", key, number)


def exact_totals(seen: Examples) -> Iterator[Statement]:
    for key, number in _related(seen, lambda values, x: sum(values) == x, may_be_a_size=True):
        yield chain(_sum_of(key), "==", number)


def looser_totals(seen: Examples) -> Iterator[Statement]:
    for key, number in _related(seen, lambda values, x: sum(values) >= x):
        yield chain(_sum_of(key), ">=", number)
    for key, number in _related(seen, _divides_the_total, may_be_a_size=True):
        yield chain(_sum_of(key) % number, "==", 0)


def _divides_the_total(values: list[int], number: int) -> bool:
    return number != 0 and sum(values) % number == 0


def fixed_totals(seen: Examples) -> Iterator[Statement]:
    """The total of a list is always the same, or always even."""
    for key in (each.key for each in seen.whole_series):
        lists = seen.each(key)
        different = {tuple(sorted(each)) for each in lists[: Evidence.MANY]}
        if len(lists) >= Evidence.MANY and len(different) >= Evidence.DIFFERENT_LISTS_WITH_A_TOTAL:
            yield chain(_sum_of(key), "==", sum(lists[0]))
            yield chain(_sum_of(key) % 2, "==", 0)
