"""The SciPy baseline: `maximum_bipartite_matching` under binary search.

It is given the harness's own reader and cost matrix, so only the search differs.
"""

import sys
from bisect import bisect_left

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from harness.problems.mammoths import cost_matrix
from harness.problems.mammoths.reading import read_cases


def solve(case):
    costs = cost_matrix(case)

    def enough(year):
        return (maximum_bipartite_matching(csr_array(costs <= year), "column") >= 0).all()

    years = np.unique(costs[np.isfinite(costs)])
    if len(case.aliens) > len(case.humans) or not len(years) or not enough(years[-1]):
        return None
    return int(years[bisect_left(years, True, hi=len(years) - 1, key=enough)])


if __name__ == "__main__":
    with open(sys.argv[1], "rb") as stream:
        for answer in map(solve, read_cases(stream)):
            print("IMPOSSIBLE" if answer is None else answer)
