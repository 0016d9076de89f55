"""What a problem promises to be in a list: a value, or a pair with a given sum or difference."""

from collections import Counter
from random import Random
from typing import Any

from harness.plugins.types import Column, Rule


def contains(values: list[Any], wanted: Any) -> bool:
    return wanted in values


def _plant_value(rng: Random, column: Column, wanted: Any) -> None:
    _plant(rng, column, [wanted])


def has_pair_sum(values: list[Any], total: Any) -> bool:
    times = Counter(values)
    for value in times:
        if 2 * value == total:
            if times[value] > 1:
                return True
        elif total - value in times:
            return True
    return False


def _plant_sum(rng: Random, column: Column, total: Any) -> None:
    least, most = max(column.low, total - column.high), min(column.high, total - column.low)
    if least <= most:
        value = _between(rng, least, most)
        _plant(rng, column, [value, total - value])


def has_pair_gap(values: list[Any], gap: Any) -> bool:
    return not set(values).isdisjoint(each + gap for each in values)


def _plant_gap(rng: Random, column: Column, gap: Any) -> None:
    if column.low + abs(gap) <= column.high:
        value = _between(rng, column.low, column.high - abs(gap))
        _plant(rng, column, [value, value + abs(gap)])


def _between(rng: Random, least: Any, most: Any) -> Any:
    """The bounds may be fractions."""
    return least + rng.randint(0, int(most - least))


def _plant(rng: Random, column: Column, wanted: list[Any]) -> None:
    if len(wanted) <= len(column.values):
        places = rng.sample(range(len(column.values)), len(wanted))
        for place, value in zip(places, wanted, strict=True):
            column.values[place] = value


RULES = [
    Rule("contains", contains, _plant_value, usage="contains(a, x)", description="x is in a"),
    Rule(
        "pair_sum",
        has_pair_sum,
        _plant_sum,
        usage="pair_sum(a, x)",
        description="two items of a add up to x",
    ),
    Rule(
        "pair_gap",
        has_pair_gap,
        _plant_gap,
        usage="pair_gap(a, x)",
        description="some value of a is x more than another",
    ),
]
