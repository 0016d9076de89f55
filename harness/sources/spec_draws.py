"""Gets the legal inputs of a spec: drawn and sifted, in turn, or beside the answer's steps."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from random import Random

from harness.errors import JudgeError
from harness.inputs.drawing.drawer import Drawer, Drawing
from harness.inputs.drawing.measures import measures_of
from harness.inputs.drawing.sieve import NothingLegal
from harness.inputs.drawing.smallest import smallest_inputs
from harness.inputs.shapes.blueprint import Blueprint
from harness.sources.answer_steps import beside_a_step
from harness.sources.sifting import ProgramSieve
from harness.text import excerpt

_SIZES_OF_A_LAST_RESORT = (3, 6, 3, 12, 3, 30, 3, 6, 3, 6, 3, 100)
"""Each is drawn dozens of times. A validator that refuses them all leaves a search nothing."""
_BYTES_SHOWN = 400


@dataclass
class SpecDraws:
    """Each worker has its own. What it remembers saves work, and changes no input."""

    drawer: Drawer
    _last_resort: Drawing | None = None
    _smallest: list[bytes] = field(default_factory=list)
    _more_smallest: Iterator[bytes] | None = None
    _step: tuple[object, list[bytes]] = (None, [])

    def legal(self, seed: object, blueprint: Blueprint, sieve: ProgramSieve) -> Drawing:
        """Raises JudgeError if the sieve refuses every input that is tried."""
        if not sieve:
            return self.drawer.draw(seed, blueprint)
        with suppress(NothingLegal):
            return self.drawer.draw(seed, blueprint, sieve)._replace(dropped=sieve.dropped)
        for number, size in enumerate(_SIZES_OF_A_LAST_RESORT):
            with suppress(NothingLegal):
                any_shape = Blueprint({"sizes": "any-size"}, size, is_mixed=True)
                self._last_resort = self._last_resort or self.drawer.draw(number, any_shape, sieve)
                return self._last_resort._replace(dropped=sieve.dropped)
        raise JudgeError(
            f"nothing is left to try, as all {sieve.dropped:,} inputs that were drawn from "
            f"{self.drawer.spec.name} were refused. Of the last one, {sieve.last_refusal}\n"
            f"The input:\n{excerpt(sieve.last_refused, _BYTES_SHOWN).rstrip()}"
        )

    def in_turn(self, number: int, sieve: ProgramSieve) -> Drawing | None:
        """The input with this number among the smallest ones, if there is one and it is legal."""
        self._more_smallest = self._more_smallest or smallest_inputs(self.drawer.analysis)
        self._smallest += islice(self._more_smallest, max(0, number + 1 - len(self._smallest)))
        if number >= len(self._smallest):
            return None
        return self._if_legal(self._smallest[number], sieve)

    def beside_a_step(
        self, seed: object, side: int, start: Callable[[], Drawing], sieve: ProgramSieve
    ) -> Drawing | None:
        """One seed gives one step, which has the sides 0 and 1."""

        def answer(data: bytes) -> bytes | None:
            if self.drawer.spec.breach(data):
                return None
            return sieve.answer_if_legal(data)

        if self._step[0] != seed:
            analysis, rng = self.drawer.analysis, Random(repr(seed))
            self._step = seed, beside_a_step(analysis, start().data, answer, rng)
        if not (sides := self._step[1]) or self.drawer.spec.breach(sides[side]):
            return None
        return self._if_legal(sides[side], sieve)

    def _if_legal(self, data: bytes, sieve: ProgramSieve) -> Drawing | None:
        if sieve.obstacle(data):
            sieve.dropped += 1
            return None
        measures = measures_of(self.drawer.analysis, data)
        return Drawing(data, Blueprint(size=measures.size, is_mixed=True), measures)
