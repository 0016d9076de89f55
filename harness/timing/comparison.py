"""The result of a comparison, which a baseline is too."""

from dataclasses import dataclass, field

from harness.timing.statistics import CONFIDENCE
from harness.verdicts import Verdict

FIRST_CALL = "first"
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


@dataclass
class Standing:
    """One solver over all inputs."""

    solver: str
    ratio: float
    """To the fastest overall: a geometric mean."""
    ratio_low: float | None
    ratio_high: float | None
    clearly_slower: bool
    same: bool
    ahead_on: list[str]
    """The inputs on which it is clearly faster than the fastest overall."""
    worst_input: str
    worst_seconds: float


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

    @property
    def exit_code(self) -> int:
        if any(each.verdict == Verdict.JE for each in self.results):
            return 3
        return int(not self.agree or bool(self.regressions))

    def is_wrong(self, solver: str) -> bool:
        """Running into a limit says nothing against a solver's times on other inputs."""
        verdicts = {each.verdict for each in self.results if each.solver == solver}
        return any(each.failed for each in verdicts - {Verdict.TLE, Verdict.MLE})

    def mostly_skips(self, solver: str) -> bool:
        verdicts = [each.verdict for each in self.results if each.solver == solver]
        return (
            len(verdicts) > _FEW_INPUTS
            and verdicts.count(Verdict.SKIP) >= _MOSTLY * len(verdicts)
            and not any(each.failed for each in verdicts)
        )

    def on(self, generator: str) -> list[ResultRow]:
        return [each for each in self.results if each.generator == generator]
