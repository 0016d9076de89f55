"""What values a field takes: a range, an alphabet, a residue, a form."""

import math
import re
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import Any

from harness.shrinking.layout import DECIMAL, Field, Repeat, lists_within, spelled
from harness.shrinking.scopes import Key, Length, Rule, Scope

_MEANT_AS_A_LIMIT = 3
"""A generator that starts sizes at 2 or 3 may have to. One that starts at 10 wants larger tests."""
_LONGEST_FIXED_LENGTH = 10
_MOST_KEYWORDS = 12


def propose(scope: Scope, sizes: Collection[Key], floors: dict[Key, int]) -> Iterator[Rule]:
    """Notes in `floors` the simplest value of each whole number."""
    for key in dict.fromkeys([*scope.scalars, *(each.key for each in scope.series)]):
        if not (values := scope.values(key)):
            continue
        if isinstance(key, Field) and key.letters:
            tests = _among(set(values))
        elif not scope.is_whole(key):
            tests = _words([spelled(each) for each in values])
        else:
            distinct = set(values)
            low = _least_size(scope, key, values) if key in sizes else _least(values, distinct)
            high = max(*distinct, 1) if len(values) < 3 else max(distinct)
            floors[key] = max(low, min(high, 0))
            tests = _numbers(values, distinct, low, high)
        for text, test in tests:
            yield Rule(f"{key.name} {text}", partial(_each, test), (key,))


Tests = Iterator[tuple[str, Callable[[Any], object]]]


def _each(test: Callable[[Any], object], value: Any) -> bool:
    return all(map(test, set(value) if isinstance(value, list) else [value]))


def _least_size(scope: Scope, key: Key, values: list[int]) -> int:
    least, many = min(values), len(values) >= 20
    announced = [
        each for each in lists_within(scope.nodes) if each.count and each.count.field is key
    ]
    if isinstance(key, Length) and many and least == max(values) <= _LONGEST_FIXED_LENGTH:
        return least
    is_test_count = any(isinstance(each, Repeat) and not each.is_table for each in announced)
    if many and least <= _MEANT_AS_A_LIMIT and not is_test_count:
        return least
    return min(least, 2 if any(each.count and each.count.plus < 0 for each in announced) else 1)


def _least(values: list[int], distinct: set[int]) -> int:
    """The lowest seen, unless the draws are sparse enough to have merely missed 1."""
    low, high = min(distinct), max(distinct)
    missed = 10 * (high - low) // len(values) if len(values) >= 3 else low
    return 1 if 1 < low <= missed + 1 else low


def _numbers(values: list[int], distinct: set[int], low: int, high: int) -> Tests:
    # Shrinking raises nothing, and a rare large value must not make a saved failure look illegal.
    ceiling = high if high <= 0 or len(values) > 30 * (high - low + 1) else math.inf
    yield f"is from {low} to {high}", lambda value: low <= value <= ceiling
    if low < 0 < high and 0 not in distinct and len(values) > 5 * (high - low):
        yield "is not 0", bool
    if len(distinct) < 5 and len(values) < 30:
        return
    first = values[0]
    if (step := math.gcd(*(each - first for each in distinct))) > 1:
        yield f"is {first % step} modulo {step}", lambda value: (value - first) % step == 0
    if len(distinct) >= 4:
        yield "is a power of 2", lambda value: value & (value - 1) == 0
        yield "is prime", lambda value: value > 1 and pow(2, value, value) == 2 % value


def _among(allowed: set[Any]) -> Tests:
    yield "keeps to its alphabet", allowed.__contains__


def _words(words: list[bytes]) -> Tests:
    distinct = set(words)
    if len(distinct) <= _MOST_KEYWORDS and len(words) >= 5 * len(distinct):
        yield "is one of its keywords", lambda value: spelled(value) in distinct
    elif all(map(DECIMAL.fullmatch, distinct)):
        places = {len(each.partition(b".")[2]) for each in distinct}
        low, high = min(map(float, distinct)), max(map(float, distinct))
        near_zero = low <= 10 * (high - low) / len(words) or len(words) < 3
        yield (
            "keeps its decimal places",
            lambda value: len(spelled(value).partition(b".")[2]) in places,
        )
        yield (
            "stays in its range",
            lambda value: float(value) >= low or (near_zero and float(value) > 0),
        )
    else:
        letters, lengths = bytes(set(b"".join(distinct))), set(map(len, distinct))
        shortest = min(lengths) if len(lengths) == 1 < len(words) or min(lengths) <= 2 else 1
        yield "keeps to its alphabet", lambda value: not spelled(value).translate(None, letters)
        yield "keeps its length", lambda value: len(spelled(value)) >= shortest
        # Dates, times and the like.
        if (
            len(forms := {_form(each) for each in distinct}) == 1
            and len(distinct) > 1
            and b"9" in min(forms)
            and not min(forms).isdigit()
        ):
            parts = list(
                zip(*(map(int, re.findall(rb"\d+", each)) for each in distinct), strict=True)
            )
            yield (
                "keeps its form",
                lambda value: (
                    _form(spelled(value)) in forms
                    and all(
                        min(seen) <= int(part) <= max(seen)
                        for seen, part in zip(parts, re.findall(rb"\d+", value), strict=True)
                    )
                ),
            )


def _form(word: bytes) -> bytes:
    return re.sub(rb"\d", b"9", word)
