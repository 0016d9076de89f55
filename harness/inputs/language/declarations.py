"""Finds the names that are strings or real numbers, though no rule says so in so many words."""

from collections.abc import Iterator

from harness.inputs.builder import SpecBuilder
from harness.inputs.conditions.lowering import without_subscripts
from harness.inputs.expressions import At, Expression, Letter, Number, Operation, Text
from harness.inputs.layout import Field, counts_within
from harness.inputs.rules.tokens import written_letters
from harness.inputs.statements import Call, Chain, Member, Statement, call, simple_parts
from harness.inputs.token_kinds import LONG_WHOLE, MOST_PLACES, WHOLE


def as_a_declaration(statement: Statement, spec: SpecBuilder) -> Call | None:
    """`c in {"L", "R"}` says that c is one of these words, or that it is made of these letters."""
    if not isinstance(statement, Member) or not all(isinstance(e, Text) for e in statement.values):
        return None
    term, words = statement.term, [each.value({}) for each in statement.values]
    name = getattr(term, "of", term)
    if not isinstance(term, At | Field) or name in spec.places.tags:
        return None
    if isinstance(term, At):
        if not all(isinstance(each, Letter) for each in term.places):
            return None
        holders = spec.places.holders(name)
        rows = sum(isinstance(each, Field) or each.is_table for each in holders)
        if len(set(term.places)) == rows + 1 and all(len(each) == 1 for each in words):
            return call("letters", name, *written_letters(b"".join(words)))
        if not without_subscripts(call("", term), spec.places):
            return None
    return call("among", name, *words)


def real_numbers(statements: list[Statement], spec: SpecBuilder) -> dict[Field, int]:
    """The whole numbers that a bound such as 0.01 makes real, with that bound's places."""
    found: dict[Field, int] = {}
    counts = counts_within(spec.layout.nodes)
    for name, bound in (pair for each in statements for pair in _compared(each)):
        if isinstance(name, Operation) and name.symbol == "abs":
            name = name.operands[0]
        if isinstance(name, At):
            name = name.of
        if not (isinstance(name, Field) and isinstance(bound, Number) and bound.decimals):
            continue
        is_whole = spec.token_kind(name) in (WHOLE, LONG_WHOLE)
        if is_whole and name not in counts and name not in spec.places.tags:
            found[name] = min(MOST_PLACES, max(bound.decimals, found.get(name, 0)))
    return found


def _compared(statement: Statement) -> Iterator[tuple[Expression, Expression]]:
    for part in simple_parts(statement):
        if isinstance(part, Member):
            yield from ((part.term, each) for each in part.values)
        elif isinstance(part, Chain):
            for _, left, right in part.comparisons():
                yield from ((left, right), (right, left))
