"""Works out claims on one input. Each becomes nested functions, as it runs at every place."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from harness.inputs.arithmetic import OPERATIONS
from harness.inputs.conditions.claims import Applied, Claim, Gathered, Item, Run, own_parts
from harness.inputs.conditions.subscripts import Holder, letters_in
from harness.inputs.expressions import Expression, Letter, Number, Operation, item_by_item, parts_of
from harness.inputs.layout import Field, Repeat
from harness.inputs.places import Places
from harness.inputs.records import Record
from harness.inputs.rules.constraint import WRONG_VALUES
from harness.inputs.token_kinds import STRING, WHOLE, Real

Value = Callable[[], Any]
"""It raises IndexError if one of its items does not exist."""
Spot = dict[str, int]
"""A value for each letter of a claim."""

_SUMMARIES: dict[str, Callable[..., Any]] = {
    "list": list,
    "sum": sum,
    "len": len,
    "count": lambda values: Counter(map(frozen, values)),
    "letters": lambda strings: Counter(b"".join(strings)),
    "gcd": lambda values: math.gcd(values[0], *values),
    "min": lambda values: min(values[0], *values, values[0]),
    "max": lambda values: max(values[0], *values, values[0]),
}


_MOST_WORK = 10**8
"""Of items that rules on whole lists go through. Each takes a tenth of a microsecond or so."""


class TooManyPlaces(Exception):
    """A claim on pairs or triples of items has too many of them in this input."""


class Evaluation:
    """With `is_rough`, real numbers are floats. That is far quicker, and gives no verdict."""

    def __init__(self, places: Places, record: Record, is_rough: bool = False) -> None:
        self._places, self._record, self._is_rough = places, record, is_rough
        self.spot: Spot = {}
        self.work = 0
        """About how many items have been looked at."""
        self.most_work = _MOST_WORK
        self._tables: dict[Holder, list[Any]] = {}
        self._remembered: dict[Holder, dict[object, Any]] = {}

    def table(self, name: Holder) -> list[Any]:
        """The name's values in nested lists. They are the one item of a list, so as to change."""
        if name not in self._tables:
            self._tables[name] = [self._nested(name, self._repeats_around(name), self._record)]
        return self._tables[name]

    def _repeats_around(self, name: Holder) -> list[Repeat]:
        return [each for each in self._places.holders(name) if isinstance(each, Repeat)]

    def _nested(self, name: Holder, repeats: Sequence[Repeat], record: Record) -> Any:
        kind = self._places.layout.token_kinds.get(name)
        if len(repeats) == 1 and kind is None:
            return [row.get(name) for row in record[repeats[0]]]
        if repeats:
            return [self._nested(name, repeats[1:], row) for row in record[repeats[0]]]
        if kind is None or name not in record:
            return record.get(name)
        if self._is_rough and isinstance(kind, Real):
            return item_by_item(float, record[name])
        return item_by_item(kind.read, record[name])

    def write_back(self, field: Field) -> None:
        """Put the values of its table into the record."""
        kind = self._places.layout.token_kinds.get(field, WHOLE)
        write: Callable[[Any], Any] = kind.write
        if kind is STRING:
            write = bytes
        elif isinstance(kind, Real):
            write = partial(_nearest_token, kind)

        def put(repeats: Sequence[Repeat], record: Record, values: Any) -> None:
            if repeats:
                for row, own in zip(record[repeats[0]], values, strict=True):
                    put(repeats[1:], row, own)
            elif values is not None:
                record[field] = item_by_item(write, values)

        put(self._repeats_around(field), self._record, self.table(field)[0])

    def forget(self, field: Holder) -> None:
        """Call this when a value of the field has changed."""
        if remembered := self._remembered.get(field):
            remembered.clear()

    def value(self, expression: Expression) -> Value:
        """A function that gives its value at the current `spot`."""
        if isinstance(expression, Letter):
            return partial(self.spot.__getitem__, expression.name)
        if isinstance(expression, Item):
            return self._item(expression)
        if isinstance(expression, Gathered):
            return self._gathered(expression)
        if isinstance(expression, Applied) and expression.function is not len:
            return self._rule(expression)
        if isinstance(expression, Applied):
            return _applied(expression.function, list(map(self.value, expression.operands)))
        if isinstance(expression, Operation):
            return _operation(expression.symbol, list(map(self.value, expression.operands)))
        constant = expression.value({})
        return lambda: constant

    def _item(self, item: Item) -> Value:
        table, places = self.table(item.of), list(map(self.value, item.places))

        def found() -> Any:
            value = table[0]
            for place in places:
                if value is None or (index := place()) < 0:
                    raise IndexError
                value = value[index]
            if value is None:
                raise IndexError
            return value

        if item.is_a_letter:
            return lambda: bytes((found(),))
        return found

    def _gathered(self, gathered: Gathered) -> Value:
        term, summarise = self.value(gathered.term), _SUMMARIES[gathered.word]
        runs = [each for each in [gathered.run] if each]
        spots = self.spots(runs)
        outer = set(letters_in(gathered.term)) - {each.letter for each in runs}
        letters = [each.name for each in outer]
        # What it has found is forgotten when any of its names changes.
        fields = {each.of for each in parts_of(gathered.term) if isinstance(each, Item)}
        memories = [self._remembered.setdefault(each, {}) for each in fields] or [{}]
        identity = object()

        def values() -> Iterator[Any]:
            for _ in spots():
                try:
                    yield term()
                except IndexError:
                    if not runs:
                        raise

        def summary() -> Any:
            key = (identity, *map(self.spot.get, letters))
            if not all(key in each for each in memories):
                result = summarise(list(values()))
                for each in memories:
                    each[key] = result
            return memories[0][key]

        if not gathered.counted:
            return summary
        counted = self.value(gathered.counted)
        if gathered.word == "letters":
            return lambda: summary()[counted()[0]]
        return lambda: summary()[frozen(counted())]

    def _rule(self, applied: Applied) -> Value:
        """A rule on whole lists that is asked at each place of one counts as much work."""
        operands = list(map(self.value, applied.operands))

        def verdict() -> Any:
            values = [each() for each in operands]
            self.work += sum(map(_size, values))
            if self.work > self.most_work:
                raise TooManyPlaces
            return applied.function(*values)

        return verdict

    def test(self, claim: Claim) -> Callable[[], bool]:
        """A function that tells whether the claim holds at the current `spot`."""
        truth = self.value(claim.truth)
        items = [self.value(each) for each in own_parts(claim.truth) if isinstance(each, Item)]

        def holds() -> bool:
            try:
                try:
                    if truth():
                        return True
                except (TypeError, ValueError, ArithmeticError):
                    pass
                for each in items:
                    each()
            except IndexError:
                return True
            except WRONG_VALUES:
                return False
            return False

        return holds

    def _range(self, run: Run) -> Callable[[], range]:
        through, offset = self.value(run.through), self.value(run.offset or Number(0))

        def values() -> range:
            try:
                if run.offset is None:
                    return range(len(through()) + 2)
                return range(-offset(), len(through()) - offset())
            except WRONG_VALUES:
                return range(0)

        return values

    def spots(self, runs: Sequence[Run]) -> Callable[[], Iterator[None]]:
        """A function that moves the `spot` through all values of these letters."""
        if not runs:
            return lambda: iter([None])
        name, values, spot = runs[-1].letter.name, self._range(runs[-1]), self.spot
        outer = self.spots(runs[:-1])

        def moves() -> Iterator[None]:
            for _ in outer():
                self.work += len(places := values())
                for spot[name] in places:
                    yield None

        return moves

    def faults(self, claim: Claim, most_places: float) -> Iterator[Spot]:
        """The spots at which the claim fails. Raises TooManyPlaces before it checks any."""
        if claim.pairs_places:
            self.require_few_places(claim, most_places)
        holds, names = self.test(claim), [each.letter.name for each in claim.runs]
        for _ in self.spots(claim.runs)():
            if not holds():
                yield {each: self.spot[each] for each in names}

    def require_few_places(self, claim: Claim, most: float) -> None:
        for depth, run in enumerate(claim.runs):
            count, values = 0, self._range(run)
            for _ in self.spots(claim.runs[:depth])():
                if (count := count + len(values())) > most:
                    raise TooManyPlaces

    def go_to(self, spot: Mapping[str, int]) -> None:
        self.spot.update(spot)


def _nearest_token(kind: Real, value: Any) -> Any:
    return kind.write(round(Fraction(value) / kind.step) * kind.step)


def _applied(function: Callable[..., Any], operands: list[Value]) -> Value:
    if len(operands) == 2:
        left, right = operands
        return lambda: function(left(), right())
    return lambda: function(*[each() for each in operands])


def _operation(symbol: str, operands: list[Value]) -> Value:
    if symbol not in ("and", "or"):
        return _applied(OPERATIONS[symbol][0], operands)
    decisive = symbol == "or"

    def from_the_left() -> bool:
        for each in operands:
            if bool(each()) is decisive:
                return decisive
        return not decisive

    return from_the_left


def frozen(value: Any) -> Any:
    """A repair leaves a string as one that can change."""
    if type(value) is bytearray:
        return bytes(value)
    return value


def _size(value: Any) -> int:
    if isinstance(value, list) and value:
        return len(value) * max(1, _size(value[0]))
    if isinstance(value, bytes | bytearray):
        return len(value)
    return 0
