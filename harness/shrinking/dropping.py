"""The passes that leave items out."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import combinations

from harness.inputs.editing.dimensions import Dimension, dimensions, with_only
from harness.inputs.layout import Node, Repeat, repeats_of
from harness.inputs.records import Record
from harness.shrinking.target import Target

Drop = Callable[[Collection[int]], bool]
"""Offers the input without the items at these places."""
Offer = Callable[[Record], bool]
_LONG, _SHORT_STARTS = 1000, (32, 512, 8192)
"""A run on a longer list is slow, so its first few items are tried alone before it is halved."""
_WINDOWS_UP_TO, _PAIRS_UP_TO = 200, 10
"""Neighbours cost a run for each item, and any two items cost one for each pair."""


def drop_stretches(target: Target) -> None:
    """Drop halves of each list, then quarters and so on, as in `4 / 7 1 9 9` to `2 / 9 9`.

    Most of a random input has nothing to do with the fault, and goes in a few runs.
    """

    def halving(length: Callable[[], int], drop: Drop) -> None:
        # A small reason often shows in the first few items, and those are cheap to try.
        if (width := length()) > _LONG:
            any(drop(range(few, width)) for few in _SHORT_STARTS if 2 * few < width)
            width = length()
        while width > 1:
            end = length()
            width = (min(width, end) + 1) // 2
            # From the back, so that of several failures the first is the one that stays.
            while end > 0:
                drop(range(max(0, end - width), end))
                end -= width

    _drop_everywhere(target, halving)


def drop_pairs(target: Target) -> None:
    """Drop two items at once, as in `(()())` to `(())`.

    Some items can only go together, such as two brackets, or a push and its pop.
    """

    def pairs(length: Callable[[], int], drop: Drop) -> None:
        if length() <= _WINDOWS_UP_TO:
            for start in reversed(range(length() - 1)):
                drop((start, start + 1))
        if length() <= _PAIRS_UP_TO:
            any(map(drop, combinations(range(length()), 2)))

    _drop_everywhere(target, pairs)


def _drop_everywhere(target: Target, choose: Callable[[Callable[[], int], Drop], None]) -> None:
    """Let `choose` drop items along each dimension of each block, the outer ones first."""
    editor = target.editor

    def visit(nodes: Sequence[Node], record: Record, offer: Offer) -> Record:
        def length(dimension: Dimension) -> int:
            return dimension.length(record)

        def drop(dimension: Dimension, gone: Collection[int]) -> bool:
            nonlocal record
            kept = [place for place in range(length(dimension)) if place not in gone]
            if not 0 < len(kept) < length(dimension):
                return False
            smaller = next(filter(offer, with_only(record, dimension, kept, editor)), None)
            record = smaller or record
            return smaller is not None

        for dimension in dimensions(nodes, editor):
            choose(partial(length, dimension), partial(drop, dimension))
        for repeat in (each for each in repeats_of(nodes) if dimensions(each.body, editor)):
            rows = list(record[repeat])
            record = record | {repeat: rows}
            for place, row in enumerate(rows):
                rows[place] = visit(
                    repeat.body, row, partial(_offer_row, offer, record, repeat, place)
                )
        return record

    visit(editor.nodes, editor.read(target.data), lambda each: target.keep(editor.write(each)))


def _offer_row(offer: Offer, record: Record, repeat: Repeat, place: int, row: Record) -> bool:
    return offer(record | {repeat: [*record[repeat][:place], row, *record[repeat][place + 1 :]]})
