"""What one line after `where` says. A spec is a layout and such statements, whoever made them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product

from harness.inputs.expressions import Expression, as_expression, parts_of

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


Statement = Call | Chain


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
