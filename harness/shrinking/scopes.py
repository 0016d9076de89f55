"""Inputs as rules see them: for each kind of block, its numbers and its series of values."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

from harness.shrinking.layout import (
    Field,
    Line,
    Node,
    Record,
    Repeat,
    Tagged,
    fields_of,
    lists_within,
    repeats_of,
)

View = dict[Any, Any]
"""One block with the values around it. A table's columns are lists there."""


class Length(NamedTuple):
    """Stands for the count of a list that has none."""

    of: Field | Repeat

    @property
    def name(self) -> str:
        return f"the length of {self.of.name}"


Key = Field | Length


class Series(NamedTuple):
    key: Key
    along: object
    """Series along the same thing go item by item together."""
    table: Repeat | None = None


@dataclass
class Scope:
    nodes: Sequence[Node]
    outer: list[Key]
    sizes: set[Key]
    """Of the whole layout."""
    views: list[View] = field(default_factory=list)
    """From the samples."""

    def __post_init__(self) -> None:
        own = fields_of(node for node in self.nodes if isinstance(node, Line))
        lists: list[Field | Repeat] = [
            *(each for each in own if each.is_list),
            *repeats_of(self.nodes),
        ]
        self.lengths = [Length(each) for each in lists if not each.count]
        self.scalars: list[Key] = [*(each for each in own if not each.is_list), *self.lengths]
        self.series = [Series(each, each.count or each) for each in own if each.is_list]
        self.tables = [each for each in repeats_of(self.nodes) if each.is_table]
        for table in self.tables:
            (line,) = table.body
            if isinstance(line, Tagged):
                self.series.append(Series(line.tag, table, table))
            for part in line.lines.values() if isinstance(line, Tagged) else [line]:
                for each in fields_of([part]):
                    along = table.count or table if part is line else part
                    self.series.append(Series(each, each if each.is_list else along, table))
                    if each.is_list and not each.count:
                        self.series.append(Series(Length(each), along, table))

    def view(self, record: Record, around: View) -> View:
        view = around | record
        view.update((each, len(record[each.of])) for each in self.lengths)
        for key, _, table in self.series:
            if table and isinstance(key, Length):
                view[key] = [len(row[key.of]) for row in record[table]]
            elif table and isinstance(key, Field):
                column = [row[key] for row in record[table] if key in row]
                view[key] = list(chain.from_iterable(column)) if key.is_list else column
        return view

    def values(self, key: Key) -> list[Any]:
        """All that the samples have."""
        found = [view[key] for view in self.views]
        return list(chain.from_iterable(found)) if found and isinstance(found[0], list) else found

    def is_whole(self, key: Key) -> bool:
        is_text = isinstance(key, Field) and key.letters
        return not is_text and set(map(type, self.values(key))) == {int}


def scopes_of(nodes: Sequence[Node]) -> dict[Repeat | None, Scope]:
    """By the repeat that each is the body of. Plain rows have none: they are their table's
    columns."""
    lists = list(lists_within(nodes))
    sizes: set[Key] = {each.count.field if each.count else Length(each) for each in lists}
    found: dict[Repeat | None, Scope] = {None: Scope(nodes, [], sizes)}
    pending = [found[None]]
    for scope in pending:
        for repeat in repeats_of(scope.nodes):
            if not repeat.is_table or any(lists_within(repeat.body)):
                found[repeat] = Scope(repeat.body, scope.outer + scope.scalars, sizes)
                pending.append(found[repeat])
    return found


def views_in(
    scopes: Mapping[Repeat | None, Scope],
    record: Record,
    inside: Repeat | None = None,
    around: View | None = None,
) -> Iterator[tuple[Repeat | None, View]]:
    view = scopes[inside].view(record, around or {})
    yield inside, view
    for repeat in repeats_of(scopes[inside].nodes):
        for row in record[repeat] if repeat in scopes else ():
            yield from views_in(scopes, row, repeat, view)


class Rule(NamedTuple):
    text: str
    holds: Callable[..., object]
    """Takes the value of each of `keys`."""
    keys: tuple[Any, ...]
    is_bound: bool = False
    """The first key is an index into the second, or a part of it."""

    def holds_in(self, view: View) -> bool:
        try:
            return bool(self.holds(*map(view.__getitem__, self.keys)))
        except (TypeError, ValueError, LookupError):
            return False  # A word in the place of a number, or an index out of range.
