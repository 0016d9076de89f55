"""Writes a layout and its statements as the text of an input.spec."""

import re
from collections.abc import Sequence

from harness.inputs.layout import Node, layout_lines
from harness.inputs.statements import Statement, parts_in

LOST_POWER = re.compile(
    r"""(?<![\w.^"])(?<!\^\{)(?<!\((?=\d+\)))
    (?:(10)([3-9]|1[0-8]|-[1-9])|(2)(3[012]|6[0234]))(?![\w.^"])""",
    re.VERBOSE,
)
"""The usual bounds as a browser copies them: 10^9 as 109. A number in brackets is as it stands."""


def spec_text(nodes: Sequence[Node], statements: Sequence[Statement]) -> str:
    named = {part for each in statements for part in parts_in(each)}
    rules = [with_plain_numbers_marked(str(each)) for each in statements]
    lines = [*layout_lines(nodes, named), "", "where", *rules]
    return "".join(line + "\n" for line in lines)


def with_plain_numbers_marked(rule: str) -> str:
    """Brackets tell the reader that a number such as 109 is no power that lost its exponent."""
    parts = re.split(r'("[^"]*")', rule)
    parts[::2] = [LOST_POWER.sub(r"(\g<0>)", part) for part in parts[::2]]
    return "".join(parts)
