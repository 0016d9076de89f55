"""Grows an input that stays legal, out of one that is not.

It knows nothing of why an input is refused, so it serves validators, rules on the answer, plugins'
rules and conditions alike. It starts with a few items of a full draw, and takes in more of them
while the input stays legal: twice as many after a success, and half as many after a refusal. A
single item that is refused makes way for one from another draw.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from random import Random

from harness.inputs.analysis.names import NameAnalysis
from harness.inputs.drawing.sieve import Sieve
from harness.inputs.editing.dimensions import Dimension, dimensions, with_only
from harness.inputs.editing.editor import Editor
from harness.inputs.layout import Node, repeats_of
from harness.inputs.records import Record
from harness.inputs.rules.constraint import WRONG_VALUES

_STARTS = (1, 2, 3, 4, 6, 10)
"""So many items are tried for a start. Most rules that need several need no more than these."""
_OTHER_ITEMS, _PLACES_GIVEN_UP = 10, 3
"""So many items are tried at one place. After so many places in a row, no more will fit."""
_OTHER_DRAWS = 4
_WAYS_TO_LEAVE_OUT = 3
_MOST_RUNS, _MOST_BYTES, _BYTES_OF_A_STEP = 300, 3_000_000, 1000
"""Each takes about a second. They are counted and not timed, so that a seed gives one input."""


class GrowthJudge:
    """Says whether an input is legal, for as long as a growth can afford to ask."""

    def __init__(self, analysis: NameAnalysis, sieve: Sieve | None) -> None:
        self._spec, self._sieve = analysis.spec, sieve
        self._checks_pairs = any(each.setting.claim.pairs_places for each in analysis.conditions)
        self._runs = self._bytes = 0

    def fits(self, data: bytes) -> bool:
        """The quick part of the answer."""
        self._bytes += len(data) + _BYTES_OF_A_STEP
        if self._checks_pairs:
            self._bytes += len(data.split()) ** 2
        return self._bytes <= _MOST_BYTES and not self._spec.breach(data)

    def passes(self, data: bytes) -> bool:
        if not self._sieve:
            return True
        self._runs += 1
        return not self._sieve.obstacle(data)

    def is_spent(self) -> bool:
        is_overtaxed = bool(self._sieve and self._sieve.is_overtaxed)
        return is_overtaxed or self._runs > _MOST_RUNS or self._bytes > _MOST_BYTES


@dataclass
class _Front:
    """How far the growth has come along one dimension."""

    dimension: Dimension
    kept: list[int]
    waiting: list[int]
    stride: int = 1
    refusals: int = 0


def grown(
    editor: Editor, draw: Callable[[], bytes], judge: GrowthJudge, rng: Random
) -> bytes | None:
    """`draw` gives the input to grow towards, and then others that are like it."""
    return _Growth(editor, draw, judge, rng).result()


class _Growth:
    def __init__(
        self, editor: Editor, draw: Callable[[], bytes], judge: GrowthJudge, rng: Random
    ) -> None:
        self._editor, self._draw, self._judge, self._rng = editor, draw, judge, rng
        self._whole = editor.read(draw())
        self._nodes, self._block = _only_case(editor.nodes, self._whole)
        self._full = dict(self._block)
        self._others: dict[int, Record] = {}

    def result(self) -> bytes | None:
        for plan in self._plans():
            for count in _STARTS:
                fronts = [self._front(each, count) for each in plan]
                if self._judge.is_spent():
                    return None
                if data := self._legal(fronts):
                    return self._from(data, fronts)
        return None

    def _plans(self) -> Iterator[list[Dimension]]:
        """All the lists together, and then each dimension alone, such as a graph's vertices."""
        found = [e for e in dimensions(self._nodes, self._editor) if e.length(self._full) > 1]
        together: list[Dimension] = []
        for each in sorted(found, key=lambda each: -len(each.tied)):
            if each.lists and all(each.size not in (e.size, *e.tied) for e in together):
                together.append(each)
        # Leaving out what indices point to takes rows of the others away.
        together.sort(key=lambda each: each.size in self._editor.bounded)
        if together:
            yield together
        yield from ([each] for each in found if [each] != together)

    def _front(self, dimension: Dimension, count: int) -> _Front:
        """Some rules are kept by adding at the end, and others by adding in between."""
        places = list(range(dimension.length(self._full)))
        if self._rng.getrandbits(1):
            self._rng.shuffle(places)
        return _Front(dimension, places[:count], places[count:])

    def _from(self, data: bytes, fronts: list[_Front]) -> bytes:
        while active := [each for each in fronts if each.waiting]:
            for front in active:
                if self._judge.is_spent():
                    return data
                data = self._one_step(front, fronts) or data
        return data

    def _one_step(self, front: _Front, fronts: list[_Front]) -> bytes | None:
        before, new = front.kept, front.waiting[: front.stride]
        front.kept = before + new
        if data := self._legal(fronts):
            del front.waiting[: len(new)]
            # After a place that was hard to fill, the next one is likely to be hard too.
            if not front.refusals:
                front.stride = 2 * len(new)
            front.refusals = 0
            return data
        front.kept, front.stride = before, max(1, len(new) // 2)
        if len(new) == 1:
            front.refusals += 1
            if front.refusals % _OTHER_ITEMS:
                self._replace_item(front.dimension, new[0])
            else:
                del front.waiting[0]
            if front.refusals == _OTHER_ITEMS * _PLACES_GIVEN_UP:
                front.waiting = []
        return None

    def _replace_item(self, dimension: Dimension, place: int) -> None:
        number = self._rng.randint(1, _OTHER_DRAWS)
        if number not in self._others:
            record = self._editor.read(self._draw())
            self._others[number] = _only_case(self._editor.nodes, record)[1]
        other, length = self._others[number], dimension.length(self._full)
        source = self._rng.choice((place, self._rng.randrange(length)))
        for each in (e for e in dimension.lists if e in other and e in self._full):
            # A list of n - 1 items has none for the first place.
            short = length - len(items := self._full[each])
            if (
                short in (0, 1)
                and min(place, source) >= short
                and source - short < len(other[each])
            ):
                items[place - short] = other[each][source - short]

    def _legal(self, fronts: list[_Front]) -> bytes | None:
        try:
            for block in islice(self._cut(self._full, fronts), _WAYS_TO_LEAVE_OUT ** len(fronts)):
                self._block.update(block)
                if self._judge.fits(data := self._editor.write(self._whole)):
                    if self._judge.passes(data):
                        return data
                    break
        except WRONG_VALUES:
            pass  # These items cannot be left out together.
        return None

    def _cut(self, block: Record, fronts: list[_Front]) -> Iterator[Record]:
        if not fronts:
            yield block
            return
        dimension, length = fronts[0].dimension, fronts[0].dimension.length(block)
        kept = sorted(each for each in fronts[0].kept if each < length)
        if len(kept) == length:
            yield from self._cut(block, fronts[1:])
        elif kept:
            for each in islice(with_only(block, dimension, kept, self._editor), _WAYS_TO_LEAVE_OUT):
                yield from self._cut(each, fronts[1:])


def _only_case(nodes: Sequence[Node], record: Record) -> tuple[Sequence[Node], Record]:
    """The test case of an input that has just one; or else the whole input."""
    repeats = repeats_of(nodes)
    if len(repeats) == 1 and not repeats[0].is_table and len(record[repeats[0]]) == 1:
        return _only_case(repeats[0].body, record[repeats[0]][0])
    return nodes, record
