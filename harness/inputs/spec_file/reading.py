"""Reads input.spec into a `WrittenSpec`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import Any

from harness.errors import InputError, suggestion
from harness.inputs.expressions import (
    Each,
    Expression,
    Index,
    Number,
    Operation,
    Sum,
    Tally,
    Width,
    combined,
)
from harness.inputs.layout import Field, Line, Repeat, fields_of, spelled
from harness.inputs.places import Places, Unrelated
from harness.inputs.rules import KINDS
from harness.inputs.rules.order import AllPairs, Comparison, Differ
from harness.inputs.rules.rule import Rule, plain
from harness.inputs.rules.tokens import Whole, as_whole_number
from harness.inputs.scopes import Scope
from harness.inputs.source_line import SourceLine
from harness.inputs.spec_file import misreadings
from harness.inputs.spec_file.reading_layout import LayoutReader
from harness.inputs.spec_file.syntax import Parser, source_lines
from harness.inputs.written import WrittenSpec
from harness.text import clean_file

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_MOST_RULES = 400


def read_spec(data: bytes, file: str = "input.spec") -> WrittenSpec:
    """Raises InputError, with the line and what to type, for a mistake in the file."""
    text = clean_file(data)
    try:
        decoded = text.decode()
    except UnicodeDecodeError:
        decoded = text.decode("cp1252", "replace")
    lines = list(source_lines(file, decoded))
    words = [each.text.rstrip(":") for each in lines]
    end = words.index("where") if "where" in words else len(lines)
    if not end:
        raise InputError(f"{file} has no layout; its first lines name the input's, as in `n m`")
    return RuleReader(LayoutReader(lines[:end]), lines[end + 1 :]).spec(file, data)


class RuleReader:
    """Reads the lines after `where`. It also answers the questions of `rule.Names`."""

    def __init__(self, layout: LayoutReader, lines: Sequence[SourceLine]) -> None:
        self._layout, self.places = layout, Places(Scope(layout.nodes))
        self._rules: list[Rule] = []
        kinds = {kind.word: kind for kind in KINDS if kind.word}

        def kind_of(line: SourceLine) -> type[Rule] | None:
            word, bracket, _ = line.text.partition("(")
            return kinds.get(word.strip()) if bracket else None

        # Strings are declared first, and then bounds, since what other rules mean rests on both.
        for line in sorted(lines, key=lambda e: kind.read_order if (kind := kind_of(e)) else 1):
            parser, kind = Parser(line, layout.names, self._call), kind_of(line)
            if not kind and not any(sign in line.text for sign in "<>="):
                hint = suggestion(parser.next.text, kinds)
                parser.fail(
                    f"this is no comparison, and no rule is named {parser.next.text!r}; {hint}"
                )
            rules = self._statement(parser, kind) if kind else self._chains(parser)
            misreadings.check_items(parser, layout.names, self.places)
            misreadings.note_lost_powers(line)
            source = f"{line.text} ({line.file}, line {line.number})"
            self._rules += [replace(rule, source=source) for rule in rules]
            if len(self._rules) > _MOST_RULES:
                raise line.error(f"a spec may state at most {_MOST_RULES} rules")

    def spec(self, file: str, data: bytes) -> WrittenSpec:
        fields = self._layout.names.values()
        numbers = [each for each in fields if not each.convert]
        rules: dict[Scope, list[Rule]] = defaultdict(list)
        for rule in [*(Whole((each,)) for each in numbers), *self._rules]:
            rules[self.places.scope(rule.path(self.places))].append(rule)
        bounds = [each for rule in self._rules for key in rule.keys for each in _constants(key)]
        for each in numbers if max(map(abs, bounds), default=0) >= 10**19 else ():
            each.convert = as_whole_number
        implied = [
            replace(each, source=rule.source) for rule in self._rules for each in rule.implies(self)
        ]
        declared = self._layout.declared
        return WrittenSpec(self.places.layout, rules, file, data, self.places, implied, declared)

    def _statement(self, parser: Parser, kind: type[Rule]) -> list[Rule]:
        word = parser.take()
        parser.expect("(")
        arguments = parser.expressions()
        parser.expect(")")
        parser.expect("")
        try:
            rules = kind.read(arguments, self)
            for rule in rules:
                rule.path(self.places)
        except (ValueError, TypeError) as error:
            why = "its names do not lie in the same rows" if isinstance(error, Unrelated) else error
            is_told = isinstance(error, Unrelated) or str(error).endswith(".")
            parser.fail(
                f"{str(why).rstrip('.') + '; ' if is_told else ''}write it as {kind.example}", word
            )
        return rules

    def _chains(self, parser: Parser) -> list[Rule]:
        groups, signs = [parser.terms()], []
        while parser.next.text in _MIRRORED:
            signs.append(word := parser.take())
            groups.append(parser.terms())
            if any(sum(isinstance(e.value, Number) for e in side) > 1 for side in groups[-2:]):
                parser.fail("a number has no comma in it, and each line has one rule", word)
        parser.expect("", "expected a sign such as <= here, or the end of the line")
        misreadings.check_chain(parser, groups, signs)
        rules = []
        for (left, right), word in zip(pairwise(groups), signs, strict=True):
            for one, other in product(left, right):
                misreadings.check_comparison(parser, one, word, other, self.places)
                try:
                    rules.append(self._comparison(one.value, word.text, other.value))
                except ValueError as error:
                    parser.fail(str(error), word)
        return rules

    def _comparison(self, left: Any, sign: str, right: Any) -> Rule:
        if sign[0] == ">":
            left, sign, right = right, _MIRRORED[sign], left
        if isinstance(left, bytes) or isinstance(right, bytes):
            raise ValueError(
                'a text cannot be compared; to allow some, write among(s, "yes", "no")'
            )
        strings = [e for side in (left, right) for e in side.names() if _is_string(e)]
        if strings and (sign != "!=" or strings != [left, right]):
            raise ValueError(f"{strings[0]} is a string; its length is len({strings[0]})")
        try:
            self.places.path(left, right)
        except Unrelated:
            if sign == "==" or strings:
                raise ValueError("these names lie in lists that do not go together") from None
            rule = AllPairs.of(left, sign, right)
            rule.path(self.places)
            return rule
        self._hand_over_lists(left, right)
        return Differ((left, right)) if strings else Comparison.of(left, sign, right)

    def _hand_over_lists(self, *sides: Expression) -> None:
        """Let the rows of a block see their own item of a list that has the same count."""
        path = self.places.path(*sides)
        for name in (each for side in sides for each in side.names()):
            own = self.places.path(name)
            if own and own[-1] not in path and isinstance(name, Field):
                repeat = path[len(own) - 1]
                if isinstance(repeat, Repeat) and name not in repeat.alongside and name.is_list:
                    repeat.alongside.append(name)

    def _call(self, name: str, arguments: list[Any]) -> Expression:
        (first, *_), places = arguments, self.places
        if name == "len" or (name == "|" and _is_string(first)):
            if not _is_string(first):
                raise ValueError(
                    f'len is for strings; say what {first} holds: letters({first}, "a-z")'
                )
            return Width(first)
        if name in ("min", "max", "abs", "|"):
            return combined(name.replace("|", "abs"), *arguments)
        if places.holder(first) is None or (name != "sum" and not isinstance(first, Field)):
            raise ValueError(f"{name} needs a name that is in a list or a repeat")
        if name == "sum" and any(map(_is_string, first.names())):
            raise ValueError(f"{first} holds a string; the total of the lengths is sum(len(s))")
        if name == "count":
            return self.count(first)
        return Index(first) if name == "index" else Sum(self.series(first).term)

    def series(self, argument: object) -> Each:
        if not isinstance(argument, Expression) or not (holder := self.places.holder(argument)):
            raise ValueError(f"{argument!s:.40} is not in a list or a repeat.")
        scope = self.places.scope(self.places.path(key := Each(argument)))
        if isinstance(holder, Repeat) and holder in scope.inner:
            scope.holders[argument] = holder
        return key

    def string(self, argument: object) -> Field:
        if not isinstance(argument, Field):
            raise ValueError
        argument.convert = spelled
        return argument

    def count(self, key: Expression) -> Expression:
        path = self.places.path(plain(key))
        is_chosen = isinstance(path[-1], Line)
        return Tally(self.series(plain(key)).term) if is_chosen else self.places.size(path[-1])

    def bounds(self, *keys: Expression) -> tuple[Expression | None, Expression | None]:
        ends: list[list[Expression]] = [[], []]
        for key, side in product(map(plain, keys), (0, 1)):
            own = []
            for rule in (each for each in self._rules if type(each) is Comparison):
                other, depth = rule.keys[side], len(self.places.path(key))
                is_outer = len(self.places.path(other)) < depth or isinstance(other, Number)
                if rule.keys[1 - side] == key and rule.setting[0] == "<" and is_outer:
                    own.append(other + (rule.setting == "<") * (1 - 2 * side))
            ends[side] += [_extreme(("max", "min")[side], own)] if own else []
        low, high = (
            _extreme(n, e) if e else None for n, e in zip(("min", "max"), ends, strict=True)
        )
        return low, high

    def sign_between(self, one: Expression, other: Expression) -> str:
        pair, signs = (plain(one), plain(other)), []
        for rule in (each for each in self._rules if isinstance(each, Comparison)):
            signs += [rule.setting] * (rule.keys == pair)
            signs += [_MIRRORED[rule.setting]] * (rule.keys == pair[::-1])
        is_strict = "!=" in signs
        return next((s[0] if is_strict else s for s in signs if s[0] in "<>"), "!=" * is_strict)

    def rules_on(self, key: Expression) -> list[Rule]:
        return [rule for rule in self._rules if plain(key) in map(plain, rule.keys)]

    def table(self, argument: object) -> Repeat:
        for repeat in self.places.repeats:
            if repeat.is_table and argument in fields_of(repeat.body):
                return repeat
        raise ValueError(f"{argument!s:.40} is not in a repeat whose rows have one line each.")

    def is_a_query(self, argument: object) -> bool:
        return isinstance(argument, Field) and isinstance(self.places.path(argument)[-1], Line)


def _is_string(name: object) -> bool:
    return isinstance(name, Field) and name.convert is spelled


def _extreme(name: str, bounds: list[Expression]) -> Expression:
    first, *others = dict.fromkeys(bounds)
    return combined(name, first, *others) if others else first


def _constants(expression: Expression) -> list[Any]:
    if isinstance(expression, Operation):
        return [amount for each in expression.operands for amount in _constants(each)]
    return [expression.amount] if isinstance(expression, Number) else []
