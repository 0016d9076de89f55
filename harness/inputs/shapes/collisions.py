"""Shapes of numbers that collide in hash tables. Each gives `count` from `low` to `high`."""

from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, islice, pairwise
from random import Random

from harness.inputs.arrays.columns import as_list, shuffled
from harness.inputs.shapes.aimed import COLLIDING_BUCKETS, AimedShape

USUAL_BUCKET_COUNTS = (
    *(13, 29, 59, 127, 257, 541, 1109, 2357, 5087, 10273),
    *(20753, 42043, 85229, 172933, 351061, 712697, 1447153),
)
"""Those through which GCC's `unordered_map` grows. They serve where no compiler can be asked."""
_LEAST_VALUE = 1000
"""Fewer different values make no chain of collisions that would show in a time."""

# CPython hashes an integer to itself. These are from its dictobject.c and setobject.c.
_FIRST_SLOTS, _PERTURB_SHIFT, _SLOTS_IN_A_RUN = 8, 5, 10
_ITEMS_OF_A_LARGE_SET = 50_000


def _multiples(rng: Random, step: int, low: int, high: int, count: int) -> list[int]:
    """All that fit the bounds, and then the same ones again."""
    values = list(range(low + -low % step, high + 1, step)[:count]) or [low]
    return list(islice(cycle(as_list(shuffled(rng, values))), count))


def colliding_buckets(
    rng: Random, low: int, high: int, count: int, buckets: Sequence[int] = USUAL_BUCKET_COUNTS
) -> list[int]:
    """Multiples of a number of buckets share one of them, for as long as the table has so many."""
    low = max(low, min(high, 0))  # A negative key is hashed as a huge unsigned one.

    def steps_taken(growth: tuple[int, int]) -> int:
        before, size = growth
        keys = min(count, (high - low) // size)
        if keys <= before:
            return 0
        if keys > size:
            return size**2 - before**2
        return keys**2 - before**2 + (count - keys) * keys

    _, size = max(pairwise([0, *buckets]), key=steps_taken)
    return _multiples(rng, size, low, high, count)


def _dict_tables() -> Iterator[tuple[int, int]]:
    """Each number of slots that a dict grows through, with the most keys that it then holds."""
    slots = _FIRST_SLOTS
    while True:
        yield slots, slots * 2 // 3
        slots *= 2


def _set_tables() -> Iterator[tuple[int, int]]:
    slots = _FIRST_SLOTS
    while True:
        most = ((slots - 1) * 3 - 1) // 5
        yield slots, most
        slots *= 2
        if most < _ITEMS_OF_A_LARGE_SET:
            slots *= 2


def _probed_slots(key: int, slots: int, run: int) -> Iterator[int]:
    """Where a table looks for the key, in order. It tries `run` neighbours before each jump."""
    slot, perturb = key % slots, key
    while True:
        if slot + run <= slots:
            yield from range(slot, slot + run)
        else:
            yield slot
        perturb >>= _PERTURB_SHIFT
        slot = (5 * slot + 1 + perturb) % slots


def _along_one_path(
    tables: Callable[[], Iterator[tuple[int, int]]], run: int
) -> Callable[[Random, int, int, int], list[int]]:
    """Half of the values fill the slots in which one key is looked for. The rest are that key."""

    def make(rng: Random, low: int, high: int, count: int) -> list[int]:
        low = max(low, min(high, 0))
        slots = keys = 0
        for size, most in tables():
            if size > high - low or keys >= count // 2:
                break
            slots, keys = size, min(most - 1, count // 2)
        # The others are under this key, so each of them has its slot to itself.
        sought, taken = low + slots, dict[int, None]()
        path = _probed_slots(sought, slots, run)
        while len(taken) < keys:
            taken[next(path)] = None
        return [low + (slot - low) % slots for slot in taken] + [sought] * (count - keys)

    return make


def _round_in(base: int) -> Callable[[Random, int, int, int], list[int]]:
    """Half of the digits are zeros, or more if the values can all differ even so."""

    def make(rng: Random, low: int, high: int, count: int) -> list[int]:
        step, room = 1, high - low
        while step * step < room or step * base * max(count, 1) <= room:
            step *= base
        return _multiples(rng, step, low, high, count)

    return make


def _shape(name: str, make: Callable[..., list[int]], text: str, is_apart: bool) -> AimedShape:
    return AimedShape(
        name, "values", make, text, least_value=_LEAST_VALUE, keeps_values_apart=is_apart
    )


_in_a_dict = _along_one_path(_dict_tables, run=1)
_in_a_set = _along_one_path(_set_tables, _SLOTS_IN_A_RUN)

SHAPES = [
    _shape(COLLIDING_BUCKETS, colliding_buckets, "keys in one bucket of unordered_map", True),
    _shape("colliding-dict-keys", _in_a_dict, "keys that Python's dict finds slowly", False),
    _shape("colliding-set-keys", _in_a_set, "keys that Python's set finds slowly", False),
    _shape("binary-multiples", _round_in(2), "multiples of a large power of two", True),
    _shape("round-numbers", _round_in(10), "multiples of a large power of ten", True),
]
