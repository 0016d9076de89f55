"""The expressions that may announce a list, each with a cost that grows as it gets less usual."""

from collections.abc import Callable, Sequence
from itertools import combinations

from harness.guessing.weights import Cost, Layouts
from harness.inputs.expressions import Expression, Number, Operation, combined
from harness.inputs.layout import Field

Counts = Callable[[Sequence[Field]], list[tuple[Expression, float]]]


def plain_counts(fields: Sequence[Field]) -> list[tuple[Expression, float]]:
    """The counts n, n - 1, 2n and n + 1."""
    latest = fields[-Layouts.PLAIN_COUNTS :]
    return [
        *((n, 0.0) for n in latest),
        *((n - 1, Cost.ONE_LESS) for n in latest),
        *((Number(2) * n, Cost.TWICE) for n in latest),
        *((n + 1, Cost.ONE_MORE) for n in latest),
    ]


def formulas(fields: Sequence[Field]) -> list[tuple[Expression, float]]:
    """The plain counts, and such as 3n, n + m, n(m - 1), n(n - 1)/2 and 2^k."""
    latest = fields[-Layouts.FORMULA_COUNTS :]
    found: list[Expression] = []
    for n in latest:
        twice, power = Number(2) * n, combined("^", 2, n)
        found += [Number(3) * n, Number(4) * n, twice - 1, twice + 1, twice - 2, n - 2, n + 2]
        found += [n * n, n * (n - 1) // 2, n * (n + 1) // 2, n // 2, power, power - 1]
    for n, m in combinations(latest, 2):
        found += [n + m, n + m - 1, n * m, n * (m - 1), (n - 1) * m, n - m, m - n]
    return plain_counts(fields) + [(each, Cost.FORMULA) for each in found]


def is_one_less(count: Expression | None) -> bool:
    """Whether a count ends in `- 1`, as that of a tree's edges or parents does."""
    return isinstance(count, Operation) and count.symbol == "-" and count.operands[1] == Number(1)
