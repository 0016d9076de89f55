"""Shrinks an input of a problem plugin: drops cases, and follows the plugin's `simpler`."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from harness.plugins.case_problem import CaseProblem
from harness.shrinking.moves import Keep, drop_pieces, follow


def simplify_cases(problem: CaseProblem, data: bytes, keep: Keep) -> None:
    cases = problem.cases_in(data)

    def keep_cases(fewer: list[Any]) -> bool:
        return keep(problem.write(fewer))

    def variations(place: int, current: list[Any]) -> Iterator[list[Any]]:
        for case in problem.simpler(current[place]):
            yield [*current[:place], case, *current[place + 1 :]]

    before = None
    while before is not cases:
        before = cases
        cases = drop_pieces(cases, keep_cases)
        for place in range(len(cases)):
            cases = follow(cases, partial(variations, place), keep_cases)
