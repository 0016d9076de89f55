"""What one line after `where` says. A spec is a layout and such statements, whoever made them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product

from harness.inputs.expressions import Expression, as_expression, parts_of, substituted

Argument = Expression | int | Fraction | bytes


@dataclass(frozen=True)
class Call:
    """The word of a rule with its arguments, such as `tree(u, v)`."""

    word: str
    arguments: tuple[Expression, ...]

    def __str__(self) -> str:
        return f"{self.word}({_listed(self.arguments)})"


@dataclass(frozen=True)
class Chain:
    """Comparisons in a row, such as `1 <= u, v <= n`. That one has three sides and two signs."""

    sides: tuple[tuple[Expression, ...], ...]
    signs: tuple[str, ...]

    @property
    def arguments(self) -> tuple[Expression, ...]:
        return tuple(each for side in self.sides for each in side)

    def comparisons(self) -> Iterator[tuple[int, Expression, Expression]]:
        """Each pair that it compares, after the place of the sign between them."""
        for place, (left, right) in enumerate(pairwise(self.sides)):
            for one, other in product(left, right):
                yield place, one, other

    def __str__(self) -> str:
        words = [_listed(self.sides[0])]
        for sign, side in zip(self.signs, self.sides[1:], strict=True):
            words += [sign, _listed(side)]
        return " ".join(words)


@dataclass(frozen=True)
class Member:
    """`x in {-1, 1}`: the term is one of the values."""

    term: Expression
    values: tuple[Expression, ...]

    @property
    def arguments(self) -> tuple[Expression, ...]:
        return (self.term, *self.values)

    def __str__(self) -> str:
        return f"{self.term} in {{{_listed(self.values)}}}"


_BINDINGS = {"if": 0, "or": 1, "and": 2, "not": 3}


@dataclass(frozen=True)
class Logic:
    """`not A`, `A and B`, `A or B` or `if A then B`. A limit in brackets is an `if` too."""

    word: str
    parts: tuple[Statement, ...]

    @property
    def arguments(self) -> tuple[Expression, ...]:
        return tuple(each for part in self.parts for each in part.arguments)

    def __str__(self) -> str:
        words = list(map(self._written, self.parts))
        if self.word == "if":
            return f"if {words[0]} then {words[1]}"
        if self.word == "not":
            return f"not {words[0]}"
        return f" {self.word} ".join(words)

    def _written(self, part: Statement) -> str:
        if isinstance(part, Logic) and _BINDINGS[part.word] <= _BINDINGS[self.word]:
            return f"({part})"
        return str(part)


@dataclass(frozen=True)
class Promise:
    """What the statement promises, in words that nothing checks."""

    words: str
    arguments: tuple[Expression, ...] = ()

    def __str__(self) -> str:
        return f'promise "{self.words}"'


Statement = Call | Chain | Member | Logic | Promise


def joined(word: str, parts: Sequence[Statement]) -> Statement:
    """The parts with `and` or `or` between them. One part stands by itself."""
    if len(parts) == 1:
        return parts[0]
    return Logic(word, tuple(each for part in parts for each in split(word, part)))


def split(word: str, statement: Statement) -> list[Statement]:
    """The inverse of `joined`."""
    if isinstance(statement, Logic) and statement.word == word:
        return list(statement.parts)
    return [statement]


def simple_parts(statement: Statement) -> Iterator[Statement]:
    """The rules of which a condition is made, at any depth."""
    if isinstance(statement, Logic):
        yield from (each for part in statement.parts for each in simple_parts(part))
    else:
        yield statement


def rewritten(statement: Statement, change: Callable[[Expression], Expression | None]) -> Statement:
    """A copy whose expressions are `substituted`."""

    def each_of(expressions: tuple[Expression, ...]) -> tuple[Expression, ...]:
        return tuple(substituted(each, change) for each in expressions)

    if isinstance(statement, Call):
        return Call(statement.word, each_of(statement.arguments))
    if isinstance(statement, Chain):
        return Chain(tuple(map(each_of, statement.sides)), statement.signs)
    if isinstance(statement, Member):
        return Member(substituted(statement.term, change), each_of(statement.values))
    if isinstance(statement, Logic):
        return Logic(statement.word, tuple(rewritten(each, change) for each in statement.parts))
    return statement


def call(word: str, *arguments: Argument) -> Call:
    return Call(word, tuple(map(as_expression, arguments)))


def chain(*parts: Argument | str) -> Chain:
    """For example, `chain(1, "<=", n, "<=", 100)`."""
    sides = tuple((as_expression(each),) for each in parts if not isinstance(each, str))
    return Chain(sides, tuple(each for each in parts if isinstance(each, str)))


def parts_in(statement: Statement) -> Iterator[Expression]:
    for argument in statement.arguments:
        yield from parts_of(argument)


def _listed(expressions: tuple[Expression, ...]) -> str:
    return ", ".join(map(str, expressions))
