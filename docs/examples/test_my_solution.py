"""Checking a solution from pytest. Needs the extra `mammoth-harness[testing]`."""

from itertools import permutations

from hypothesis import given

from harness.problems.mammoths import Case, cost_matrix
from harness.testing import assert_solves, cases


def solve(case: Case) -> int | None:
    costs = cost_matrix(case)
    aliens, humans = map(range, costs.shape)
    plans = permutations(humans, len(aliens))
    year = min((costs[aliens, plan].max() for plan in plans), default=float("inf"))
    return None if year == float("inf") else int(year)


def test_it_solves_the_problem():
    assert_solves(solve)


@given(cases(max_planets=3))
def test_no_conquest_before_the_first_arrival(case):
    year = solve(case)
    assert year is None or year >= case.travel.min()
