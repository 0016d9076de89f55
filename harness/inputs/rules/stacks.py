"""Lists in which one value pushes and another pops, such as the kinds of a stack's queries."""

from collections.abc import Iterator
from itertools import accumulate
from random import Random
from typing import Any

from harness.plugins.types import Column, Rule


def with_heights(values: list[Any], push: Any, pop: Any) -> Iterator[tuple[Any, int]]:
    """Each value, with the height of the stack before it."""
    steps = {push: 1, pop: -1}
    heights = accumulate((steps.get(each, 0) for each in values), initial=0)
    return zip(values, heights, strict=False)


def _ends_level(values: list[Any], push: Any, pop: Any) -> bool:
    return values.count(push) == values.count(pop)


def _draw_level(rng: Random, column: Column, push: Any, pop: Any) -> None:
    """Late pushes become pops, or early pops become pushes. Neither empties a stack too soon."""
    values = column.values
    surplus = values.count(push) - values.count(pop)
    old, new, places = push, pop, range(len(values))[::-1]
    if surplus < 0:
        old, new, places = pop, push, places[::-1]
    for place in [each for each in places if values[each] == old][: abs(surplus) // 2]:
        values[place] = new


def _never_empty(values: list[Any], push: Any, pop: Any, *needy: Any) -> bool:
    needy = needy or (pop,)
    return all(height > 0 for each, height in with_heights(values, push, pop) if each in needy)


def _draw_never_empty(rng: Random, column: Column, push: Any, pop: Any, *needy: Any) -> None:
    """Whatever meets an empty stack becomes a push."""
    values, needy, height = column.values, needy or (pop,), 0
    for place, value in enumerate(values):
        if height <= 0 and value in needy:
            values[place] = value = push
        if value == push:
            height += 1
        elif value == pop:
            height -= 1


RULES = [
    Rule(
        "ends_level",
        _ends_level,
        _draw_level,
        usage='ends_level(chars(s), "U", "D")',
        description="the two values come equally often",
    ),
    Rule(
        "never_empty",
        _never_empty,
        _draw_never_empty,
        usage='never_empty(kind, "push", "pop")',
        description="the second value comes only while the first leads it",
    ),
]
