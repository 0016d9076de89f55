"""Plays the battles year by year and tries every assignment, without the cost formula.

Time: O(H! A), so it declines more than 8 planets a side. Tested on the known cases and against
proved answers; the other strategies are tested against it.
"""

from bisect import bisect_left
from itertools import permutations
from math import inf

from harness import Skip, Strategy
from harness.problems.mammoths import Case

MAX_PLANETS = 8
_YEARS_PLAYED_SINGLY = 64


def solve(case: Case) -> int | None:
    if max(case.travel.shape) > MAX_PLANETS:
        raise Skip(f"brute force handles at most {MAX_PLANETS} planets a side")
    humans = case.humans.tolist()
    falls = [
        [_first_victory(human, alien, travel) for human, travel in zip(humans, column, strict=True)]
        for alien, column in zip(case.aliens.tolist(), case.travel.T.tolist(), strict=True)
    ]
    best = min(
        (
            max(years[human] for years, human in zip(falls, attackers, strict=True))
            for attackers in permutations(range(len(humans)), len(falls))
        ),
        default=inf,
    )
    return None if best == inf else int(best)


def _first_victory(human: list[int], alien: list[int], travel: int) -> float:
    (ships, ship_rate), (mammoths, mammoth_rate) = human, alien

    def wins(leaves: int) -> bool:
        return ships + ship_rate * leaves >= mammoths + mammoth_rate * (leaves + travel)

    for leaves in range(_YEARS_PLAYED_SINGLY):
        if wins(leaves):
            return leaves + travel
    # A fleet that gains at all gains a ship a year, so it has won by this year or never will.
    # Once it has caught up it stays ahead, which lets the later years be played by halving.
    last = mammoths + mammoth_rate * travel
    return bisect_left(range(last), True, key=wins) + travel if wins(last) else inf


STRATEGY = Strategy("brute-force", solve, description="plays the years, tries every assignment")
