"""A whole plugin in one loose file. Its strategy is wrong, which gives `stress` work to do."""

import numpy as np

import harness
from harness.problems.mammoths import Case, cost_matrix


def solve(case: Case) -> int | None:
    """Each alien planet in turn takes its quickest attacker that is still idle."""
    costs, year = cost_matrix(case), 0.0
    for row in costs:
        year = max(year, row.min())
        costs[:, row.argmin()] = np.inf
    return None if year == np.inf else int(year)


@harness.hookimpl
def harness_strategies() -> list[harness.Strategy]:
    return [harness.Strategy("greedy", solve, problem="mammoths")]
