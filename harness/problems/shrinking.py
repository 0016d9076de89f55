"""The moves that every shrinker is made of."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

Thing = TypeVar("Thing")


def complexity(data: bytes) -> tuple[int, int, bytes]:
    """Simpler means fewer tokens, then fewer bytes, then earlier in byte order.

    Lowering a number lowers one of the last two. Every kept step must lower this key,
    so shrinking always ends.
    """
    return len(data.split()), len(data), data


def spans(length: int) -> Iterator[tuple[int, int]]:
    """Stretches to leave out: halves, then quarters, down to single items."""
    width = length
    while width > 1:
        width = (width + 1) // 2
        yield from ((start, min(start + width, length)) for start in range(0, length, width))


def drop_pieces(items: list[Thing], keep: Callable[[list[Thing]], bool]) -> list[Thing]:
    """As few of the items as will be kept, but at least one. The same list if none can go."""
    width = len(items)
    while width > 1 and len(items) > 1:
        width = (min(width, len(items)) + 1) // 2
        end = len(items)
        # From the back, so that of several failures the first is the one that stays.
        while end > 0:
            start = max(0, end - width)
            fewer = items[:start] + items[end:]
            if fewer and keep(fewer):
                items = fewer
            end = start
    return items


def lower_values(value: int, floor: int = 0) -> Iterator[int]:
    """From the boldest step down to the smallest."""
    yield from range(floor, min(floor + 3, value))
    step = (value - floor) // 2
    while step and value - step > floor + 2:
        yield value - step
        step //= 2
    if floor + 3 < value < floor + 6:
        yield value - 1


def follow(
    start: Thing, steps: Callable[[Thing], Iterable[Thing]], keep: Callable[[Thing], bool]
) -> Thing:
    """One pass over the steps, moving on from each that is kept.

    It resumes at the same place in the new list of steps, as the earlier ones have just failed.
    """
    current, failed = start, 0
    while True:
        for candidate in islice(steps(current), failed, None):
            if keep(candidate):
                current = candidate
                break
            failed += 1
        else:
            return current
