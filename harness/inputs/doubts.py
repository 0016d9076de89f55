"""How unusual a layout is among real problems.

In a few small samples many numbers fit as counts by chance, so the usual layouts have to win. A
doubt is added to the cost that `inference` gives a node, where a plain line costs about 3.
"""

from typing import NamedTuple

from harness.inputs.expressions import Expression
from harness.inputs.layout import (
    Field,
    Line,
    Node,
    Reader,
    Repeat,
    counted,
    counts_within,
    fields_of,
    repeats_of,
)

NARROW = 4
"""Rows of up to so many numbers are more often edges or queries than those of a matrix."""


class Reading(NamedTuple):
    """The start of a block's layout, and how far it has read each sample."""

    nodes: list[Node]
    cost: float
    readers: list[Reader]
    used: frozenset[Expression] = frozenset()
    """The numbers that count something outside this block."""


def doubt(node: Node, so_far: Reading, depth: int, has_end_mark: bool) -> float:
    """`has_end_mark` says that every sample ends in a line such as `0 0`."""
    if not isinstance(node, Repeat):
        return _doubt_of_a_line(node, so_far, depth) if isinstance(node, Line) else 0
    if node.count:
        is_row = bool(depth and not so_far.nodes)
        return _doubt_of_a_repeat(node, so_far, is_row) + 4 * (has_end_mark and not depth)
    if has_end_mark:
        return 0 if node.tail and _has_own_sizes(node) else 14
    return 7


def _has_own_sizes(repeat: Repeat) -> bool:
    own = fields_of(each for each in repeat.body if isinstance(each, Line))
    return not counts_within(repeat.body).isdisjoint(own)


def _only_value(count: Expression, so_far: Reading) -> int | None:
    """A count that is the same in all samples fits by chance far more easily."""
    values = {counted(count, each.known) for each in so_far.readers}
    return values.pop() if len(values) == 1 else None


def _doubt_of_a_second_use(count: Expression, so_far: Reading) -> float:
    if count not in counts_within(so_far.nodes):
        return 0
    return 0.3 if _only_value(count, so_far) is None else 1.2


def _doubt_of_a_repeat(repeat: Repeat, so_far: Reading, is_row: bool) -> float:
    count = repeat.count or repeat
    found = _doubt_of_a_second_use(count, so_far) + 5 * is_row
    if not repeat.is_table:
        # The number of test cases nearly always has a line to itself.
        found += 6 * (len(fields_of(so_far.nodes[-1:])) > 1)
    if isinstance(count, Field):
        return found
    # The edges of a tree come first, and other counts than theirs are rare.
    is_tree = str(count).endswith("- 1") and bool(repeat.columns)
    is_tree &= not repeats_of(so_far.nodes)
    return found + (0 if is_tree else 2 if _only_value(count, so_far) is None else 6)


def _doubt_of_a_line(line: Line, so_far: Reading, depth: int) -> float:
    is_row, width = bool(depth and not so_far.nodes), len(line.fields)
    if not (count := next((each.count for each in line.fields if each.count), None)):
        # Short rows, such as edges and queries, are the commonest of all.
        if is_row:
            return -0.6 * (width - 1) if 1 < width <= NARROW else 0
        # Numbers that announce something mostly stand on the first line.
        is_second_header = width > 2 and [type(each) for each in so_far.nodes] == [Line]
        return _doubt_after_rows(width, so_far) + is_second_header
    is_own = not set(count.names()).isdisjoint(line.fields)
    found = _doubt_of_a_second_use(count, so_far) + 2 * (is_own and not depth)
    if (items := _only_value(count, so_far)) is None:
        return found
    is_of_parents = str(count).endswith("- 1") and so_far.used.isdisjoint(count.names())
    is_usual = isinstance(count, Field) or (is_of_parents and not (is_row or is_own))
    found += 5 * (not is_usual) + 3.5 * (items <= 2 and not (depth or is_own))
    found += _doubt_after_rows(items + width - 1, so_far)
    if is_row and not is_own and items <= NARROW:
        # Rows that all have a few numbers are a matrix only if their width has no other use.
        is_square = len(so_far.readers[0].known) == 1 and items > 2
        found += 5 if count in so_far.used and not is_square else 0.8 * (items < NARROW)
    return found


def _doubt_after_rows(tokens: int, so_far: Reading) -> float:
    """A line that looks like the rows before it is likely one of them."""
    return 2.5 * any(len(each.columns) == tokens > 1 for each in repeats_of(so_far.nodes[-1:]))
