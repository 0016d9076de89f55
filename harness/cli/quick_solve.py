"""`solve`, which has to start quickly and so imports as little as it can."""

import os
import sys
from collections.abc import Sequence

from harness.cli.guard import emit
from harness.errors import InputError, unknown_name
from harness.files import naming
from harness.jobs.solve import solve
from harness.plugins.registry import Registry
from harness.plugins.types import BUILT_IN_PROBLEM


def run_solve(
    file: str | None,
    strategy: str | None,
    explain: bool = False,
    problem_name: str = BUILT_IN_PROBLEM,
    plugins: Sequence[str] = (),
) -> None:
    registry = Registry(plugins)
    if problem_name not in registry.problems():
        raise unknown_name("problem plugin", problem_name, registry.problems())
    problem = registry.problems()[problem_name]
    name = strategy or problem.default_strategy
    chosen = registry.strategy(problem.name, name) if name else None
    path = None if file == "-" else file
    place = path or "standard input"
    with naming("read", place), open(path or sys.stdin.fileno(), "rb") as stream:
        try:
            output = solve(problem, chosen, stream, explain)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    emit(output)
    # What a plugin still prints as Python ends is no part of the answer.
    os.dup2(2, 1)
