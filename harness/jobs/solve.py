"""`solve`: an input to its contest output, with one strategy, in this process."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import BinaryIO

from harness.errors import InputError, SolverError, describe
from harness.plugins.case_problem import CaseProblem
from harness.plugins.types import Skip, Strategy


def solve(problem: CaseProblem, strategy: Strategy | None, stream: BinaryIO, explain: bool) -> str:
    """All the output at once, so that bad input gives none. One case is in memory at a time."""
    lines = []
    with _prints_diverted():
        for number, case in enumerate(problem.read(stream), 1):
            if strategy is None:
                line = problem.answer_line(problem.solve(case))
            else:
                line = _answer(problem, strategy, case, number)
            lines.append(line)
            if not explain:
                continue
            if strategy and line != (right := problem.answer_line(problem.solve(case))):
                raise SolverError(
                    f"case {number}: {strategy.name} answered {line}, but the answer is {right}\n"
                    + problem.why_not(case, line)
                )
            lines += [f"  {each}" for each in problem.explain(case).splitlines()]
    return "".join(line + "\n" for line in lines)


def _answer(problem: CaseProblem, strategy: Strategy, case: object, number: int) -> str:
    try:
        answer = strategy.solve(case)
    except Skip as reason:
        raise InputError(f"case {number}: SKIP: {reason}; choose another strategy") from None
    except (Exception, SystemExit) as error:
        raise SolverError(f"case {number}: {strategy.name} raised {describe(error)}") from None
    try:
        return problem.format_answer(answer)
    except (TypeError, ValueError):
        raise SolverError(
            f"case {number}: {strategy.name} returned {answer!r:.60}, which is no answer"
        ) from None


@contextmanager
def _prints_diverted() -> Iterator[None]:
    """Sends to stderr what a strategy prints, from Python or from C."""
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
