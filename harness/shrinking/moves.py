"""The moves that every shrinker is made of."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import TypeVar

Thing = TypeVar("Thing")
Keep = Callable[[bytes], bool]
"""Offers a simpler input. True if it still fails, and so is now the one to simplify."""


def complexity(data: bytes) -> tuple[int, int, bytes]:
    """Simpler means fewer tokens, then fewer bytes, then earlier in byte order.

    Lowering a number lowers one of the last two. Every kept step must lower this key,
    so shrinking always ends.
    """
    return len(data.split()), len(data), data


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


def root(parent: dict[int, int], member: int) -> int:
    """Of a union-find forest in which a root has no entry."""
    top = member
    while top in parent:
        top = parent[top]
    while member != top:
        parent[member], member = top, parent[member]
    return top


def unite(parent: dict[int, int], one: int, other: int) -> bool:
    """Under the first one's root. Returns whether they were apart."""
    one, other = root(parent, one), root(parent, other)
    if one != other:
        parent[other] = one
    return one != other
