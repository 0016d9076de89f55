"""The bottleneck form of the Hungarian method.

Alien planets join the matching one at a time, each along a minimax augmenting path. One level,
the answer so far, takes the place of the dual variables. A tree grows over tight edges (those
that cost at most the level), and when it is stuck the level rises to the least slack.

Time: O(A^2 H). Tested against brute force and against proved answers on every generator.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from harness import Strategy
from harness.problems.mammoths.case import Case
from harness.problems.mammoths.costs import (
    NEVER,
    Matching,
    attackers_by,
    cost_matrix,
    lower_bound,
)

if TYPE_CHECKING:
    from harness.problems.mammoths.costs import Costs


def solve(case: Case) -> int | None:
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
    def __init__(self, costs: Costs, level: float) -> None:
        self.costs = costs
        self.level = level
        self.tight = attackers_by(costs, level)
        self.matching = Matching(*costs.shape)
        self.reached_from = [-1] * costs.shape[1]

    def add(self, root: int) -> bool:
        """Gives `root` an attacker, raising the level as little as possible."""
        tight, target, reached_from = self.tight, self.matching.target, self.reached_from
        idle = self.matching.idle
        tree, unreached = [root], (1 << len(target)) - 1
        slacks = None
        for grown, alien in enumerate(tree, 1):
            fresh = tight[alien] & unreached
            unreached ^= fresh
            if not fresh and grown == len(tree):
                slacks = slacks or _Slacks(self.costs, self.matching)
                alien, human, cost = slacks.least(tree)
                if cost == NEVER:
                    return False
                self.level = max(self.level, cost)
                fresh = 1 << human
                unreached ^= fresh
            if fresh & idle:
                self.matching.augment(alien, (fresh & idle).bit_length() - 1, reached_from)
                break
            while fresh:
                human = fresh.bit_length() - 1
                fresh ^= 1 << human
                reached_from[human] = alien
                tree.append(target[human])
        if slacks:
            # Out-of-date bitsets only cost time, as the slacks find every edge they miss.
            for alien, edges in zip(tree, attackers_by(self.costs[tree], self.level), strict=True):
                tight[alien] = edges
        return True


class _Slacks:
    """For each human planet outside the tree, its cheapest edge into the tree."""

    def __init__(self, costs: Costs, matching: Matching) -> None:
        self.costs = costs
        self.attacker = matching.attacker
        self.slack = np.full(costs.shape[1], NEVER)
        self.floor = np.zeros(costs.shape[1])  # NEVER for the human planets inside the tree
        self.tree = np.empty(len(costs), np.intp)
        self.counted = 0

    def least(self, tree: list[int]) -> tuple[int, int, float]:
        """The cheapest edge out of the tree: (alien planet, human planet, cost)."""
        joined = tree[self.counted :]
        for place, alien in enumerate(joined, self.counted):
            self.tree[place] = alien
            if place:
                self.floor[self.attacker[alien]] = NEVER
        self.counted = len(tree)
        cheapest = self.costs[joined[0]] if len(joined) == 1 else self.costs[joined].min(axis=0)
        np.minimum(self.slack, cheapest, out=self.slack)
        human = int(np.maximum(self.slack, self.floor, out=self.slack).argmin())
        alien = tree[self.costs[:, human][self.tree[: len(tree)]].argmin()]
        return alien, human, self.slack.item(human)


STRATEGY = Strategy("hungarian", solve, description="minimax augmenting paths with slacks")
