"""Shares a total, such as `sum(n) <= 2*10^5`, out among the rows of a repeat."""

from dataclasses import dataclass
from typing import Any

from harness.inputs.expressions import Expression
from harness.inputs.intervals import Span

_LEAST_ROUNDED, _BITS_KEPT = 1000, 4
"""A wide room is rounded down to its leading bits, so that rows ask the bounds the same again."""


@dataclass
class SharedTotal:
    term: Expression
    total: Span
    each: Span
    """What one row may add."""
    used: Any = 0

    def is_short(self, rows_after: int) -> bool:
        """Whether the total would stay too small if all further rows added their least."""
        return bool(self.used + (rows_after + 1) * self.each[0] < self.total[0])

    def room(self, rows_after: int, may_take_all: bool) -> Span:
        """What the next row may add, so that those after it can still complete the total."""
        least, most = self.each
        needed, allowed = self.total[0] - self.used, self.total[1] - self.used
        low, high = max(least, needed - rows_after * most), min(most, allowed - rows_after * least)
        if not may_take_all:
            high = min(high, max(low, allowed // (rows_after + 1)))
            if needed > 0:
                low = max(low, min(high, needed // (rows_after + 1)))
        if rows_after and isinstance(high, int) and high > _LEAST_ROUNDED and low < high // 2:
            dropped = high.bit_length() - _BITS_KEPT
            high = high >> dropped << dropped
        return low, high
