"""Steps on a column of whole numbers, which is a list if it is short and an array if it is long.

Each step gives the same values either way, and takes the same bits from its random source. So a
shape or a graph is written once, in these steps, and a seed gives one input at any threshold.
"""

from collections.abc import Callable, Sequence
from itertools import compress
from random import Random
from typing import Any

Column = Any
"""A list, or a NumPy array of int64."""

LEAST_ITEMS = 50_000
"""From here on, an array saves so much that a few inputs pay for the import of NumPy."""
LARGEST_ITEM = 2**62 - 1
"""The difference of two such numbers still fits 64 bits."""
_WIDEST_FOR_32_BITS = 2**24
"""Up to this many values, the remainder of 32 random bits favours none by more than 0.4%."""
_SPARE_BITS = 16
_LARGEST_PAIRED = 2**31
"""Two numbers below this fit into one of 64 bits."""


def is_array(column: Column) -> bool:
    return type(column) is not list and hasattr(column, "dtype")


def as_list(column: Column) -> list[Any]:
    if is_array(column):
        values: list[Any] = column.tolist()
        return values
    if type(column) is list:
        return column
    return list(column)


def as_array(column: Column) -> Column:
    import numpy as np

    return np.asarray(column, np.int64)


def _suits_an_array(count: int, *ends: int) -> bool:
    return count >= LEAST_ITEMS and all(abs(each) <= LARGEST_ITEM for each in ends)


def random_bits(rng: Random, bits: int, count: int) -> Column:
    """Numbers of 32 or 64 random bits. As an array they are unsigned."""
    if count < LEAST_ITEMS:
        draw = rng.getrandbits
        return [draw(bits) for _ in range(count)]
    import numpy as np

    return np.frombuffer(rng.randbytes(count * bits // 8), f"<u{bits // 8}")


def uniform(rng: Random, low: int, high: int, count: int) -> Column:
    span, bits = high - low + 1, 32
    if span > 2 * LARGEST_ITEM:
        bits = span.bit_length() + _SPARE_BITS
    elif span > _WIDEST_FOR_32_BITS:
        bits = 64
    if bits <= 64 and _suits_an_array(count, low, high):
        words = random_bits(rng, bits, count)
        values = (words % words.dtype.type(span)).astype("int64")
        values += low
        return values
    draw = rng.getrandbits
    return [low + draw(bits) % span for _ in range(count)]


def constant(value: int, count: int) -> Column:
    if not _suits_an_array(count, value):
        return [value] * count
    import numpy as np

    return np.full(count, value, np.int64)


def counting(start: int, stop: int) -> Column:
    if not _suits_an_array(stop - start, start, stop):
        return list(range(start, stop))
    import numpy as np

    return np.arange(start, stop, dtype=np.int64)


def elementwise(formula: Callable[..., Any], *columns: Column) -> Column:
    """Apply a formula of plain arithmetic and comparisons to each row of the columns."""
    if any(map(is_array, columns)):
        return formula(*map(as_array, columns))
    return list(map(formula, *columns))


def shifted(column: Column, offset: int) -> Column:
    if is_array(column) and abs(offset) <= LARGEST_ITEM:
        return column + offset
    return [each + offset for each in as_list(column)]


def swapped_where(flags: Column, one: Column, other: Column) -> tuple[Column, Column]:
    """The two columns, with their items exchanged in each row whose flag is set."""
    if not (is_array(one) and is_array(other)):
        flags, one, other = map(as_list, (flags, one, other))
        gaps = [(b - a) * flag for flag, a, b in zip(flags, one, other, strict=True)]
        return list(map(int.__add__, one, gaps)), list(map(int.__sub__, other, gaps))
    gaps = (other - one) * flags
    return one + gaps, other - gaps


def lower_first(one: Column, other: Column) -> tuple[Column, Column]:
    """The smaller and the larger item of each row."""
    if not (is_array(one) and is_array(other)):
        one, other = as_list(one), as_list(other)
        return list(map(min, one, other)), list(map(max, one, other))
    import numpy as np

    return np.minimum(one, other), np.maximum(one, other)


def taken(column: Column, places: Column) -> Column:
    """The items at these places."""
    if is_array(column):
        return column[places]
    if is_array(places) and _holds_small_numbers(column):
        return as_array(column)[places]
    return [column[place] for place in as_list(places)]


def _holds_small_numbers(values: Sequence[Any]) -> bool:
    return all(type(each) is int and abs(each) <= LARGEST_ITEM for each in values)


def kept_where(flags: Column, column: Column) -> Column:
    if is_array(column):
        return column[as_array(flags) != 0]
    return list(compress(column, as_list(flags)))


def picks(rng: Random, pool: Column, count: int) -> Column:
    """Random items of the pool, of which each may come several times."""
    return taken(pool, uniform(rng, 0, len(pool) - 1, count))


def joined(*columns: Column) -> Column:
    arrays = [each for each in columns if is_array(each)]
    if not (arrays and all(is_array(each) or _holds_small_numbers(each) for each in columns)):
        return [item for each in columns for item in as_list(each)]
    import numpy as np

    return np.concatenate(list(map(as_array, columns)))


def ascending(column: Column) -> Column:
    if not is_array(column):
        return sorted(column)
    values = column.copy()
    values.sort()
    return values


def extremes(column: Column) -> tuple[Any, Any]:
    if is_array(column):
        return int(column.min()), int(column.max())
    return min(column), max(column)


def random_order(rng: Random, count: int) -> Column:
    """The places from 0 to `count` - 1, in random order."""
    keys = random_bits(rng, 32, count)
    if not is_array(keys):
        return sorted(range(count), key=keys.__getitem__)
    # Each place rides in the low half of its key, since sorting values is the quickest sort.
    order = keys.astype("uint64")
    order <<= 32
    order |= as_array(counting(0, count)).view("uint64")
    order.sort()
    order &= 2**32 - 1
    return order.view("int64")


def shuffled(rng: Random, column: Column) -> Column:
    return taken(column, random_order(rng, len(column)))


def without_repeated_rows(one: Column, other: Column) -> tuple[Column, Column]:
    """The two columns, with only the first row of each pair. Their numbers are not negative."""
    if is_array(one) and is_array(other) and len(one):
        width = max(extremes(one)[1], extremes(other)[1]) + 1
        if width <= _LARGEST_PAIRED:
            is_first = _first_of_each(one * width + other)
            return one[is_first], other[is_first]
    rows = dict.fromkeys(zip(as_list(one), as_list(other), strict=True))
    return [row[0] for row in rows], [row[1] for row in rows]


def _first_of_each(values: Column) -> Column:
    """For each item of an array, whether no earlier item equals it. Mostly few come twice."""
    import numpy as np

    ordered = ascending(values)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    is_first = np.ones(len(values), bool)
    if len(repeated):
        nearest = np.minimum(np.searchsorted(repeated, values), len(repeated) - 1)
        places = np.flatnonzero(repeated[nearest] == values)
        is_first[places] = False
        is_first[places[np.unique(values[places], return_index=True)[1]]] = True
    return is_first
