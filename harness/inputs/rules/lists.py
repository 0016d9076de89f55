"""Further rules on one list: what stands beside what, at its ends, and how often."""

import operator
from collections import Counter
from collections.abc import Sequence
from random import Random
from typing import Any

from harness.inputs.expressions import Chars, Text
from harness.inputs.rules.checked import read_rule
from harness.inputs.rules.constraint import Constraint, NativeRule, SpecSoFar
from harness.inputs.token_kinds import STRING
from harness.plugins.types import Column, Rule

_TRIES = 20
"""With three values or more to choose from, so many tries all but surely find one that is free."""


def other_value(rng: Random, column: Column, taken: Sequence[Any]) -> Any:
    """A value for the column that is none of these, if there is one."""
    for _ in range(_TRIES):
        value = rng.choice(column.values)
        if value in taken and isinstance(column.low, int) and isinstance(column.high, int):
            value = rng.randint(column.low, column.high)
        if value not in taken:
            break
    return value


def _is_palindrome(values: list[Any]) -> bool:
    return values == values[::-1]


def _draw_palindrome(rng: Random, column: Column) -> None:
    half = len(column.values) // 2
    column.values[len(column.values) - half :] = column.values[:half][::-1]


def _read_palindrome(arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
    """A string is a palindrome by its letters, also where it is one of many in a repeat."""
    (argument,) = arguments
    if spec.token_kind(argument) is STRING:
        argument = Chars(argument)
    return read_rule(Rule("palindrome", _is_palindrome, _draw_palindrome), [argument], spec)


def _is_of_the_first_letters(letters: list[str], first: str, size: int) -> bool:
    return all(0 <= ord(each) - ord(first) < size for each in set(letters))


def _draw_first_letters(rng: Random, column: Column, first: str, size: int) -> None:
    start = ord(first)
    column.values = [chr(start + (ord(each) - start) % max(1, size)) for each in column.values]


def _read_alphabet(arguments: Sequence[Any], spec: SpecSoFar) -> list[Constraint]:
    string, first, size = arguments
    if not (isinstance(first, Text) and len(first.content) == 1):
        raise ValueError
    if spec.token_kind(string) is not STRING:
        raise ValueError(f'it needs a line such as letters({string}, "a-z") too.')
    rule = Rule("alphabet", _is_of_the_first_letters, _draw_first_letters)
    return read_rule(rule, [Chars(string), first, size], spec)


def _has_no_equal_neighbours(values: list[Any]) -> bool:
    return all(map(operator.ne, values, values[1:]))


def _draw_unequal_neighbours(rng: Random, column: Column) -> None:
    values = column.values
    for place in range(1, len(values)):
        if values[place] == values[place - 1]:
            values[place] = other_value(rng, column, [values[place - 1]])


def _is_in_pairs(values: list[Any], singles: int = 0) -> bool:
    return not values or sum(times % 2 for times in Counter(values).values()) == singles


def _draw_pairs(rng: Random, column: Column, singles: int = 0) -> None:
    count = len(column.values)
    values = column.values[: max(0, count - singles) // 2] * 2
    column.values = values + column.values[len(values) :]
    rng.shuffle(column.values)


def _has_majority(values: list[Any]) -> bool:
    return not values or 2 * max(Counter(values).values()) > len(values)


def _draw_majority(rng: Random, column: Column) -> None:
    common, count = rng.choice(column.values), len(column.values)
    for place in rng.sample(range(count), count // 2 + 1):
        column.values[place] = common


def _rule_on_an_end(name: str, place: int, description: str) -> Rule:
    def check(values: list[Any], first: Any, *others: Any) -> bool:
        return not values or values[place] in (first, *others)

    def draw(rng: Random, column: Column, *allowed: Any) -> None:
        column.values[place] = rng.choice(allowed)

    return Rule(name, check, draw, usage=f"{name}(a, 1, 2)", description=description)


def _comes_so_often(values: list[Any], value: Any, times: int) -> bool:
    return values.count(value) == times


def _draw_so_often(rng: Random, column: Column, value: Any, times: int) -> None:
    values = column.values
    for place in [place for place, each in enumerate(values) if each == value]:
        values[place] = other_value(rng, column, [value])
    for place in rng.sample(range(len(values)), max(0, min(times, len(values)))):
        values[place] = value


RULES = [
    NativeRule(
        "alphabet", _read_alphabet, 'alphabet(s, "a", k)', "only the k letters from this one on"
    ),
    NativeRule("palindrome", _read_palindrome, "palindrome(s)", "the same when read backwards"),
    Rule(
        "no_equal_neighbours",
        _has_no_equal_neighbours,
        _draw_unequal_neighbours,
        usage="no_equal_neighbours(a)",
        description="each value differs from the next",
    ),
    Rule(
        "in_pairs",
        _is_in_pairs,
        _draw_pairs,
        usage="in_pairs(a) or in_pairs(a, 1)",
        description="each value comes an even number of times, but for so many",
    ),
    Rule(
        "majority",
        _has_majority,
        _draw_majority,
        usage="majority(a)",
        description="one value fills more than half of the list",
    ),
    _rule_on_an_end("starts_with", 0, "the first value is one of these"),
    _rule_on_an_end("ends_with", -1, "the last value is one of these"),
    Rule(
        "times",
        _comes_so_often,
        _draw_so_often,
        usage='times(a, 0, 2) or times(cells(s), "S", 1)',
        description="a value comes just so many times",
    ),
]
