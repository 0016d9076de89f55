"""Guards what generated inputs keep and no learned rule says, as that k counts the kinds of a.

Each input is measured in some plain ways. Where one measure meets another in many examples and
never passes it, the generator sees to that, and the statement is likely to promise it.
"""

import operator
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any, NamedTuple

from harness.guessing.weights import Evidence
from harness.inputs.expressions import Expression, Width
from harness.inputs.spec import Spec
from harness.inputs.views import Block

_MOST_MEASURES, _MOST_BLOCKS = 60, 400
"""Each pair of measures is compared in each block, and that has to take well under a second."""
_NEAR = (0, 1, -1)
"""An index may count from 0 or from 1, so measures also meet when they are so far apart."""

Measure = tuple[str, Expression]


class Tie(NamedTuple):
    low: Measure
    high: Measure
    gap: int

    def __str__(self) -> str:
        return f"in all the examples, {self.low[0]} never passes {self.high[0]}"


class Ties:
    def __init__(self, spec: Spec, examples: Sequence[bytes]) -> None:
        self._spec = spec
        self._ties: list[Tie] = []
        by_scope: dict[object, list[dict[Measure, Any]]] = {}
        for data in examples:
            for block in self._blocks(data):
                if len(own := by_scope.setdefault(block.scope, [])) < _MOST_BLOCKS:
                    own.append(dict(self._measures(block)))
        for measured in by_scope.values():
            self._ties += _ties_among(measured)

    def broken_by(self, data: bytes) -> Tie | None:
        """For an input that has the layout."""
        if not self._ties:
            return None
        for block in self._blocks(data):
            found = dict(self._measures(block))
            for tie in (each for each in self._ties if each.low in found and each.high in found):
                if found[tie.low] + tie.gap > found[tie.high]:
                    return tie
        return None

    def _blocks(self, data: bytes) -> Iterator[Block]:
        return Block(self._spec.layout, self._spec.read(data)).all()

    def _measures(self, block: Block) -> Iterator[tuple[Measure, Any]]:
        places = self._spec.places
        for name in places.variables:
            if places.scope(places.path(name)) is not block.scope or name in block.scope.optional:
                continue
            values = block[name]
            if isinstance(values, int):
                yield (str(name), name), values
            elif isinstance(values, bytes):
                yield (str(Width(name)), name), len(values)
            if isinstance(values, list | bytes) and values:
                yield (f"the number of different {name}", name), len(set(values))
            if isinstance(values, list) and set(map(type, values)) == {int}:
                for function in (min, max, sum):
                    yield (f"{function.__name__}({name})", name), function(values)
            elif isinstance(values, list) and set(map(type, values)) == {bytes}:
                yield (f"the longest {name}", name), max(map(len, values))
                yield (f"the total length of {name}", name), sum(map(len, values))


def _ties_among(measured: list[dict[Measure, Any]]) -> Iterator[Tie]:
    measures = list(dict.fromkeys(each for own in measured for each in own))[:_MOST_MEASURES]
    for low, high in permutations(measures, 2):
        pairs = [(each[low], each[high]) for each in measured if low in each and high in each]
        if len(pairs) < Evidence.MANY or low[1] is high[1]:
            continue
        lows, highs = zip(*pairs, strict=True)
        gaps = list(map(operator.sub, highs, lows))
        if (gap := min(gaps)) not in _NEAR:
            continue
        # They have to meet at several values. Two ranges that merely touch meet at one.
        met = [each for each, own in zip(lows, gaps, strict=True) if own == gap]
        is_often = len(met) >= Evidence.SHARE_OF_TIES * len(pairs)
        if is_often and len(set(met)) >= Evidence.DIFFERENT_IN_SAMPLES:
            yield Tie(low, high, gap)
