"""Leaves items out of an input, with their count, and mends the indices that point to them."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from harness.inputs.editing.editor import Editor
from harness.inputs.expressions import Expression, Index
from harness.inputs.expressions import items as items_of
from harness.inputs.layout import Field, Length, Node, Repeat, fields_of, lists_within, repeats_of
from harness.inputs.records import Record, count_in
from harness.inputs.union_find import root, unite

_MOST_VERTICES = 1_000_000
"""A larger number that counts no list is a bound on values, and no number of vertices."""
_MOST_PAIRED_LISTS = 5
"""Any two lists without a count may have to stay equally long, and each pair costs a pass."""


class Dimension(NamedTuple):
    """Lists, at any depth in a block, that lose the same items."""

    size: Expression
    lists: list[Field | Repeat]
    tied: Sequence[Expression] = ()
    """Other sizes that have to stay equal to it."""

    def length(self, record: Record) -> int:
        if isinstance(self.size, Field):
            size = record.get(self.size)
            if any(record.get(each) != size for each in self.tied):
                return 0
            if isinstance(size, int) and (self.lists or size <= _MOST_VERTICES):
                return size
            return 0
        lengths = {len(each) for node in self.lists for each in _found(record, node)}
        if len(lengths) != 1:
            return 0
        return lengths.pop()


def dimensions(nodes: Sequence[Node], editor: Editor) -> list[Dimension]:
    lists = list(lists_within(nodes))
    found = [
        Dimension(size, announced)
        for size in fields_of(nodes)
        if (announced := [each for each in lists if each.count and size in each.count.names()])
        # Such as the vertices of a graph, which only the edges mention.
        or any(
            not each.is_list
            for each in fields_of(node for repeat in repeats_of(nodes) for node in repeat.body)
            if each in editor.bounded.get(size, ())
        )
    ]
    for size in fields_of(nodes):
        if tied := editor.ties.get(size):
            shared = [e for e in lists if e.count and {size, *tied} & set(e.count.names())]
            if shared:
                found.append(Dimension(size, shared, tied))
    uncounted = [each for each in lists if not each.count]
    found += [Dimension(Length(each), [each]) for each in uncounted]
    # Strings of one length, and square grids.
    found += [
        Dimension(Length(pair[0]), list(pair))
        for pair in combinations(uncounted[:_MOST_PAIRED_LISTS], 2)
    ]
    return found


def _found(record: Record, key: object) -> Iterator[Any]:
    if key in record:
        yield record[key]
        return
    for node, rows in record.items():
        if isinstance(node, Repeat):
            for row in rows:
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


def renumbered(
    record: Record, fields: Iterable[Expression], number: Callable[[int], int]
) -> Record:
    def apply(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(number, value))
        return number(value)

    return changed(record, dict.fromkeys(fields, apply))


def values_of(record: Record, fields: Iterable[Expression]) -> list[Any]:
    found = (value for each in fields for value in _found(record, each))
    return [item for value in found for item in items_of(value)]


def _selected(
    count: Expression | None, size: Expression, known: Record, kept: Sequence[int], items: list[Any]
) -> list[Any]:
    """The items of a list that belong to the places that are kept of its size."""
    if not count:
        return [items[place] for place in kept]
    names = list(count.names())
    values = {each: known.get(each, 1) for each in names}
    two, three, four, wanted = (count_in(count, values | {size: n}) for n in (2, 3, 4, len(kept)))
    step, extra = three - two, 3 * two - 2 * three
    if step <= 0 or four - three != step:
        # With a count such as 2^k, no item belongs to one place.
        if kept[0] == 0:
            return items[:wanted]
        return items[len(items) - wanted :]
    places = (len(items) - extra) // step
    if len(set(names)) > 1 and step > 1 and size is not names[0]:
        # The size is the width of a grid that is written row after row.
        width = len(items) // step
        columns = [place - (places - width) for place in kept[places - width :]]
        return [items[row * width + place] for row in range(step) for place in columns]
    # In n + m, the items of n come first. In n - 1, the first place has no item.
    start = extra
    if len(set(names)) > 1 and size is names[0] and extra > 0:
        start = 0
    own = [start + step * place + part for place in kept for part in range(step)]
    rest = items[start + step * places :]
    return [*items[: max(start, 0)], *(items[each] for each in own[max(-start, 0) :]), *rest]


def _follows_its_row(holder: Field | Repeat) -> bool:
    return any(isinstance(each, Index) for each in (holder.count or holder).names())


def _as_a_triangle(block: Record, repeat: Repeat, kept: list[int], before: int) -> list[Record]:
    """The rows that are left of so many, without the columns that belong to the others."""
    rows, staying = [], set(kept)
    number = Index(repeat.original or repeat)
    for place, row in enumerate(block[repeat], 1):
        rows.append(dict(row))
        for each in (e for e in lists_within(repeat.body) if _follows_its_row(e) and e in row):
            assert each.count
            wanted, later = (
                count_in(each.count, block | {number: at}) for at in (place, place + 1)
            )
            start = 0
            if later < wanted:
                start = before - len(row[each])
            items = [item for at, item in enumerate(row[each], start) if at in staying]
            if len(items) != wanted:
                items = row[each][:wanted]
            rows[-1][each] = items
    return rows


def with_only(
    record: Record, dimension: Dimension, kept: list[int], editor: Editor
) -> Iterator[Record]:
    """The block with only these items, once for each thing that its indices may mean."""

    def select(source: Record, lists: Iterable[Field | Repeat]) -> Record:
        chosen = [each for each in lists if not _follows_its_row(each)]
        for size in sizes:
            own = (e for e in chosen if not e.count or size in e.count.names())
            source = changed(
                source, {e: partial(_selected, e.count, size, source, kept) for e in own}
            )
            if isinstance(size, Field):
                source[size] = len(kept)
        for repeat in (e for e in chosen if isinstance(e, Repeat) and e.letter and e in source):
            source[repeat] = _as_a_triangle(source, repeat, kept, dimension.length(record))
        return source

    sizes = [dimension.size, *dimension.tied]
    plain = select(record, dimension.lists)
    indices = list(dict.fromkeys(e for size in sizes for e in editor.bounded.get(size, [])))
    for linked in (e for e in dimension.lists if e in record and e in editor.survivors):
        for rows in (survivors(record[linked], kept) for survivors in editor.survivors[linked]):
            smaller = plain | {linked: rows}
            if linked.count:
                smaller[linked.count] = len(rows)
            yield smaller
    if not indices:
        yield plain
        return
    first = min(1, *(max(0, editor.floors.get(each, 1)) for each in indices))
    last, staying = first + len(kept) - 1, {place + first for place in kept}

    def shift(value: int) -> int:
        if value < first:
            return value
        return first + max(0, bisect_right(kept, value - first) - 1)

    for table in (each for each in record if isinstance(each, Repeat) and each.is_table):
        if ends := [each for each in fields_of(table.body) if each in indices and not each.is_list]:
            rest = select(record, (each for each in dimension.lists if each is not table))
            for rows in _without_vertices(rest[table], ends, staying):
                if table in dimension.lists and len(rows) != len(plain[table]):
                    continue
                smaller = rest | {table: rows}
                if isinstance(table.count, Field) and table not in dimension.lists:
                    smaller[table.count] = len(rows)
                yield renumbered(smaller, indices, shift)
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
        if other not in staying:
            unite(parent, one, other)
        elif one not in staying:
            unite(parent, other, one)
    merged = (row | {each: root(parent, row[each]) for each in ends[:2]} for row in rows)
    edges = {frozenset((row[ends[0]], row[ends[1]])): row for row in merged}
    yield [row for pair, row in edges.items() if len(pair) == 2]
