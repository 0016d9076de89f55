"""What a run of `tests` is asked, and what comes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from harness.checking.outcome import Test
from harness.jobs.judge import Submission
from harness.jobs.stress.result import Failure
from harness.running.solvers import Solver
from harness.sources.source import InputSource
from harness.workspace.made_sets import SetFolder
from harness.workspace.saved_inputs import SavedInputs

MOST_TESTS = 60
REFERENCE, RIGHT, WRONG = "reference", "right", "wrong"


@dataclass(frozen=True)
class SetPlan:
    folder: SetFolder
    sources: Sequence[InputSource]
    samples: Sequence[Test]
    seed: int = 0
    size: int | None = None
    wrong: Sequence[Solver] = ()
    right: Sequence[Solver] = ()
    seconds: float = 0
    """Of the search against each wrong solution."""
    shrink_seconds: float = 0
    saved: SavedInputs = field(default_factory=SavedInputs)
    """Where an input goes on which right solutions disagree."""


class NewTest(NamedTuple):
    """A test that is legal and has its answer. Its name says what it is."""

    test: Test
    kind: str


@dataclass
class SetTest:
    name: str
    kind: str
    """As in the set's record, or "own" for a test of the user's."""
    bytes: int
    is_new: bool


@dataclass
class HeldSolution(Submission):
    role: str = RIGHT
    killed_by: str | None = None
    """For a wrong one: the shortest test that it fails."""
    as_expected: bool = True


@dataclass
class TimeLimitAdvice:
    seconds: float
    slowest_solver: str
    slowest_test: str
    slowest_seconds: float
    margin: float
    """How many times the slowest right solution's time it is."""
    too_slow: dict[str, float] = field(default_factory=dict)
    """For each wrong solution that is only slow: how many such limits it needs, at least."""


@dataclass
class SetResult:
    problem: str
    folder: str
    seed: int
    time_limit: float
    test_count: int = 0
    tests: list[SetTest] = field(default_factory=list)
    submissions: list[HeldSolution] = field(default_factory=list)
    survivors: list[str] = field(default_factory=list)
    disagreement: Failure | None = None
    """The shrunk input on which a right solution's output is not the reference's."""
    is_written: bool = False
    suggested_time_limit: TimeLimitAdvice | None = None
    uncovered: list[str] = field(default_factory=list)
    promises: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def exit_code(self) -> int:
        if any(each.judge_failed for each in self.submissions):
            return 3
        return int(not all(each.as_expected for each in self.submissions))
