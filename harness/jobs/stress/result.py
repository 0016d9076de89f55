"""What a stress run is asked, and what comes of it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from harness.checking.outcome import Difference, Test
from harness.errors import HarnessError
from harness.running.solvers import Solver
from harness.searching.coverage import Coverage
from harness.sources.source import InputSource, SearchHabits
from harness.verdicts import Verdict
from harness.workspace.saved_inputs import SavedInputs


@dataclass
class Failure:
    verdict: Verdict
    input: str = ""
    expected: str = ""
    actual: str = ""
    message: str = ""
    stderr: str = ""
    origin: str = ""
    original_tokens: int = 0
    fully_shrunk: bool = False
    flaky: bool = False
    validity_checked: bool = True
    saved: str | None = None
    original_saved: str | None = None
    hint: str = ""
    difference: Difference | None = None
    dialogue: str | None = None
    validity: str | None = None
    """Why it is taken as legal: validated, unchecked, generated, given, learned, guessed."""
    compiler_warnings: str = ""
    debug_report: str = ""
    reruns: int = 0
    recurred: int = 0
    """In how many of the `reruns` the input failed again."""
    is_tied: bool = False
    """Whether there was no reference, and as many solvers share its output as any other."""
    promises: list[str] = field(default_factory=list)
    """If it is `unchecked`: what the spec promises, and nothing has checked."""
    data: bytes = field(default=b"", metadata={"json": False})
    original_data: bytes = field(default=b"", metadata={"json": False})
    """The shrunk input, and the smallest one that a generator made or the user gave."""


@dataclass
class Slowest:
    seconds: float
    generator: str
    mutations: int
    saved: str | None


@dataclass
class StressResult:
    problem: str
    solver: str
    seed: int
    cases: int = 0
    seconds: float = 0
    """Of the search, without compiling or shrinking."""
    replayed: int = 0
    coverage: Coverage = field(default_factory=Coverage)
    failure: Failure | None = None
    slowest: Slowest | None = None
    interrupted: bool = False
    warnings: list[str] = field(default_factory=list)
    advice: str = ""
    """After a pass: what to type in order to try larger inputs."""
    caveats: list[str] = field(default_factory=list)
    """Why a pass shows less than it seems to. A report says these first."""
    judged_by: str | None = None
    """The reference, or else the solver that stood in for one."""
    results: list["StressResult"] = field(default_factory=list)
    """With several solvers, the result of each."""

    @contextmanager
    def despite_trouble(self, consequence: str) -> Iterator[None]:
        """Trouble with a saved input, or with their folder, is a warning and costs no result."""
        try:
            yield
        except HarnessError as error:
            self.warnings.append(f"{consequence}: {error}")

    @property
    def exit_code(self) -> int:
        if self.interrupted:
            return 130
        if self.failure and self.failure.verdict == Verdict.JE:
            return 3
        return int(bool(self.failure))


@dataclass(frozen=True)
class StressPlan:
    seed: int
    seconds: float
    cases: int | None
    size: int | None
    shrink_seconds: float
    slowest: bool
    sources: Sequence[InputSource] = ()
    saved: SavedInputs | None = None
    """Without it, nothing is replayed or saved."""
    given: Test | None = None
    """A known failing input, which takes the place of the search."""
    jury: Sequence[Solver] = ()
    """All the solvers, if the reference is only one of them."""
    is_for_a_set: bool = False
    """Then the input has to fail under any judge. So no run has sanitizers, and a time-out is not
    shrunk to one that a quicker machine would pass."""

    @property
    def habits(self) -> SearchHabits:
        return SearchHabits.of_all(self.sources)
