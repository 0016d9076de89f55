"""Leaves items out together with their count, and mends the indices that point to them."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from harness.shrinking.layout import (
    Count,
    Field,
    Node,
    Record,
    Repeat,
    fields_of,
    lists_within,
    repeats_of,
)
from harness.shrinking.learning import Learned
from harness.shrinking.moves import root, unite
from harness.shrinking.scopes import Key, Length

Offer = Callable[[Record], bool]
_LONG = 1000
_MOST_VERTICES = 1_000_000
_WINDOWS_UP_TO, _PAIRS_UP_TO = 200, 10


class Dimension(NamedTuple):
    """Lists, at any depth in a block, that lose the same items."""

    size: Key
    lists: list[Field | Repeat]

    def length(self, record: Record) -> int:
        if isinstance(self.size, Field):
            size = record.get(self.size)
            return size if isinstance(size, int) and (self.lists or size <= _MOST_VERTICES) else 0
        lengths = {len(each) for node in self.lists for each in _found(record, node)}
        return lengths.pop() if len(lengths) == 1 else 0


def dimensions(nodes: Sequence[Node], learned: Learned) -> list[Dimension]:
    lists = list(lists_within(nodes))
    found = [
        Dimension(size, announced)
        for size in fields_of(nodes)
        if (announced := [each for each in lists if each.count and each.count.field is size])
        # Such as the vertices of a graph, which only the edges mention.
        or any(
            not each.is_list
            for each in fields_of(node for repeat in repeats_of(nodes) for node in repeat.body)
            if each in learned.bounded.get(size, ())
        )
    ]
    uncounted = [each for each in lists if not each.count]
    found += [Dimension(Length(each), [each]) for each in uncounted]
    # Strings of one length, and square grids.
    found += [Dimension(Length(pair[0]), list(pair)) for pair in combinations(uncounted[:5], 2)]
    return found


def _found(record: Record, key: object) -> Iterator[Any]:
    if key in record:
        yield record[key]
        return
    for node, rows in record.items():
        for row in rows if isinstance(node, Repeat) else ():
            yield from _found(row, key)


def changed(record: Record, changes: Mapping[Any, Callable[[Any], Any]]) -> Record:
    """A copy with each function applied to its field or repeat, at any depth."""
    copy = dict(record)
    for key, value in record.items():
        if key in changes:
            value = copy[key] = changes[key](value)
        if isinstance(key, Repeat) and not changes.keys().isdisjoint(
            [*fields_of(key.body), *lists_within(key.body), *_deep_fields(key)]
        ):
            copy[key] = [changed(row, changes) for row in value]
    return copy


def _deep_fields(repeat: Repeat) -> list[Field]:
    inner = (each for each in lists_within(repeat.body) if isinstance(each, Repeat))
    return fields_of(node for each in inner for node in each.body)


def renumbered(record: Record, fields: Iterable[Key], number: Callable[[int], int]) -> Record:
    def apply(value: Any) -> Any:
        return list(map(number, value)) if isinstance(value, list) else number(value)

    return changed(record, dict.fromkeys(fields, apply))


def values_of(record: Record, fields: Iterable[Key]) -> list[Any]:
    found = (value for each in fields for value in _found(record, each))
    return [item for value in found for item in (value if isinstance(value, list) else [value])]


def _selected(count: Count | None, kept: Sequence[int], items: list[Any]) -> list[Any]:
    if count and count.times == 2:
        return [item for place in kept for item in items[2 * place : 2 * place + 2]]
    if count and count.plus:
        return (
            [items[place - 1] for place in kept[1:]]
            if count.plus < 0
            else [items[0], *(items[place + 1] for place in kept)]
        )
    return [items[place] for place in kept]


def with_only(
    record: Record, dimension: Dimension, kept: list[int], learned: Learned
) -> Iterator[Record]:
    """The block with only these items, once for each thing that its indices may mean."""

    def select(source: Record, lists: Iterable[Field | Repeat]) -> Record:
        counted = {dimension.size: len(kept)} if isinstance(dimension.size, Field) else {}
        return (
            changed(source, {each: partial(_selected, each.count, kept) for each in lists})
            | counted
        )

    plain, indices = select(record, dimension.lists), learned.bounded.get(dimension.size, [])
    if not indices:
        yield plain
        return
    first = min(1, *(max(0, learned.floors.get(each, 1)) for each in indices))
    last, staying = first + len(kept) - 1, {place + first for place in kept}

    def shift(value: int) -> int:
        return value if value < first else first + max(0, bisect_right(kept, value - first) - 1)

    for table in (each for each in record if isinstance(each, Repeat) and each.is_table):
        if ends := [each for each in fields_of(table.body) if each in indices and not each.is_list]:
            rest = select(record, (each for each in dimension.lists if each is not table))
            for rows in _without_vertices(rest[table], ends, staying):
                if table in dimension.lists and len(rows) != len(plain[table]):
                    continue
                counted = (
                    {table.count.field: len(rows)}
                    if table.count and table not in dimension.lists
                    else {}
                )
                yield renumbered(rest | {table: rows} | counted, indices, shift)
    yield renumbered(plain, indices, shift)
    ranks = {
        value: rank for rank, value in enumerate(sorted(set(values_of(plain, indices))), first)
    }
    yield renumbered(plain, indices, ranks.__getitem__)
    yield renumbered(plain, indices, partial(min, last))
    for each in (each for each in dimension.lists if each in indices and each in record):
        # Parents, or a permutation: what pointed to an item now points to where that one did.
        start = first + dimension.length(record) - len(record[each])
        targets = {
            place: to for place, to in enumerate(record[each], start) if place not in staying
        }
        parent: dict[int, int] = {}
        for place, to in targets.items():
            unite(parent, to, place)
        yield renumbered(renumbered(plain, [each], partial(root, parent)), indices, shift)


def _without_vertices(
    rows: list[Record], ends: list[Field], staying: set[int]
) -> Iterator[list[Record]]:
    """Without the rows that name another vertex; then with those merged into their neighbours."""
    yield [row for row in rows if all(row[each] in staying for each in ends if each in row)]
    if len(ends) < 2 or not all(ends[0] in row and ends[1] in row for row in rows):
        return
    parent: dict[int, int] = {}
    for row in rows:
        one, other = (root(parent, row[each]) for each in ends[:2])
        if not (one in staying and other in staying):
            unite(parent, *((other, one) if other in staying else (one, other)))
    merged = (row | {each: root(parent, row[each]) for each in ends[:2]} for row in rows)
    edges = {frozenset((row[ends[0]], row[ends[1]])): row for row in merged}
    yield [row for pair, row in edges.items() if len(pair) == 2]


def drop_items(
    nodes: Sequence[Node], record: Record, offer: Offer, learned: Learned, thorough: bool
) -> Record:
    """In this block, and then in each block inside it."""
    for dimension in dimensions(nodes, learned):
        record = _drop_along(dimension, record, offer, learned, thorough)
    for repeat in (each for each in repeats_of(nodes) if dimensions(each.body, learned)):
        rows = list(record[repeat])
        record = record | {repeat: rows}
        for place, row in enumerate(rows):
            inner = partial(_offer_row, offer, record, repeat, place)
            rows[place] = drop_items(repeat.body, row, inner, learned, thorough)
    return record


def _offer_row(offer: Offer, record: Record, repeat: Repeat, place: int, row: Record) -> bool:
    return offer(record | {repeat: [*record[repeat][:place], row, *record[repeat][place + 1 :]]})


def _drop_along(
    dimension: Dimension, record: Record, offer: Offer, learned: Learned, thorough: bool
) -> Record:
    def drop(gone: Collection[int]) -> bool:
        nonlocal record
        kept = [place for place in range(dimension.length(record)) if place not in gone]
        if not 0 < len(kept) < dimension.length(record):
            return False
        smaller = next(filter(offer, with_only(record, dimension, kept, learned)), None)
        record = smaller or record
        return smaller is not None

    width = dimension.length(record)
    # A small reason often shows in the first few items, and those are cheap to try.
    if width > _LONG and not thorough:
        any(drop(range(few, width)) for few in (32, 512, 8192) if 2 * few < width)
        width = dimension.length(record)
    while width > 1 and not thorough:
        end = dimension.length(record)
        width = (min(width, end) + 1) // 2
        # From the back, so that of several failures the first is the one that stays.
        while end > 0:
            drop(range(max(0, end - width), end))
            end -= width
    if thorough and width <= _WINDOWS_UP_TO:
        # Some items can only go together, such as two brackets.
        for start in reversed(range(width - 1)):
            drop((start, start + 1))
        if (size := dimension.length(record)) <= _PAIRS_UP_TO:
            any(map(drop, combinations(range(size), 2)))
    return record
