"""Decides which output is right where nothing gives an answer: that of the most solvers."""

from collections.abc import Mapping, Set
from dataclasses import replace
from typing import NamedTuple

from harness.checking.outcome import Test
from harness.problems.judging import check
from harness.problems.problem import Problem
from harness.running.runner import Runner
from harness.verdicts import Verdict


class Vote(NamedTuple):
    """Solvers are told by their places."""

    winners: list[int]
    """In a tie, these are the first solver's side."""
    rivals: list[int]
    """Those on the other sides that are just as large."""

    @property
    def oracle(self) -> int:
        return self.winners[0]

    @property
    def tied(self) -> list[int]:
        if not self.rivals:
            return []
        return sorted([*self.winners, *self.rivals])


def hold_vote(
    runner: Runner, problem: Problem, test: Test, outputs: Mapping[int, bytes], suspects: Set[int]
) -> Vote:
    """Two outputs agree if one would pass with the other as its answer, tolerances and all."""

    def agree(one: int, other: int) -> bool:
        if outputs[one] == outputs[other]:
            return True
        answered = replace(test, answer=outputs[one])
        return check(runner, problem, answered, outputs[other]).verdict == Verdict.AC

    sides: list[list[int]] = []
    for place in outputs:
        if side := next((each for each in sides if agree(each[0], place)), None):
            side.append(place)
        else:
            sides.append([place])

    def weight(side: list[int]) -> tuple[int, int]:
        return len(side), len(set(side) - suspects)

    winners = max(sides, key=weight)
    as_large = (each for each in sides if each is not winners and weight(each) == weight(winners))
    return Vote(winners, [place for side in as_large for place in side])
