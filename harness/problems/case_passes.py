"""The shrink passes for an input of a problem plugin, which knows its own cases."""

from itertools import islice
from typing import Protocol

from harness.plugins.case_problem import CaseProblem


class Shrinkable(Protocol):
    """A failure that is being shrunk."""

    @property
    def data(self) -> bytes:
        """The simplest failing input so far."""

    def keep(self, data: bytes) -> bool:
        """Offer an input. If it still fails, it becomes the one to simplify."""


def drop_cases(problem: CaseProblem, target: Shrinkable) -> None:
    """Drop half of the cases, then a quarter and so on, as from 400 cases to the one that fails.

    A fault that needs what an earlier case left behind keeps both.
    """
    cases = problem.cases_in(target.data)
    width = len(cases)
    while width > 1 and len(cases) > 1:
        width, end = (min(width, len(cases)) + 1) // 2, len(cases)
        # From the back, so that of several failures the first is the one that stays.
        while end > 0:
            fewer = cases[: max(0, end - width)] + cases[end:]
            if fewer and target.keep(problem.write(fewer)):
                cases = fewer
            end -= width


def simplify_each_case(problem: CaseProblem, target: Shrinkable) -> None:
    """Follow the plugin's `simpler`, as from 9 planets to 4.

    Only the plugin knows which smaller cases are valid. After a step is kept, this goes on from the
    same place among the new steps, since the earlier ones have just failed.
    """
    cases = problem.cases_in(target.data)
    for place in range(len(cases)):
        refused, before = 0, None
        while before is not cases:
            before = cases
            for case in islice(problem.simpler(cases[place]), refused, None):
                changed = [*cases[:place], case, *cases[place + 1 :]]
                if target.keep(problem.write(changed)):
                    cases = changed
                    break
                refused += 1


def simplify_cases(problem: CaseProblem, target: Shrinkable) -> None:
    before = None
    while before != target.data:
        before = target.data
        drop_cases(problem, target)
        simplify_each_case(problem, target)
