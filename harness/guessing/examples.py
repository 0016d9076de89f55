"""All the blocks of one scope in some legal inputs, as the proposers of rules look at them."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

from harness.guessing.refining import Strings
from harness.guessing.weights import Evidence
from harness.inputs.builder import SpecBuilder
from harness.inputs.expressions import Cells, Chars, Expression, Width, items, names_in
from harness.inputs.layout import (
    Field,
    Length,
    Line,
    Repeat,
    Tagged,
    counts_within,
    fields_of,
    repeats_of,
)
from harness.inputs.rules.checked import public_value
from harness.inputs.token_kinds import LONG_WHOLE, WHOLE
from harness.inputs.views import Block, Scope


class Series(NamedTuple):
    key: Expression
    along: object
    """Series along the same thing go together, item by item."""
    table: Repeat | None = None


class Examples:
    def __init__(
        self, scope: Scope, views: list[Block], spec: SpecBuilder, strings: Strings
    ) -> None:
        self.scope, self.views, self.strings, self._spec = scope, views, strings, spec
        self.places = spec.places
        self._each: dict[Expression, list[Any]] = {}
        self.counts = self._counts()
        """The counts and lengths of the whole layout."""
        self.sizes = self.counts
        """As learning goes on, this gains the numbers that bound others, as n bounds a vertex."""
        self.scalars = list(self._scalars_of(scope))
        """What each block has one of."""
        self.series = list(self._series())
        visible = chain(*map(self._scalars_of, _from_the_top(scope)))
        self.numbers = list(filter(self.is_whole, visible))
        """The single whole numbers that a block has, or sees around it."""
        self.whole_series = [each for each in self.series if self.is_whole(each.key)]
        self.columns = [each for each in self.whole_series if not isinstance(each.key, Cells)]
        """Those whose items can be compared one by one."""

    def repeated(self) -> Examples:
        """The same examples, so many times over that whatever they keep is convincing."""
        twin = copy.copy(self)
        twin.views, twin._each = self.views * (Evidence.CONVINCING // len(self.views) + 1), {}
        return twin

    def each(self, key: Expression) -> list[Any]:
        """Its value in each block, as a rule's check gets it. `chars` has one for each string."""
        if key not in self._each:
            self._each[key] = [value for view in self.views for value in self._in_block(key, view)]
        return self._each[key]

    def _in_block(self, key: Expression, view: Block) -> list[Any]:
        if isinstance(key, Chars):
            return [public_value(key, each) for each in items(view[key.of])]
        if isinstance(key, Length) and key.of in self.scope.table_of:
            return [list(map(len, view[key.of]))]
        return [public_value(key, view[key])]

    def values(self, key: Expression) -> list[Any]:
        """All of its values, in all blocks."""
        return list(chain.from_iterable(map(items, self.each(key))))

    def is_whole(self, key: Expression) -> bool:
        name = key
        if isinstance(key, Chars | Cells):
            name = key.of
        if name in self.places.tags or self._spec.token_kind(name) not in (WHOLE, LONG_WHOLE):
            return False
        return any(each != [] for each in self.each(key))

    def is_text(self, key: Expression) -> bool:
        """Whether it is a series of letters."""
        return isinstance(key, Chars | Cells) and key.of in self.strings

    def matrices(self) -> Iterator[Field]:
        """The lists and strings that each row of a table has."""
        for each in self.series:
            if isinstance(each.key, Cells) and isinstance(each.key.of, Field):
                yield each.key.of

    def _counts(self) -> set[Expression]:
        found = counts_within(self.places.layout.nodes).union(self.places.lengths)
        for field, count in self.strings.items():
            found.update(names_in(count or Width(field)))
        return found

    def _scalars_of(self, scope: Scope) -> Iterator[Expression]:
        own = [each for each in _own_fields(scope) if each.literal is None]
        yield from (each for each in own if not each.is_list and each not in self.strings)
        yield from filter(None, map(self._unannounced_length, own))
        yield from (Length(each) for each in repeats_of(scope.nodes) if not each.count)

    def _unannounced_length(self, field: Field) -> Expression | None:
        if field in self.strings and not self.strings[field]:
            return Width(field)
        if field.is_list and not field.count:
            return Length(field)
        return None

    def _series(self) -> Iterator[Series]:
        for each in _own_fields(self.scope):
            if each in self.strings:
                yield Series(Chars(each), each)
            elif each.is_list and each.literal is None:
                yield Series(each, each.count or each)
        for table in self.scope.tables:
            (node,) = table.body
            if isinstance(node, Tagged):
                yield Series(node.tag, table, table)
                for line in node.lines.values():
                    yield from (Series(each, line, table) for each in line.fields)
            else:
                for each in (each for each in fields_of([node]) if each.literal is None):
                    yield from self._of_a_column(each, table)

    def _of_a_column(self, field: Field, table: Repeat) -> Iterator[Series]:
        along = table.count or table
        if not field.is_list and field not in self.strings:
            yield Series(field, along, table)
            return
        yield Series(Cells(field), field, table)
        if field in self.strings and table not in self.scope.inner:
            yield Series(Chars(field), field)
        if length := self._unannounced_length(field):
            yield Series(length, along, table)


def _own_fields(scope: Scope) -> list[Field]:
    return fields_of(node for node in scope.nodes if isinstance(node, Line))


def _from_the_top(scope: Scope) -> list[Scope]:
    if scope.around is None:
        return [scope]
    return [*_from_the_top(scope.around), scope]
