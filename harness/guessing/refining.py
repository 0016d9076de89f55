"""Looks again at a layout that fits: which rows are queries, and which tokens are strings."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from harness.guessing.counts import formulas, plain_counts
from harness.guessing.weights import Layouts
from harness.inputs.expressions import Expression
from harness.inputs.layout import Field, Line, Node, Tagged, counts_within, repeats_of
from harness.inputs.records import DECIMAL, Record, count_in, spelled

Strings = dict[Field, Expression | None]
"""The tokens that are made of letters, each with the count that announces its length, if any."""

_USUAL_TAGS = [
    set(range(first, first + count))
    for first in (0, 1)
    for count in range(2, Layouts.MOST_KINDS_OF_QUERY + 1)
]


class _Occurrence(NamedTuple):
    """One block of one sample."""

    record: Record
    outer: Record
    """The values that come before it, in the blocks around it."""


def refine(nodes: list[Node], records: Sequence[Record], is_guess: bool) -> Strings:
    """Turn the lines that are queries into a `one of`, in place, and return the strings."""
    refiner = _Refiner(counts_within(nodes), is_guess)
    refiner.visit(nodes, [_Occurrence(each, {}) for each in records], is_row=False)
    return refiner.strings


def are_keywords(words: Sequence[bytes], is_guess: bool) -> bool:
    """Whether they seem to be from a fixed list, as commands and the days of the week are."""
    different, uses = set(words), float(Layouts.USES_OF_A_KEYWORD)
    if is_guess and all(re.fullmatch(rb"[A-Z][a-z]{2,}", each) for each in different):
        uses = 1  # Other strings of these letters would have their capitals anywhere.
    elif is_guess and all(re.fullmatch(rb"[A-Za-z]{2,}", each) for each in different):
        uses = Layouts.USES_OF_A_KEYWORD_IN_SAMPLES
    return len(different) <= Layouts.MOST_KEYWORDS and len(words) >= uses * len(different)


class _Refiner:
    def __init__(self, counts: set[Expression], is_guess: bool) -> None:
        self._counts, self._is_guess = counts, is_guess
        self.strings: Strings = {}

    def visit(self, nodes: list[Node], blocks: list[_Occurrence], is_row: bool) -> None:
        for repeat in repeats_of(nodes):
            rows = []
            for record, outer in blocks:
                known = outer | _before(repeat, record)
                rows += [_Occurrence(row, known) for row in record[repeat]]
            self.visit(repeat.body, rows, repeat.is_table)
        if not blocks:
            return
        for place, node in enumerate(nodes):
            if not isinstance(node, Line):
                continue
            if is_row and self._are_queries(node, blocks):
                nodes[place] = Tagged(node.fields[0])
                continue
            for each in node.fields:
                if not each.is_list and each not in self._counts:
                    self._find_string(each, blocks)

    def _are_queries(self, line: Line, blocks: list[_Occurrence]) -> bool:
        rows = [tuple(each.record.values()) for each in blocks]
        if len(line.fields) < 2 or line.fields[-1].is_list or len(rows) < 2:
            return False
        if not self._is_guess and len(rows) < Layouts.ROWS_TO_TELL_QUERIES:
            return False
        tags, seconds = {row[0] for row in rows}, {row[1] for row in rows}
        if self._is_guess and all(type(each) is int for each in tags):
            if tags not in _USUAL_TAGS:
                return False
            follows_a_list = any(isinstance(e, Field) and e.is_list for e in blocks[0].outer)
            if follows_a_list and len(line.fields) > 2 and len(tags) == 2:
                return True
        if _may_be_edges(set(rows)):
            return False
        is_ascending = all(type(a) is int is type(b) and a <= b for a, b, *_ in rows)
        if self._is_guess and is_ascending and (len(line.fields) == 2 or len(tags) > 2):
            return False  # They are more likely ranges.
        if not (1 < len(tags) <= Layouts.MOST_KINDS_OF_QUERY and len(rows) > 2):
            return False
        firsts, others = ([e for e in side if isinstance(e, int)] for side in (tags, seconds))
        return (
            not (firsts and others) or max(others) > max(firsts) + Layouts.GAP_FROM_TAGS_TO_VALUES
        )

    def _find_string(self, field: Field, blocks: list[_Occurrence]) -> None:
        words = [spelled(each.record[field]) for each in blocks]
        letters, longest = b"".join(words), max(map(len, words))
        is_number = all(isinstance(each.record[field], int) for each in blocks)
        is_number = is_number or (b"." in letters and all(map(DECIMAL.fullmatch, words)))
        count = None
        if self._could_show_a_count(words, is_number):
            count = self._count_of(field, blocks, list(map(len, words)))
        if self._is_guess and longest >= Layouts.BITS_OF_A_STRING and set(letters) <= set(b"01"):
            is_number = False
        is_keyword = longest <= Layouts.LONGEST_KEYWORD and are_keywords(words, self._is_guess)
        if count or not (is_number or is_keyword or longest == 1):
            self.strings[field] = count

    def _could_show_a_count(self, words: list[bytes], is_number: bool) -> bool:
        """The length of a number matches a count by chance, unless it does so often or is long."""
        lengths = set(map(len, words))
        if len(lengths) >= Layouts.LENGTHS_FOR_A_COUNT:
            return True
        if not is_number:
            return max(lengths) > 1
        if self._is_guess:
            return max(lengths) >= Layouts.DIGITS_OF_A_STRING_IN_A_SAMPLE
        return max(lengths) >= Layouts.DIGITS_OF_A_STRING

    def _count_of(
        self, field: Field, blocks: list[_Occurrence], lengths: list[int]
    ) -> Expression | None:
        keys = _before(field, blocks[0].outer | blocks[0].record)
        earlier = [e for e in keys if isinstance(e, Field) and not (e.is_list or e in self.strings)]
        counts = plain_counts
        if len(set(lengths)) >= Layouts.LENGTHS_FOR_A_FORMULA and not self._is_guess:
            counts = formulas
        for count, _ in counts(earlier[::-1]):
            pairs = zip(blocks, lengths, strict=True)
            if all(count_in(count, outer | record) == n for (record, outer), n in pairs):
                return count
        return None


def _before(key: object, record: Record) -> Record:
    return dict(takewhile(lambda item: item[0] is not key, record.items()))


def _may_be_edges(rows: set[tuple[object, ...]]) -> bool:
    """Whether these are a few pairs of numbers with no loop, and with none that comes twice."""
    pairs = {frozenset(row[:2]) for row in rows if row[0] != row[1]}
    are_numbers = all(type(end) is int for pair in pairs for end in pair)
    return are_numbers and len(pairs) == len(rows) < Layouts.ROWS_TO_TELL_QUERIES
