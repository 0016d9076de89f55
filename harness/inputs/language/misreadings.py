"""Refuses, or remarks on, what a statement may say and input.spec would take for something else.

A pasted constraint that is read wrongly blames a right solution or passes a wrong one, and looks
just as sure as one that is read rightly.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import product

from harness.inputs.builder import SpecBuilder
from harness.inputs.expressions import Expression, Number, Operation, Text, parts_of
from harness.inputs.language.parser import Item, Parser, Term, Word
from harness.inputs.layout import Field
from harness.inputs.places import Places, Unrelated
from harness.inputs.source_line import SourceLine
from harness.inputs.token_kinds import STRING, Real
from harness.inputs.writing import LOST_POWER
from harness.text import note_once

_RUNNING_INDICES = "ijk"
_LAST_INDICES = "nmNM"


def note_lost_powers(line: SourceLine) -> None:
    for found in LOST_POWER.finditer(re.sub(r'"[^"]*"', "", line.text)):
        base, exponent = filter(None, found.groups())
        note_once(
            f"{line.place}: {found[0]} may be {base}^{exponent} as a browser "
            f"copies it. Write {base}^{exponent}, or ({found[0]}) if it is meant as it stands"
        )


def check_items(parser: Parser, names: Mapping[str, Field], spec: SpecBuilder) -> None:
    """A subscript is dropped, which is right only where it runs over all the items."""
    declared = {each.lower() for each in names}
    for name, indices, word in parser.items:
        if len(indices) > spec.places.depth(name):
            if spec.token_kind(name) is STRING:
                parser.fail(f"single letters cannot be named; write letters({name}, ...)", word)
            parser.fail(f"{name} has no such items, as it is in fewer lists or repeats", word)
        if len(set(indices)) < len(indices):
            parser.fail(_only_some(word, name), word)
        for index in (e for e in indices if e.lower() in declared or e in _LAST_INDICES):
            if index not in _RUNNING_INDICES or re.search("[=!]=", parser.line.text):
                parser.fail(_only_some(word, name), word)
            note_once(
                f"{parser.line.place}: {word.text} is read as every item "
                f"of {name}, and not the one at place {index}. If that is meant, write {name}"
            )


def _only_some(word: Word, name: Expression) -> str:
    return (
        f"{word.text} picks out some items, and a rule can only hold for all of {name}. To keep "
        "this promise, write a generator"
    )


def check_chain(parser: Parser, groups: Sequence[list[Term]], signs: Sequence[Word]) -> None:
    """In `1 <= k <= n, 1 <= m`, the comma would make `n, 1` one side of both comparisons."""
    for place, group in enumerate(groups[1:-1], 1):
        constants = {isinstance(each.value, Number) for each in group}
        neighbours = [each.value for each in (*groups[place - 1], *groups[place + 1])]
        is_repeated = any(each.value in neighbours for each in group)
        turns = signs[place - 1].text[0] != signs[place].text[0]
        if len(group) > 1 and (len(constants) > 1 or is_repeated or turns):
            parser.fail("this looks like two rules; give each a line of its own", signs[place])


def check_comparison(
    parser: Parser, left: Term, sign: Word, right: Term, spec: SpecBuilder
) -> None:
    if isinstance(left.value, Text) or isinstance(right.value, Text):
        return
    items = [*left.items, *right.items]
    for one, other in product(items, repeat=2):
        _check_pair(parser, one, other, spec.places)
    parts = [*parts_of(left.value), *parts_of(right.value)]
    is_real = any(isinstance(spec.token_kind(each), Real) for each in parts)
    for bound, other_side in ((left, right), (right, left)):
        name = _plain_name(other_side.value)
        is_whole = name and not is_real and spec.token_kind(name) is not STRING
        if is_whole and _is_real_constant(bound):
            parser.fail(
                f"{bound.text} suggests that {name} is a real number. If so, add a line such as "
                f"decimals({name}, 6); if not, write a whole bound",
                sign,
            )
    is_real = is_real or any(isinstance(e, Number) and e.amount % 1 for e in parts)
    if is_real and (slashes := [*left.roundings, *right.roundings]):
        advice = "multiply the other side instead, or write a half as 0.5"
        parser.fail(f"`/` rounds down, which does not suit real numbers; {advice}", slashes[0])


def _check_pair(parser: Parser, one: Item, other: Item, places: Places) -> None:
    """Names of one row are compared item by item, and others each with each."""
    is_same_place = all(a == b for a, b in zip(one.indices, other.indices, strict=False))
    try:
        places.path(one.name, other.name)
    except Unrelated:
        if one.indices[-1] == other.indices[-1]:
            parser.fail(
                f"{one.name} and {other.name} lie in lists that do not go together, so their "
                "items cannot be paired; give both lists the same count",
                other.word,
            )
        return
    if not is_same_place:
        parser.fail(
            f"a rule compares only items of the same place, and {one.word.text} and "
            f"{other.word.text} are not; try symmetric, distinct, sorted or disjoint",
            other.word,
        )


def _is_real_constant(term: Term) -> bool:
    if not isinstance(term.value, Number):
        return False
    return bool(term.value.amount % 1 or re.fullmatch(r"-? ?\d+\.\d+", term.text))


def _plain_name(side: Expression) -> Field | None:
    """The name, if the side is no more than that or its absolute value."""
    if isinstance(side, Operation) and side.symbol == "abs":
        side = side.operands[0]
    if isinstance(side, Field):
        return side
    return None
