"""Makes a `Spec` from a layout and statements. A file's reader and the learner both use this."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from harness.errors import InputError
from harness.inputs.conditions import reading as conditions
from harness.inputs.conditions.answers import AnswerRule
from harness.inputs.conditions.lowering import lowered, on_overlapping_lines
from harness.inputs.conditions.truth import truth_of
from harness.inputs.expressions import (
    Answer,
    At,
    Each,
    Expression,
    Letter,
    Number,
    Sum,
    Summary,
    Tally,
    Text,
    Width,
    combined,
    names_in,
    plain,
)
from harness.inputs.layout import Field, Node, Repeat, fields_of, lines_within, nodes_within
from harness.inputs.places import Places, Unrelated
from harness.inputs.rules.checked import read_rule
from harness.inputs.rules.comparisons import (
    MIRRORED,
    AllPairs,
    Comparison,
    StringsDiffer,
    sign_between,
)
from harness.inputs.rules.constraint import Constraint, NativeRule
from harness.inputs.rules.matching import Matches
from harness.inputs.rules.tokens import IsNotEmpty, IsWhole
from harness.inputs.source_line import SourceLine
from harness.inputs.spec import Spec
from harness.inputs.statements import Call, Chain, Promise, Statement, parts_in, simple_parts
from harness.inputs.token_kinds import LEAST_LONG_NUMBER, LONG_WHOLE, STRING, WHOLE, TokenKind
from harness.inputs.views import Scope
from harness.inputs.vocabulary import Vocabulary


class BadStatement(InputError):
    """A statement that means nothing in its layout."""

    def __init__(self, message: str, statement: Statement | None = None) -> None:
        super().__init__(message)
        self.statement = statement


def reading_turn(statement: Statement, vocabulary: Vocabulary) -> int:
    """Strings are declared first, and then bounds, since what other rules mean rests on both."""
    if isinstance(statement, Call):
        rule = vocabulary.rules[statement.word]
        if isinstance(rule, NativeRule) and rule.declares_tokens:
            return 0
    if any(isinstance(each, Call) for each in simple_parts(statement)):
        return 2
    return 1


def build_spec(
    nodes: Sequence[Node], statements: Sequence[Statement], vocabulary: Vocabulary, name: str
) -> Spec:
    builder = SpecBuilder(nodes, vocabulary)
    for each in sorted(statements, key=lambda e: reading_turn(e, vocabulary)):
        builder.take(each)
    return builder.spec(statements, name)


class SpecBuilder:
    """Takes statements in their `reading_turn`. It answers the questions of `SpecSoFar`."""

    def __init__(self, nodes: Sequence[Node], vocabulary: Vocabulary) -> None:
        self.layout, self.vocabulary = Scope(nodes), vocabulary
        self.places = Places(self.layout)
        self.constraints: list[Constraint] = []
        self._answer_rules: list[AnswerRule] = []

    def take(self, statement: Statement, line: SourceLine | None = None) -> None:
        """Add a statement of any kind. Raises BadStatement."""
        if Answer() in parts_in(statement):
            self._answer_rules.append(self._answer_rule(statement))
        elif not isinstance(statement, Promise):
            self.add(self.constraints_of(statement, line))

    def _answer_rule(self, statement: Statement) -> AnswerRule:
        try:
            rule = AnswerRule.of(statement, str(statement))
            for name in rule.names:
                if isinstance(name, At | Letter | Summary) or self.places.path(name):
                    raise ValueError("beside `answer`, a rule can only name what an input has once")
                if isinstance(name, Sum | Tally):
                    self.series(name.term, may_be_a_tag=True)
        except ValueError as error:
            raise BadStatement(str(error), statement) from None
        return rule

    def constraints_of(
        self, statement: Statement, line: SourceLine | None = None
    ) -> list[Constraint]:
        """What a statement would mean after those that have been added. Raises BadStatement."""
        try:
            self._look_at_the_parts(statement)
            found = [e for part in lowered(statement, self.places) for e in self._read(part)]
        except ValueError as error:
            message = str(error) or "these names lie in lists that do not go together"
            raise BadStatement(message.rstrip("."), statement) from None
        except BadStatement as error:
            raise BadStatement(str(error), statement) from None
        return [replace(each, statement=statement, line=line) for each in found]

    def _look_at_the_parts(self, statement: Statement) -> None:
        """Refuse arithmetic on strings, and prepare for totals and for very long numbers."""
        for part in parts_in(statement):
            for name in getattr(part, "operands", ()):
                is_a_token = isinstance(name, Field | At)
                if is_a_token and self.token_kind(getattr(name, "of", name)) is STRING:
                    raise ValueError(f"{name} is a string; its length is len({name})")
            if isinstance(part, Sum | Tally):
                self.series(part.term, may_be_a_tag=True)
            elif isinstance(part, Number) and abs(part.amount) >= LEAST_LONG_NUMBER:
                for each in self.places.variables:
                    self.layout.token_kinds.setdefault(each, LONG_WHOLE)

    def _read(self, rule: Statement) -> list[Constraint]:
        """`rule` has been lowered, so a chain has just two sides."""
        is_of_some_items = any(isinstance(e, At | Letter | Summary) for e in parts_in(rule))
        if isinstance(rule, Call) and not is_of_some_items:
            return self._read_call(rule)
        is_plain = isinstance(rule, Chain) and not is_of_some_items
        if is_plain and (comparison := self._comparison(rule)):
            return [comparison]
        if conditions.is_of_plain_numbers(rule, self.places):
            # As a comparison, it narrows the bounds of its names like any other.
            self._hand_over_lists(truth := truth_of(rule))
            return [Comparison.of(truth, "!=", 0)]
        return [conditions.condition_of(rule, self.places, self._read_part_of_a_condition)]

    def _read_part_of_a_condition(self, rule: Call) -> list[Constraint]:
        kinds = self.layout.token_kinds
        before = dict(kinds)
        found = self._read_call(rule)
        if changed := [each for each in kinds if kinds[each] != before.get(each)]:
            kinds.clear()
            kinds.update(before)
            raise ValueError(f"a line of its own has to say what {changed[0]} holds in any case")
        return found

    def add(self, constraints: Iterable[Constraint]) -> None:
        self.constraints += constraints

    def scope_of(self, constraint: Constraint) -> Scope:
        return self.places.scope(constraint.path(self.places))

    def spec(
        self,
        statements: Sequence[Statement],
        name: str,
        declared: Mapping[Field | Repeat, SourceLine] | None = None,
    ) -> Spec:
        """`statements` are those that were added, in the order in which they are to be written."""
        whole = [e for e in self.places.variables if self.token_kind(e) in (WHOLE, LONG_WHOLE)]
        by_scope: dict[Scope, list[Constraint]] = defaultdict(list)
        for each in [*(IsWhole((field,)) for field in whole), *self.constraints]:
            by_scope[self.scope_of(each)].append(each)
        implied = [
            replace(each, statement=stated.statement, line=stated.line)
            for stated in self.constraints
            for each in stated.implies(self)
        ]
        for field, is_upper, bound in conditions.bounds_in_limited_rules(statements, self.places):
            if self.bounds(field)[is_upper] is None:
                implied.append(bound)
        self._allow_empty_strings()
        for text in (each for each in self.places.variables if each.takes_the_rest):
            stated_least = self.bounds(Width(text))[0]
            if stated_least is None and not self._has_a_pattern(text):
                by_scope[self.scope_of(least := IsNotEmpty((text,)))].append(least)
        return Spec(
            self.layout,
            tuple(statements),
            dict(by_scope),
            implied,
            self.places,
            self.vocabulary,
            name,
            declared or {},
            tuple(self._answer_rules),
        )

    def _allow_empty_strings(self) -> None:
        """A string at the end of its line may be empty if a rule says `0 <= len(s)`."""
        for field in self.places.variables:
            if self.bounds(Width(field))[0] == Number(0) and self._ends_its_lines(field):
                field.takes_the_rest = True

    def _has_a_pattern(self, field: Field) -> bool:
        return any(isinstance(each, Matches) for each in self.constraints_on(field))

    def _ends_its_lines(self, field: Field) -> bool:
        lines = [e for e in lines_within(nodes_within(self.layout.nodes)) if field in e.fields]
        return not field.is_list and all(each.fields[-1] is field for each in lines)

    def _read_call(self, statement: Call) -> list[Constraint]:
        rule = self.vocabulary.rules[statement.word]
        try:
            if isinstance(rule, NativeRule):
                found = list(rule.read(statement.arguments, self))
            else:
                found = read_rule(rule, statement.arguments, self)
            for each in found:
                each.path(self.places)
                if each.ties_rows:
                    self._hand_over_lists(*each.keys)
        except (ValueError, TypeError) as error:
            advice = f"write it as {rule.usage or f'the plugin of {rule.name} says'}"
            if isinstance(error, Unrelated):
                advice = f"its names do not lie in the same rows; {advice}"
            elif str(error).endswith("."):  # It is one of ours, and not one of Python's.
                advice = f"{str(error).rstrip('.')}; {advice}"
            raise BadStatement(advice, statement) from None
        return found

    def _comparison(self, rule: Statement) -> Constraint | None:
        """None leaves it to a condition, as it compares texts or only some rows."""
        assert isinstance(rule, Chain)
        (left, right), (sign,) = rule.arguments, rule.signs
        if sign in (">", ">="):
            left, sign, right = right, MIRRORED[sign], left
        names = [name for side in (left, right) for name in side.names()]
        if isinstance(left, Text) or isinstance(right, Text) or self.places.tags & set(names):
            return None
        strings = [each for each in names if self.token_kind(each) is STRING]
        if strings and (sign != "!=" or strings != [left, right]):
            return None
        try:
            self.places.path(left, right)
        except Unrelated:
            if on_overlapping_lines(rule, self.places):
                return None
            if sign == "==" or strings:
                raise ValueError("these names lie in lists that do not go together") from None
            each_with_each = AllPairs.of(left, sign, right)
            each_with_each.path(self.places)
            return each_with_each
        self._hand_over_lists(left, right)
        if strings:
            return StringsDiffer((left, right))
        return Comparison.of(left, sign, right)

    def _hand_over_lists(self, *sides: Expression) -> None:
        """Let the rows of a block see their own item of a list that has the same count."""
        lists = [each for each in names_in(*sides) if isinstance(each, Field) and each.is_list]
        for name in lists:
            path, own = self.places.path(*sides), self.places.path(name)
            if own[-1] not in path:
                rows = self.places.scope(path[: len(own)])
                if rows is not self.places.scope(own) and name not in rows.handed:
                    rows.handed.append(name)

    def series(self, argument: Expression, may_be_a_tag: bool = False) -> Each:
        if not may_be_a_tag and self.places.tags.intersection(argument.names()):
            raise ValueError(f"{argument} names the lines of a `one of`, and is no number.")
        if not (holder := self.places.holder(argument)):
            raise ValueError(f"{argument!s:.40} is not in a list or a repeat.")
        scope = self.places.scope(self.places.path(key := Each(argument)))
        scope.holders[argument] = None
        if isinstance(holder, Repeat) and holder in scope.inner:
            scope.holders[argument] = holder
        return key

    def declare(self, argument: Expression, kind: TokenKind, is_text: bool = False) -> Field:
        if not isinstance(argument, Field) or argument in self.places.tags:
            raise ValueError
        if is_text and not self._ends_its_lines(argument):
            raise ValueError("a string that may have spaces or be empty has to end its line.")
        argument.takes_the_rest |= is_text
        self.layout.token_kinds[argument] = kind
        return argument

    def token_kind(self, name: Expression) -> TokenKind:
        return self.layout.token_kinds.get(name, WHOLE)

    def count(self, key: Expression) -> Expression:
        if self.places.is_on_a_choice(plain(key)):
            return Tally(plain(key))
        return self.places.size(self.places.path(plain(key))[-1])

    def bounds(self, *keys: Expression) -> tuple[Expression | None, Expression | None]:
        lows = [_extreme("max", self._bounds_of(plain(key), is_upper=False)) for key in keys]
        highs = [_extreme("min", self._bounds_of(plain(key), is_upper=True)) for key in keys]
        return _extreme("min", filter(None, lows)), _extreme("max", filter(None, highs))

    def _bounds_of(self, name: Expression, is_upper: bool) -> Iterable[Expression]:
        """The constants and the outer names that a comparison puts directly above or below it."""
        for each in self.constraints:
            if type(each) is not Comparison or not each.is_an_order:
                continue
            (bound, own), gap = each.keys, int(each.sign == "<")
            if is_upper:
                bound, own, gap = own, bound, -gap
            if own != name:
                continue
            if isinstance(bound, Number):
                yield Number(bound.amount + gap)
            elif len(self.places.path(bound)) < len(self.places.path(name)):
                yield bound + gap

    def sign_between(self, one: Expression, other: Expression) -> str:
        return sign_between(self.constraints, one, other)

    def constraints_on(self, key: Expression) -> list[Constraint]:
        return [each for each in self.constraints if plain(key) in map(plain, each.keys)]

    def table(self, argument: Expression) -> Repeat:
        for repeat in self.places.repeats:
            if repeat.is_table and argument in fields_of(repeat.body):
                return repeat
        raise ValueError(f"{argument!s:.40} is not in a repeat whose rows have one line each.")


def _extreme(function: str, bounds: Iterable[Expression]) -> Expression | None:
    different = list(dict.fromkeys(bounds))
    if len(different) > 1:
        return combined(function, *different)
    return next(iter(different), None)
