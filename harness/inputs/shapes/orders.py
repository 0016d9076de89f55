"""Shapes of lists. Each arranges the items that have been drawn, of which there are at least two.

The shapes of permutations and of queries are here too, as they also say what stands where.
"""

from math import isqrt
from random import Random

from harness.inputs.arrays.columns import (
    Column,
    as_list,
    ascending,
    constant,
    counting,
    elementwise,
    joined,
    picks,
    random_order,
    taken,
    uniform,
)
from harness.inputs.shapes.aimed import AimedShape
from harness.plugins.types import Shape

_MOST_SWAPS = 3
_LONGEST_PERIOD = 5
_SKEW = 10
"""How much likelier the common kind of query is than all the others together."""


def _as_drawn(rng: Random, items: Column) -> Column:
    return items


def _ascending(rng: Random, items: Column) -> Column:
    return ascending(items)


def _descending(rng: Random, items: Column) -> Column:
    return ascending(items)[::-1]


def _nearly_sorted(rng: Random, items: Column) -> Column:
    items = ascending(items)
    for _ in range(rng.randint(1, _MOST_SWAPS)):
        one, other = rng.randrange(len(items)), rng.randrange(len(items))
        items[one], items[other] = items[other], items[one]
    return items


def _mountain(rng: Random, items: Column) -> Column:
    items = ascending(items)
    return joined(items[::2], items[1::2][::-1])


def _valley(rng: Random, items: Column) -> Column:
    items = _descending(rng, items)
    return joined(items[::2], items[1::2][::-1])


def _inwards(rng: Random, items: Column) -> Column:
    last = len(items) - 1
    places = elementwise(lambda at: at // 2 + at % 2 * (last - at + 1), counting(0, len(items)))
    return taken(ascending(items), places)


def _sawtooth(rng: Random, items: Column) -> Column:
    items, teeth = ascending(items), isqrt(len(items))
    return joined(*(items[tooth::teeth] for tooth in range(teeth)))


def _against_median_of_three(rng: Random, items: Column) -> Column:
    """Musser's order, in which the median of the first, middle and last item is always small."""
    half = len(items) // 4 * 2
    places = [each for low in range(0, half, 2) for each in (low, half + low)]
    places += [*range(1, 2 * half, 2), *range(2 * half, len(items))]
    return taken(ascending(items), places)


def _in_turn(period: Column, count: int) -> Column:
    return taken(period, elementwise(lambda place: place % len(period), counting(0, count)))


def _all_equal(rng: Random, items: Column) -> Column:
    return _in_turn(items[:1], len(items))


def _few_distinct(rng: Random, items: Column) -> Column:
    return picks(rng, items[: rng.randint(2, 3)], len(items))


def _periodic(rng: Random, items: Column) -> Column:
    return _in_turn(items[: rng.randint(2, _LONGEST_PERIOD)], len(items))


def one_odd(rng: Random, items: Column) -> Column:
    ordered = ascending(items)
    usual, odd = rng.sample((0, len(items) - 1), 2)
    places = constant(usual, len(items))
    places[rng.choice((0, -1, rng.randrange(len(items))))] = odd
    return taken(ordered, places)


def arranged(shape: Shape, rng: Random, items: Column) -> Column:
    """The items in the shape, unless that would lose some, as `all-equal` does."""
    if len(items) < 2 or shape.name in _REPEATING:
        return items
    made = shape.make(rng, items)
    if shape not in SHAPES and sorted(made) != sorted(as_list(items)):
        return items
    return made


_REPEATING = ("all-equal", "few-distinct", "periodic", "one-odd")


def _one_cycle(rng: Random, count: int) -> list[int]:
    ring, after = as_list(random_order(rng, count)), [0] * count
    for place, each in enumerate(ring):
        after[ring[place - 1]] = each
    return after


def _many_cycles(rng: Random, count: int) -> list[int]:
    """Neighbours swap their places."""
    return [min(each ^ 1, count - 1) for each in range(count)]


def _any_kinds(rng: Random, kinds: int, count: int) -> list[int]:
    return as_list(uniform(rng, 0, kinds - 1, count))


def _kinds_in_turn(rng: Random, kinds: int, count: int) -> list[int]:
    return [place * kinds // count for place in range(count)]


def _kinds_backwards(rng: Random, kinds: int, count: int) -> list[int]:
    return _kinds_in_turn(rng, kinds, count)[::-1]


def _last_kind_only(rng: Random, kinds: int, count: int) -> list[int]:
    return [kinds - 1] * count


def _first_kind_only(rng: Random, kinds: int, count: int) -> list[int]:
    return [0] * count


def _one_kind_only(rng: Random, kinds: int, count: int) -> list[int]:
    return [rng.randrange(kinds)] * count


def _skewed_kinds(rng: Random, kinds: int, count: int) -> list[int]:
    weights = [1] * kinds
    weights[rng.randrange(kinds)] = _SKEW * kinds
    return rng.choices(range(kinds), weights, k=count)


def _first_then_last(rng: Random, kinds: int, count: int) -> list[int]:
    last = count // 2
    return [0] * (count - last) + [kinds - 1] * last


SHAPES = [
    Shape("random", "order", _as_drawn, "any order"),
    Shape("descending", "order", _descending, "sorted downwards"),
    Shape("ascending", "order", _ascending, "sorted"),
    Shape("nearly-sorted", "order", _nearly_sorted, "sorted, but for a few swaps"),
    Shape("mountain", "order", _mountain, "up to the middle, and then down"),
    Shape("all-equal", "order", _all_equal, "one value throughout"),
    Shape("few-distinct", "order", _few_distinct, "two or three values"),
    Shape("periodic", "order", _periodic, "a few values in turn"),
    Shape("one-odd", "order", one_odd, "all equal but one"),
    AimedShape("valley", "order", _valley, "down to the middle, and then up"),
    AimedShape("inwards", "order", _inwards, "the least and the largest that are left, in turn"),
    AimedShape("sawtooth", "order", _sawtooth, "many rising runs"),
    AimedShape(
        "median-of-three",
        "order",
        _against_median_of_three,
        "bad pivots for a quicksort with a median of three",
    ),
    Shape("random", "cycles", random_order, "any permutation"),
    Shape("one-cycle", "cycles", _one_cycle, "a permutation that is one cycle"),
    Shape("many-cycles", "cycles", _many_cycles, "a permutation of cycles of two"),
    Shape("random", "queries", _any_kinds, "any mix of the kinds of query"),
    Shape("kinds-in-turn", "queries", _kinds_in_turn, "all of one kind, then all of the next"),
    Shape("last-kind-only", "queries", _last_kind_only, "only the last kind of query"),
    Shape("first-kind-only", "queries", _first_kind_only, "only the first kind of query"),
    Shape("skewed-kinds", "queries", _skewed_kinds, "mostly one kind of query"),
    Shape("one-kind-only", "queries", _one_kind_only, "any one kind of query"),
    Shape("first-then-last", "queries", _first_then_last, "the first kind, and then the last"),
    Shape("kinds-backwards", "queries", _kinds_backwards, "each kind in turn, from the last"),
]
