"""Each family has the property in its name."""

import numpy as np
import pytest

from harness.plugins.registry import Registry
from harness.problems.mammoths import Case, cost_matrix
from harness.problems.mammoths.case import write_cases
from harness.problems.mammoths.proof import battle
from harness.problems.mammoths.prover import prove
from harness.problems.mammoths.validator import violation

GENERATORS = Registry().generators("mammoths")


def draw(family, size, seed):
    return GENERATORS[family].generate(np.random.default_rng(seed), size)


def samples(family, sizes=(3, 10, 60)):
    return [draw(family, size, seed) for size in sizes for seed in range(8)]


def shortfall_and_gain(case):
    (ships, ship_rates), (mammoths, rates) = case.humans.T[:, :, None], case.aliens.T
    return mammoths + rates * case.travel - ships, ship_rates - rates


def greedy(costs):
    """Cheapest battle first: (attacker of each alien planet, in the order chosen)."""
    chosen = {}
    for cell in costs.argsort(axis=None, kind="stable"):
        alien, human = divmod(cell, costs.shape[1])
        if alien not in chosen and human not in chosen.values():
            chosen[alien] = human
    return chosen


@pytest.mark.parametrize("family", GENERATORS)
def test_valid_reproducible_and_of_the_size_asked(family):
    for size in (1, 2, 3, 17, 250):
        case = draw(family, size, 5)
        assert violation(write_cases([case])) is None
        assert case == draw(family, size, 5)
        assert max(case.travel.shape) == (1 if family == "single-pair" else size)
    assert len({write_cases([draw(family, 9, seed)]) for seed in range(5)}) > 1


def test_tiny_values():
    for case in samples("tiny-values"):
        assert max(case.humans.max(), case.aliens.max(), case.travel.max()) <= 9


def test_uniform_fills_every_range():
    case = draw("uniform", 250, 0)
    for numbers in (*case.humans.T, *case.aliens.T, case.travel):
        assert np.histogram(numbers, 4, (0, 40_000))[0].min() > numbers.size / 6


def test_feasible():
    assert all(np.isfinite(cost_matrix(case)).all() for case in samples("feasible"))


def test_barely_feasible():
    for case in samples("barely-feasible", (3, 10)):
        assert prove(case).year is not None
        for human in range(len(case.humans)):
            slower = case.humans.copy()
            slower[human, 1] -= 1
            assert prove(Case(slower, case.aliens, case.travel)).year is None


def test_many_humans():
    assert all(
        len(case.humans) >= 10 * len(case.aliens) for case in samples("many-humans", (10, 250))
    )


def test_mixed():
    found = samples("mixed", (30, 31, 32))
    assert len({len(case.aliens) for case in found}) > 5
    assert {case.travel.max() <= 10 for case in found} == {True, False}


def test_more_aliens():
    for case in samples("more-aliens", (2, 10)):
        assert len(case.aliens) > len(case.humans) and np.isfinite(cost_matrix(case)).all()


def test_zeros():
    for case in samples("zeros", (10, 60)):
        assert (np.vstack([case.humans, case.aliens]) == 0).mean() > 0.6
        assert [0, 0] in case.humans.tolist() and [0, 0] in case.aliens.tolist()


def test_ties():
    for case in samples("ties"):
        for alien, attack in enumerate(prove(case).plan):
            _, ships, mammoths = battle(case, alien, attack)
            assert ships == mammoths


def test_one_short():
    for case in samples("one-short"):
        own = case.travel.argmin(axis=1)
        shortfalls = shortfall_and_gain(case)[0][range(len(own)), own]
        assert sorted(shortfalls) == [0] * (len(own) - 1) + [1]
        reinforced = case.humans + np.outer(shortfalls, (1, 0))
        assert prove(Case(reinforced, case.aliens, case.travel)).year != prove(case).year


def test_equal_rates():
    assert all(not shortfall_and_gain(case)[1].any() for case in samples("equal-rates"))


def test_now_or_never():
    for case in samples("now-or-never", (10, 60)):
        shortfall, gain = shortfall_and_gain(case)
        assert (gain < 0).all() and (shortfall > 0).any() and prove(case).year is not None


@pytest.mark.parametrize("family", ["exact-division", "inexact-division"])
def test_division(family):
    for shortfall, gain in map(shortfall_and_gain, samples(family)):
        assert shortfall.min() > 500_000_000 and gain.min() > 1
        distance = np.minimum(shortfall % gain, -shortfall % gain)
        assert (distance == (family == "inexact-division")).all()


def test_largest_answer():
    answers = [prove(case).year for case in samples("largest-answer")]
    assert min(answers) > 1_500_000_000 and max(answers) == 1_600_040_000


def test_hidden_hall():
    for case in samples("hidden-hall"):
        edges = np.isfinite(cost_matrix(case))
        assert edges.any(axis=0).all() and edges.any(axis=1).all() and edges.mean() > 0.5
        assert prove(case).year is None


def test_long_paths():
    for case in samples("long-paths"):
        costs, size = cost_matrix(case), len(case.aliens)
        cheap = dict(list(greedy(costs).items())[: size - 1])
        best = [attack.human for attack in prove(case).plan]
        (alien,) = set(range(size)) - set(cheap)
        target, length = {human: each for each, human in cheap.items()}, 1
        while best[alien] in target:
            alien, length = target[best[alien]], length + 1
        assert length == size


def test_greedy_trap():
    for case in samples("greedy-trap"):
        costs = cost_matrix(case)
        assert max(costs[pair] for pair in greedy(costs).items()) > 10 * prove(case).year


def test_planted_matrices():
    for family in ("product", "sum", "planted-random"):
        assert all((cost_matrix(case) == case.travel.T).all() for case in samples(family))
    ranks = np.arange(1, 251)
    unshuffled = {
        name: np.sort(np.sort(draw(name, 250, 0).travel, 0), 1) for name in ("product", "sum")
    }
    assert (unshuffled["product"] == np.outer(ranks, ranks) * 39_000 // 62_500 + 1).all()
    assert ((unshuffled["sum"] - 1) // 80 == np.add.outer(ranks, ranks) - 2).all()


def test_staircase():
    for case in samples("staircase", (10, 60)):
        assert cost_matrix(case).min(axis=1).max() == 1 < len(case.aliens) < prove(case).year
