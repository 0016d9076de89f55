"""Reads a large input of whole numbers, with its long lists and its tables as arrays."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from harness.inputs.arrays import columns
from harness.inputs.arrays.columns import Column
from harness.inputs.expressions import Expression
from harness.inputs.layout import Field, Repeat, Token
from harness.inputs.records import Mismatch, Reader, Record
from harness.inputs.views import Block, Scope

LEAST_BYTES = 200_000
"""Plain reading takes about as long for this much text as the import of NumPy does."""
LEAST_ROWS = 200
"""A shorter list or table is quicker as a list, as each step on an array costs microseconds."""


def read_in_arrays(layout: Scope, data: bytes) -> ArrayBlock | None:
    """The view of the input. None if it is not plainly spaced numbers that fit the layout."""
    if not data.endswith(b"\n") or data.translate(None, b"-0123456789 \n"):
        return None
    if (lines := _number_lines(data)) is None:
        return None
    reader = _ArrayReader(lines)
    reader.has_every_line = True
    try:
        record = reader.read(layout.nodes)
    except Mismatch:
        return None
    if reader.left:
        return None
    return ArrayBlock(layout, record)


class _NumberLines:
    """All the numbers in one array, with the place in it at which each line starts."""

    def __init__(self, numbers: Column, starts: Column) -> None:
        self.numbers, self.starts = numbers, starts

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, line: int) -> Any:
        numbers = self.numbers[self.starts[line] : self.starts[line + 1]]
        if len(numbers) < LEAST_ROWS:
            return numbers.tolist()
        return _LongLine(numbers)


class _LongLine:
    """Gives a single token as an int, and a stretch as an array."""

    def __init__(self, numbers: Column) -> None:
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, place: int | slice) -> Any:
        if isinstance(place, slice):
            return _LongLine(self.numbers[place])
        return int(self.numbers[place])


class _Table:
    """The rows of a table, kept as one array for each column."""

    def __init__(self, arrays: dict[Expression, Column], count: int) -> None:
        self.arrays, self._count = arrays, count

    def __len__(self) -> int:
        return self._count


class _ArrayReader(Reader):
    lines: Any

    def __init__(self, lines: Any) -> None:
        super().__init__(lines)

    def next_lines(self, count: int) -> Iterable[list[Token]]:
        starts = self.lines.starts[self.at : self.at + count + 1]
        numbers = self.lines.numbers[starts[0] : starts[-1]].tolist()
        return (numbers[start:end] for start, end in pairwise((starts - starts[0]).tolist()))

    def table(self, fields: list[Field], count: int) -> Any:
        starts = self.lines.starts[self.at : self.at + count + 1]
        if (starts[1:] - starts[:-1] != len(fields)).any():
            return None
        cells = self.lines.numbers[starts[0] : starts[-1]].reshape(count, len(fields))
        if count < LEAST_ROWS:
            return [dict(zip(fields, row, strict=True)) for row in cells.tolist()]
        return _Table({each: cells[:, place] for place, each in enumerate(fields)}, count)


class ArrayBlock(Block):
    """A rule may ask it for an array. One that asks for the values as usual gets a list."""

    def array(self, key: Expression) -> Column | None:
        if key in self.scope.token_kinds:
            return None
        return self._stored_array(key)

    def _stored_array(self, key: Expression) -> Column | None:
        if isinstance(held := self.record.get(key), _LongLine):
            return held.numbers
        if isinstance(table := self.record.get(self.scope.table_of.get(key)), _Table):
            return table.arrays[key]
        return None

    def tokens(self, field: Expression) -> Any:
        if (array := self._stored_array(field)) is not None:
            return array.tolist()
        tokens = super().tokens(field)
        if isinstance(tokens, _Table):
            rows = zip(*(each.tolist() for each in tokens.arrays.values()), strict=True)
            return [dict(zip(tokens.arrays, row, strict=True)) for row in rows]
        if isinstance(field, Repeat):
            return [_in_lists(row) for row in tokens]
        if field not in self.record and _LongLine in set(map(type, tokens)):
            return list(map(_as_tokens, tokens))
        return tokens

    def row_numbers(self, table: Repeat, field: Expression) -> list[int]:
        if isinstance(rows := self.record[table], _Table):
            return list(range(1, len(rows) + 1))
        return super().row_numbers(table, field)


def _in_lists(row: Record) -> Record:
    return {key: _as_tokens(held) for key, held in row.items()}


def _as_tokens(held: Any) -> Any:
    if isinstance(held, _LongLine):
        return held.numbers.tolist()
    return held


def _number_lines(data: bytes) -> _NumberLines | None:
    import numpy as np

    text = np.frombuffer(data, np.uint8)
    is_gap = text <= ord(" ")
    follows_a_gap = np.concatenate([[True], is_gap[:-1]])
    if not _is_plainly_spelled(text, is_gap, follows_a_gap):
        return None
    gaps = np.flatnonzero(is_gap)
    numbers_so_far = np.cumsum(~follows_a_gap[gaps], dtype=np.int64)
    starts = np.concatenate([[0], numbers_so_far[text[gaps] == ord("\n")]])
    del is_gap, follows_a_gap, gaps, numbers_so_far
    if not starts[-1]:
        return None
    # A number beyond 64 bits is read as the largest or the least one, and is noticed below.
    numbers = np.fromstring(data, np.int64, count=int(starts[-1]), sep=" ")
    if max(map(abs, columns.extremes(numbers))) > columns.LARGEST_ITEM:
        return None
    return _NumberLines(numbers, starts)


def _is_plainly_spelled(text: Column, is_gap: Column, follows_a_gap: Column) -> bool:
    """Whether spaces stand singly between numbers, and each number has its plainest spelling."""
    is_space = text == ord(" ")
    if (is_space & follows_a_gap).any() or (is_space[:-1] & is_gap[1:]).any():
        return False
    starts_with_zero = (text == ord("0")) & follows_a_gap
    if (starts_with_zero[:-1] & ~is_gap[1:]).any():
        return False
    (signs,) = (text == ord("-")).nonzero()
    return bool(follows_a_gap[signs].all() and (text[signs + 1] > ord("0")).all())
