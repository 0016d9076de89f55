"""What all constraints have in common, and the three ways in which one can help with drawing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from random import Random
from typing import Any, ClassVar, Protocol

from harness.inputs.arrays.columns import Column
from harness.inputs.expressions import Each, Expression, View
from harness.inputs.layout import Field, Repeat
from harness.inputs.places import Path, Places
from harness.inputs.rules.canvas import Canvas
from harness.inputs.source_line import SourceLine
from harness.inputs.statements import Statement
from harness.inputs.token_kinds import TokenKind
from harness.inputs.views import Block, Scope
from harness.plugins.types import RuleWord

WRONG_VALUES = (TypeError, ValueError, LookupError, ArithmeticError)
"""What comes of a word in the place of a number, an index out of range, or a division by 0."""


class ArrayView(View, Protocol):
    def array(self, key: Expression) -> Column | None:
        """The name's values, if they are held as an array."""


@dataclass(frozen=True)
class Constraint:
    """Something that holds for the values of its keys, in every block of its scope."""

    keys: tuple[Expression, ...]
    setting: Any = None
    """Whatever else it needs, such as the letters of an alphabet."""
    statement: Statement | None = field(default=None, compare=False)
    """What says so. It is None for what follows from the layout alone."""
    line: SourceLine | None = field(default=None, compare=False)

    ties_rows: ClassVar[bool] = True
    """For one on several series: whether their items go together, and so move together."""

    def __str__(self) -> str:
        if self.line:
            return f"{self.line.text} ({self.line.place})"
        return str(self.statement)

    def holds(self, *values: Any) -> object:
        """Whether it is true of these values, one for each key."""
        raise NotImplementedError

    def holds_so_far(self, *values: Any) -> object:
        """Whether the first items of its series could still be completed so that it holds."""
        return self.holds(*values)

    def holds_in_arrays(self, view: ArrayView) -> bool | None:
        """A quicker `holds_in`, for long series. None leaves the answer to that."""
        return None

    def holds_in(self, view: View) -> bool:
        try:
            return bool(self.holds(*[key.value(view) for key in self.keys]))
        except WRONG_VALUES:
            return False

    def implies(self, spec: SpecSoFar) -> list[Constraint]:
        """Comparisons of sizes without which it could not hold."""
        return []

    def path(self, places: Places) -> Path:
        """The lists and repeats that it is about. Raises Unrelated if its names have none."""
        if all(isinstance(key, Each) for key in self.keys[:2]):
            places.path(*(key.term for key in self.keys if isinstance(key, Each)))
        return places.path(*self.keys)

    def applies_to(self, has: Callable[[Expression], bool], scope: Scope) -> bool:
        """One on a name inside `one of:` applies only to a block that `has` that name."""
        if not scope.optional:
            return True
        names = (getattr(name, "of", name) for key in self.keys for name in key.names())
        return all(has(name) for name in names if name in scope.optional)


class Priority(IntEnum):
    """Of several constraints that could draw a name's values, the one that is hardest to keep."""

    DISTINCT = -1
    LETTERS = 0
    BRACKETS = 1
    WHOLE_TOKEN = 2
    PERMUTATION = 3
    GRAPH = 4
    TWO_SIDES = 5


class Builder(Constraint):
    """It draws the values of its names itself."""

    priority: ClassVar[Priority]
    aspects: ClassVar[tuple[str, ...]] = ()
    """The aspects of a shape that it follows."""

    def builds(self) -> tuple[Expression, ...]:
        """The names whose values `draw` makes."""
        raise NotImplementedError

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def sizes(self) -> Iterable[Expression]:
        """The numbers that it makes sizes of, such as the number of vertices."""
        return ()

    def is_certain(self, canvas: Canvas) -> bool:
        """Whether drawing has made sure of it, so that a costly check can be saved."""
        return False


class Mender(Constraint):
    """It changes values that have been drawn in one block, so that it holds."""

    turn: ClassVar[int] = 1
    """Those that change values go first, and one that only orders them goes last."""

    def mend(self, canvas: Canvas) -> None:
        raise NotImplementedError


class Repairer(Constraint):
    """It is about a whole table, and changes the table's rows once the input is complete."""

    def repair(self, rng: Random, block: Block) -> None:
        """Change the block's record in place."""
        raise NotImplementedError


class SpecSoFar(Protocol):
    """What a rule may ask while it is read. Wrong arguments raise ValueError."""

    places: Places

    def series(self, argument: Expression, may_be_a_tag: bool = False) -> Each:
        """The key for all the values of a name in its list or repeat."""

    def declare(self, argument: Expression, kind: TokenKind, is_text: bool = False) -> Field:
        """Say that a name is a string or a real number, and return it. A text ends its line."""

    def token_kind(self, name: Expression) -> TokenKind: ...

    def count(self, key: Expression) -> Expression:
        """How many items a series has."""

    def bounds(self, *keys: Expression) -> tuple[Expression | None, Expression | None]:
        """The least and the largest value that are stated for any of these names."""

    def sign_between(self, one: Expression, other: Expression) -> str:
        """The sign with which a rule compares the two, such as "<" or ">="; or else ""."""

    def constraints_on(self, key: Expression) -> list[Constraint]: ...

    def table(self, argument: Expression) -> Repeat:
        """The repeat whose one line, or whose `one of`, has this name."""


@dataclass(frozen=True)
class NativeRule(RuleWord):
    """A word whose constraints have a class of their own."""

    name: str
    read: Callable[[Sequence[Any], SpecSoFar], Sequence[Constraint]]
    """From the arguments to the constraints. A ValueError with a message says what is wrong."""
    usage: str
    description: str
    declares_tokens: bool = False
    """Whether it says that a name is a string or a real number. Such rules are read first."""
