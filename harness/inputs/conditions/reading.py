"""Makes the constraint for a condition, once it is known that its parts make sense together."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import Any

from harness.inputs.conditions.claims import Applied, Claim, claim_of, comparisons_in
from harness.inputs.conditions.condition import Condition, Setting
from harness.inputs.conditions.evaluation import frozen
from harness.inputs.conditions.lowering import without_subscripts
from harness.inputs.conditions.subscripts import Subscripts, items_in, letters_in
from harness.inputs.conditions.truth import compared, truth_of
from harness.inputs.expressions import (
    Answer,
    At,
    Each,
    Expression,
    Letter,
    Operation,
    Sum,
    Summary,
    Tally,
    Text,
    combined,
    names_in,
    parts_of,
    plain,
    substituted,
)
from harness.inputs.layout import Field, Line, last_place
from harness.inputs.places import Places, Unrelated
from harness.inputs.rules.checked import RuleOnValues
from harness.inputs.rules.comparisons import Comparison
from harness.inputs.rules.constraint import Constraint
from harness.inputs.rules.sequences import Sorted
from harness.inputs.statements import (
    Call,
    Chain,
    Logic,
    Statement,
    call,
    parts_in,
    rewritten,
    simple_parts,
    split,
)
from harness.inputs.token_kinds import STRING

ReadCall = Callable[[Call], Sequence[Constraint]]


def is_of_plain_numbers(statement: Statement, places: Places) -> bool:
    """Whether it only compares numbers that lie in the same rows, with no subscripts."""
    if any(isinstance(each, Call) for each in simple_parts(statement)):
        return False
    if any(isinstance(each, At | Letter | Summary | Text) for each in parts_in(statement)):
        return False
    if any(_is_a_string(e, places) or e in places.tags for e in names_in(*statement.arguments)):
        return False
    try:
        places.path(*statement.arguments)
    except Unrelated:
        return False
    return True


def condition_of(statement: Statement, places: Places, read_call: ReadCall) -> Condition:
    """Raises ValueError if it means nothing."""
    truth = truth_of(statement, lambda each: _truth_of_a_call(each, places, read_call))
    for each in comparisons_in(truth):
        _require_one_kind(each, places)
    for part in (each for each in parts_in(statement) if isinstance(each, Summary)):
        _require_one_kind(combined("==", part.term, part.counted or 0), places)
    _require_one_line(statement, places)
    fields = dict.fromkeys(each for each in parts_in(statement) if isinstance(each, Field))
    if not fields:
        raise ValueError("this names nothing of the layout")
    return Condition(tuple(fields), Setting(claim_of(truth, Subscripts(places, statement)), places))


def _is_a_string(part: Expression, places: Places) -> bool:
    if isinstance(part, At):
        part = part.of
    return isinstance(part, Text) or places.layout.token_kinds.get(part) is STRING


def _require_one_kind(comparison: Expression, places: Places) -> None:
    assert isinstance(comparison, Operation)
    sides = comparison.operands
    if any(getattr(each, "of", each) in places.tags for each in sides):
        return
    strings = [each for each in names_in(comparison) if _is_a_string(each, places)]
    if strings and not all(_is_a_string(each, places) for each in sides):
        raise ValueError(f"{strings[0]} is a string; its length is len({strings[0]})")
    numbers = [each for each in sides if not _is_a_string(each, places)]
    if len(numbers) == 1:
        advice = f'if it is a string, add a line such as letters({numbers[0]}, "a-z")'
        raise ValueError(f"{numbers[0]} is a number, and cannot be compared with a text; {advice}")


def _require_one_line(statement: Statement, places: Places) -> None:
    """A condition on names that no row has together would hold in every input."""
    fields = [each for each in names_in(*statement.arguments) if isinstance(each, Field)]
    lines = [(field, e) for field in fields for e in places.path(field) if isinstance(e, Line)]
    for (one, its), (other, others) in combinations(lines, 2):
        if places.choice_of[its] is places.choice_of[others] and not its.tags & others.tags:
            raise ValueError(f"no line of their `one of` has both {one} and {other}")


def _truth_of_a_call(rule: Call, places: Places, read_call: ReadCall) -> Expression:
    names: dict[Expression, Expression] = {each: each.of for each in items_in(*rule.arguments)}
    bare = rewritten(rule, names.get)
    assert isinstance(bare, Call)
    written = dict(zip(bare.arguments, rule.arguments, strict=True))
    is_for_all = without_subscripts(rule, places) is not None
    parts: list[Expression] = []
    for constraint in read_call(bare):
        is_on_lists = any(isinstance(each, Each) for each in constraint.keys)
        if not is_for_all and (is_on_lists or not written.keys() >= set(constraint.keys)):
            raise ValueError(f"{rule.word} takes whole lists, and no single items")
        operands = tuple(written.get(key, key) for key in constraint.keys)
        parts.append(Applied(checking(constraint), operands))
    return Operation("and", tuple(parts))


def checking(constraint: Constraint) -> Callable[..., Any]:
    """Its `holds`, for values among which a repair may have left a string that can change."""

    def holds(*values: Any) -> Any:
        return constraint.holds(*map(frozen, values))

    return holds


def claim_for(constraint: Constraint, places: Places) -> Claim | None:
    """A plain rule as a claim, if it is about single items or neighbours and so quick to check."""
    truth: Expression
    if type(constraint) is Comparison:
        truth = Operation(constraint.sign, constraint.keys)
    elif isinstance(constraint, RuleOnValues) and constraint.is_on_one_name:
        truth = Applied(checking(constraint), constraint.keys)
    elif isinstance(constraint, Sorted) and isinstance(name := plain(constraint.keys[0]), Field):
        place = Letter("place")
        truth = Applied(constraint.setting, (At(name, (place,)), At(name, (place + 1,))))
    else:
        return None
    if any(isinstance(each, Sum | Tally) for each in parts_of(truth)):
        return None
    try:
        return claim_of(truth, Subscripts(places, call("", truth)))
    except ValueError:
        return None


def bounds_in_limited_rules(
    statements: Iterable[Statement], places: Places
) -> Iterator[tuple[Field, bool, Comparison]]:
    """The widest bounds that any items of a name are given, and whether each is an upper one.

    With `1 <= d_{i,j} <= 9 (i != j)` and `d_{i,i} = 0`, d is drawn from 0 to 9 and then repaired.
    """
    found: dict[tuple[Field, bool], list[Expression]] = {}
    have_a_range = set()
    for statement in statements:
        for order in _stated_comparisons(statement):
            for is_upper, (own, bound) in ((True, order.operands), (False, order.operands[::-1])):
                if not isinstance(own, At) or not isinstance(name := own.of, Field):
                    continue
                if items_in(bound) or any(isinstance(e, Summary | Answer) for e in parts_of(bound)):
                    continue
                bound = substituted(bound, partial(_at_most, name, places))
                if letters_in(bound) or _is_a_string(name, places) or _is_a_series(bound, places):
                    continue
                found.setdefault((name, is_upper), []).append(bound)
                if order.symbol != "==" and letters_in(own):
                    have_a_range.add((name, is_upper))
    for (name, is_upper), bounds in found.items():
        if (name, is_upper) in have_a_range and is_upper:
            yield name, True, Comparison.of(name, "<=", combined("max", *bounds, bounds[0]))
        elif (name, is_upper) in have_a_range:
            yield name, False, Comparison.of(combined("min", *bounds, bounds[0]), "<=", name)


def _is_a_series(bound: Expression, places: Places) -> bool:
    return isinstance(bound, Text) or any(map(places.is_series, bound.names()))


def _at_most(name: Field, places: Places, part: Expression) -> Expression | None:
    if isinstance(part, Letter) and (holder := places.holder(name)):
        return last_place(holder)
    return None


def _stated_comparisons(statement: Statement) -> Iterator[Operation]:
    if isinstance(statement, Logic) and statement.word == "if":
        statement = statement.parts[1]
    for part in split("and", statement):
        if isinstance(part, Chain):
            for place, left, right in part.comparisons():
                if part.signs[place] == "==":
                    yield compared(right, "==", left)
                if part.signs[place] != "!=":
                    yield compared(left, part.signs[place], right)
