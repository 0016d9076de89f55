"""Example: harness validate sample.in"""

import os
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.found_paths import admit_setting
from harness.cli.options import (
    CheckOptions,
    JsonFlag,
    OutputOptions,
    ProblemName,
    ProblemOptions,
    ValidatorPath,
    argument,
)
from harness.cli.request import Request
from harness.cli.specs import SPEC_FILE
from harness.cli.which_problem import decide_problem
from harness.files import read_file
from harness.jobs.validate import validate
from harness.problems.plain import PLAIN
from harness.reports.inventory import validate_report
from harness.text import note


def command(
    context: typer.Context,
    files: Annotated[list[Path], argument("Input files; - is standard input.", "FILE...")],
    problem: ProblemName = None,
    validator: ValidatorPath = None,
    json: JsonFlag = False,
) -> int:
    request = Request(
        context,
        ProblemOptions(problem),
        CheckOptions(validator=validator),
        output=OutputOptions(json),
    )
    # The files are read one by one, as there may be many. The first tells whose they are.
    inputs = ((str(each), _read(each)) for each in files)
    first = next(inputs)
    decide_problem(request, has_own_tests=bool(validator), inputs=[first[1]])
    if request.which.problem == PLAIN and not validator and os.path.lexists(SPEC_FILE):
        admit_setting(request.trust, request.registry, "validator", SPEC_FILE)
        request.checks = CheckOptions(validator=Path(SPEC_FILE))
        note(f"roles: validator {SPEC_FILE}")
    with request.job(request.problem(bool(request.checks.validator))) as job:
        result = validate(job, chain([first], inputs))
    return request.deliver("validate", result, validate_report)


def _read(path: Path) -> bytes:
    return read_file(Path("/dev/stdin") if str(path) == "-" else path, typed=True)
