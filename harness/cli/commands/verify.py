"""Example: harness verify path/to/package"""

from dataclasses import replace
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import (
    ClusterAddress,
    OutputOptions,
    argument,
)
from harness.jobs.verify import verify
from harness.reports.verify import verify_report
from harness.workspace.options import (
    CheckOptions,
    ProblemOptions,
    RunOptions,
    ValidatorPath,
)
from harness.workspace.roles.assumed import assume_a_packages_spec
from harness.workspace.which_problem import decide_whole_problem

MOST_USED = "--time-limit --jobs --json --html --junit"


def command(
    context: typer.Context,
    which: ProblemOptions,
    running: RunOptions,
    output: OutputOptions,
    name: Annotated[str | None, argument("As for --problem.", "[PROBLEM]")] = None,
    cluster: ClusterAddress = None,
    validator: ValidatorPath = None,
) -> int:
    which = replace(which, problem=name or which.problem)
    request = CommandLine(
        context,
        which,
        CheckOptions(validator=validator),
        running=running,
        output=output,
        cluster=cluster,
    )
    decide_whole_problem(request)
    problem = request.problem()
    assume_a_packages_spec(request, problem)
    known = problem.submissions(request.registry.languages())
    with request.job(problem, *(each.program for each in known)) as job:
        result = verify(job)
    return request.deliver("verify", result, verify_report)
