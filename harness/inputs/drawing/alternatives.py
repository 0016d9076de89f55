"""Plainer specs, each of which keeps a condition in one of the ways that there are.

No repair of single values makes `sorted(a) or descending(a)` hold, but each half is easily drawn.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from harness.inputs.conditions.subscripts import letters_in
from harness.inputs.statements import Call, Logic, Statement, simple_parts, split

_MOST_ALTERNATIVES = 12
"""Each one is analysed as a spec of its own."""


def alternatives(statements: Sequence[Statement]) -> Iterator[list[Statement]]:
    """There are none if no condition has a rule's word in it."""
    for chosen in islice(product(*map(_ways_to_keep, statements)), _MOST_ALTERNATIVES):
        if (found := [each for way in chosen for each in way]) != list(statements):
            yield found


def _ways_to_keep(statement: Statement) -> list[list[Statement]]:
    has_a_word = any(isinstance(each, Call) for each in simple_parts(statement))
    if not (isinstance(statement, Logic) and has_a_word) or letters_in(*statement.arguments):
        return [[statement]]
    if statement.word == "or":
        return [split("and", each) for each in statement.parts]
    if statement.word == "if":
        condition, rule = statement.parts
        return [[*split("and", condition), *split("and", rule)], [Logic("not", (condition,))]]
    return [[statement]]
