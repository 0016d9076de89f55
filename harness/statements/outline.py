"""The lines of an input as a statement describes them, with the statement's own names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

PLACE_LETTERS = "ijk"
"""Statements number the items of a list with these, unless the input has such a name."""


class NotUnderstood(Exception):
    """A sentence, a formula or a whole reading makes no sense. The message says why, if it can."""


class Extent(NamedTuple):
    """The places of a list or the numbers of some rows, as formulas of the statement."""

    last: str
    first: str = "1"


@dataclass(eq=False)
class Name:
    base: str
    """The `a` of `a_i`. It is empty if the statement gives no name."""
    mark: str = ""
    """The part of its subscript that is no place: the 1 of `x_1`, and of `x_{i,1}`."""
    extent: Extent | None = None
    """Of a list."""
    is_text: bool = False
    has_spaces: bool = False
    length: str = ""
    """Of a string whose letters the statement counts where it describes the line."""
    is_joined: bool = False
    """Whether its items alternate with those of the list before it."""
    said_at: int = 0
    """The number of the sentence that brings it in."""
    around: tuple[Rows, ...] = ()
    tag: str | None = None
    """The first token of its line, if that is one of several kinds."""
    in_spec: str = ""
    """It differs from the statement's name if that stands for several things."""

    @property
    def tables(self) -> list[Rows]:
        """The rows that it stands in, but for the test cases."""
        return [each for each in self.around if not each.are_cases]

    @property
    def depth(self) -> int:
        """How many subscripts name one of its tokens."""
        return len(self.tables) + bool(self.extent)

    @property
    def is_in_a_case(self) -> bool:
        return any(each.are_cases for each in self.around)


@dataclass(eq=False)
class Line:
    items: list[Name | str]
    """A string stands for exactly that token."""

    @property
    def names(self) -> list[Name]:
        return [each for each in self.items if isinstance(each, Name)]


@dataclass(eq=False)
class Rows:
    extent: Extent
    body: list[Part] = field(default_factory=list)
    are_cases: bool = False
    said_at: int = 0
    letter: str = ""
    """The name of a row's number, if a count in the row needs it."""

    @property
    def columns(self) -> list[Name]:
        """Its names, if each row is one line of single tokens."""
        if len(self.body) != 1 or not isinstance(line := self.body[0], Line):
            return []
        if any(each.extent for each in line.names):
            return []
        return line.names


@dataclass(eq=False)
class Kinds:
    """A line of one of several kinds, such as a query."""

    lines: dict[str, Line]
    """By their first tokens, which they do not hold."""
    in_spec: str = ""


Part = Line | Rows | Kinds


def parts_within(parts: Sequence[Part]) -> Iterator[Part]:
    for part in parts:
        yield part
        if isinstance(part, Rows):
            yield from parts_within(part.body)


def placed_names(parts: Sequence[Part], around: tuple[Rows, ...] = ()) -> Iterator[Name]:
    """All the names in order. Each is told on the way where it stands."""
    for part in parts:
        if isinstance(part, Rows):
            yield from placed_names(part.body, (*around, part))
            continue
        lines: dict[str | None, Line] = {}
        if isinstance(part, Kinds):
            lines |= part.lines.items()
        else:
            lines[None] = part
        for tag, line in lines.items():
            for name in line.names:
                name.around, name.tag = around, tag
                yield name
