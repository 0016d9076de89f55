"""Reads the text of an input into a record, by its layout, and writes a record as text."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Any

from harness.inputs.expressions import Expression, Index, is_quotable
from harness.inputs.layout import Field, Line, Node, Repeat, Tagged, Token, fields_of, has_free_text

Record = dict[Any, Any]
"""The tokens of each field, and the rows of each repeat, in one block of the input."""
Lines = Sequence[list[Token]]

DECIMAL = re.compile(rb"-?\d{1,30}(\.\d{1,30})?")
_MOST_DIGITS = 19
"""A longer number does not fit 64 bits, so programs read it as a string."""
_MOST_TAGS = 8
"""Problems have no more kinds of query, so a first token with more values is no tag."""
_NO_PLAIN_NUMBER = re.compile(rb"\b0\d|\d{20}|-(?![1-9])|\d-")


class Mismatch(Exception):
    """The text does not have the layout. Its argument, if any, is the node that does not fit."""


def token_lines(data: bytes) -> list[list[Token]]:
    lines = data.rstrip().split(b"\n")
    is_numeric = not data.translate(None, b"-0123456789 \n")
    if is_numeric and not _NO_PLAIN_NUMBER.search(data):
        return [list(map(int, line.split())) for line in lines]
    return [list(map(as_token, line.split())) for line in lines]


def lines_for(nodes: Sequence[Node], data: bytes) -> list[list[Token]]:
    """Where spaces matter, each one ends a token, so that joining the tokens gives the line."""
    if not has_free_text(nodes):
        return token_lines(data)
    lines = data.removesuffix(b"\n").split(b"\n")
    return [[as_token(word) for word in line.split(b" ") if line] for line in lines]


def as_token(word: bytes) -> Token:
    """A word is a number only in its plainest spelling, so 0011 is a string."""
    digits = word.removeprefix(b"-")
    if digits.isdigit() and len(digits) <= _MOST_DIGITS and (digits[:1] != b"0" or word == b"0"):
        return int(word)
    return word


def spelled(token: Token) -> bytes:
    if isinstance(token, bytes):
        return token
    return b"%d" % token


def count_in(count: Expression, known: Record) -> int:
    """The value of a count, or -1 if these values give it none."""
    try:
        value = count.value(known)
    except (LookupError, TypeError, ValueError, ArithmeticError):
        return -1
    if not isinstance(value, int):
        return -1
    return value


class Reader:
    """Reads lines into records. Only while a layout is being found does it `add_tags` to it."""

    def __init__(
        self, lines: Lines, add_tags: bool = False, at: int = 0, known: Record | None = None
    ) -> None:
        self.lines, self.at, self._add_tags = lines, at, add_tags
        self.has_every_line = False
        """If not, empty lines at the end are taken to have been left out."""
        self.known = dict(known or {})
        """The latest value of each field, for the counts."""

    @property
    def left(self) -> int:
        return len(self.lines) - self.at

    def read(self, nodes: Sequence[Node]) -> Record:
        record: Record = {}
        for node in nodes:
            if isinstance(node, Repeat):
                record[node] = self._rows(node)
                continue
            if self.left > 0:
                tokens = self.lines[self.at]
            else:
                tokens = []
            self.at += 1
            if self.has_every_line and self.left < 0:
                raise Mismatch(node)
            if isinstance(node, Tagged):
                line = self._choice(node, tokens)
                record[node.tag] = tokens[0]
                self._fill(record, node, line, tokens[1:])
            else:
                self._fill(record, node, node, tokens)
        return record

    def _rows(self, repeat: Repeat) -> Any:
        if repeat.count is None:
            return self._rows_to_the_end(repeat)
        count = count_in(repeat.count, self.known)
        if not 0 <= count <= max(self.left, 0) + 1:
            raise Mismatch(repeat)
        fields = repeat.columns
        is_plain = fields and count <= self.left and all(e.literal is None for e in fields)
        is_plain = is_plain and not fields[-1].takes_the_rest
        if is_plain and (table := self.table(fields, count)) is not None:
            self.at += count
            return table
        if count <= self.left and (queries := self._queries(repeat, count)) is not None:
            self.at += count
            return queries
        rows = []
        lists = {each: self.known[each] for each in repeat.alongside}
        for place in range(count):
            self.known.update((each, values[place]) for each, values in lists.items())
            if repeat.letter:
                self.known[Index(repeat.original or repeat)] = place + 1
            rows.append(self.read(repeat.body))
        self.known.update(lists)
        return rows

    def table(self, fields: list[Field], count: int) -> Any:
        """The next lines as rows of these fields, all at once. None if one of them does not fit."""
        lines = self.lines[self.at : self.at + count]
        if set(map(len, lines)) - {len(fields)}:
            return None
        return list(map(dict, map(partial(zip, fields), lines)))

    def next_lines(self, count: int) -> Iterable[list[Token]]:
        return self.lines[self.at : self.at + count]

    def _queries(self, repeat: Repeat, count: int) -> list[Record] | None:
        """As `table`, for a `one of` whose lines have only single tokens."""
        if len(repeat.body) != 1 or not isinstance(node := repeat.body[0], Tagged):
            return None
        for each in fields_of(node.lines.values()):
            if each.is_list or each.is_spelled_out or each.takes_the_rest:
                return None
            if each.literal is not None:
                return None
        fields_by_tag = {tag: [node.tag, *line.fields] for tag, line in node.lines.items()}
        rows = []
        for tokens in self.next_lines(count):
            if not tokens or len(fields := fields_by_tag.get(tokens[0], ())) != len(tokens):
                return None
            rows.append(dict(zip(fields, tokens, strict=True)))
        return rows

    def _rows_to_the_end(self, repeat: Repeat) -> list[Record]:
        rows = []
        while self.left > repeat.tail and not self._is_next(repeat.until):
            before = self.at
            rows.append(self.read(repeat.body))
            if self.at == before:
                raise Mismatch(repeat)
        return rows

    def _is_next(self, line: Line | None) -> bool:
        if line is None:
            return False
        try:
            Reader([self.lines[self.at]], known=self.known).read([line])
        except Mismatch:
            return False
        return True

    def _choice(self, node: Tagged, tokens: list[Token]) -> Line:
        if not tokens:
            raise Mismatch(node)
        tag = tokens[0]
        if tag not in node.lines:
            has_room = self._add_tags and len(node.lines) < _MOST_TAGS
            if not (has_room and is_quotable(spelled(tag))):
                raise Mismatch(node)
            node.lines[tag] = Line([Field("") for _ in tokens[1:]])
        return node.lines[tag]

    def _fill(self, record: Record, node: Node, line: Line, tokens: list[Token]) -> None:
        used = 0
        for group in line.groups:
            first = group[0]
            if first.is_list and not first.is_spelled_out:
                used += self._fill_lists(record, node, group, tokens[used:])
                continue
            value: Any
            if first.takes_the_rest:
                value, used = b" ".join(map(spelled, tokens[used:])), len(tokens)
            elif used == len(tokens) or first.literal not in (None, tokens[used]):
                raise Mismatch(node)
            else:
                value, used = tokens[used], used + 1
            if first.is_spelled_out:
                value = list(spelled(value))
                if first.count and len(value) != count_in(first.count, self.known):
                    raise Mismatch(node)
            record[first] = self.known[first] = value
        if used != len(tokens):
            raise Mismatch(node)

    def _fill_lists(self, record: Record, node: Node, group: list[Field], rest: Any) -> int:
        """Read a list, or several whose items alternate. Return how many tokens they take."""
        taken = len(rest)
        if group[0].count:
            taken = len(group) * count_in(group[0].count, self.known)
        if not 0 <= taken <= len(rest):
            raise Mismatch(node)
        for place, each in enumerate(group):
            record[each] = self.known[each] = rest[place : taken : len(group)]
            if each.literal is not None and set(record[each]) - {each.literal}:
                raise Mismatch(node)
        return taken


def parse(nodes: Sequence[Node], lines: Lines, add_tags: bool = False) -> Record:
    reader = Reader(lines, add_tags)
    record = reader.read(nodes)
    if reader.left > 0:
        raise Mismatch
    return record


def render(nodes: Sequence[Node], record: Record) -> bytes:
    lines = []
    for node in nodes:
        if isinstance(node, Repeat) and node.columns:
            columns = (
                map(spelled, map(operator.itemgetter(each), record[node])) for each in node.columns
            )
            lines += [b" ".join(row) + b"\n" for row in zip(*columns, strict=True)]
        elif isinstance(node, Repeat):
            lines += [render(node.body, row) for row in record[node]]
        elif isinstance(node, Tagged):
            tag = record[node.tag]
            lines.append(b" ".join([spelled(tag), *_words_of(node.lines[tag], record)]) + b"\n")
        else:
            lines.append(b" ".join(_words_of(node, record)) + b"\n")
    return b"".join(lines)


def _words_of(line: Line, record: Record) -> list[bytes]:
    words: list[bytes] = []
    for group in line.groups:
        if group[0].is_spelled_out:
            words.append(bytes(record[group[0]]))
        elif group[0].is_list:
            rows = zip(*(record[each] for each in group), strict=True)
            words += map(spelled, chain.from_iterable(rows))
        else:
            words.append(spelled(record[group[0]]))
    return words
