"""The single values of an input that a repair may change."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from random import Random
from typing import Any, NamedTuple

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.conditions.claims import Claim, Item
from harness.inputs.conditions.evaluation import Evaluation
from harness.inputs.conditions.subscripts import letters_in
from harness.inputs.expressions import Letter
from harness.inputs.layout import Field, counts_within
from harness.inputs.linear import multiples_in, tidied
from harness.inputs.rules.constraint import WRONG_VALUES
from harness.inputs.rules.sequences import Distinct, Permutation
from harness.inputs.rules.tokens import MadeOf

_ITEMS_SEARCHED_AS_ONE = 100
"""Looking through so many items for a value takes as long as checking a rule at one place."""


class Cell(NamedTuple):
    field: Field
    places: tuple[int, ...]
    is_a_letter: bool
    order: int
    """That of its field among all."""

    def place_in_the_text(self) -> tuple[tuple[int, ...], int]:
        """It is exact for the cells of one list or table, which is where it matters."""
        return self.places, self.order


class Cells:
    def __init__(self, analysis: NameAnalysis, evaluation: Evaluation, rng: Random) -> None:
        self.analysis, self.evaluation, self.rng = analysis, evaluation, rng
        self._fixed = counts_within(analysis.spec.layout.nodes) | analysis.places.tags
        self._changed: dict[Field, None] = {}
        self._are_apart = {
            name: isinstance(builder, Distinct | Permutation)
            for name, builder in analysis.builder_of.items()
        }

    def may_change(self, item: Item) -> bool:
        """A count or a tag decides what else the input has, and a whole list is no cell."""
        if not isinstance(item.of, Field) or item.of in self._fixed:
            return False
        return len(item.places) >= self.analysis.places.depth(item.of)

    def cell(self, field: Any, places: tuple[int, ...], is_a_letter: bool = False) -> Cell:
        return Cell(field, places, is_a_letter, self.analysis.places.fields.index(field))

    def finder(self, item: Item) -> Callable[[], Cell | None]:
        """A function that gives the item's cell at the current spot, if it exists."""
        places, value = list(map(self.evaluation.value, item.places)), self.evaluation.value(item)
        field, _, is_a_letter, order = self.cell(item.of, (), item.is_a_letter)

        def found() -> Cell | None:
            try:
                value()
            except WRONG_VALUES:
                return None
            return Cell(field, tuple([each() for each in places]), is_a_letter, order)

        return found

    def visits(self, claim: Claim, item: Item) -> Callable[[Cell], Iterator[None]]:
        """A function that moves the spot through those at which the item is a given cell."""
        evaluation, solved = self.evaluation, dict[str, tuple[int, int, Callable[[], Any]]]()
        fixed = []
        for depth, place in enumerate(item.places):
            letters = letters_in(place)
            if len(letters) == 1 and (factor := multiples_in(place).get(letters[0])):
                offset = evaluation.value(tidied(place - letters[0] * factor))
                solved.setdefault(letters[0].name, (depth, factor, offset))
            elif set(letters) <= set(map(Letter, solved)):
                fixed.append((depth, evaluation.value(place)))
        spots = evaluation.spots([each for each in claim.runs if each.letter.name not in solved])
        places, spot = list(map(evaluation.value, item.places)), evaluation.spot

        is_solved = len(solved) == len(claim.runs) and all(e[1] == 1 for e in solved.values())

        def moves(cell: Cell) -> Iterator[None]:
            if len(cell.places) < len(places):
                return  # It is a whole string, and the item is a letter.
            try:
                for name, (depth, factor, offset) in solved.items():
                    spot[name] = (cell.places[depth] - offset()) // factor
                if any(place() != cell.places[depth] for depth, place in fixed):
                    return
                if is_solved:
                    yield None
                    return
                for _ in spots():
                    if tuple([each() for each in places]) == cell.places[: len(places)]:
                        yield None
            except WRONG_VALUES:
                return

        return moves

    def holder(self, cell: Cell) -> tuple[Any, int]:
        """The list or the string in which it stands, and its place there."""
        holder, place = self.evaluation.table(cell.field), 0
        for each in cell.places:
            if type(holder[place]) is bytes:
                holder[place] = bytearray(holder[place])
            holder, place = holder[place], each
        return holder, place

    def get(self, cell: Cell) -> Any:
        holder, place = self.holder(cell)
        if cell.is_a_letter:
            return bytes(holder[place : place + 1])
        return holder[place]

    def set(self, cell: Cell, value: Any) -> None:
        holder, place = self.holder(cell)
        if cell.is_a_letter:
            (value,) = value
        holder[place] = value
        self.note_a_change(cell.field)

    def note_a_change(self, field: Field) -> None:
        self._changed[field] = None
        self.evaluation.forget(field)

    def put(self, cell: Cell, value: Any) -> tuple[Callable[[], None], list[Cell]]:
        """Set it, and keep distinct values distinct. Return how to undo that, and what changed."""
        old, touched = self.get(cell), [cell]
        if self._are_apart.get(cell.field) and cell.places and not cell.is_a_letter:
            holder, _ = self.holder(cell)
            self.evaluation.work += len(holder) // _ITEMS_SEARCHED_AS_ONE
            if value in holder and value != old:
                touched.append(cell._replace(places=(*cell.places[:-1], holder.index(value))))
                self.set(touched[1], old)
        self.set(cell, value)

        def undo() -> None:
            for each, before in zip(touched, (old, value), strict=False):
                self.set(each, before)

        return undo, touched

    def alphabet(self, field: Field) -> list[bytes]:
        rules = (each for each in self.analysis.constraints_on[field] if isinstance(each, MadeOf))
        return [bytes([letter]) for each in rules for letter in each.setting]

    def write_back(self) -> None:
        for field in self._changed:
            self.evaluation.write_back(field)
