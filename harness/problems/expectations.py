"""What a problem says of its own submissions, and how it turns outcomes into a score."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from harness.building.programs import Program
from harness.verdicts import Verdict

ANY = frozenset({"AC", "WA", "TLE", "RTE"})


@dataclass(frozen=True)
class VerdictRule:
    """Holds for the tests that `tests` matches, or for all."""

    permitted: frozenset[str] = ANY
    required: frozenset[str] = ANY
    tests: str | None = None
    message: str = ""
    score: tuple[float, float] | None = None
    times: bool = True
    """Whether it bears on the time limit."""
    partial: bool = False
    """The legacy partially_accepted: accepted as a whole, with less than the best score."""

    stops_at_time_out: bool = False
    """Further tests would each cost a whole time limit, and the legacy tools do not run them."""

    def covers(self, test: str) -> bool:
        return self.tests is None or matches(self.tests, test)

    @property
    def must_be_fast(self) -> bool:
        return self.times and "TLE" not in self.permitted

    @property
    def must_be_slow(self) -> bool:
        return self.times and self.required == {"TLE"}


def rule(permitted: str = "AC WA TLE RTE", required: str = "AC WA TLE RTE") -> VerdictRule:
    return VerdictRule(frozenset(permitted.split()), frozenset(required.split()))


FOLDER_RULES = {
    "accepted": rule("AC"),
    "rejected": rule(required="RTE TLE WA"),
    "wrong_answer": rule("AC WA", "WA"),
    "time_limit_exceeded": rule("AC TLE", "TLE"),
    "run_time_error": rule("AC RTE", "RTE"),
    "brute_force": rule("AC RTE TLE", "RTE TLE"),
}


def counts_as(verdict: Verdict) -> set[str]:
    """ICPC's format knows only four verdicts. A program that prints for ever is too slow too."""
    also = {Verdict.MLE: ["RTE"], Verdict.OLE: ["RTE", "TLE"]}
    return {verdict.value, *also.get(verdict, ())}


@dataclass(frozen=True)
class KnownSubmission:
    name: str
    program: Program | str
    """Or the reason why it cannot be run."""
    rules: tuple[VerdictRule, ...]
    otherwise: Program | None = None
    """Another way in which the contest may have run it."""

    @property
    def is_accepted(self) -> bool:
        return self.name.startswith("accepted/") or VerdictRule(frozenset({"AC"})) in self.rules


@dataclass(frozen=True)
class Timing:
    """The margins that a time limit keeps from the slowest good and the fastest slow submission."""

    above_accepted: float
    below_too_slow: float
    resolution: float = 1.0
    inferred: bool = True
    binding: bool = True
    """Whether a missed margin is an error, or only a warning."""


@dataclass
class Grade:
    verdict: Verdict | None
    """None leaves it to the first failed test."""
    score: float
    groups: dict[str, float] = field(default_factory=dict)
    best: bool = False
    message: str = ""


def matches(pattern: str, path: str) -> bool:
    """The package format's globs: `*` and braces, matching a path or any folder above it."""
    return any(
        re.fullmatch("[^/]*".join(map(re.escape, re.split(r"\*+", each))) + "(/.*)?", path)
        for each in _expand(pattern.rstrip("/"))
    )


def _expand(pattern: str) -> Iterator[str]:
    if innermost := re.search(r"\{([^{}]*)\}", pattern):
        for choice in innermost[1].split(","):
            yield from _expand(pattern[: innermost.start()] + choice + pattern[innermost.end() :])
    else:
        yield pattern
