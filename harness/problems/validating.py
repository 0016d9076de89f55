"""Decides whether an input is legal."""

from collections.abc import Sequence
from dataclasses import replace

from harness.checking.outcome import Test
from harness.checking.validators import InputCheck
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.plugins.registry import Registry
from harness.problems.problem import Problem
from harness.running.runner import Runner
from harness.text import clean_file, excerpt, plainly_spaced


def complaint(runner: Runner, problem: Problem, test: Test) -> str | None:
    """Why the input is not valid, or None."""
    if problem.has_windows_files:
        test = replace(test, input=clean_file(load(test.input)))
    others = (each.complaint(runner, test) for each in problem.validators)
    fault = problem.violation(load(test.input)) or next(filter(None, others), None)
    return fault or complaint_of_the_answer(runner, problem, test)


def complaint_of_the_answer(runner: Runner, problem: Problem, test: Test) -> str | None:
    """For a valid input: the rule on `answer` that it breaks, if it has an answer."""
    faults = (each.complaint_of_the_answer(runner.registry, test) for each in problem.validators)
    return next(filter(None, faults), None)


def unchecked_promises(
    registry: Registry, checks: Sequence[InputCheck], has_answer: bool
) -> list[str]:
    """What the specs among these validators promise of an input, and nothing has checked."""
    specs = [each.spec(registry) for each in checks]
    found = []
    for spec in filter(None, specs):
        # A validator of another kind is there to check what a spec can only say in words.
        if all(specs):
            found += spec.promises
        if not has_answer:
            found += [each.wording for each in spec.answer_rules]
    return list(dict.fromkeys(found))


def require_valid(runner: Runner, problem: Problem, test: Test) -> None:
    """An invalid input from a generator is the judge's own fault."""
    if fault := complaint(runner, problem, test):
        raise JudgeError(
            f"the generator made an invalid input ({test.name}): {fault}\n"
            f"The input:\n{excerpt(load(test.input), 400).rstrip()}"
        )


def as_validated(runner: Runner, problem: Problem, test: Test) -> Test:
    """A user's test as a judge would store it. Raises InputError if it is not valid.

    One that was pasted may have stray spaces, or may have lost or gained an empty last line.
    """
    data, answer = clean_file(load(test.input)), None
    if test.answer is not None:
        answer = _with_a_line_end(clean_file(load(test.answer)))
    plain, fault = plainly_spaced(data), None
    for each in dict.fromkeys(
        [_with_a_line_end(data), plain, plain.rstrip() + b"\n", plain + b"\n"]
    ):
        tidy = replace(test, input=each, answer=answer, saved_as=None)
        if not (said := complaint(runner, problem, tidy)):
            return tidy
        fault = fault or said
    raise InputError(f"the test {test.place} is not valid: {fault}")


def _with_a_line_end(text: bytes) -> bytes:
    if text and not text.endswith(b"\n"):
        return text + b"\n"
    return text
