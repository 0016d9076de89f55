"""The arithmetic of counts and rules, such as `n - 1` or `n * m`, as data.

An expression is worked out in a *view*, which maps each name to its value in one block of an
input. A list or a column has a list of values, and arithmetic on it goes item by item.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import repeat
from typing import Any, Protocol

from harness.inputs.arithmetic import OPERATIONS

LARGEST = 10**100
"""No number of a spec may be larger."""


class View(Protocol):
    def __getitem__(self, key: Any, /) -> Any: ...


def item_by_item(function: Callable[..., Any], *values: Any) -> Any:
    """Apply the function to single values, or to each item if some of them are lists."""
    if list not in map(type, values):
        return function(*values)
    return list(map(function, *map(_as_a_column, values)))


def _as_a_column(value: Any) -> Iterable[Any]:
    if type(value) is list:
        return value
    return repeat(value)


def items(value: Any) -> list[Any]:
    """A series as it is, and a single value as a series of one."""
    if isinstance(value, list):
        return value
    return [value]


class Expression:
    """By itself this is a name, whose value is looked up. `str` gives it as input.spec has it."""

    def value(self, view: View) -> Any:
        return view[self]

    def names(self) -> Iterator[Expression]:
        """The parts whose values come from the input."""
        yield self

    def __add__(self, other: Expression | int) -> Expression:
        if other == 0:
            return self
        if isinstance(other, int) and other < 0:
            return self - abs(other)
        return combined("+", self, other)

    def __sub__(self, other: Expression | int) -> Expression:
        return combined("-", self, other)

    def __mul__(self, other: Expression | int) -> Expression:
        return combined("*", self, other)

    def __floordiv__(self, other: Expression | int) -> Expression:
        return combined("/", self, other)

    def __mod__(self, other: Expression | int) -> Expression:
        return combined("%", self, other)


@dataclass(frozen=True)
class Number(Expression):
    amount: Any
    decimals: int = field(default=0, compare=False)
    """How many decimal places it was written with, as 1.0 has one."""

    def value(self, view: View) -> Any:
        return self.amount

    def names(self) -> Iterator[Expression]:
        return iter(())

    def __str__(self) -> str:
        numerator, denominator = self.amount.as_integer_ratio()
        if denominator == 1:
            return str(numerator)
        for places in range(1, denominator.bit_length() + 1):
            if 10**places % denominator == 0:
                return with_places(self.amount, places)
        return f"({numerator} * {denominator}^-1)"


def with_places(amount: Any, places: int) -> str:
    """For example, 5/2 with two places is 2.50."""
    whole, part = divmod(int(abs(amount) * 10**places), 10**places)
    text = str(whole)
    if places:
        text += f".{part:0{places}}"
    if amount < 0:
        return "-" + text
    return text


@dataclass(frozen=True)
class Text(Expression):
    """Something in quotes, such as the "a-z" of `letters(s, "a-z")`."""

    content: bytes

    def value(self, view: View) -> Any:
        return self.content

    def names(self) -> Iterator[Expression]:
        return iter(())

    def __str__(self) -> str:
        return f'"{self.content.decode(errors="replace")}"'


def is_quotable(token: bytes) -> bool:
    """Whether input.spec can hold the token between quotes, where it has no escapes."""
    text = token.decode(errors="replace")
    return text.isprintable() and not any(each in text for each in '" \u201c\u201d\ufffd')


@dataclass(frozen=True)
class Operation(Expression):
    symbol: str
    operands: tuple[Expression, ...]

    def value(self, view: View) -> Any:
        try:
            values = [each.value(view) for each in self.operands]
        except ArithmeticError:
            if self.symbol not in ("and", "or"):
                raise
            return item_by_item(self._from_the_left, *(view[each] for each in names_in(self)))
        return item_by_item(OPERATIONS[self.symbol][0], *values)

    def _from_the_left(self, *values: Any) -> bool:
        """In `b = 0 or a % b = 0`, the second part needs no value where the first one holds."""
        row = dict(zip(names_in(self), values, strict=True))
        parts = (each.value(row) for each in self.operands)
        if self.symbol == "or":
            return any(parts)
        return all(parts)

    def names(self) -> Iterator[Expression]:
        for each in self.operands:
            yield from each.names()

    def __str__(self) -> str:
        if not (binding := OPERATIONS[self.symbol][1]):
            return f"{self.symbol}({', '.join(map(str, self.operands))})"
        left, right = self.operands
        if self.symbol == "^":
            # Powers group from the right, and a minus sign before one is no part of its base.
            return f"{_bracketed(left, binding + 1)} ^ {_bracketed(right, binding)}"
        return f"{_bracketed(left, binding)} {self.symbol} {_bracketed(right, binding + 1)}"


@dataclass(frozen=True)
class Labelled(Operation):
    """An operation that has a name, as the row's number has under `repeat i = 2..n:`."""

    label: str

    def __str__(self) -> str:
        return self.label


@dataclass(frozen=True)
class Index(Expression):
    """The place of an item in its list or repeat, from 1. That of a repeat counts its rows."""

    of: Expression

    def __str__(self) -> str:
        if not (letter := getattr(self.of, "letter", "")):
            return f"index({self.of})"
        if (first := vars(self.of)["first"]) == Number(1):
            return str(letter)
        return f"({letter} - ({first}) + 1)"


@dataclass(frozen=True)
class Letter(Expression):
    """A letter such as the i of `a_i`, which runs over the places of a list."""

    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class At(Expression):
    """One item, as in `a_1` and `d_{i,j}`. A last place may pick a letter of a string."""

    of: Expression
    places: tuple[Expression, ...]

    def __str__(self) -> str:
        return str(self.of) + "".join(f"[{each}]" for each in self.places)


@dataclass(frozen=True)
class Summary(Expression):
    """One number for a whole list, such as `gcd(a)`, `max(a)` or `count(a, 0)`."""

    word: str
    term: Expression
    counted: Expression | None = None

    def __str__(self) -> str:
        if self.counted:
            return f"{self.word}({self.term}, {self.counted})"
        return f"{self.word}({self.term})"


@dataclass(frozen=True)
class Answer(Expression):
    """Each token that the reference prints."""

    def __str__(self) -> str:
        return "answer"


@dataclass(frozen=True)
class Each(Expression):
    """All the values of a term, over the innermost list or repeat that holds it."""

    term: Expression

    def __str__(self) -> str:
        return str(self.term)


@dataclass(frozen=True)
class Sum(Expression):
    """The total of `Each` value of a term."""

    term: Expression

    def __str__(self) -> str:
        return f"sum({self.term})"


@dataclass(frozen=True)
class Tally(Expression):
    """How many rows of a repeat have a name that is on one line of a `one of`."""

    term: Expression

    def __str__(self) -> str:
        return f"count({self.term})"


@dataclass(frozen=True)
class Width(Expression):
    """The length of a string that is read as one token."""

    of: Expression

    def __str__(self) -> str:
        return f"len({self.of})"


@dataclass(frozen=True)
class Chars(Expression):
    """The letters of a string, for a rule on lists. Its value is the string itself."""

    of: Expression

    def value(self, view: View) -> Any:
        return view[self.of]

    def names(self) -> Iterator[Expression]:
        yield self.of

    def __str__(self) -> str:
        return f"chars({self.of})"


@dataclass(frozen=True)
class Rows(Expression):
    """The lists or the strings in all the rows of a table, as a matrix."""

    of: Expression

    def __str__(self) -> str:
        return str(self.of)


@dataclass(frozen=True)
class Cells(Expression):
    """The items or the letters in all the rows of a table, as one list."""

    of: Expression

    def __str__(self) -> str:
        return f"cells({self.of})"


def as_expression(value: Expression | int | Fraction | bytes) -> Expression:
    if isinstance(value, Expression):
        return value
    if isinstance(value, bytes):
        return Text(value)
    return Number(value)


def combined(symbol: str, *operands: Expression | int) -> Expression:
    return Operation(symbol, tuple(map(as_expression, operands)))


def plain(key: Expression) -> Expression:
    """The name behind a series."""
    if isinstance(key, Each):
        return key.term
    return key


def names_in(*expressions: Expression) -> tuple[Expression, ...]:
    """Their names, each one once."""
    return tuple(dict.fromkeys(name for each in expressions for name in each.names()))


def parts_of(expression: Expression) -> Iterator[Expression]:
    """The expression and everything inside it, down to the names in a total or a length."""
    yield expression
    for inner in _inner_parts(expression).values():
        if isinstance(inner, Expression):
            inner = (inner,)
        for each in inner:
            yield from parts_of(each)


def _inner_parts(expression: Expression) -> dict[str, Any]:
    """By the names of its attributes, each with one expression or a tuple of them."""
    own = vars(expression)
    return {e: own[e] for e in ("operands", "term", "of", "places", "counted") if own.get(e)}


def substituted(
    expression: Expression, change: Callable[[Expression], Expression | None]
) -> Expression:
    """A copy in which `change` has replaced the outermost parts for which it has something."""
    if new := change(expression):
        return new
    before, after = _inner_parts(expression), dict[str, Any]()
    for name, inner in before.items():
        if isinstance(inner, Expression):
            after[name] = substituted(inner, change)
        else:
            after[name] = tuple(substituted(each, change) for each in inner)
    if after == before:
        return expression
    return replace(expression, **after)  # type: ignore[type-var]


def _bracketed(part: Expression, binding: int) -> str:
    """The part as it stands beside a sign that binds so tightly."""
    if type(part) is Operation and 0 < OPERATIONS[part.symbol][1] < binding:
        return f"({part})"
    is_a_base = binding > OPERATIONS["^"][1]
    if is_a_base and isinstance(part, Number) and part.amount < 0:
        return f"({part})"
    return str(part)
