"""Turns an input into a test of a set: validated, and with an answer that can be trusted."""

from dataclasses import replace
from typing import NamedTuple

from harness.checking.outcome import Test
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.limits import GENEROUS, Limits
from harness.problems.answering import ReferenceFailed, prepare
from harness.problems.judging import attempt
from harness.problems.problem import Problem
from harness.problems.sanitizing import finding
from harness.problems.validating import complaint, complaint_of_the_answer
from harness.running.runner import Runner
from harness.text import excerpt
from harness.verdicts import Verdict

_TIME_LIMITS_TO_ANSWER, _LEAST_SECONDS_TO_ANSWER = 2, 4
"""A reference in a slow language may need more than the limit. But it has dozens of tests to
answer, and each one that it cannot answer costs all of this time."""


class NoTest(NamedTuple):
    """Why an input gives no test, as the end of a sentence that starts with the reference."""

    cause: str


def reference_limits(problem: Problem) -> Limits:
    seconds = max(_LEAST_SECONDS_TO_ANSWER, _TIME_LIMITS_TO_ANSWER * problem.limits.seconds)
    return replace(GENEROUS, seconds=seconds)


def finished(runner: Runner, problem: Problem, test: Test) -> Test | NoTest:
    """Raises JudgeError if the input is illegal, since its source has promised that it is not."""
    test = replace(test, answer=None)
    if fault := complaint(runner, problem, test):
        raise JudgeError(
            f"the generator made an invalid input ({test.name}): {fault}\n"
            f"The input:\n{excerpt(load(test.input), 400).rstrip()}"
        )
    answered = _answered(runner, problem, test)
    if isinstance(answered, NoTest):
        return answered
    if complaint_of_the_answer(runner, problem, answered):
        return NoTest("gives an answer that the spec rules out")
    # An overflow at the bounds would put a wrong answer into the set, for every later solution.
    if stopped := finding(runner, problem, problem.reference, answered):
        said = stopped.outcome.stderr.strip().lstrip("=\n").partition("\n")[0]
        return NoTest(f"has undefined behaviour ({said})")
    return answered


def _answered(runner: Runner, problem: Problem, test: Test) -> Test | NoTest:
    assert problem.reference
    limits = reference_limits(problem)
    if problem.interactor and not problem.checks:
        outcome = attempt(runner, problem, problem.admit(problem.reference), test, limits)
        if outcome.verdict == Verdict.JE:
            raise JudgeError(outcome.message)
        if outcome.verdict.failed:
            return NoTest(_failure(outcome.verdict, outcome.message, limits))
        return replace(test, answer=b"")
    try:
        test = prepare(runner, problem.changed(reference_seconds=limits.seconds), test)
    except ReferenceFailed as failure:
        return NoTest(_failure(failure.run.verdict, failure.run.account, limits))
    except InputError as error:
        raise JudgeError(f"{test.name} cannot be read: {error}") from None
    if not (test.answer or problem.interactor):
        # That is how some brute forces give up.
        return NoTest("prints nothing")
    return test


def _failure(verdict: Verdict, account: str, limits: Limits) -> str:
    if verdict == Verdict.TLE:
        return f"needs over {limits.seconds:g} s"
    last_line = account.strip().rpartition("\n")[2].strip()
    return f"gets {verdict} ({last_line})"
