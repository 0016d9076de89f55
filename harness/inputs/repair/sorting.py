"""Sorts values before a repair, where a condition has them rise along their list.

Changing one value at a time would use up the range of `r_i < l_{i+1}` within a few rows.
"""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.conditions.claims import Claim, Item
from harness.inputs.expressions import Expression, Operation
from harness.inputs.layout import Field
from harness.inputs.linear import ONE, gap, multiples_in
from harness.inputs.repair.cells import Cells
from harness.inputs.rules.comparisons import sign_between


def sort_for(claim: Claim, analysis: NameAnalysis, cells: Cells) -> bool:
    """Return whether the claim is such a one."""
    for lower, sign, higher in _ordered_items(claim.truth):
        if not (cells.may_change(lower) and cells.may_change(higher)) or lower.is_a_letter:
            continue
        is_one_list = lower.places and lower.places[:-1] == higher.places[:-1]
        # A rule on `a_{2i}` and `a_{2i+1}` makes no chain.
        has_strides = any(
            abs(e) > 1 for part, e in multiples_in(lower.places[-1]).items() if part != ONE
        )
        if (
            is_one_list
            and not has_strides
            and (distance := gap(higher.places[-1], lower.places[-1]))
        ):
            _sort(lower, sign, higher, distance < 0, analysis, cells)
            return True
    return False


def _ordered_items(truth: Expression) -> Iterator[tuple[Item, str, Item]]:
    """The pairs of items of which a comparison keeps the first under the second."""
    if not isinstance(truth, Operation):
        return
    if truth.symbol in ("and", "or"):
        yield from chain.from_iterable(map(_ordered_items, truth.operands))
    elif truth.symbol in ("<", "<="):
        room = multiples_in(truth.operands[1] - truth.operands[0])
        items = [(each, factor) for each, factor in room.items() if isinstance(each, Item)]
        for higher in (each for each, factor in items if factor > 0 and each.places):
            lowers = (each for each, factor in items if factor < 0 and each.places)
            yield from ((lower, truth.symbol, higher) for lower in lowers)


def _sort(
    lower: Item, sign: str, higher: Item, is_downwards: bool, analysis: NameAnalysis, cells: Cells
) -> None:
    """Two names that a rule orders within each row, as `l < r` does, are sorted as one list."""
    fields = [higher.of]
    if sign_between(analysis.comparisons, higher.of, lower.of)[:1] == "<":
        fields.append(lower.of)
    places, sorted_count = analysis.places, len(fields)
    if places.is_on_a_choice(higher.of):
        return
    signs = sign, sign_between(analysis.comparisons, higher.of, lower.of)
    gaps = [analysis.bounds.steps.get(lower.of, 1) * (each == "<") for each in signs]
    beside = (each for each in places.variables if places.path(each) == places.path(higher.of))
    fields += [each for each in beside if each not in fields and sorted_count == 1]
    if not all(cells.may_change(Item(each, higher.places)) for each in fields):
        fields = fields[:sorted_count]
    tables = (_lists_in(cells.evaluation.table(each)[0], len(higher.places)) for each in fields)
    for lists in zip(*tables, strict=True):
        if sorted_count == 1:
            # The other names of a row stay with it.
            columns = list(zip(*sorted(zip(*lists, strict=True)), strict=True))
        else:
            values = sorted(chain(*lists))
            _move_apart(values, gaps)
            columns = [tuple(values[::2]), tuple(values[1::2])]
        for own, column in zip(lists, columns, strict=False):
            own[:] = column
            if is_downwards:
                own.reverse()
    for field in fields:
        assert isinstance(field, Field)
        cells.note_a_change(field)


def _move_apart(values: list[Any], gaps: list[Any]) -> None:
    """`gaps` has the least between two rows, and within one. The top stays where there is room."""
    top = values[-1:]
    for place in range(1, len(values)):
        values[place] = max(values[place], values[place - 1] + gaps[place % 2])
    if top and top[0] - values[0] >= len(values) * max(gaps):
        values[-1:] = top
        for place in reversed(range(1, len(values))):
            values[place - 1] = min(values[place - 1], values[place] - gaps[place % 2])


def _lists_in(table: Any, depth: int) -> Iterator[list[Any]]:
    if depth == 1:
        yield table or []
    else:
        yield from (each for inner in table for each in _lists_in(inner, depth - 1))
