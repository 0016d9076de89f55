"""The order within one series: sorted, distinct, a permutation, a palindrome, a fixed symbol."""

import operator
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from harness.shrinking.layout import spelled
from harness.shrinking.scopes import Rule, Scope


def _ordered(test: Callable[[Any, Any], bool], values: list[Any]) -> bool:
    return all(map(test, values, values[1:]))


def _is_permutation(first: int, values: list[int]) -> bool:
    return sorted(values) == list(range(first, first + len(values)))


def _singles(values: list[Any]) -> int:
    return sum(times % 2 for times in Counter(values).values())


_SHAPES: dict[str, Callable[[list[Any]], object]] = {
    "is sorted": partial(_ordered, operator.le),
    "is sorted downwards": partial(_ordered, operator.ge),
    "has no equal neighbours": partial(_ordered, operator.ne),
    "is distinct": lambda values: len(set(values)) == len(values),
    "is a permutation from 0": partial(_is_permutation, 0),
    "is a permutation from 1": partial(_is_permutation, 1),
    "is a palindrome": lambda values: values == values[::-1],
    "comes in pairs": lambda values: _singles(values) == 0,
    "comes in pairs but for one": lambda values: _singles(values) == 1,
    "has a majority": lambda values: 2 * max(Counter(values).values()) > len(values),
}
_FEW_SYMBOLS = 12


def propose(scope: Scope) -> Iterator[Rule]:
    for key, _, _ in scope.series:
        lists = [view[key] for view in scope.views if view[key]]
        if sum(map(len, lists)) - len(lists) < 4:
            continue
        symbols = set(scope.values(key))
        values = sum(map(len, lists))
        # What would often hold by chance.
        doubtful = {
            "has no equal neighbours": values < 10 * len(symbols),
            "is distinct": values < 8,
            "comes in pairs": len(lists) < 20,
            "comes in pairs but for one": len(lists) < 20,
            "has a majority": len(lists) < 20 or len(symbols) <= _FEW_SYMBOLS / 2,
        }
        for text, test in _SHAPES.items():
            if len(symbols) > 1 and not doubtful.get(text):
                yield Rule(f"{key.name} {text}", partial(_unless_empty, test), (key,))
        if len(lists) < 20 or len(symbols) == 1:
            continue
        for place, end in ((0, "starts"), (-1, "ends")):
            ends = {each[place] for each in lists}
            if len(ends) == 1 or (
                len(symbols) <= _FEW_SYMBOLS
                and len(lists) >= 20 * len(symbols)
                and ends != symbols
                and len(ends) == len(symbols) - 1
            ):
                yield Rule(
                    f"{key.name} {end} as it always does", partial(_has_at, place, ends), (key,)
                )
        for symbol in sorted(set(lists[0]), key=spelled) if len(symbols) <= _FEW_SYMBOLS else ():
            if (times := lists[0].count(symbol)) <= 2:
                yield Rule(
                    f"{key.name} has one symbol just {times} times",
                    partial(_has_times, symbol, times),
                    (key,),
                )


def _unless_empty(test: Callable[[list[Any]], object], values: list[Any]) -> object:
    return not values or test(values)


def _has_at(place: int, allowed: set[Any], values: list[Any]) -> bool:
    return not values or values[place] in allowed


def _has_times(symbol: Any, times: int, values: list[Any]) -> bool:
    return values.count(symbol) == times
