"""A `Claim`: a condition in which every name has all its places spelled out.

Under `repeat t:`, the rule `a_1 <= k` becomes `a[c][0] <= k[c]` for each test case c. Places are
counted from 0 here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from harness.inputs.conditions.subscripts import Address, Holder, Subscripts, letter_of, letters_in
from harness.inputs.expressions import (
    At,
    Cells,
    Chars,
    Each,
    Expression,
    Index,
    Letter,
    Number,
    Operation,
    Rows,
    Sum,
    Summary,
    Tally,
    Text,
    Width,
    parts_of,
    substituted,
)
from harness.inputs.layout import Field, Length, Repeat
from harness.inputs.linear import tidied
from harness.inputs.token_kinds import STRING

_MOST_LETTERS = 4
"""Each one multiplies the places to check. No statement speaks of more items at once."""
_UNSEEN = "#"
"""It starts the name of a letter that the rule did not write."""


@dataclass(frozen=True)
class Item(Expression):
    """With fewer places than it has lists around it, it is a whole list."""

    of: Holder
    places: tuple[Expression, ...]
    is_a_letter: bool = False
    """Whether its last place is one in a string."""


@dataclass(frozen=True)
class Applied(Expression):
    function: Callable[..., Any]
    operands: tuple[Expression, ...]


class Run(NamedTuple):
    """A letter with the values for which `letter + offset` is a place of a list."""

    letter: Letter
    through: Item
    offset: Expression | None = Number(0)
    """It is None for a place such as `2 * i`. The letter then runs from 0 to the list's end."""


@dataclass(frozen=True)
class Gathered(Expression):
    """What a word such as `sum` makes of a term's values all through a list."""

    word: str
    term: Expression
    run: Run | None
    counted: Expression | None = None


class Claim(NamedTuple):
    truth: Expression
    runs: tuple[Run, ...]
    """It holds for all values of these letters at which its items exist."""

    @property
    def pairs_places(self) -> bool:
        """Whether it goes through a list for each item of another, and so takes long."""
        depths = [len(each.through.places) for each in self.runs]
        return len(set(depths)) < len(depths)


def own_parts(expression: Expression) -> Iterator[Expression]:
    """As `parts_of`, but without what is inside a total or the like."""
    yield expression
    inner: tuple[Expression, ...] = ()
    if isinstance(expression, Item):
        inner = expression.places
    elif isinstance(expression, Operation | Applied):
        inner = expression.operands
    elif isinstance(expression, Gathered) and expression.counted:
        inner = (expression.counted,)
    for each in inner:
        yield from own_parts(each)


def claim_of(truth: Expression, subscripts: Subscripts) -> Claim:
    """Raises ValueError if it cannot be told which places are meant."""
    spelled = _Speller(subscripts, truth).spelled(truth, {})
    items = [each for each in own_parts(spelled) if isinstance(each, Item)]
    for gathered in (each for each in own_parts(spelled) if isinstance(each, Gathered)):
        items += [each for each in parts_of(gathered) if isinstance(each, Item)]
    inner = {e.run.letter for e in parts_of(spelled) if isinstance(e, Gathered) and e.run}
    waiting, runs = set(letters_in(spelled)) - inner, []
    if sum(not each.name.startswith(_UNSEEN) for each in waiting) > _MOST_LETTERS:
        raise ValueError(f"a rule may have at most {_MOST_LETTERS} letters for places")
    while waiting:
        found = [run for item in items for run in _runs_in(item, waiting, inner)]
        if not found:
            raise ValueError(f"nothing says which places {min(map(str, waiting))} runs over")
        runs.append(run := min(found, key=lambda e: (e.offset is None, len(e.through.places))))
        waiting.remove(run.letter)
    return Claim(spelled, tuple(runs))


def _runs_in(item: Item, waiting: set[Letter], inner: set[Letter]) -> Iterator[Run]:
    """The run of its first place that has a letter with no run yet."""
    for depth, place in enumerate(item.places):
        if new := (waiting | inner).intersection(letters_in(place)):
            if len(new) == 1 and new <= waiting:
                (letter,) = new
                yield Run(letter, Item(item.of, item.places[:depth]), offset_in(place, letter))
            return


def offset_in(place: Expression, letter: Letter) -> Expression | None:
    """What is added to the letter, if the place is just such a sum."""
    rest = tidied(place - letter)
    if letter in letters_in(rest):
        return None
    return rest


class _Speller:
    def __init__(self, subscripts: Subscripts, truth: Expression) -> None:
        self._subscripts, self._places = subscripts, subscripts.places
        self._written = set(letters_in(truth))
        self._unseen: dict[object, Letter] = {}
        self._lettered = {
            self._kind_of(holder)
            for item in parts_of(truth)
            if isinstance(item, At)
            for holder, place in subscripts.address(item).places.items()
            if letters_in(place)
        }

    def _kind_of(self, holder: Holder) -> object:
        """Lists with the same count go through their places together."""
        if isinstance(holder, Field):
            return self._places.depth(holder) - 1, holder.count or holder
        return self._places.depth(holder), holder.count or holder

    def spelled(self, expression: Expression, known: Mapping[object, Expression]) -> Expression:
        """`known` has the places that are settled, as one is inside a total."""
        return substituted(expression, lambda part: self._spelled_part(part, known))

    def _spelled_part(
        self, part: Expression, known: Mapping[object, Expression]
    ) -> Expression | None:
        if isinstance(part, Field | Repeat):
            return self._item(part, Address({}), known)
        if isinstance(part, At):
            assert isinstance(part.of, Field)
            return self._item(part.of, self._subscripts.address(part), known)
        if isinstance(part, Chars):
            return self.spelled(part.of, known)
        if isinstance(part, Width):
            return Applied(len, (self.spelled(part.of, known),))
        if isinstance(part, Length):
            return Applied(len, (self._whole(part.of, known),))
        if isinstance(part, Index):
            holder = self._places.holder(part)
            assert holder
            return self._place_in(holder, known) + 1
        if isinstance(part, Rows | Cells):
            return self._matrix(part, known)
        if isinstance(part, Summary):
            return self._summary(part, known)
        if isinstance(part, Sum | Tally | Each):
            word = {Sum: "sum", Tally: "len", Each: "list"}[type(part)]
            return self._gathered(word, part.term, self._places.holder(part.term), known)
        return None

    def _item(self, name: Holder, address: Address, known: Mapping[object, Expression]) -> Item:
        places: list[Expression] = []
        own = dict(known)
        for holder in self._places.holders(name):
            if holder in address.places:
                place = self.spelled(address.places[holder], known)
                places.append(tidied(place - self.spelled(holder.first, own)))
            else:
                places.append(self._place_in(holder, own, name))
            own[self._kind_of(holder)] = places[-1]
        if address.letter:
            places.append(tidied(self.spelled(address.letter, known) - 1))
        return Item(name, tuple(places), bool(address.letter))

    def _place_in(
        self,
        holder: Holder,
        known: Mapping[object, Expression],
        name: object = None,
    ) -> Expression:
        """For a list or repeat that has no subscript: each of its places."""
        if (kind := self._kind_of(holder)) in known:
            return known[kind]
        if (letter := letter_of(holder)) and letter in self._written:
            return tidied(letter - self.spelled(holder.first, known))
        if kind in self._lettered:
            raise ValueError(
                f"{name or holder} needs a subscript, as other names beside it have one"
            )
        return self._new_letter(kind)

    def _new_letter(self, key: object) -> Letter:
        return self._unseen.setdefault(key, Letter(f"{_UNSEEN}{len(self._unseen)}"))

    def _whole(self, holder: Holder, known: Mapping[object, Expression]) -> Item:
        if isinstance(holder, Repeat):
            return self._item(holder, Address({}), known)
        item = self._item(holder, Address({}), {**known, self._kind_of(holder): Number(0)})
        return Item(holder, item.places[:-1])

    def _gathered(
        self, word: str, term: Expression, holder: Holder | None, known: Mapping[object, Expression]
    ) -> Gathered:
        if holder is None:
            return Gathered(word, self.spelled(term, known), None)
        run = Run(self._new_letter(object()), self._whole(holder, known))
        return Gathered(word, self.spelled(term, {**known, self._kind_of(holder): run.letter}), run)

    def _summary(self, summary: Summary, known: Mapping[object, Expression]) -> Gathered:
        term, word, counted = summary.term, summary.word, summary.counted
        name, holder = term, None
        if isinstance(term, At):
            name = term.of
        else:
            holder = self._places.holder(term)
        is_a_string = self._places.layout.token_kinds.get(name) is STRING
        if is_a_string and isinstance(counted, Text) and len(counted.content) == 1:
            word = "letters"
        found = self._gathered(word, term, holder, known)
        return Gathered(word, found.term, found.run, counted and self.spelled(counted, known))

    def _matrix(self, matrix: Rows | Cells, known: Mapping[object, Expression]) -> Expression:
        table = self._places.repeat_around(matrix.of)
        assert table and isinstance(matrix.of, Field)
        rows = Item(matrix.of, self._whole(table, known).places)
        if isinstance(matrix, Rows):
            return rows
        return Applied(_flattened, (rows,))


def _flattened(rows: list[Any]) -> Any:
    if rows and isinstance(rows[0], bytes | bytearray):
        return b"".join(rows)
    return [each for row in rows for each in row]


def comparisons_in(truth: Expression) -> list[Operation]:
    parts = (each for each in own_parts(truth) if isinstance(each, Operation))
    return [each for each in parts if each.symbol in ("<", "<=", "==", "!=")]
