"""What all kinds of rule have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from harness.inputs.canvas import Canvas
from harness.inputs.expressions import Each, Expression, View
from harness.inputs.layout import Field, Record, Repeat
from harness.inputs.places import Path, Places
from harness.inputs.scopes import Examples, Scope

KINDS: list[type[Rule]] = []
"""Every kind of rule."""


class Hints(NamedTuple):
    """What a shrinker needs to know, in order to propose inputs that keep the rules."""

    bounded: dict[Expression, list[Expression]]
    """For each size, the indices into it and the numbers that are a part of it."""
    floors: dict[Expression, int]
    """The simplest value of each whole number."""
    alphabets: dict[Expression, list[int]]
    ties: dict[Expression, list[Expression]]
    """For each size, the sizes that always equal it."""
    survivors: dict[Expression, list[Callable[[list[Record], Sequence[int]], list[Record]]]]
    """For a table whose rows depend on each other: what is left if only some places are kept."""


@dataclass(frozen=True)
class Rule:
    """A statement about some values of a block, such as `Sorted((a,))`."""

    keys: tuple[Expression, ...]
    setting: Any = None
    """Whatever else the statement needs, such as the letters of an alphabet."""
    source: str = field(default="", compare=False)
    """For a rule from input.spec: its text and its place there."""

    word: ClassVar[str] = ""
    """The function that states it in input.spec, if there is one."""
    example: ClassVar[str] = ""
    """How that function is called."""
    read_order: ClassVar[int] = 2
    """0 for a rule that says what kind of token a name is; comparisons are read next."""
    priority: ClassVar[int] = 0
    """Of several rules that could draw a name's values, the highest does."""
    aspects: ClassVar[tuple[str, ...]] = ()
    """The aspects of a shape that its `draw` follows."""
    is_by_letter: ClassVar[bool] = True
    """For a rule on a string: whether dropping single letters may keep it."""
    is_by_row: ClassVar[bool] = True
    """For a rule on several series: whether their items go together, and so move together."""
    is_of_one_token: ClassVar[bool] = False
    """Whether it only says what a token looks like, which a draft's bounds say too."""
    is_worth_a_guess: ClassVar[bool] = False
    """Whether statements promise it so often that a guess keeps it if only the samples do."""
    wording: ClassVar[str] = ""
    """How it is written: {0}, {1} and so on stand for the keys, and {setting} for the setting."""
    stage: ClassVar[int] = 0
    """A kind is proposed after those of lower stages, which tell it what numbers are sizes."""

    def __init_subclass__(cls, is_kind: bool = True) -> None:
        if is_kind:
            KINDS.append(cls)

    def __str__(self) -> str:
        return self.wording.format(*self.keys, setting=self.setting)

    def holds(self, *values: Any) -> object:
        """Whether the statement is true of these values, one for each key."""
        raise NotImplementedError

    @classmethod
    def propose(cls, seen: Examples) -> Iterator[Self]:
        """The rules of this kind that would be no accident if all the examples kept them."""
        return iter(())

    def advise(self, hints: Hints) -> None:
        """Add what this rule tells a shrinker."""

    @classmethod
    def read(cls, arguments: list[Any], names: Names) -> list[Rule]:
        """The rules that `word(arguments)` states. Raises ValueError for wrong arguments."""
        raise NotImplementedError

    def written(self) -> list[str]:
        """The lines of input.spec that state it; none if the language cannot."""
        return [str(self)] if self.word else []

    def as_token(self) -> list[str]:
        """The lines of input.spec that say what its token is, if this rule knows best."""
        return []

    def implies(self, names: Names) -> list[Rule]:
        """Comparisons of sizes without which it could not hold."""
        return []

    def builds(self) -> tuple[Expression, ...]:
        """The names whose values `draw` makes."""
        return ()

    def draw(self, canvas: Canvas) -> None:
        """Make values for which it holds."""

    def mend(self, canvas: Canvas) -> None:
        """Change values that have been drawn, so that it holds."""

    @property
    def mends(self) -> bool:
        return type(self).mend is not Rule.mend

    def repair(self, rng: Random, rows: list[Record]) -> None:
        """For a rule on a whole table: change its rows, once all are drawn, so that it holds."""

    @property
    def repairs(self) -> bool:
        return type(self).repair is not Rule.repair

    def is_certain(self, canvas: Canvas) -> bool:
        """Whether drawing has made sure of it, so that a costly check can be saved."""
        return self.repairs

    def sizes(self) -> Iterable[Expression]:
        """The numbers that it makes sizes of, such as the number of vertices."""
        return ()

    def holds_so_far(self, *values: Any) -> object:
        """Whether the first items of its series could still be completed so that it holds."""
        return self.holds(*values)

    def path(self, places: Places) -> Path:
        """The lists and repeats that it is about. Raises Unrelated if its names have none."""
        if self.keys and all(isinstance(key, Each) for key in self.keys[:2]):
            places.path(*(key.term for key in self.keys if isinstance(key, Each)))
        return places.path(*self.keys)

    def applies_to(self, record: Mapping[Any, Any], scope: Scope) -> bool:
        """A rule on a name inside `one of:` applies only where that line is chosen."""
        if not scope.optional:
            return True
        names = (getattr(name, "of", name) for key in self.keys for name in key.names())
        return all(e in record for e in names if e in scope.optional)

    def holds_in(self, view: View) -> bool:
        try:
            return bool(self.holds(*[key.value(view) for key in self.keys]))
        except (TypeError, ValueError, LookupError, ArithmeticError):
            return False  # A word stands in the place of a number, or an index is out of range.

    def holds_in_all(self, seen: Examples) -> bool:
        return all(map(self.holds_in, seen.views))


class Names(Protocol):
    """What a rule may ask about the names of the input.spec that it stands in."""

    def series(self, argument: object) -> Expression:
        """The key for all the values of a name in its list or repeat."""

    def string(self, argument: object) -> Field:
        """Declare a name to be a string, and return it."""

    def count(self, key: Expression) -> Expression:
        """How many items a series has."""

    def bounds(self, *keys: Expression) -> tuple[Expression | None, Expression | None]:
        """The least and the largest value that are declared for any of these names."""

    def sign_between(self, one: Expression, other: Expression) -> str:
        """The sign with which a rule compares the two, such as "<" or ">="; or else ""."""

    def rules_on(self, key: Expression) -> list[Rule]: ...

    def table(self, argument: object) -> Repeat:
        """The repeat whose one line, or whose `one of`, has this name."""

    def is_a_query(self, argument: object) -> bool:
        """Whether it is a single token on a line of a `one of`."""


def plain(key: Expression) -> Expression:
    """The name behind a series."""
    return key.term if isinstance(key, Each) else key


def items(value: Any) -> list[Any]:
    """A series as it is, and a scalar as a series of one."""
    return value if isinstance(value, list) else [value]
