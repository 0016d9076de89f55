"""Example: harness solve --explain sample.in"""

from typing import Annotated

import typer

from harness.cli.options import argument, option
from harness.cli.quick_solve import run_solve
from harness.plugins.types import BUILT_IN_PROBLEM
from harness.workspace.options import ProblemName


def command(
    context: typer.Context,
    file: Annotated[str | None, argument("Standard input by default.", "[FILE]")] = None,
    strategy: Annotated[str | None, option("Its name.", "STRATEGY", "-s", "--strategy")] = None,
    explain: Annotated[bool, option("Show each answer's proof.", None, "--explain")] = False,
    problem: ProblemName = None,
) -> int:
    run_solve(file, strategy, explain, problem or BUILT_IN_PROBLEM, context.obj)
    return 0
