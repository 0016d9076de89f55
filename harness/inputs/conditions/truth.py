"""A statement as an expression that is 1 where it holds."""

from collections.abc import Callable

from harness.inputs.expressions import Expression, Operation
from harness.inputs.rules.comparisons import MIRRORED
from harness.inputs.statements import Call, Chain, Logic, Member, Statement


def truth_of(
    statement: Statement, of_a_call: Callable[[Call], Expression] | None = None
) -> Expression:
    if isinstance(statement, Chain):
        pairs = statement.comparisons()
        return _joined("and", [compared(a, statement.signs[place], b) for place, a, b in pairs])
    if isinstance(statement, Member):
        return _joined("or", [compared(statement.term, "==", each) for each in statement.values])
    if isinstance(statement, Call) and of_a_call:
        return of_a_call(statement)
    if not isinstance(statement, Logic):
        raise ValueError(f"{statement} cannot be a part of this condition")
    parts = [truth_of(each, of_a_call) for each in statement.parts]
    if statement.word == "if":
        return Operation("or", (Operation("not", (parts[0],)), parts[1]))
    return Operation(statement.word, tuple(parts))


def compared(left: Expression, sign: str, right: Expression) -> Operation:
    if sign in (">", ">="):
        return Operation(MIRRORED[sign], (right, left))
    return Operation(sign, (left, right))


def _joined(word: str, parts: list[Operation]) -> Expression:
    if len(parts) == 1:
        return parts[0]
    return Operation(word, tuple(parts))
