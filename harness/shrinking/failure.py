"""A failing input, and how it fails."""

from typing import NamedTuple

from harness.checking.outcome import Outcome, Test
from harness.running.solvers import Solver
from harness.sources.source import Drawn, InputSource


class Found(NamedTuple):
    test: Test
    outcome: Outcome
    source: InputSource | None = None
    """With the seed, this makes the input again."""
    seed: int = 0
    drawn: Drawn | None = None
    solver: Solver | None = None
    """Another build of the solver, if only that one fails."""
    is_given: bool = False
    """Whether the user gave the input, and so vouches for it."""


PROBE_SHARE = 0.1
"""Of the time limit. A program that hangs does so under a short limit too, at less cost."""
