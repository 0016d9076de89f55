"""Binary search over the distinct costs, with a Hopcroft-Karp matching at each probe.

A phase layers the graph by breadth-first search from all unmatched alien planets, then augments
along a maximal set of disjoint shortest paths. The lower bound is probed first, as it is often
the answer, and each probe starts from the matching of the last year that was too early.

Time: O(E sqrt(A) log E) for E = H A. Tested against brute force and against proved answers on
every generator.
"""

from copy import copy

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


def solve(case: Case) -> int | None:
    costs = cost_matrix(case)
    bound = lower_bound(costs)
    if bound == NEVER:
        return None
    too_early = Matching(*costs.shape)
    if not _maximise(too_early, attackers_by(costs, bound)):
        return int(bound)

    ordered = np.sort(costs, axis=None)
    ordered = ordered[ordered.searchsorted(bound) : ordered.searchsorted(NEVER)]
    years = ordered[1:][ordered[1:] != ordered[:-1]]
    # The answer is in years[low : high + 1], where one past the end stands for IMPOSSIBLE.
    low, high = 0, len(years)
    while low < high:
        middle = (low + high) // 2
        matching = copy(too_early)
        matching.attacker, matching.target = too_early.attacker[:], too_early.target[:]
        if blocked := _maximise(matching, attackers_by(costs, years[middle])):
            too_early = matching
            # They stay blocked until as many human planets can beat one of them.
            low = int(years.searchsorted(np.sort(costs[blocked].min(axis=0))[len(blocked) - 1]))
        else:
            high = int(years.searchsorted(costs[range(len(costs)), matching.attacker].max()))
    return int(years[low]) if low < len(years) else None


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
