"""Admits edges in order of cost until every alien planet has an attacker.

An alternating forest, with one tree for each unmatched alien planet, is kept between admissions.
An edge matters only if it leads out of the forest; then the forest grows from there. After an
augmentation only the tree that held the path is taken apart.

Time: O(E log E + A^2 H) for E = H A. Tested against brute force and against proved answers on
every generator.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from harness import Strategy
from harness.problems.mammoths import (
    NEVER,
    Case,
    Costs,
    Matching,
    attackers_by,
    blocked_until,
    cost_matrix,
    hardest_first_bound,
    lower_bound,
)

_EDGES_AT_A_TIME = 4096
_FEW_UNMATCHED = 6


def solve(case: Case) -> int | None:
    if len(case.aliens) > len(case.humans):
        return None
    costs = cost_matrix(case)
    bound = lower_bound(costs)
    if bound == NEVER:
        return None
    # Edges up to the lower bound are all needed, so their order does not matter.
    edges = attackers_by(costs, bound)
    forest = _Forest(edges, costs.shape[1])
    if not forest.trees:
        return int(bound)
    # The forest is a blocking set, so the same holds up to the year in which it stops being one.
    better = blocked_until(costs, [alien for tree in forest.trees.values() for alien in tree])
    if len(forest.trees) > _FEW_UNMATCHED:
        better = max(better, hardest_first_bound(costs))
    if better == NEVER:
        return None
    bound, edges = better, attackers_by(costs, better)
    forest.admit(edges)
    if not forest.trees:
        return int(bound)
    bits = [1 << human for human in range(costs.shape[1])]
    root_of = forest.root_of
    for batch in _in_cost_order(costs, bound):
        for alien, human in batch:
            edges[alien] |= bits[human]
            if root_of[alien] >= 0 and forest.unreached & bits[human]:
                forest.grow([alien])
                if not forest.trees:
                    return int(costs[alien, human])
    return None


def _in_cost_order(costs: Costs, above: float) -> Iterator[Iterator[tuple[int, int]]]:
    flat = costs.ravel()
    cells = np.flatnonzero((flat > above) & (flat < NEVER))
    cells = cells[flat[cells].argsort()]
    for first in range(0, len(cells), _EDGES_AT_A_TIME):
        aliens, humans = np.divmod(cells[first : first + _EDGES_AT_A_TIME], costs.shape[1])
        yield zip(aliens.tolist(), humans.tolist(), strict=True)


class _Forest:
    """Between calls, no admitted edge leads from the forest to a human planet outside it."""

    def __init__(self, edges: list[int], humans: int) -> None:
        self.edges = edges
        self.matching = Matching(len(edges), humans)
        self.reached_from = [-1] * humans
        self.unreached = (1 << humans) - 1
        self.root_of = [-1] * len(edges)
        self.trees: dict[int, list[int]] = {}
        self._plant(range(len(edges)))

    def admit(self, edges: list[int]) -> None:
        """Many edges at once."""
        self.edges = edges
        for root in list(self.trees):
            self._take_apart(root)
        self._plant([alien for alien, human in enumerate(self.matching.attacker) if human < 0])

    def _plant(self, roots: Iterable[int]) -> None:
        # The planets with the fewest attackers go first, while those attackers are still idle.
        for root in sorted(roots, key=lambda alien: self.edges[alien].bit_count()):
            self.root_of[root] = root
            self.trees[root] = [root]
            self.grow([root])

    def grow(self, pending: list[int]) -> None:
        """Follows the edges of the `pending` alien planets, augmenting wherever possible."""
        edges, root_of, matching = self.edges, self.root_of, self.matching
        for alien in pending:
            fresh = edges[alien] & self.unreached
            if not fresh or (root := root_of[alien]) < 0:
                continue
            if idle := fresh & matching.idle:
                if freed := self._take_apart(root):
                    # Other trees may have edges to the human planets that this one held.
                    others = (each for tree in self.trees.values() for each in tree)
                    pending += [each for each in others if edges[each] & freed]
                matching.augment(alien, idle.bit_length() - 1, self.reached_from)
                continue
            self.unreached ^= fresh
            while fresh:
                human = fresh.bit_length() - 1
                fresh ^= 1 << human
                self.reached_from[human] = alien
                child = matching.target[human]
                root_of[child] = root
                self.trees[root].append(child)
                pending.append(child)

    def _take_apart(self, root: int) -> int:
        """Removes a tree from the forest, and returns the human planets that it held."""
        freed = 0
        for alien in self.trees.pop(root):
            self.root_of[alien] = -1
            if alien != root:
                freed |= 1 << self.matching.attacker[alien]
        self.unreached |= freed
        return freed


STRATEGY = Strategy("incremental", solve, description="edges in cost order, one search forest")
