"""The generators of a problem plugin as a source of inputs."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from harness.errors import JudgeError, describe
from harness.plugins.case_problem import CaseProblem
from harness.plugins.drawing import generate_case, random_source
from harness.running.runner import Runner
from harness.sources.source import Batch, Drawn, DrawRequest, Extent, InputSource

_OPENING_SIZES = (1, 1, 2, 2, 3, 4, 6, 10, 20)
_TINY_SIZES, _SMALL_SIZES = (1, 3), (3, 8)
_LEAST_EXPONENT = 0.4
"""A medium size is the largest one to a power from this up to 1."""
_LARGEST_CASES_IN_AN_INPUT = 2
"""An input holds the work of so many of the largest cases, which a right program has time for."""
_FAMILIES_NAMED = 3


@dataclass
class FamilySource(InputSource):
    """In a search, one input packs many cases, of all the `families` in turn."""

    name: str
    families: Sequence[str]
    plugin: CaseProblem

    can_trace_inputs = False

    def __post_init__(self) -> None:
        self.packs_cases = self.plugin.most_cases > 1

    def draw(self, runner: Runner, request: DrawRequest, cases: int = 1) -> bytes:
        rng = random_source(request.seed, self.name)
        generator = runner.registry.generators(self.plugin.name)[self.name]
        size = request.size or self.plugin.largest_size
        return self._written([generate_case(generator, rng, size) for _ in range(cases)], self.name)

    def extent(self) -> Extent:
        return Extent(self.plugin.largest_size)

    def joined(self, other: InputSource) -> InputSource | None:
        if not isinstance(other, FamilySource):
            return None
        return replace(self, families=[*self.families, *other.families])

    def batches(self, request: DrawRequest) -> Iterator[Batch]:
        """Small sizes come first. Then small, medium and large ones take turns."""
        rng, largest = random.Random(request.seed), request.size or self.plugin.largest_size

        def sizes() -> Iterator[int]:
            yield from _OPENING_SIZES
            while True:
                yield from (largest, rng.randint(*_TINY_SIZES), rng.randint(*_SMALL_SIZES))
                yield round(largest ** rng.uniform(_LEAST_EXPONENT, 1))

        # The largest batches hold few cases, so they go through the families by themselves.
        offsets: Counter[bool] = Counter()
        for size in (min(each, largest) for each in sizes()):
            fitting = _LARGEST_CASES_IN_AN_INPUT * self.plugin.largest_size**2 // size**2
            cases = min(self.plugin.most_cases, max(_LARGEST_CASES_IN_AN_INPUT, fitting))
            yield Batch(offsets[size == largest], cases, size, is_largest=size == largest)
            offsets[size == largest] += 1

    def inputs(
        self, runner: Runner, request: DrawRequest, batch: Batch, places: range
    ) -> list[Drawn]:
        rng = random_source(request.seed, batch.number)
        generators = runner.registry.generators(self.plugin.name)
        names = [self.families[(batch.first + n) % len(self.families)] for n in range(batch.cases)]
        # Sizes go up and down within an input, which is what exposes state left over from a case.
        sizes = [batch.size, *rng.integers(1, batch.size + 1, batch.cases - 1).tolist()]
        cases = [generate_case(generators[n], rng, at) for n, at in zip(names, sizes, strict=True)]
        origin, answer = "of one family", None
        if len(set(names)) <= _FAMILIES_NAMED:
            origin = " or ".join(dict.fromkeys(names))
        name, data = f"generated input {batch.number + 1}", self._written(cases, origin)
        if not request.problem.reference:
            answer = self.plugin.answers(cases)
        return [Drawn(name, data, names, None, sizes, answer, self.plugin.notable_answers)]

    def _written(self, cases: list[Any], origin: str) -> bytes:
        try:
            return self.plugin.write(cases)
        except (AttributeError, TypeError, ValueError) as error:
            raise JudgeError(f"the generator {origin} made no case: {describe(error)}") from None
