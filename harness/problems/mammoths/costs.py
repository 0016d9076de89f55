"""The cost matrix, and the small helpers that the strategies and the prover share."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from harness.problems.mammoths.case import Case

Costs = np.ndarray[Any, np.dtype[np.float64]]

NEVER = float("inf")
EVENTUALLY = 2.0**42
"""Later than every finite cost."""
# Temporaries of this many cells stay in the processor's cache and in the allocator's pool.
_BLOCK_CELLS = 16_000


def cost_matrix(case: Case) -> Costs:
    """`costs[j, i]`: the first year in which alien planet j can fall to human planet i, or inf.

    Floats are exact here. Every integer involved is below 2**41, and a quotient that is not
    whole lies at least 1/gain from a whole number, far more than its rounding error.
    """
    ships, ship_rates = np.ascontiguousarray(case.humans.T, dtype=np.float64)
    aliens = case.aliens.astype(np.float64)
    costs = np.ascontiguousarray(case.travel.T, dtype=np.float64)
    rows = max(1, _BLOCK_CELLS // len(ships))
    with np.errstate(divide="ignore", invalid="ignore"):
        for first in range(0, len(costs), rows):
            block = costs[first : first + rows]
            mammoths, rates = aliens[first : first + rows, :1], aliens[first : first + rows, 1:]
            wait = block * rates
            wait += mammoths
            wait -= ships
            gain = ship_rates - rates
            # Without a gain, a shortfall gives inf; none gives -inf or nan, which fmax makes 0.
            wait /= np.maximum(gain, 0, out=gain)
            block += np.fmax(np.ceil(wait, out=wait), 0, out=wait)
    return costs


def lower_bound(costs: Costs) -> float:
    """A year before which there is no conquest, given at least as many humans as aliens.

    Every alien planet needs some attacker, and A different human planets have to attack.
    """
    first_useful = np.sort(costs.min(axis=0))
    return float(max(costs.min(axis=1).max(), first_useful[len(costs) - 1]))


def hardest_first_bound(costs: Costs) -> float:
    """For every k at once: the k dearest alien planets need k different attackers."""
    dearest = np.minimum(costs, EVENTUALLY).sum(axis=1).argsort()[::-1]
    earliest = costs[dearest]
    for previous, row in pairwise(earliest):
        np.minimum(previous, row, out=row)
    earliest.sort(axis=1)
    return float(earliest.diagonal().max())


def blocked_until(costs: Costs, aliens: list[int]) -> float:
    """The first year by which as many human planets can each beat one of these alien planets."""
    return float(np.sort(costs[aliens].min(axis=0))[len(aliens) - 1])


def last_fall(costs: Costs, attackers: list[int]) -> float:
    return float(costs[np.arange(len(costs)), attackers].max())


def attackers_by(costs: Costs, year: float) -> list[int]:
    """For each alien planet, the human planets that can beat it by `year`, as an integer bitset."""
    packed = np.packbits(costs <= year, axis=1, bitorder="little")
    from_bytes = int.from_bytes
    rows = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel().tolist()
    return [from_bytes(row, "little") for row in rows]


def members(bitset: int) -> Iterator[int]:
    while bitset:
        member = bitset.bit_length() - 1
        yield member
        bitset ^= 1 << member


class Matching:
    """Who attacks whom so far. -1 stands for nobody."""

    def __init__(self, aliens: int, humans: int) -> None:
        self.attacker = [-1] * aliens
        self.target = [-1] * humans
        self.idle = (1 << humans) - 1

    def copy(self) -> "Matching":
        twin = Matching(0, 0)
        twin.attacker, twin.target, twin.idle = self.attacker[:], self.target[:], self.idle
        return twin

    def augment(self, alien: int, human: int, reached_from: list[int]) -> int:
        """Sends the idle `human` against `alien`, and shifts attackers back along the path.

        `reached_from[h]` is the alien planet from which a search reached human planet h.
        Returns the alien planet at the root, which had no attacker before.
        """
        self.idle ^= 1 << human
        while True:
            self.target[human] = alien
            self.attacker[alien], human = human, self.attacker[alien]
            if human < 0:
                return alien
            alien = reached_from[human]
