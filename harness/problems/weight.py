"""How hard an input is for a brute force."""

from __future__ import annotations

import operator
from typing import NamedTuple

_BYTES_LOOKED_AT = 100_000
"""The start of an input shows how long its tokens are."""
_MOST_DIGITS = 19
"""A longer token is a string, and counts by its letters."""


class Weight(NamedTuple):
    items: int
    digits: int
    """Of its largest value."""
    spread: int
    """The digits of the distance between its values. A loop from l to r cares only about that."""

    @classmethod
    def of(cls, data: bytes) -> Weight:
        longest = max(map(len, data[:_BYTES_LOOKED_AT].split()), default=0)
        digits = min(longest, _MOST_DIGITS)
        return cls(data.count(b" ") + data.count(b"\n") + longest, digits, digits)

    def is_within(self, bound: Weight) -> bool:
        """Whether its items and its digits keep to the bound. The spread does not count."""
        return self.items <= bound.items and self.digits <= bound.digits

    def is_at_least(self, other: Weight) -> bool:
        """Whether it is in every respect."""
        return all(map(operator.ge, self, other))
