"""Against Mammoths as the engine sees it."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, BinaryIO

from harness.plugins.case_problem import CaseProblem
from harness.plugins.types import Generator
from harness.problems.mammoths import validator
from harness.problems.mammoths.bundled import package_files, solutions
from harness.problems.mammoths.case import READABLE_PLANETS, Case, write_cases
from harness.problems.mammoths.explaining import explain, why_not
from harness.problems.mammoths.prover import prove
from harness.problems.mammoths.reading import read_cases
from harness.problems.mammoths.suite import suite
from harness.problems.mammoths.variations import mutate, simpler


class AgainstMammoths(CaseProblem):
    name = "mammoths"
    description = "Against Mammoths (ICPC Tehran 2006), a bottleneck assignment"
    largest_size = validator.MAX_PLANETS
    largest_timed_size = 2500
    readable_size = READABLE_PLANETS
    default_strategy = "hopcroft-karp"
    default_generator = "product"
    notable_answers = ("IMPOSSIBLE",)

    def read(self, stream: BinaryIO) -> Iterator[Case]:
        return read_cases(stream)

    def write(self, cases: Sequence[Case]) -> bytes:
        return write_cases(cases)

    def solve(self, case: Case) -> int | None:
        return prove(case).year

    def format_answer(self, answer: Any) -> str:
        if isinstance(answer, bool):
            raise TypeError("a truth value is not a year")
        return "IMPOSSIBLE" if answer is None else str(operator.index(answer))

    def violation(self, data: bytes) -> str | None:
        return validator.violation(data)

    def explain(self, case: Case) -> str:
        return explain(case, prove(case))

    def why_not(self, case: Case, printed: str) -> str:
        return why_not(case, prove(case), printed)

    def simpler(self, case: Case) -> Iterator[Case]:

        return simpler(case)

    def mutate(self, case: Case, rng: Any) -> Case:

        return mutate(case, rng)

    def suite(self, generators: Mapping[str, Generator]) -> Iterable[tuple[str, Sequence[Case]]]:

        return suite(generators)

    def known_solutions(self) -> Mapping[str, bytes]:
        return {each.path: each.source.encode() for each in solutions()}

    def package_files(self, legacy: bool) -> Mapping[str, bytes]:

        return package_files(legacy)
