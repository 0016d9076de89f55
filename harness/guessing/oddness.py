"""How unusual the next node of a layout is among real problems. `weights.Oddness` says why."""

from typing import NamedTuple

from harness.guessing.counts import is_one_less
from harness.guessing.weights import Layouts, Oddness
from harness.inputs.expressions import Expression
from harness.inputs.layout import Field, Line, Node, Repeat, counts_within, fields_of, repeats_of
from harness.inputs.records import Reader, count_in

_PAIR = 2


class PartialLayout(NamedTuple):
    """The start of a block's layout, and how far it has read each sample."""

    nodes: list[Node]
    cost: float
    readers: list[Reader]
    depth: int = 0
    """In how many repeats the block lies."""
    used: frozenset[Expression] = frozenset()
    """The numbers that count something outside this block."""

    @property
    def starts_a_row(self) -> bool:
        return self.depth > 0 and not self.nodes

    def constant_value(self, count: Expression) -> int | None:
        """The count's value, if it is the same in all samples."""
        values = {count_in(count, each.known) for each in self.readers}
        if len(values) > 1:
            return None
        return values.pop()


def oddness(node: Node, so_far: PartialLayout, has_end_mark: bool) -> float:
    """`has_end_mark` says that every sample ends in a line such as `0 0`."""
    if isinstance(node, Line):
        if count := next((each.count for each in node.fields if each.count), None):
            return _of_a_list(node, count, so_far)
        return _of_single_tokens(node, so_far)
    if not isinstance(node, Repeat):
        return 0
    if node.count:
        found = _of_counted_rows(node, node.count, so_far)
        if has_end_mark and not so_far.depth:
            found += Oddness.COUNT_DESPITE_AN_END_MARK
        return found
    if not has_end_mark:
        return Oddness.OPEN_REPEAT
    if node.tail and has_own_sizes(node):
        return 0
    return Oddness.END_MARK_UNUSED


def has_own_sizes(repeat: Repeat) -> bool:
    own = fields_of(each for each in repeat.body if isinstance(each, Line))
    return not counts_within(repeat.body).isdisjoint(own)


def _of_a_second_use(count: Expression, so_far: PartialLayout) -> float:
    if count not in counts_within(so_far.nodes):
        return 0
    if so_far.constant_value(count) is None:
        return Oddness.SECOND_USE
    return Oddness.SECOND_USE_OF_A_CONSTANT


def _of_counted_rows(repeat: Repeat, count: Expression, so_far: PartialLayout) -> float:
    found = _of_a_second_use(count, so_far)
    if so_far.starts_a_row:
        found += Oddness.REPEAT_AS_A_ROW
    if not repeat.is_table and len(fields_of(so_far.nodes[-1:])) > 1:
        found += Oddness.CASES_AMONG_OTHER_NUMBERS
    # The edges of a tree come before any other rows.
    is_a_tree = is_one_less(count) and repeat.columns and not repeats_of(so_far.nodes)
    if isinstance(count, Field) or is_a_tree:
        return found
    if so_far.constant_value(count) is None:
        return found + Oddness.FORMULA_OF_ROWS
    return found + Oddness.CONSTANT_FORMULA_OF_ROWS


def _of_single_tokens(line: Line, so_far: PartialLayout) -> float:
    width = len(line.fields)
    if so_far.starts_a_row:
        if 1 < width <= Layouts.NARROW:
            return Oddness.EACH_FURTHER_COLUMN * (width - 1)
        return 0
    found = _after_rows(width, so_far)
    if width > _PAIR and [type(each) for each in so_far.nodes] == [Line]:
        found += Oddness.SECOND_HEADER
    return found


def _of_a_list(line: Line, count: Expression, so_far: PartialLayout) -> float:
    is_beside_its_count = not set(count.names()).isdisjoint(line.fields)
    found = _of_a_second_use(count, so_far)
    if is_beside_its_count and not so_far.depth:
        found += Oddness.LIST_BESIDE_ITS_COUNT
    if (items := so_far.constant_value(count)) is None:
        return found
    found += _after_rows(items + len(line.fields) - 1, so_far)
    stands_alone = not (so_far.starts_a_row or is_beside_its_count)
    is_of_parents = is_one_less(count) and stands_alone and so_far.used.isdisjoint(count.names())
    if not (isinstance(count, Field) or is_of_parents):
        found += Oddness.CONSTANT_FORMULA_OF_A_LIST
    if is_beside_its_count:
        return found
    if items <= _PAIR and not so_far.depth:
        found += Oddness.SHORT_CONSTANT_LIST
    if so_far.starts_a_row and items <= Layouts.NARROW:
        is_square = len(so_far.readers[0].known) == 1 and items > _PAIR
        if count in so_far.used and not is_square:
            found += Oddness.NARROW_MATRIX_BY_A_USED_COUNT
        elif items < Layouts.NARROW:
            found += Oddness.NARROW_MATRIX
    return found


def _after_rows(tokens: int, so_far: PartialLayout) -> float:
    if any(len(each.columns) == tokens > 1 for each in repeats_of(so_far.nodes[-1:])):
        return Oddness.LINE_LIKE_THE_ROWS_BEFORE
    return 0
