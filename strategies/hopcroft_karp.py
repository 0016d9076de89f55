"""Binary search over the distinct costs, with a Hopcroft-Karp matching at each probe.

A phase layers the graph by breadth-first search from all unmatched alien planets, then augments
along a maximal set of disjoint shortest paths. Each probe starts from the matching of the last
year that was too early.

Time: O(E sqrt(A) log E) for E = H A. Tested against brute force and against proved answers on
every generator.
"""

from __future__ import annotations

import numpy as np

from harness import Strategy
from harness.problems.mammoths import (
    EVENTUALLY,
    NEVER,
    Case,
    Costs,
    Matching,
    attackers_by,
    blocked_until,
    cost_matrix,
    hardest_first_bound,
    last_fall,
    lower_bound,
)

_FEW_UNMATCHED = 6
_CREEPING_PROBES = 6


def solve(case: Case) -> int | None:
    if len(case.aliens) > len(case.humans):
        return None
    costs = cost_matrix(case)
    search = _Search(costs)
    # One of the lower bounds is often the answer, and so is IMPOSSIBLE.
    search.probe(search.low)
    search.probe(EVENTUALLY)
    search.creep()
    if search.low < search.high:
        search.low = max(search.low, hardest_first_bound(costs))
        search.probe(search.low)
        search.creep()
    if search.low < search.high:
        ordered = np.sort(costs, axis=None)
        years = ordered[np.append(True, ordered[1:] != ordered[:-1])]
        while search.low < search.high:
            first, last = years.searchsorted((search.low, search.high))
            search.probe(years[(first + last) // 2])
    return None if search.high == NEVER else int(search.high)


class _Search:
    """The answer is from `low` to `high`. Each probe moves one of them past the year probed."""

    def __init__(self, costs: Costs) -> None:
        self.costs = costs
        self.low, self.high = lower_bound(costs), NEVER
        self.too_early = Matching(*costs.shape)

    def creep(self) -> None:
        """With few planets left out, the answer is likely to be one of the next lower bounds."""
        for _ in range(_CREEPING_PROBES):
            if self.too_early.attacker.count(-1) <= _FEW_UNMATCHED:
                self.probe(self.low)

    def probe(self, year: float) -> None:
        if not self.low <= year < self.high:
            return
        matching = self.too_early.copy()
        if blocked := _maximise(matching, attackers_by(self.costs, year)):
            self.too_early = matching
            self.low = blocked_until(self.costs, blocked)
        else:
            self.high = last_fall(self.costs, matching.attacker)


def _maximise(matching: Matching, edges: list[int]) -> list[int]:
    """Grows the matching to a maximum one. Returns a blocking set if it leaves a planet out."""
    roots = [alien for alien, human in enumerate(matching.attacker) if human < 0]
    # The planets with the fewest attackers go first, while those attackers are still idle.
    roots.sort(key=lambda alien: edges[alien].bit_count())
    while roots:
        layers, reached = _layer(matching, edges, roots)
        if not layers:
            return reached
        roots = _augment_along(layers, matching, edges, roots)
    return []


def _layer(matching: Matching, edges: list[int], roots: list[int]) -> tuple[list[int], list[int]]:
    """The human planets at each depth, down to the first idle ones; and the alien planets met."""
    target = matching.target
    layers: list[int] = []
    reached, scanned, seen = roots[:], 0, 0
    while scanned < len(reached):
        layer = 0
        for alien in reached[scanned:]:
            layer |= edges[alien]
        scanned = len(reached)
        layer &= ~seen
        if layer & matching.idle:
            return [*layers, layer & matching.idle], reached
        layers.append(layer)
        seen |= layer
        while layer:
            human = layer.bit_length() - 1
            layer ^= 1 << human
            reached.append(target[human])
    return [], reached


def _augment_along(
    layers: list[int], matching: Matching, edges: list[int], roots: list[int]
) -> list[int]:
    """Depth-first search that uses each human planet once. Returns the roots still unmatched."""
    reached_from = [-1] * len(matching.target)
    unmatched = []
    for root in roots:
        path = [root]
        while path:
            alien, depth = path[-1], len(path) - 1
            human = (edges[alien] & layers[depth]).bit_length() - 1
            if human < 0:
                path.pop()
                continue
            layers[depth] ^= 1 << human
            if len(path) == len(layers):
                matching.augment(alien, human, reached_from)
                break
            reached_from[human] = alien
            path.append(matching.target[human])
        else:
            unmatched.append(root)
    return unmatched


STRATEGY = Strategy("hopcroft-karp", solve, description="binary search over costs, layered phases")
