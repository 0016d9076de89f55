import inspect
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as draw_from
from support import CASES

from harness import Skip
from harness.plugins.registry import Registry
from harness.problems.mammoths import Case
from harness.problems.mammoths.prover import prove
from harness.testing import cases

registry = Registry()
problem = registry.problems()["mammoths"]
STRATEGIES = {name: each.solve for name, each in registry.strategies("mammoths").items()}
GENERATORS = registry.generators("mammoths")
FAST = ("hungarian", "hopcroft-karp", "incremental")
fast = pytest.mark.parametrize("solve", [STRATEGIES[name] for name in FAST], ids=FAST)


@pytest.mark.parametrize("path", sorted(CASES.glob("*.in")), ids=lambda path: path.stem)
def test_known_cases(path):
    (case,) = problem.cases_in(path.read_bytes())
    answers = {
        problem.format_answer(solve(case)) for solve in (*STRATEGIES.values(), problem.solve)
    }
    assert answers == {path.with_suffix(".ans").read_text().strip()}


@given(cases())
def test_all_equal_brute_force(case):
    expected = STRATEGIES["brute-force"](case)
    assert [STRATEGIES[name](case) for name in FAST] == [expected] * 3
    assert prove(case).year == expected


@fast
@given(cases(max_planets=7), draw_from.integers(0, 1000))
def test_shuffling_planets_changes_nothing(solve, case, seed):
    orders = map(np.random.default_rng(seed).permutation, case.travel.shape)
    assert solve(case.select(*orders)) == solve(case)


@fast
@given(cases(max_planets=7).filter(lambda case: len(case.humans) > 1))
def test_one_more_human_planet_never_hurts(solve, case):
    without = solve(Case(case.humans[1:], case.aliens, case.travel[1:]))
    assert without is None or solve(case) <= without


@pytest.mark.parametrize("family", GENERATORS)
def test_proved_answers_on_every_generator(family):
    rng = np.random.default_rng(1)
    for size in [*range(1, 20)] * 3 + [63, 64, 65, 250]:
        case = GENERATORS[family].generate(rng, size)
        assert [STRATEGIES[name](case) for name in FAST] == [prove(case).year] * 3, size


@fast
def test_mutated_structure(solve):
    rng = np.random.default_rng(2)
    for family in ("product", "sum", "long-paths", "barely-feasible"):
        case = GENERATORS[family].generate(rng, 24)
        for _ in range(100):
            case = problem.mutate(case, rng)
            assert solve(case) == prove(case).year


@fast
def test_values_beyond_the_statement_stay_exact(solve):
    assert solve(Case([[0, 10**6]], [[10**6, 10**6 - 1]], [[10**6]])) == 10**12 + 10**6
    assert solve(Case([[0, 0]], [[0, 0]], [[0]])) == 0


@fast
def test_no_recursion_on_a_path_through_every_planet(solve):
    case = GENERATORS["long-paths"].generate(np.random.default_rng(0), 600)
    expected, usual = prove(case).year, sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 60)
    try:
        assert solve(case) == expected
    finally:
        sys.setrecursionlimit(usual)


def test_brute_force_declines_large_cases():
    with pytest.raises(Skip, match="at most 8"):
        STRATEGIES["brute-force"](GENERATORS["uniform"].generate(np.random.default_rng(0), 9))
