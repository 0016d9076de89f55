"""What a generator plants: a total, a value that occurs, a pair that adds up."""

import operator
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

from harness.shrinking.scopes import Rule, Scope

_CONVINCING = 4
_OF_SIZES = ("adds up to", "adds up to a multiple of")


def _has_pair(values: list[int], target: int) -> bool:
    times = Counter(values)
    return any(times[target - each] > (2 * each == target) for each in times)


def _sums_to(total: int, values: list[int]) -> bool:
    return sum(values) == total


_RELATIONS: dict[str, Callable[[list[int], int], bool]] = {
    "holds": operator.contains,
    "has a pair that adds up to": _has_pair,
    "has a pair that differs by": lambda values, gap: (
        not set(values).isdisjoint(each + gap for each in values)
    ),
    "adds up to": lambda values, total: sum(values) == total,
    "adds up to at least": lambda values, total: sum(values) >= total,
    "adds up to a multiple of": lambda values, divisor: divisor != 0 and sum(values) % divisor == 0,
}


def propose(scope: Scope) -> Iterator[Rule]:
    numbers = [key for key in scope.outer + scope.scalars if scope.is_whole(key)]
    for key in (each.key for each in scope.series if scope.is_whole(each.key)):
        lists = [view[key] for view in scope.views]
        for number, (text, test) in product(numbers, _RELATIONS.items()):
            rule = Rule(f"{key.name} {text} {number.name}", test, (key, number))
            # What holds for the number of another input as well is chance, not a guarantee.
            others = scope.values(number)[1:]
            # A size goes with its own list anyway.
            if number in scope.sizes and text not in _OF_SIZES:
                continue
            if (
                all(map(rule.holds_in, scope.views))
                and operator.countOf(map(test, lists, others), False) >= _CONVINCING
            ):
                yield rule
        # The sum of a permutation of fixed length is fixed too, and no rule of its own.
        if len(lists) >= 20 and len({tuple(sorted(each)) for each in lists[:20]}) > 10:
            yield Rule(f"{key.name} has a fixed sum", partial(_sums_to, sum(lists[0])), (key,))
            yield Rule(f"{key.name} has an even sum", lambda values: sum(values) % 2 == 0, (key,))
