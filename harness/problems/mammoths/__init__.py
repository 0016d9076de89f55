"""Against Mammoths, the built-in problem. These names are public, for plugins."""

from harness.problems.mammoths.case import Case
from harness.problems.mammoths.costs import (
    EVENTUALLY,
    NEVER,
    Costs,
    Matching,
    attackers_by,
    blocked_until,
    cost_matrix,
    hardest_first_bound,
    last_fall,
    lower_bound,
)
from harness.problems.mammoths.validator import MAX_VALUE

__all__ = [
    "EVENTUALLY",
    "MAX_VALUE",
    "NEVER",
    "Case",
    "Costs",
    "Matching",
    "attackers_by",
    "blocked_until",
    "cost_matrix",
    "hardest_first_bound",
    "last_fall",
    "lower_bound",
]
