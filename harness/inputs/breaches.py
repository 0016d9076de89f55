"""Says where an input breaks its spec: the line, the rule, and the values that break it."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from harness.inputs.conditions.condition import Condition
from harness.inputs.expressions import (
    Each,
    Expression,
    Index,
    Rows,
    Sum,
    Tally,
    Width,
    items,
    names_in,
)
from harness.inputs.layout import Field, Node, Repeat, Tagged, fields_of
from harness.inputs.records import Reader, Record, count_in
from harness.inputs.rules.constraint import WRONG_VALUES, Constraint
from harness.inputs.views import Block
from harness.text import counted, excerpt

_SPACING = {
    rb"\r": "it ends in a carriage return",
    rb"[\t\v\f]": "it has a tab or the like, and tokens have single spaces between them",
    rb"  ": "it has two spaces in a row",
    rb" \n": "it ends in a space",
    rb"(?m)^ ": "it starts with a space",
    rb"[^\n]\Z": "it does not end in a newline",
}
_ODD_SPACES = (b"\r", b"\t", b"\v", b"\f", b"  ", b" \n", b"\n ")
_VALUES_SHOWN, _LONGEST_SHOWN = 3, 40


class Breach(NamedTuple):
    """A fault of an input. Its words are found only when asked for, as a shrinker needs none."""

    describe: Callable[[], str]
    constraint: Constraint | None = None
    """It is None if the input does not even have the layout."""

    def __str__(self) -> str:
        return self.describe()


def spacing_fault(data: bytes, may_have_spaces: bool) -> str | None:
    """Where a text `may_have_spaces`, the reader of each line tells whether they belong to it."""
    has_odd_ends = data.startswith(b" ") or not data.endswith(b"\n")
    # Looking for plain bytes is many times quicker than the patterns are.
    if not (has_odd_ends or any(each in data for each in _ODD_SPACES)):
        return None
    for pattern, fault in _SPACING.items():
        if may_have_spaces and b" " in pattern:
            continue
        if found := re.search(pattern, data):
            line = data.count(b"\n", 0, found.start()) + 1
            return f"line {line}: {fault}"
    return None


def never_comes(repeat: Repeat, spec_name: str) -> str:
    return f"line 1: {repeat} of {spec_name} must come at least once"


def misfit(reader: Reader, node: Node) -> str:
    """Why the reader could not read this node."""
    if isinstance(node, Repeat):
        wanted = 0
        if node.count:
            wanted = count_in(node.count, reader.known)
        if wanted < 0:
            return f"line {reader.at}: the count {node.count} is negative, or is no whole number"
        return f"line {len(reader.lines) + 1}: the input ends before all {wanted:,} of {node}"
    choices = [str(node)]
    if isinstance(node, Tagged):
        choices = node.choices()
    layout = " or ".join(f"`{each}`" for each in choices)
    if reader.left < 0:
        return f"line {reader.at}: the input has ended, and {layout} should follow"
    if count := next((each.count for each in fields_of([node]) if each.count), None):
        layout += f", with {count} = {count_in(count, reader.known)}"
    found = counted(len(reader.lines[reader.at - 1]), "token")
    return f"line {reader.at} has {found}, and does not fit {layout}"


def broken(whole: Block, block: Block, constraint: Constraint) -> str:
    """Where a block of the whole input breaks a constraint."""
    if isinstance(constraint, Condition):
        found = list(_in_a_condition(whole, constraint))
    else:
        found = list(_in_a_block(whole, block, constraint))
    line = max((number for _, _, lines in found for number in lines), default=1)
    message = f"line {line} breaks the rule {constraint}"
    if values := [f"{name} is {shown}" for name, shown, _ in found if shown]:
        message += f", where {' and '.join(values[:_VALUES_SHOWN])}"
    return message


_Named = tuple[object, str | None, list[int]]
"""A name in a rule that is broken, its value, and the lines that it stands on."""


def _in_a_block(whole: Block, block: Block, constraint: Constraint) -> Iterator[_Named]:
    place = _first_fault(constraint, block)
    for name in names_in(*constraint.keys):
        lines = []
        for field in _fields_in(name):
            own = _line_numbers(whole, block.record, field)
            if isinstance(name, Field | Each | Index | Width | Repeat | Rows) and place < len(own):
                lines.append(own[place])
            else:
                lines += own[-1:]  # A total is known only on its last line.
        yield name, _shown(_value(name, block), place), lines


def _in_a_condition(whole: Block, condition: Condition) -> Iterator[_Named]:
    for each in condition.culprits(whole.record):
        shown = None
        if not isinstance(each.value, list):
            shown = _shown(each.value, 0)
        yield each.wording, shown, _line_numbers(whole, each.record, each.name)[-1:]


def _value(name: Expression, block: Block) -> Any:
    try:
        return name.value(block)
    except WRONG_VALUES:
        return None


def _shown(value: Any, place: int) -> str | None:
    if isinstance(value, list) and value:
        value = value[min(place, len(value) - 1)]
    if isinstance(value, bytes):
        return excerpt(value, _LONGEST_SHOWN)
    if isinstance(value, Fraction):
        return f"{float(value):g}"
    if isinstance(value, int):
        return str(value)
    return None


def _first_fault(constraint: Constraint, block: Block) -> int:
    """The place of the first item after which the constraint can no longer hold."""
    values = [_value(key, block) for key in constraint.keys]

    def start_of(value: Any, last: int) -> Any:
        if type(value) is list:
            return value[: last + 1]
        return value

    def is_broken(last: int) -> bool:
        try:
            return not constraint.holds_so_far(*(start_of(each, last) for each in values))
        except WRONG_VALUES:
            return True

    longest = max(len(items(each)) for each in values)
    return bisect_left(range(longest - 1), True, key=is_broken)


def _fields_in(name: Expression) -> Iterator[Expression]:
    if isinstance(name, Each | Sum | Tally):
        yield from (field for each in name.term.names() for field in _fields_in(each))
    else:
        yield getattr(name, "of", name)


def _line_numbers(whole: Block, block: Record, part: Expression) -> list[int]:
    """The lines on which a block has a field, or on which the rows of a repeat start."""
    found, number = [], 0

    def walk(nodes: Sequence[Node], record: Record, is_inside: bool) -> None:
        nonlocal number
        is_inside = is_inside or record is block
        for node in nodes:
            if isinstance(node, Repeat):
                for row in record[node]:
                    if is_inside and node is part:
                        found.append(number + 1)
                    walk(node.body, row, is_inside)
                continue
            number += 1
            if is_inside and part in record and part in fields_of([node]):
                found.append(number)

    walk(whole.scope.nodes, whole.record, False)
    return found
