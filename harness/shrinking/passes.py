"""The order in which the passes over an input's layout are tried."""

from harness.shrinking import dropping, lowering, shaking
from harness.shrinking.target import Pass, Target

ROUNDS: list[list[Pass]] = [
    [dropping.drop_stretches],
    [
        lowering.make_all_simplest,
        lowering.rank_numbers,
        lowering.simplify_each_field,
        lowering.lower_equal_values,
        lowering.lower_each_value,
        lowering.lower_pairs,
    ],
    [dropping.drop_pairs, lowering.pour_into_neighbours],
    [shaking.shake],
]


def simplify_text(target: Target) -> None:
    """Run passes until none finds a step. A costlier round waits until cheaper ones are stuck."""
    place = 0
    while place < len(ROUNDS):
        before = target.data
        for shrink_pass in ROUNDS[place]:
            shrink_pass(target)
        place += 1
        if target.data != before:
            place = 0
