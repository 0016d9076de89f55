"""A strategy from an outside package: SciPy's matching under a binary search."""

from bisect import bisect_left

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

import harness
from harness.problems.mammoths import Case, cost_matrix


def solve(case: Case) -> int | None:
    costs = cost_matrix(case)

    def enough(year: float) -> bool:
        return (maximum_bipartite_matching(csr_array(costs <= year), "column") >= 0).all()

    years = np.unique(costs[np.isfinite(costs)])
    if len(case.aliens) > len(case.humans) or not len(years) or not enough(years[-1]):
        return None
    return int(years[bisect_left(years, True, hi=len(years) - 1, key=enough)])


@harness.hookimpl
def harness_strategies() -> list[harness.Strategy]:
    return [harness.Strategy("scipy", solve, description="maximum_bipartite_matching")]
