"""The values that a repair tries for a cell, or for a count, at which a condition fails."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random
from typing import Any

from harness.inputs.conditions.claims import Claim, Item, comparisons_in, own_parts
from harness.inputs.conditions.evaluation import Evaluation
from harness.inputs.expressions import Text
from harness.inputs.repair.cells import Cell, Cells
from harness.inputs.rules.constraint import WRONG_VALUES

_SAMPLES_FIRST, _SAMPLES_LATER, _NEARBY = 2, 12, 4
"""Other values of its list keep that list's shape, so a few of those come before all else."""


def bound_ahead(old: Any, new: Any, low: Any, high: Any) -> Any:
    """The bound that lies ahead on the way from one value to another."""
    if new > old:
        return high
    return low


class Proposals:
    def __init__(self, claim: Claim, evaluation: Evaluation, cells: Cells, rng: Random) -> None:
        self.claim, self._cells, self._rng = claim, cells, rng
        comparisons = comparisons_in(claim.truth)
        self._sides = [list(map(evaluation.value, each.operands)) for each in comparisons]
        parts = dict.fromkeys(own_parts(claim.truth))
        self._values = [evaluation.value(each) for each in parts if isinstance(each, Item | Text)]
        self.keeps_close = False
        """Whether values are to move as little as they can, as they have been sorted for it."""

    def for_cell(self, cell: Cell) -> Iterator[Any]:
        old = self._cells.get(cell)
        if isinstance(old, bytes | bytearray):
            tried, values = {bytes(old)}, self._texts(cell)
        else:
            tried, values = {old}, self._numbers(cell, old)
        for value in values:
            if value not in tried:
                tried.add(value)
                yield value

    def _others(self) -> list[Any]:
        """The values that the condition has at the current spot."""
        found = []
        for value in self._values:
            try:
                found.append(value())
            except WRONG_VALUES:
                continue
        return found

    def _samples(self, cell: Cell, count: int) -> Iterator[Any]:
        holder, _ = self._cells.holder(cell)
        for _ in range(count):
            if (value := self._rng.choice(holder)) is not None:
                yield value

    def _texts(self, cell: Cell) -> Iterator[bytes]:
        named = [bytes(each) for each in self._others() if isinstance(each, bytes | bytearray)]
        if cell.is_a_letter:
            yield from (bytes([each]) for each in self._samples(cell, _SAMPLES_FIRST))
            letters = self._cells.alphabet(cell.field) or [e for e in named if len(e) == 1]
            yield from self._rng.sample(letters, len(letters))
            return
        yield from map(bytes, self._samples(cell, _SAMPLES_LATER))
        yield from self._rng.sample(named, len(named))

    def _numbers(self, cell: Cell, old: Any) -> Iterator[Any]:
        bounds, rng = self._cells.analysis.bounds, self._rng
        low, high = bounds.spans[cell.field]
        step: Any = bounds.steps.get(cell.field, 1)
        if isinstance(old, float):
            low, high, step = float(low), float(high), float(step)

        def tried() -> Iterator[Any]:
            if not self.keeps_close:
                yield from self._samples(cell, _SAMPLES_FIRST)
            others = [each for each in self._others() if type(each) in (int, Fraction, float)]
            others = [each for each in others if each != old]
            for edge in self.edges(old, step, lambda value: self._cells.set(cell, value)):
                if not self.keeps_close:
                    # A value at the very edge of what is allowed would be the same everywhere.
                    further = [each for each in others if (each - edge) * (edge - old) > 0]
                    beyond = rng.choice(further or [bound_ahead(old, edge, low, high)])
                    yield edge + (beyond - edge) * rng.getrandbits(16) // 2**16
                yield from (edge, edge + step, edge - step)
            yield from others
            for away in range(1, _NEARBY):
                yield from (each + way * away * step for each in (old, *others) for way in (1, -1))
            for each in others:
                # These may be multiples or divisors of what the condition has beside it.
                if each:
                    yield from (old - old % each, each * rng.randint(1, _NEARBY))
            yield from self._samples(cell, _SAMPLES_LATER)
            for _ in range(_SAMPLES_LATER):
                yield low + rng.randint(0, int((high - low) // step)) * step
            yield from (low, high)

        for value in tried():
            if isinstance(step, float):
                value += step / 2
            elif isinstance(value, float):
                value = Fraction(value)
            if low <= (value := value // step * step) <= high:
                yield value

    def edges(self, old: Any, step: Any, put: Callable[[Any], None]) -> list[Any]:
        """For each comparison, where its sides would meet if they kept the slope that they have.

        `put` gives the number a value. It has its `old` one again afterwards.
        """
        here = self._gaps()
        put(old + step)
        beside = self._gaps()
        put(old)
        found = []
        for gap, next_gap in zip(here, beside, strict=True):
            if gap is not None and next_gap is not None and gap != next_gap:
                found.append(old + gap // (gap - next_gap) * step)
        if len(found) > 1:
            self._rng.shuffle(found)
        return found

    def _gaps(self) -> list[Any]:
        found = []
        for left, right in self._sides:
            try:
                found.append(left() - right())
            except WRONG_VALUES:
                found.append(None)
        return found
