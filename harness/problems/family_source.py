"""The generators of a problem plugin as a source of inputs."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from harness.errors import JudgeError, describe
from harness.plugins.drawing import generate_case, random_source
from harness.problems.problem import Problem
from harness.problems.sources import Batch, Drawn, InputSource, Order
from harness.running.runner import Runner

_OPENING_SIZES = (1, 1, 2, 2, 3, 4, 6, 10, 20)


@dataclass
class FamilySource(InputSource):
    """In a search, one input packs many cases, of all the `families` in turn."""

    name: str
    families: Sequence[str]
    packs_cases: bool

    def draw(self, runner: Runner, order: Order, cases: int = 1) -> bytes:
        problem, rng = order.problem, random_source(order.seed, self.name)
        generator = runner.registry.generators(problem.name)[self.name]
        size = order.size or self.usual_size(problem)
        made = [generate_case(generator, rng, size) for _ in range(cases)]
        return _written(problem, made, self.name)

    def usual_size(self, problem: Problem) -> int:
        return problem.require_cases().largest_size

    def joined(self, other: InputSource) -> InputSource | None:
        if not isinstance(other, FamilySource):
            return None
        return FamilySource(self.name, [*self.families, *other.families], self.packs_cases)

    def batches(self, order: Order) -> Iterator[Batch]:
        """Small sizes come first. Then small, medium and large ones take turns."""
        known, rng = order.problem.require_cases(), random.Random(order.seed)
        largest = order.size or known.largest_size

        def sizes() -> Iterator[int]:
            yield from _OPENING_SIZES
            while True:
                yield from (largest, rng.randint(1, 3), rng.randint(3, 8))
                yield round(largest ** rng.uniform(0.4, 1))

        offsets: Counter[bool] = Counter()
        for size in (min(each, largest) for each in sizes()):
            # This is the work of two of the largest cases, which a correct program has time for.
            cases = min(known.most_cases, max(2, 2 * known.largest_size**2 // size**2))
            yield Batch(offsets[size == largest], cases, size, is_largest=size == largest)
            offsets[size == largest] += 1

    def inputs(self, runner: Runner, order: Order, batch: Batch, places: range) -> list[Drawn]:
        problem, rng = order.problem, random_source(order.seed, batch.number)
        known, generators = problem.require_cases(), runner.registry.generators(problem.name)
        names = [self.families[(batch.first + n) % len(self.families)] for n in range(batch.cases)]
        # Sizes go up and down within an input, which is what exposes state left over from a case.
        sizes = [batch.size, *rng.integers(1, batch.size + 1, batch.cases - 1).tolist()]
        cases = [generate_case(generators[n], rng, at) for n, at in zip(names, sizes, strict=True)]
        origin = " or ".join(dict.fromkeys(names)) if len(set(names)) < 4 else "of one family"
        name, data = f"generated input {batch.number + 1}", _written(problem, cases, origin)
        answer = None if problem.reference else known.answers(cases)
        return [Drawn(name, data, names, None, sizes, answer, known.notable_answers)]


def _written(problem: Problem, cases: list[Any], origin: str) -> bytes:
    try:
        return problem.require_cases().write(cases)
    except (AttributeError, TypeError, ValueError) as error:
        raise JudgeError(f"the generator {origin} made no case: {describe(error)}") from None
