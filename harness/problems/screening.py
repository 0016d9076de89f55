"""Passes most inputs of a search cheaply: each program takes them all in one go.

This gives no verdict. Whatever is not plainly right is left to the ordinary way of judging.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from harness.limits import MEGABYTE
from harness.problems.problem import Problem
from harness.running.invocation import Invocation, Turn
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.sandbox.runs import Run
from harness.verdicts import Verdict

_SHARE_OF_LIMITS = 0.5
"""A run that needs more may be over the limit once it starts cold."""


def clearly_right(
    runner: Runner, problem: Problem, solver: Solver, inputs: Sequence[bytes]
) -> set[int]:
    """The places of the inputs that are valid, and that the solver gets right."""
    if (
        problem.interactor
        or problem.passes > 1
        or problem.cases
        or problem.input_file
        or problem.output_file
        or not inputs
    ):
        return set()
    pattern = problem.new_test("", b"")
    turns = [Turn(data) for data in inputs]
    for validator in problem.validators:
        runs = runner.run_series(validator.invocation(pattern), turns)
        turns = turns[: len(list(takewhile(validator.accepts, runs)))]
    answers: list[bytes | None] = [None] * len(turns)
    if problem.reference:
        runs = runner.run_series(problem.reference_invocation(problem.reference, pattern), turns)
        answers = [run.output for run in takewhile(_ended_well, runs)]
    limits = problem.limits_for(
        min((each or b"" for each in answers), key=len, default=b""), problem.limits
    )
    call = Invocation(solver, replace(limits, seconds=limits.seconds * _SHARE_OF_LIMITS), warm=True)
    most_memory, right = limits.memory_mb * MEGABYTE * _SHARE_OF_LIMITS, set()
    for place, run in enumerate(
        takewhile(_ended_well, runner.run_series(call, turns[: len(answers)]))
    ):
        if not (problem.compares_tokens and run.output == answers[place]):
            test = replace(pattern, input=inputs[place], answer=answers[place])
            if problem.check(runner, test, run.output).verdict != Verdict.AC:
                break
        if run.memory_bytes <= most_memory:
            right.add(place)
    return right


def _ended_well(run: Run) -> bool:
    return run.verdict == Verdict.AC
