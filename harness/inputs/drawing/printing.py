"""Turns the values of a drawn block into its text, a whole column at a time."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from harness.inputs.drawing.sheet import Sheet
from harness.inputs.layout import Field, Line, Repeat, Tagged, spelled
from harness.inputs.rules.rule import items


def printed(sheet: Sheet, rows: Mapping[Repeat, bytes]) -> bytes:
    """`rows` has the text of the repeats whose rows are blocks of their own."""
    parts = []
    for node in sheet.scope.nodes:
        if isinstance(node, Repeat):
            parts.append(
                rows[node] if node in rows else without_end_lines(_table(sheet, node), node)
            )
            continue
        line = node.lines[sheet[node.tag]] if isinstance(node, Tagged) else node
        words = [spelled(sheet[node.tag])] if isinstance(node, Tagged) else []
        for group in line.groups:
            if count := sheet.size(group[0].count) if group[0].count else 1:
                words.append(_rows(sheet, group, count, b" ")[:-1])
        parts.append(b" ".join(words) + b"\n")
    return b"".join(parts)


def without_end_lines(text: bytes, repeat: Repeat) -> bytes:
    """The lines, but for those that would be read as the line that ends their repeat."""
    if not repeat.until or any(each.is_list for each in repeat.until.fields):
        return text
    tokens = (
        rb"\S+" if each.literal is None else re.escape(spelled(each.literal))
        for each in repeat.until.fields
    )
    return re.sub(rb"(?m)^%b\n" % b" ".join(tokens), b"", text)


def _table(sheet: Sheet, table: Repeat) -> bytes:
    (node,) = table.body
    if isinstance(node, Line):
        return _rows(sheet, node.fields, sheet.size(sheet.roles.places.size(table)), b"\n")
    assert isinstance(node, Tagged)
    lines = {}
    for tag, line in node.lines.items():
        fields, count = [Field("", literal=tag), *line.fields], len(sheet.rows_of[id(line)])
        lines[tag] = iter(_rows(sheet, fields, count, b"\n").splitlines(keepends=True))
    return b"".join([next(lines[tag]) for tag in sheet[node.tag]])


def _rows(sheet: Sheet, fields: Sequence[Field], count: int, end: bytes) -> bytes:
    forms, columns = [], []
    for each in fields:
        if each.literal is not None:
            forms.append(spelled(each.literal).replace(b"%", b"%%"))
            continue
        values = items(sheet[each])
        if step := sheet.roles.solver.steps.get(each):
            values = [_decimal(value, step.denominator) for value in values]
        forms.append(b"%b" if values and isinstance(values[0], bytes) else b"%d")
        columns.append(values)
    flat = columns[0] if len(columns) == 1 else chain.from_iterable(zip(*columns, strict=True))
    return ((b" ".join(forms) + end) * count) % tuple(flat)


def _decimal(value: Any, scale: int) -> bytes:
    whole, part = divmod(int(abs(value) * scale), scale)
    return (
        b"-" * bool(value < 0) + b"%d" % whole + (b"." + (b"%d" % (scale + part))[1:]) * (scale > 1)
    )
