"""The result of a comparison, which a baseline is too."""

from dataclasses import dataclass, field
from functools import cached_property

from harness.timing.statistics import CONFIDENCE, RESOLVED_SECONDS
from harness.verdicts import Verdict

FIRST_CALL, REPEATED_CALL = "first", "repeated"
MAXIMIZE, MINIMIZE = "maximize", "minimize"
_MOSTLY, _FEW_INPUTS = 0.75, 3
"""A solver that skips this share of the inputs gets no column, unless the inputs are few."""


@dataclass
class ResultRow:
    """One solver on one input."""

    solver: str
    generator: str
    verdict: Verdict
    seconds: float | None
    """The median."""
    samples: list[float]
    memory_bytes: int
    message: str
    stderr: str
    reproduce: str | None = None
    ratio: float | None = None
    """To the fastest on this input. None if the solver is not ranked."""
    ratio_low: float | None = None
    ratio_high: float | None = None
    clearly_slower: bool = False
    same: bool = False
    """Shown to be within 10% of the fastest."""
    judged_by: str | None = None
    """The solver whose output was taken as right here, if nothing else gave an answer."""
    is_tied: bool = False
    """Whether as many solvers gave another output, so that either side may be wrong."""
    stopped_at: float | None = None
    """If it was stopped for its time: the seconds that it had."""
    cpu_seconds: float | None = None
    metrics: dict[str, float] = field(default_factory=dict)
    score: float | None = None
    relative_score: float | None = None

    @property
    def has_run_out(self) -> bool:
        """Of time or of memory."""
        return bool(self.stopped_at) or self.verdict in (Verdict.TLE, Verdict.MLE)


@dataclass
class Standing:
    """One solver over all inputs."""

    solver: str
    ratio: float | None
    """To the fastest overall: a geometric mean. It is None only where scores are ranked."""
    ratio_low: float | None
    ratio_high: float | None
    clearly_slower: bool
    same: bool
    ahead_on: list[str]
    """The inputs on which it is clearly faster than the fastest overall."""
    worst_input: str
    worst_seconds: float
    stopped_on: list[str] = field(default_factory=list)
    """The inputs on which it ran out of time or memory, and so counts with the time that it had."""
    score: float | None = None
    """The mean."""
    relative_score: float | None = None
    wins: int | None = None
    clearly_worse: bool = False


@dataclass
class Worst:
    solver: str
    generator: str
    seconds: float | None
    """For a run that was stopped, the seconds that it had."""
    verdict: Verdict
    saved: str | None


@dataclass
class Regression:
    solver: str
    generator: str
    message: str


@dataclass
class CompareResult:
    problem: str
    seed: int
    size: int | None
    timed: str
    """Either "solving" or "whole process"."""
    confidence: float = CONFIDENCE
    agree: bool = True
    inputs: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each."""
    results: list[ResultRow] = field(default_factory=list)
    overall: list[Standing] = field(default_factory=list)
    """The fastest first."""
    regressions: list[Regression] | None = None
    not_compared: list[str] = field(default_factory=list)
    """What this run and its baseline do not share."""
    caveats: list[str] = field(default_factory=list)
    """Why the verdicts show less than they seem to."""
    timed_call: str = FIRST_CALL
    """Which call of a strategy counts. A result without this field timed a second one."""
    goal: str | None = None
    worst: list[Worst] = field(default_factory=list)
    sizes: dict[str, dict[str, int]] = field(default_factory=dict)
    """For each input of a spec, its sizes and its other single numbers."""
    turns: list[str] = field(default_factory=list)
    """The inputs on which the order differs from the overall one, the clearest first."""
    overall_inputs: list[str] = field(default_factory=list)
    """Those that `overall` is the mean of."""
    searched: int = 0
    """How many inputs the search for worst cases tried."""
    untried: list[str] = field(default_factory=list)
    """The shapes for which the budget had no room at the full size."""
    time_limit: float = 0
    unnamed: set[str] = field(default_factory=set, metadata={"json": False})
    """The inputs that a search for worst cases chose, and not the user."""
    resolution: float = field(default=RESOLVED_SECONDS, metadata={"json": False})

    @cached_property
    def solvers(self) -> list[str]:
        return list(dict.fromkeys(each.solver for each in self.results))

    @property
    def exit_code(self) -> int:
        if any(each.verdict == Verdict.JE for each in self.results):
            return 3
        return int(not self.agree or bool(self.regressions))

    def is_wrong(self, solver: str) -> bool:
        """Running into a limit says nothing against a solver's times on other inputs."""
        verdicts = {each.verdict for each in self.of(solver)}
        return any(each.failed for each in verdicts - {Verdict.TLE, Verdict.MLE})

    def is_in_doubt(self, solver: str) -> bool:
        """Whether a tie has left open if it is right, and nothing else has shown it wrong."""
        rows = self.of(solver)
        is_sure = any(e.verdict.failed and not (e.is_tied or e.has_run_out) for e in rows)
        return any(each.is_tied for each in rows) and not is_sure

    def may_be_ranked(self, solver: str) -> bool:
        return not (self.is_wrong(solver) or self.is_in_doubt(solver) or self.mostly_skips(solver))

    def worst_row(self, solver: str) -> ResultRow:
        """A limit that was exceeded is the worst. After that comes the longest time."""

        def harm(row: ResultRow) -> tuple[bool, float, bool]:
            is_over = row.verdict in (Verdict.TLE, Verdict.MLE)
            return is_over, row.seconds or row.stopped_at or 0, row.verdict.failed

        return max(self.of(solver), key=harm)

    def mostly_skips(self, solver: str) -> bool:
        verdicts = [each.verdict for each in self.of(solver) if not each.stopped_at]
        return (
            len(verdicts) > _FEW_INPUTS
            and verdicts.count(Verdict.SKIP) >= _MOSTLY * len(verdicts)
            and not any(each.failed for each in verdicts)
        )

    def of(self, solver: str) -> list[ResultRow]:
        return [each for each in self.results if each.solver == solver]

    def on(self, generator: str) -> list[ResultRow]:
        return [each for each in self.results if each.generator == generator]
