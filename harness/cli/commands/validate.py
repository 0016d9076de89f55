"""Example: harness validate sample.in"""

from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import (
    JsonFlag,
    OutputOptions,
    argument,
)
from harness.files import read_file
from harness.jobs.validate import validate
from harness.reports.inventory import validate_report
from harness.workspace.options import (
    CheckOptions,
    ProblemName,
    ProblemOptions,
    ValidatorPath,
)
from harness.workspace.roles.assumed import assume_a_validator
from harness.workspace.which_problem import decide_problem


def command(
    context: typer.Context,
    files: Annotated[list[Path], argument("Input files; - is standard input.", "FILE...")],
    problem: ProblemName = None,
    validator: ValidatorPath = None,
    json: JsonFlag = False,
) -> int:
    checks, output = CheckOptions(validator=validator), OutputOptions(json)
    request = CommandLine(context, ProblemOptions(problem), checks, output=output)
    # The files are read one by one, as there may be many. The first tells whose they are.
    inputs = ((str(each), _read(each)) for each in files)
    first = next(inputs)
    decide_problem(request, has_own_tests=bool(validator), inputs=[first[1]])
    assume_a_validator(request)
    with request.job(request.problem(bool(request.checks.validator))) as job:
        result = validate(job, chain([first], inputs))
    return request.deliver("validate", result, validate_report)


def _read(path: Path) -> bytes:
    if str(path) == "-":
        path = Path("/dev/stdin")
    return read_file(path, typed=True)
