"""What a search has tried, and how much of it was checked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Unanswered(NamedTuple):
    """An input that the reference was asked about in vain."""

    origin: str
    input: str
    """Only its start and its end, if it is long."""
    bytes: int
    reason: str


@dataclass
class Coverage:
    cases: int = 0
    inputs: int = 0
    skipped_cases: int = 0
    distinct_inputs: int = 0
    smallest_size: int | None = None
    largest_size: int | None = None
    families: Counter[str] = field(default_factory=Counter)
    answers: Counter[str] = field(default_factory=Counter)
    unanswered_cases: int = 0
    """Their outputs went unchecked, as no reference gave an answer."""
    sanitized_cases: int = 0
    largest_value: int | None = None
    largest_answered_size: int | None = None
    shortest_unanswered: Unanswered | None = None
    dropped_inputs: int = 0
    """The draws that a validator or a rule on the answer refused. They are no cases."""
    reached_largest: bool = field(default=False, metadata={"json": False})
    """Whether the search came as far as the largest inputs of some source."""
    obstacle: str = field(default="", metadata={"json": False})
    """A rule that kept some input smaller than it was meant to be."""

    def add(self, other: Coverage) -> None:
        self.skipped_cases += other.skipped_cases
        self.unanswered_cases += other.unanswered_cases
        self.sanitized_cases += other.sanitized_cases
        self.dropped_inputs += other.dropped_inputs
        self.answers.update(other.answers)
        self.reached_largest |= other.reached_largest
        self.obstacle = other.obstacle or self.obstacle
        self.reach(other.largest_value)
        self.note_answered([other.largest_answered_size or 0])
        if other.shortest_unanswered:
            self.note_unanswered(other.shortest_unanswered)
        sizes = [*filter(None, (other.smallest_size, other.largest_size))]
        self.count(other.families, sizes, other.inputs)

    def reach(self, value: float | None) -> None:
        if value is not None:
            self.largest_value = max(int(value), self.largest_value or 0)

    def count(self, families: Counter[str], sizes: Sequence[int] = (), inputs: int = 1) -> None:
        self.families.update(families)
        self.cases, self.inputs = self.cases + families.total(), self.inputs + inputs
        if sizes:
            self.smallest_size = min(*sizes, self.smallest_size or sizes[0])
            self.largest_size = max(*sizes, self.largest_size or 0)

    def note_answered(self, sizes: Sequence[int]) -> None:
        self.largest_answered_size = max([*sizes, self.largest_answered_size or 0]) or None

    def note_unanswered(self, unanswered: Unanswered) -> None:
        if not self.shortest_unanswered or unanswered.bytes < self.shortest_unanswered.bytes:
            self.shortest_unanswered = unanswered
