"""The built-in tests, from the sample to the largest.

Small tests hold a few hundred cases and large ones a single hard case, so that a plain correct
solution is never near the time limit.
"""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from harness.plugins.drawing import generate_case, random_source
from harness.plugins.types import Generator
from harness.problems.mammoths.case import Case
from harness.problems.mammoths.validator import MAX_PLANETS, MAX_VALUE

# Named here, so that installing a plugin with more generators does not change the suite.
_ARITHMETIC = "zeros ties one-short equal-rates now-or-never exact-division inexact-division"
_STRUCTURE = "barely-feasible hidden-hall long-paths greedy-trap product sum planted-random"
_GENERAL = "tiny-values mixed uniform feasible many-humans more-aliens largest-answer"


def suite(generators: Mapping[str, Generator]) -> Iterator[tuple[str, list[Case]]]:
    def drawn(families: str, sizes: range | list[int], seed: int = 0) -> list[Case]:
        rng = random_source(seed, families, sizes[0])
        pairs = product(sizes, families.split())
        return [generate_case(generators[family], rng, size) for size, family in pairs]

    def one_pair(ships: int, ship_rate: int, mammoths: int, rate: int, travel: int) -> Case:
        return Case([[ships, ship_rate]], [[mammoths, rate]], [[travel]])

    everything = f"{_GENERAL} {_ARITHMETIC} {_STRUCTURE}"
    small, extreme = (0, 1, 2, 5), (0, MAX_VALUE - 1, MAX_VALUE)
    yield "sample", [Case([[2, 3], [0, 3]], [[2, 2]], [[2], [2]])]
    yield "small-pairs", [one_pair(*each) for each in product(small, small, small, (0, 1), (1, 2))]
    yield "extreme-pairs", [one_pair(*each) for each in product(*[extreme] * 4, (1, MAX_VALUE))]
    yield "arithmetic-pairs", drawn(f"{_ARITHMETIC} mixed feasible", [1] * 30)
    for seed, size in enumerate((2, 2, 3, 3, 4, 6)):
        families = everything if seed % 2 else "tiny-values mixed planted-random"
        yield f"size-{size}", drawn(families, [size] * (300 // len(families.split())), seed)
    yield "growing", drawn("tiny-values mixed more-aliens planted-random", range(1, 25))
    yield "shrinking", drawn("feasible mixed more-aliens barely-feasible", range(24, 0, -1))
    yield "size-12", drawn(everything, [12] * 5)
    yield "size-33", drawn(everything, [33])
    for name, families in (("general", _GENERAL), ("values", _ARITHMETIC), ("graphs", _STRUCTURE)):
        yield f"size-65-{name}", drawn(families, [65])
    yield "size-129", drawn("feasible long-paths mixed", [129])

    full = drawn("feasible", [MAX_PLANETS])[0]
    planets = np.arange(MAX_PLANETS)
    yield "thin", [full.select(planets, planets[:1]), full.select(planets[:1], planets)]
    # Only the very last planet or cell differs, so losing it changes the answer.
    corner = np.full((MAX_PLANETS, MAX_PLANETS), 7)
    corner[:, -1] = 9
    corner[-1, -1] = 8
    idle = np.zeros((MAX_PLANETS, 2), int)
    yield "last-cell", [Case(idle, idle, corner)]
    for family in everything.split():
        # The small cases after it meet whatever it left behind.
        yield f"largest-{family}", drawn(family, [MAX_PLANETS, 3, 2, 1])
