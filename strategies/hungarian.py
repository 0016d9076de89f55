"""The bottleneck form of the Hungarian method.

Alien planets join the matching one at a time, each along a minimax augmenting path. One level,
the answer so far, takes the place of the dual variables. A tree grows over tight edges (those
that cost at most the level), and when it is stuck the level rises to the least slack.

Time: O(A^2 H). Tested against brute force and against proved answers on every generator.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from harness import Strategy
from harness.problems.mammoths import (
    NEVER,
    Case,
    Costs,
    Matching,
    attackers_by,
    cost_matrix,
    hardest_first_bound,
    lower_bound,
)

_STUCK_BEFORE_CATCHING_UP = 4
_STUCK_BEFORE_A_BETTER_BOUND = 100


def solve(case: Case) -> int | None:
    if len(case.aliens) > len(case.humans):
        return None
    costs = cost_matrix(case)
    level = lower_bound(costs)
    if level == NEVER:
        return None
    method = _Hungarian(costs, level)
    # The planets with the fewest attackers go first, while those attackers are still idle.
    for root in sorted(range(len(costs)), key=lambda alien: method.tight[alien].bit_count()):
        if not method.add(root):
            return None
    return int(method.level)


class _Hungarian:
    """The bitsets of tight edges may lag behind the level: the slacks find what they miss."""

    def __init__(self, costs: Costs, level: float) -> None:
        self.costs = costs
        self.level = self.first_level = level
        self.tight = attackers_by(costs, level)
        self.stuck_until_bound: float = _STUCK_BEFORE_A_BETTER_BOUND
        self.matching = Matching(*costs.shape)
        # A negative entry -k stands for the cheapest of the tree's first k alien planets.
        self.reached_from = [0] * costs.shape[1]

    def add(self, root: int) -> bool:
        """Gives `root` an attacker, raising the level as little as possible."""
        tight, target, reached_from = self.tight, self.matching.target, self.reached_from
        if self.level > self.first_level:
            self._catch_up([root])
        idle, unreached = self.matching.idle, (1 << len(target)) - 1
        tree, slacks, times_stuck = [root], None, 0
        for grown, alien in enumerate(tree, 1):
            fresh, source = tight[alien] & unreached, alien
            if not fresh and grown == len(tree):
                slacks = slacks or _least_slacks(self.costs, tree, self.matching.attacker)
                human, cost = next(slacks)
                if cost == NEVER:
                    return False
                if cost > self.level:
                    self.level = cost
                fresh, source, times_stuck = 1 << human, -grown, times_stuck + 1
            if fresh & idle:
                self._augment(tree, source, (fresh & idle).bit_length() - 1)
                break
            unreached ^= fresh
            while fresh:
                human = fresh.bit_length() - 1
                fresh ^= 1 << human
                reached_from[human] = source
                tree.append(target[human])
        if times_stuck > _STUCK_BEFORE_CATCHING_UP:
            self._catch_up(tree)
        self.stuck_until_bound -= times_stuck
        if self.stuck_until_bound < 0:
            # The level is climbing slowly, which makes a dearer lower bound worth its price.
            self.stuck_until_bound = NEVER
            self.level = self.first_level = max(self.level, hardest_first_bound(self.costs))
            self.tight = attackers_by(self.costs, self.level)
        return self.level < NEVER

    def _catch_up(self, aliens: list[int]) -> None:
        for alien, edges in zip(aliens, attackers_by(self.costs[aliens], self.level), strict=True):
            self.tight[alien] = edges

    def _augment(self, tree: list[int], source: int, last: int) -> None:
        """Only the edges on the path need their far end looked up."""
        self.reached_from[last], human, members = source, last, None
        while human >= 0:
            if (alien := self.reached_from[human]) < 0:
                members = np.array(tree) if members is None else members
                alien = tree[self.costs[:, human][members[:-alien]].argmin()]
                self.reached_from[human] = alien
            human = self.matching.attacker[alien]
        self.matching.augment(self.reached_from[last], last, self.reached_from)


def _least_slacks(
    costs: Costs, tree: list[int], attacker: list[int]
) -> Iterator[tuple[int, float]]:
    """Each time, the human planet outside the growing tree with the cheapest edge into it."""
    slack = costs[tree[0]].copy()
    # Inside the tree the slack is -1. Minima keep that, and as raw bits it sorts after all costs.
    bits = slack.view(np.uint64)
    counted = 1
    while True:
        if len(tree) == counted + 1:
            slack[attacker[tree[-1]]] = -1
            np.minimum(slack, costs[tree[-1]], out=slack)
        elif joined := tree[counted:]:
            slack[[attacker[alien] for alien in joined]] = -1
            np.minimum(slack, costs[joined].min(axis=0), out=slack)
        counted = len(tree)
        human = int(bits.argmin())
        yield human, slack.item(human)


STRATEGY = Strategy("hungarian", solve, description="minimax augmenting paths with slacks")
