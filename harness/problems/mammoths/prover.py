"""Finds the answer together with its proof. Nothing leaves here unverified."""

from __future__ import annotations

from harness.errors import JudgeError
from harness.problems.mammoths.case import Case
from harness.problems.mammoths.costs import (
    EVENTUALLY,
    NEVER,
    Costs,
    Matching,
    attackers_by,
    blocked_until,
    cost_matrix,
    last_fall,
    lower_bound,
    members,
)
from harness.problems.mammoths.proof import Attack, Proof, flaw


def prove(case: Case) -> Proof:
    proof = _search(case)
    if found := flaw(case, proof):
        raise JudgeError(f"the harness could not prove its own answer: {found}")
    return proof


def _search(case: Case) -> Proof:
    """Narrows the years between a blocking set and a plan until the two meet."""
    humans, aliens = case.travel.shape
    if aliens > humans:
        return Proof(None, (), tuple(range(humans + 1)))
    costs = cost_matrix(case)
    low = lower_bound(costs)
    blocked = _blocked_before(costs, low)
    high, attackers, probe = NEVER, [], low
    while low < high:
        found, stuck = _match_by(costs, probe)
        if stuck:
            blocked, low = stuck, blocked_until(costs, stuck)
        else:
            attackers, high = found, last_fall(costs, found)
        probe = EVENTUALLY if high == NEVER else (low + high) // 2
    if high == NEVER:
        return Proof(None, (), tuple(sorted(blocked)))
    plan = tuple(
        Attack(human, int(costs.item(alien, human)) - case.travel.item(human, alien))
        for alien, human in enumerate(attackers)
    )
    return Proof(int(high), plan, tuple(sorted(blocked)))


def _blocked_before(costs: Costs, bound: float) -> list[int]:
    """The blocking set behind `lower_bound`: one alien planet, or all of them."""
    earliest = costs.min(axis=1)
    hardest = int(earliest.argmax())
    return [hardest] if earliest[hardest] == bound else list(range(len(costs)))


def _match_by(costs: Costs, year: float) -> tuple[list[int], list[int]]:
    """An attacker for every alien planet by `year`, or else a blocking set."""
    edges = attackers_by(costs, year)
    matching = Matching(*costs.shape)
    reached_from = [-1] * costs.shape[1]
    for root in sorted(range(len(edges)), key=lambda alien: edges[alien].bit_count()):
        tree, unreached = [root], -1
        for alien in tree:
            if idle := edges[alien] & matching.idle:
                matching.augment(alien, idle.bit_length() - 1, reached_from)
                break
            for human in members(edges[alien] & unreached):
                reached_from[human] = alien
                tree.append(matching.target[human])
            unreached &= ~edges[alien]
        else:
            return [], tree
    return matching.attacker, []
