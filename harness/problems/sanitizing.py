"""A second build of a C or C++ program, which stops at undefined behaviour."""

import re
from dataclasses import replace
from typing import NamedTuple

from harness.building.families import family
from harness.building.programs import Program
from harness.building.sanitizers import SANITIZER_FLAGS, exemptions
from harness.checking.outcome import Outcome, Test
from harness.limits import Limits
from harness.problems.answering import prepare
from harness.problems.judging import attempt
from harness.problems.problem import Problem
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.verdicts import Verdict

# The library's full debug mode would make a binary search linear, and large inputs too slow.
_CHECKS_INDICES, _CHECKS_ACCESSES = "-D_GLIBCXX_ASSERTIONS", "-D_GLIBCXX_SANITIZE_VECTOR"
_INDEX_OF_A_VECTOR = r"std::vector<.*::operator\[\].*Assertion"
_SLOWDOWN, _LINES_OF_A_CRASH = 4, 4
# A sanitizer needs more stack and memory than the program does, so running out says nothing.
_FINDING = (
    r"runtime error: |Assertion .* failed"
    r"|ERROR: AddressSanitizer: (?!stack-overflow|out of|alloc|req|fail)"
)


class SanitizerFinding(NamedTuple):
    outcome: Outcome
    build: Program
    """The build that shows it."""


def sanitized(solver: Solver | None, library_flag: str = _CHECKS_INDICES) -> Program | None:
    if not isinstance(solver, Program) or family(solver.language) not in ("c", "cpp"):
        return None
    if "{flags}" not in solver.language.compile or "-fsanitize" in solver.flags:
        return None
    language = replace(solver.language, optional_flags="")
    flags = f"{SANITIZER_FLAGS} {exemptions(solver.files.values())} {library_flag}"
    return replace(solver, language=language, flags=f"{flags} {solver.flags}")


def sanitizer_limits(limits: Limits) -> Limits:
    return replace(limits, seconds=limits.seconds * 1.5, memory_mb=limits.memory_mb * _SLOWDOWN)


def crash_site(runner: Runner, problem: Problem, solver: Solver, test: Test) -> str:
    """What sanitizers say of a crash, with the file and the line. It changes no verdict."""
    if not (checked := sanitized(solver)):
        return ""
    problem = problem.changed(checks=(), reference=None)
    test = prepare(runner, problem, test)
    said = attempt(runner, problem, checked, test, sanitizer_limits(problem.limits)).stderr
    lines = re.findall(
        r"(?m)^(?:.*(?:runtime error: |ERROR: \w+Sanitizer).*|    at \S+:\d+ in .*)", said
    )
    return "\n".join(line[:160] for line in list(dict.fromkeys(lines))[:_LINES_OF_A_CRASH])


def finding(
    runner: Runner, problem: Problem, solver: Solver | None, test: Test
) -> SanitizerFinding | None:
    """What comes of a run with sanitizers, if they stop it."""
    problem = problem.changed(checks=(), reference=None)
    found = _stopped(runner, problem, sanitized(solver), test)
    if found and re.search(_INDEX_OF_A_VECTOR, found.outcome.stderr):
        # The library also objects to &v[0] of an empty vector, which touches nothing.
        return _stopped(runner, problem, sanitized(solver, _CHECKS_ACCESSES), test)
    return found


def _stopped(
    runner: Runner, problem: Problem, build: Program | None, test: Test
) -> SanitizerFinding | None:
    if not build:
        return None
    outcome = attempt(runner, problem, build, test, sanitizer_limits(problem.limits))
    is_stopped = outcome.verdict == Verdict.RTE and re.search(_FINDING, outcome.stderr)
    return SanitizerFinding(outcome, build) if is_stopped else None
