"""A failing input, and how it fails."""

from typing import NamedTuple

from harness.building.programs import Program
from harness.checking.outcome import Outcome, Test


class Found(NamedTuple):
    test: Test
    outcome: Outcome
    program: Program | None = None
    seed: int = 0


PROBE_SHARE = 0.1
"""Of the time limit. A program that hangs does so under a short limit too, at less cost."""
