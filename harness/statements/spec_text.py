"""Writes a reading as an input.spec."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence

from harness.inputs.writing import with_plain_numbers_marked
from harness.statements.checking import Findings

_LONGEST_PROMISE = 300
"""A longer sentence takes several lines, as those of a spec have a limit."""


def spec_text(layout: Sequence[str], findings: Findings, lost_powers: Mapping[str, str]) -> str:
    lines = [*layout, "", "where"]
    for rule in findings.rules:
        lines.append(with_plain_numbers_marked(rule))
        if comment := findings.comments.get(rule):
            lines[-1] += f"  # {comment}"
    body = "\n".join(lines)
    lines = [_with_plain_kinds(each, body) for each in lines]
    lines += [line for words in findings.promises for line in _promise(words)]
    if used := [f"{text} as {power}" for text, power in lost_powers.items() if power in body]:
        lines.append(f"# The text has lost its exponents. It was read with {', '.join(used)}.")
    return "".join(line + "\n" for line in lines)


def _with_plain_kinds(line: str, body: str) -> str:
    """The first token of a query needs a name only if a rule uses it."""
    found = re.fullmatch(r"( *one of) (\w+):", line)
    if found and len(re.findall(rf"\b{found[2]}\b", body)) == 1:
        return f"{found[1]}:"
    return line


def _promise(words: str) -> Iterator[str]:
    """The words may be a stranger's, so nothing in them can end the quotes or the line."""
    words = re.sub('["\u201c\u201d]', "'", words)
    words = "".join(each if each.isprintable() else " " for each in words)
    for part in textwrap.wrap(words, _LONGEST_PROMISE):
        yield f'promise "{part}"'
