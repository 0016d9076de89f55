"""Example: harness solve --explain sample.in"""

from typing import Annotated

import typer

from harness.cli.options import ProblemName, argument, option
from harness.cli.quick_solve import DEFAULT_PROBLEM, run_solve


def command(
    context: typer.Context,
    file: Annotated[str | None, argument("Standard input by default.", "[FILE]")] = None,
    strategy: Annotated[str | None, option("Its name.", "STRATEGY", "-s", "--strategy")] = None,
    explain: Annotated[bool, option("Show each answer's proof.", None, "--explain")] = False,
    problem: ProblemName = None,
) -> int:
    run_solve(file, strategy, explain, problem or DEFAULT_PROBLEM, context.obj)
    return 0
