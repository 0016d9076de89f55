"""The result of a comparison, which a baseline is too."""

from dataclasses import dataclass, field

from harness.timing.statistics import CONFIDENCE
from harness.verdicts import Verdict


@dataclass
class Comparison:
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
    results: list[Comparison] = field(default_factory=list)
    regressions: list[Regression] | None = None

    @property
    def exit_code(self) -> int:
        if any(each.verdict == Verdict.JE for each in self.results):
            return 3
        return int(not self.agree or bool(self.regressions))

    def on(self, generator: str) -> list[Comparison]:
        return [each for each in self.results if each.generator == generator]
