"""Writes a reading as an input.spec."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, product

from harness.inputs.writing import with_plain_numbers_marked
from harness.statements.checking import Findings
from harness.statements.names import Names

_LONGEST_PROMISE = 300
"""A longer sentence takes several lines, as those of a spec have a limit."""


def spec_text(names: Names, findings: Findings) -> str:
    rules = [each for each in findings.rules if not _is_needless(each, findings.rules)]
    shared = _shared_names(names, rules)
    lines = [*(_renamed(each, shared) for each in names.layout()), "", "where"]
    for rule in (each for each in rules if _renamed(each, shared) == each):
        lines.append(with_plain_numbers_marked(rule))
        if comment := findings.comments.get(rule):
            lines[-1] += f"  # {comment}"
    body = "\n".join(lines)
    lines = [_with_plain_kinds(each, body) for each in lines]
    lines += [line for words in findings.promises for line in _promise(words)]
    return "".join(line + "\n" for line in lines)


def _is_needless(rule: str, rules: Iterable[str]) -> bool:
    """That n is positive need not be said beside `1 <= n <= 100`."""
    sign = re.fullmatch(r"0 <=? (\w+)", rule)
    if not sign:
        return False
    least = "[1-9]"
    if "=" in rule:
        least = "[0-9]"
    others = r"(?:\w+(?:,| <=?) )*"
    chain = re.compile(rf"{least} <= {others}{sign[1]}(?:, \w+)* <")
    return any(map(chain.match, rules))


def _shared_names(names: Names, rules: Sequence[str]) -> dict[str, str]:
    """Each kind of query has had names of its own. Those with the same rules become one again."""
    shared: dict[str, str] = {}
    for kinds in names.kinds:
        for earlier, later in combinations(kinds.lines.values(), 2):
            twins = {
                one.in_spec: other.in_spec
                for one, other in product(later.names, earlier.names)
                if (one.base, one.mark, one.extent, other.extent)
                == (other.base, other.mark, None, None)
                and not {one.in_spec, other.in_spec} & shared.keys()
            }
            theirs = {_renamed(each, twins) for each in rules if _renamed(each, twins) != each}
            back = {other: one for one, other in twins.items()}
            # A name of one kind alone would lose the bounds that it has through a shared one.
            alone = {each.in_spec for each in earlier.names + later.names} - {*twins, *back}
            is_tied = any(alone.intersection(re.findall(r"\w+", each)) for each in theirs)
            if not is_tied and theirs == {e for e in rules if _renamed(e, back) != e}:
                shared |= twins
    return shared


def _renamed(text: str, names: Mapping[str, str]) -> str:
    return re.sub(r'"[^"]*"|\w+', lambda word: names.get(word[0], word[0]), text)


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
