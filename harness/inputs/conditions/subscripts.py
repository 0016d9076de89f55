"""Which list or repeat each subscript of an item belongs to."""

from collections.abc import Iterator
from typing import NamedTuple

from harness.inputs.expressions import (
    At,
    Expression,
    Index,
    Letter,
    Summary,
    Width,
    parts_of,
    substituted,
)
from harness.inputs.layout import Field, Repeat, last_place
from harness.inputs.linear import ONE, gap
from harness.inputs.places import Places
from harness.inputs.statements import Call, Statement, parts_in, simple_parts
from harness.inputs.token_kinds import STRING

Holder = Field | Repeat


class Address(NamedTuple):
    places: dict[Holder, Expression]
    """For the lists and repeats that have a subscript. The item is meant for all of the others."""
    letter: Expression | None = None
    """The place of a letter in the string."""


def letters_in(*expressions: Expression) -> list[Letter]:
    """Each one as often as it comes."""
    return [part for each in expressions for part in parts_of(each) if isinstance(part, Letter)]


def items_in(*expressions: Expression) -> list[At]:
    return [part for each in expressions for part in parts_of(each) if isinstance(part, At)]


def letter_of(holder: Holder) -> Letter | None:
    if isinstance(holder, Repeat) and holder.letter:
        return Letter(holder.letter)
    return None


class Subscripts:
    """Those of one statement. A subscript that fits nothing raises ValueError."""

    def __init__(self, places: Places, statement: Statement) -> None:
        self.places = places
        self._whole_strings = set(_whole_strings(statement))

    def address(self, item: At) -> Address:
        """Subscripts belong to the innermost lists, so `a_1` is in each test case."""
        holders, given, letter = self.places.holders(item.of), list(item.places), None
        if self._picks_a_letter(item):
            letter = given.pop()
        if len(given) > len(holders):
            raise ValueError(f"{item.of} has no such items, as it is in fewer lists or repeats")
        start = len(holders) - len(given)
        for depth, holder in enumerate(holders[:start]):
            if given and letter_of(holder) in letters_in(given[0]):
                start = depth
        return Address(dict(zip(holders[start:], given, strict=False)), letter)

    def _picks_a_letter(self, item: At) -> bool:
        if self.places.layout.token_kinds.get(item.of) is not STRING:
            return False
        holders = self.places.holders(item.of)
        if len(item.places) > len(holders):
            return True
        named = letters_in(item.places[0])
        if item in self._whole_strings or any(letter_of(each) in named for each in holders):
            return False
        # Statements give test cases no subscript.
        return len(item.places) > sum(isinstance(e, Field) or e.is_table for e in holders)

    def ends(self, item: At) -> Iterator[tuple[Expression, Expression, Expression]]:
        """Each of its subscripts, with the first and the last place that there is."""
        address = self.address(item)

        def in_its_row(part: Expression) -> Expression | None:
            if isinstance(part, Index) and isinstance(row := part.of, Repeat):
                place = address.places.get(row) or letter_of(row)
                return place and place - row.first + 1
            return None

        for holder, place in address.places.items():
            first, last = (substituted(e, in_its_row) for e in (holder.first, last_place(holder)))
            yield place, first, last
        if address.letter:
            yield address.letter, ONE, Width(item.of)

    def require_to_exist(self, item: At) -> None:
        """A rule on an item that no input has would silently say nothing."""
        for place, first, last in self.ends(item):
            if (gap(first, place) or 0) > 0 or (gap(place, last) or 0) > 0:
                raise ValueError(
                    f"there is no {item}, as the places of {item.of} run from {first} to {last}. "
                    "The layout can give other ones, as in `a[0..n - 1]` or `repeat i = 0..n - 1:`"
                )


def _whole_strings(statement: Statement) -> Iterator[Expression]:
    """Where a string is wanted, its subscripts name its row and no letter of it."""
    for part in parts_in(statement):
        if isinstance(part, Width):
            yield part.of
        elif isinstance(part, Summary):
            yield part.term
    for rule in simple_parts(statement):
        if isinstance(rule, Call):
            yield from (getattr(each, "of", each) for each in rule.arguments)
            yield from rule.arguments
