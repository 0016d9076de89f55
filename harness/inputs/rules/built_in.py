"""All the built-in words of input.spec."""

from harness.inputs.rules import (
    graphs,
    lists,
    matching,
    matrices,
    numbers,
    pairs,
    planted,
    queries,
    sequences,
    sides_and_paths,
    stacks,
    tokens,
)
from harness.plugins.types import RuleWord

RULES: list[RuleWord] = [
    *tokens.RULES,
    *matching.RULES,
    *numbers.RULES,
    *sequences.RULES,
    *lists.RULES,
    *stacks.RULES,
    *planted.RULES,
    *graphs.RULES,
    *sides_and_paths.RULES,
    *pairs.RULES,
    *matrices.RULES,
    *queries.RULES,
]
