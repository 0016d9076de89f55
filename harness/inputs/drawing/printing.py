"""Turns the values of a drawn block into its text, a whole column at a time."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from harness.inputs.arrays.printing import printed_rows
from harness.inputs.drawing.values import BlockValues
from harness.inputs.expressions import items
from harness.inputs.layout import Field, Line, Repeat, Tagged
from harness.inputs.records import spelled
from harness.inputs.token_kinds import Real


def printed(block: BlockValues, rows: Mapping[Repeat, bytes]) -> bytes:
    """`rows` has the text of the repeats whose rows are blocks of their own."""
    parts = []
    for node in block.scope.nodes:
        if isinstance(node, Line):
            parts += [b" ".join(_words(block, node)), b"\n"]
        elif isinstance(node, Tagged):
            tag = block[node.tag]
            parts += [b" ".join([spelled(tag), *_words(block, node.lines[tag])]), b"\n"]
        elif node in rows:
            parts.append(rows[node])
        else:
            parts.append(without_end_lines(_table(block, node), node))
    return b"".join(parts)


def without_end_lines(text: bytes, repeat: Repeat) -> bytes:
    """The lines, but for those that would be read as the line that ends their repeat."""
    if not repeat.until or any(each.is_list for each in repeat.until.fields):
        return text
    return re.sub(rb"(?m)^%b\n" % b" ".join(map(_pattern_of, repeat.until.fields)), b"", text)


def _pattern_of(field: Field) -> bytes:
    if field.literal is None:
        return rb"\S+"
    return re.escape(spelled(field.literal))


def _words(block: BlockValues, line: Line) -> list[bytes]:
    """The text of each single token, and of each list that is not empty."""
    words = []
    for group in line.groups:
        count = 1
        if group[0].is_list:
            count = block.size(block.analysis.places.size(group[0]))
        if count:
            words.append(_rows(block, group, count, b" ")[:-1])
    return words


def _table(block: BlockValues, table: Repeat) -> bytes:
    (node,) = table.body
    if isinstance(node, Line):
        return _rows(block, node.fields, block.size(block.analysis.places.size(table)), b"\n")
    assert isinstance(node, Tagged)
    lines, tags = {}, block[node.tag]
    for tag, line in node.lines.items():
        shares = {}
        for field in (each for each in line.fields if each.literal is None):
            shared = block.analysis.bounds.paths[field][-1]
            if isinstance(shared, Line) and len(shared.tags) > 1:
                rows = zip(block.rows_of[shared], block[field], strict=True)
                shares[field] = [value for number, value in rows if tags[number - 1] == tag]
        fields = [Field("", literal=tag), *line.fields]
        text = _rows(block, fields, tags.count(tag), b"\n", shares)
        lines[tag] = iter(text.splitlines(keepends=True))
    return b"".join([next(lines[tag]) for tag in tags])


def _rows(
    block: BlockValues,
    fields: Sequence[Field],
    count: int,
    end: bytes,
    shares: Mapping[Field, list[Any]] = {},
) -> bytes:
    """`shares` has this line's values of the names that other lines of its `one of` have too."""
    if block.arrays and all(each in block.arrays for each in fields):
        return printed_rows([block.arrays[each] for each in fields], end)
    forms, columns = [], []
    for each in fields:
        if each.literal is not None:
            forms.append(spelled(each.literal).replace(b"%", b"%%"))
            continue
        values = shares.get(each, items(block[each]))
        if isinstance(kind := block.analysis.spec.token_kind(each), Real):
            values = list(map(kind.write, values))
        if values and isinstance(values[0], bytes):
            forms.append(b"%b")
        else:
            forms.append(b"%d")
        columns.append(values)
    pattern = (b" ".join(forms) + end) * count
    if len(columns) == 1:
        return pattern % tuple(columns[0])
    return pattern % tuple(chain.from_iterable(zip(*columns, strict=True)))
