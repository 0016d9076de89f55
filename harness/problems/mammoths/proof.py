"""Proofs and their verifier, which uses the battle rules and nothing else.

This file must not use the cost formula: a slip there would then prove itself right.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from harness.problems.mammoths.case import Case

# Far beyond any answer, and low enough that rate times year stays within 64 bits.
_LAST_YEAR = 2**42


class Attack(NamedTuple):
    human: int
    leaves: int


class Proof(NamedTuple):
    year: int | None
    """The answer. None is IMPOSSIBLE."""
    plan: tuple[Attack, ...]
    """One attack for each alien planet, in order: shows that `year` is enough."""
    blocking_set: tuple[int, ...]
    """Alien planets that have too few attackers any earlier: shows that nothing less is."""


class Battle(NamedTuple):
    arrives: int
    ships: int
    mammoths: int


def battle(case: Case, alien: int, attack: Attack) -> Battle:
    human, leaves = attack
    arrives = leaves + case.travel.item(human, alien)
    ships = case.humans.item(human, 0) + case.humans.item(human, 1) * leaves
    mammoths = case.aliens.item(alien, 0) + case.aliens.item(alien, 1) * arrives
    return Battle(arrives, ships, mammoths)


def rivals(case: Case, aliens: Sequence[int], year: int | None) -> list[int]:
    """The human planets that can beat one of `aliens` by `year`, or ever if it is None.

    A fleet's margin is linear in its year of departure, so only the two ends need trying.
    """
    chosen = list(aliens)
    ships, ship_rates = case.humans[:, :1], case.humans[:, 1:]
    mammoths, mammoth_rates = case.aliens[chosen].T
    travel = case.travel[:, chosen]
    wins_at_once = ships >= mammoths + mammoth_rates * travel
    if year is None:
        wins = wins_at_once | (ship_rates > mammoth_rates)
    else:
        wins_at_last = ships + ship_rates * (year - travel) >= mammoths + mammoth_rates * year
        wins = (wins_at_once | wins_at_last) & (travel <= year)
    found: list[int] = np.flatnonzero(wins.any(axis=1)).tolist()
    return found


def flaw(case: Case, proof: Proof) -> str | None:
    """What is wrong with the proof, or None if it holds."""
    blocked = proof.blocking_set
    if len(set(blocked)) != len(blocked) or not all(0 <= j < len(case.aliens) for j in blocked):
        return "the blocking set does not name distinct alien planets"
    if proof.year is not None:
        if not 0 <= proof.year <= _LAST_YEAR:
            return "the year is out of range"
        if plan_flaw := _plan_flaw(case, proof.plan, proof.year):
            return plan_flaw
    if len(rivals(case, blocked, None if proof.year is None else proof.year - 1)) >= len(blocked):
        return "the blocking set has enough attackers"
    return None


def _plan_flaw(case: Case, plan: Sequence[Attack], year: int) -> str | None:
    if len(plan) != len(case.aliens) or len({attack.human for attack in plan}) != len(plan):
        return "the plan does not give each alien planet its own attacker"
    for alien, attack in enumerate(plan):
        if not 0 <= attack.human < len(case.humans) or attack.leaves < 0:
            return f"the attack on alien planet {alien + 1} cannot take place"
        arrives, ships, mammoths = battle(case, alien, attack)
        if arrives > year:
            return f"the attack on alien planet {alien + 1} arrives too late"
        if ships < mammoths:
            return f"the attack on alien planet {alien + 1} loses"
    return None
