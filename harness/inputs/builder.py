"""Makes a `Spec` from a layout and statements. A file's reader and the learner both use this."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from harness.errors import InputError
from harness.inputs.expressions import (
    Each,
    Expression,
    Number,
    Sum,
    Tally,
    Text,
    combined,
    names_in,
    plain,
)
from harness.inputs.layout import Field, Node, Repeat, fields_of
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
from harness.inputs.rules.tokens import IsWhole
from harness.inputs.source_line import SourceLine
from harness.inputs.spec import Spec
from harness.inputs.statements import Call, Chain, Statement, parts_in
from harness.inputs.token_kinds import LEAST_LONG_NUMBER, LONG_WHOLE, STRING, WHOLE, TokenKind
from harness.inputs.views import Scope
from harness.inputs.vocabulary import Vocabulary


class BadStatement(InputError):
    """A statement that means nothing in its layout. For a chain, `sign` is the one at fault."""

    def __init__(self, message: str, statement: Statement | None = None, sign: int = 0) -> None:
        super().__init__(message)
        self.statement, self.sign = statement, sign


def reading_turn(word: str | None, vocabulary: Vocabulary) -> int:
    """Strings are declared first, and then bounds, since what other rules mean rests on both.

    `word` is that of a rule, or None for a chain of comparisons.
    """
    if word is None:
        return 1
    rule = vocabulary.rules[word]
    if isinstance(rule, NativeRule) and rule.declares_tokens:
        return 0
    return 2


def build_spec(
    nodes: Sequence[Node], statements: Sequence[Statement], vocabulary: Vocabulary, name: str
) -> Spec:
    builder = SpecBuilder(nodes, vocabulary)
    for each in sorted(
        statements, key=lambda e: reading_turn(getattr(e, "word", None), vocabulary)
    ):
        builder.add(builder.constraints_of(each))
    return builder.spec(statements, name)


class SpecBuilder:
    """Takes statements in their `reading_turn`. It answers the questions of `SpecSoFar`."""

    def __init__(self, nodes: Sequence[Node], vocabulary: Vocabulary) -> None:
        self.layout, self.vocabulary = Scope(nodes), vocabulary
        self.places = Places(self.layout)
        self.constraints: list[Constraint] = []

    def constraints_of(
        self, statement: Statement, line: SourceLine | None = None
    ) -> list[Constraint]:
        """What a statement would mean after those that have been added. Raises BadStatement."""
        for part in parts_in(statement):
            if part in self.places.tags and not _is_an_argument(part, statement):
                message = f"{part} names the lines of a `one of`, and is no number"
                raise BadStatement(message, statement)
            if isinstance(part, Sum | Tally):
                self.series(part.term, may_be_a_tag=True)
            elif isinstance(part, Number) and abs(part.amount) >= LEAST_LONG_NUMBER:
                for each in self.places.variables:
                    self.layout.token_kinds.setdefault(each, LONG_WHOLE)
        if isinstance(statement, Chain):
            found = list(self._read_chain(statement))
        else:
            found = self._read_call(statement)
        return [replace(each, statement=statement, line=line) for each in found]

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
        return Spec(
            self.layout,
            tuple(statements),
            dict(by_scope),
            implied,
            self.places,
            self.vocabulary,
            name,
            declared or {},
        )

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

    def _read_chain(self, chain: Chain) -> Iterable[Constraint]:
        for place, left, right in chain.comparisons():
            try:
                yield self._comparison(left, chain.signs[place], right)
            except ValueError as error:
                raise BadStatement(str(error), chain, place) from None

    def _comparison(self, left: Expression, sign: str, right: Expression) -> Constraint:
        if sign in (">", ">="):
            left, sign, right = right, MIRRORED[sign], left
        if isinstance(left, Text) or isinstance(right, Text):
            raise ValueError(
                'a text cannot be compared; to allow some, write among(s, "yes", "no")'
            )
        names = [name for side in (left, right) for name in side.names()]
        strings = [each for each in names if self.token_kind(each) is STRING]
        if strings and (sign != "!=" or strings != [left, right]):
            raise ValueError(f"{strings[0]} is a string; its length is len({strings[0]})")
        try:
            self.places.path(left, right)
        except Unrelated:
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

    def declare(self, argument: Expression, kind: TokenKind) -> Field:
        if not isinstance(argument, Field) or argument in self.places.tags:
            raise ValueError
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


def _is_an_argument(name: Expression, statement: Statement) -> bool:
    return isinstance(statement, Call) and name in statement.arguments


def _extreme(function: str, bounds: Iterable[Expression]) -> Expression | None:
    different = list(dict.fromkeys(bounds))
    if len(different) > 1:
        return combined(function, *different)
    return next(iter(different), None)
