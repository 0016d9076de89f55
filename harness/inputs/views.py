"""Inputs as rules see them.

A *scope* is one kind of block: the whole input, or the body of a repeat such as a test case. In a
block a name has one value, or is a *series*: a list, or a column of one of the block's tables.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from harness.inputs.expressions import (
    Cells,
    Each,
    Expression,
    Index,
    Rows,
    Sum,
    Tally,
    Width,
    item_by_item,
)
from harness.inputs.layout import (
    Field,
    Length,
    Node,
    Repeat,
    Tagged,
    fields_of,
    lists_within,
    repeats_of,
)
from harness.inputs.records import Record
from harness.inputs.token_kinds import STRING, TokenKind


class Scope:
    def __init__(self, nodes: Sequence[Node], around: Scope | None = None) -> None:
        self.nodes, self.around = nodes, around
        self.depth = 0
        self.token_kinds: dict[Expression, TokenKind] = {}
        """For the names of the whole spec that are no plain whole numbers."""
        if around:
            self.depth, self.token_kinds = around.depth + 1, around.token_kinds
        self.tables = [each for each in repeats_of(nodes) if each.is_table]
        self.table_of: dict[Expression, Repeat] = {
            each: table for table in self.tables for each in fields_of(table.body)
        }
        self.inner: dict[Repeat, Scope] = {}
        """A table of single tokens needs no scope of its own: its fields are columns here."""
        for repeat in repeats_of(nodes):
            if not repeat.is_table or any(lists_within(repeat.body)):
                self.inner[repeat] = Scope(repeat.body, self)
                self.inner[repeat].handed += repeat.alongside
        self.optional = set(fields_of(each for each in nodes if isinstance(each, Tagged)))
        """The fields that a block has only if their line is chosen."""
        self.handed: list[Field] = []
        """The lists around its repeat, of the same count, of which each row sees its own item."""
        self.holders: dict[Expression, Repeat | None] = {}
        """For each term that a rule takes as a series here: the inner repeat that holds it."""

    def all(self) -> Iterator[Scope]:
        yield self
        for each in self.inner.values():
            yield from each.all()


class Block(dict[Any, Any]):
    """The view of one block of an input, with the values around it. It is filled as it is asked."""

    def __init__(
        self, scope: Scope, record: Record, around: Block | None = None, number: int = 1
    ) -> None:
        self.scope, self.record, self.around, self.number = scope, record, around, number

    def __missing__(self, key: Expression) -> Any:
        value = self[key] = self._find(key)
        return value

    def has(self, key: Expression) -> bool:
        """Whether the block itself has the field, which it may not on a line of a `one of`."""
        return key in self.record

    def tokens(self, field: Expression) -> Any:
        """What the record holds for one of the block's own fields or columns."""
        if field in self.record:
            return self.record[field]
        rows = self.record[self.scope.table_of[field]]
        return [row[field] for row in rows if field in row]

    def _find(self, key: Expression) -> Any:
        if key in self.record or key in self.scope.table_of:
            return self._values(key)
        if isinstance(key, Sum):
            return sum(self[Each(key.term)])
        if isinstance(key, Tally):
            return len(self[Each(key.term)])
        if isinstance(key, Width):
            return item_by_item(len, self[key.of])
        if isinstance(key, Index):
            return self._index(key.of)
        if isinstance(key, Each) and key.term in self.scope.holders:
            return self._each(key.term)
        if isinstance(key, Length) and key.of in self.record:
            return len(self.record[key.of])
        if isinstance(key, Rows | Cells) and key.of in self.scope.table_of:
            return self._matrix(key)
        if self.around is None or key in self.scope.optional:
            raise KeyError(key)
        if key in self.scope.handed:
            return self.around[key][self.number - 1]
        return self.around[key]

    def _values(self, key: Expression) -> Any:
        tokens = self.tokens(key)
        if not (kind := self.scope.token_kinds.get(key)):
            return tokens
        if key not in self.record and isinstance(key, Field) and key.is_list:
            return [list(map(kind.read, row)) for row in tokens]
        return item_by_item(kind.read, tokens)

    def _matrix(self, key: Rows | Cells) -> Any:
        rows = self[key.of]
        if isinstance(key, Rows):
            return rows
        is_list = isinstance(key.of, Field) and key.of.is_list
        if self.scope.token_kinds.get(key.of) is STRING and not is_list:
            return b"".join(rows)
        return list(chain.from_iterable(rows))

    def _each(self, term: Expression) -> list[Any]:
        repeat = self.scope.holders[term]
        if repeat is None:
            return list(term.value(self))
        found = []
        for row in self.rows(repeat):
            # A row lacks the names of the lines that its `one of` did not choose.
            with suppress(KeyError):
                found.append(term.value(row))
        return found

    def _index(self, of: Expression) -> Any:
        if isinstance(of, Repeat) and of.body is self.scope.nodes:
            return self.number
        if of in self.record:
            if isinstance(of, Repeat) or (isinstance(of, Field) and of.is_list):
                return list(range(1, len(self.record[of]) + 1))
            return self.number
        if table := self.scope.table_of.get(of):
            return self.row_numbers(table, of)
        if self.around is None:
            raise KeyError(of)
        if of in self.scope.handed:
            return self.number
        return self.around[Index(of)]

    def row_numbers(self, table: Repeat, field: Expression) -> list[int]:
        """The rows of a table that have the field, from 1."""
        return [number for number, row in enumerate(self.record[table], 1) if field in row]

    def rows(self, repeat: Repeat) -> Iterator[Block]:
        scope = self.scope.inner[repeat]
        for number, record in enumerate(self.record[repeat], 1):
            yield type(self)(scope, record, self, number)

    def all(self) -> Iterator[Block]:
        """This block, and every block inside it."""
        yield self
        for repeat in self.scope.inner:
            for row in self.rows(repeat):
                yield from row.all()
