"""What is closed was opened, and what is taken out was put in: brackets, stacks and sets."""

import operator
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, permutations

from harness.shrinking.layout import Field, Record, Tagged, Token, spelled
from harness.shrinking.scopes import Rule, Scope

_FEW_SYMBOLS = 8
_CONVINCING = 5
_OPENERS = dict(zip(b")]}>", b"([{<", strict=True))


def propose(scope: Scope) -> Iterator[Rule]:
    for key, _, _ in scope.series:
        values = scope.values(key)
        symbols = sorted(set(values), key=spelled)
        if len(symbols) > _FEW_SYMBOLS or len(values) < 6:
            continue
        if isinstance(key, Field) and key.letters and _OPENERS.keys() & symbols:
            yield Rule(f"{key.name} is well nested", _nests, (key,))
        lists = [view[key] for view in scope.views]
        for up, down in permutations(symbols, 2) if isinstance(key, Field) else ():
            # A rare symbol trails a common one by chance; a real stack runs empty again and again.
            if sum(_times_emptied(up, down, each) for each in lists) < _CONVINCING:
                continue
            yield Rule(f"{key.name} is balanced", partial(_ends_level, up, down), (key,))
            for needy in (
                each for each in symbols if each != up and values.count(each) >= 2 * _CONVINCING
            ):
                yield Rule(
                    f"{key.name} never takes from an empty stack",
                    partial(_finds_some, up, down, needy),
                    (key,),
                )
    for table in scope.tables:
        if isinstance(node := table.body[0], Tagged):
            single = [tag for tag, line in node.lines.items() if line.fields]
            for adds, removes in permutations(single, 2):
                yield Rule(
                    f"{table.name} name only what is there",
                    partial(_is_present, node, adds, removes, True),
                    (table,),
                )
                yield Rule(
                    f"{table.name} name only what came before",
                    partial(_is_present, node, adds, removes, False),
                    (table,),
                )


def _heights(up: Token, down: Token, values: list[Token]) -> Iterator[int]:
    """Before each value, and after the last."""
    return accumulate(((each == up) - (each == down) for each in values), initial=0)


def _times_emptied(up: Token, down: Token, values: list[Token]) -> int:
    return operator.countOf(zip(values, _heights(up, down, values), strict=False), (down, 1))


def _ends_level(up: Token, down: Token, values: list[Token]) -> bool:
    return values.count(up) == values.count(down)


def _finds_some(up: Token, down: Token, needy: Token, values: list[Token]) -> bool:
    return all(
        height > 0
        for each, height in zip(values, _heights(up, down, values), strict=False)
        if each == needy
    )


def _nests(letters: list[int]) -> bool:
    unclosed = []
    for letter in letters:
        if letter in _OPENERS.values():
            unclosed.append(letter)
        elif letter in _OPENERS and (not unclosed or unclosed.pop() != _OPENERS[letter]):
            return False
    return not unclosed


def _is_present(
    node: Tagged, adds: Token, removes: Token, uses_up: bool, rows: list[Record]
) -> bool:
    present: Counter[Token] = Counter()
    for row in rows:
        if (tag := row[node.tag]) in (adds, removes):
            value = row[node.lines[tag].fields[0]]
            if tag == removes and not present[value]:
                return False
            present[value] += 1 if tag == adds else -uses_up
    return True
