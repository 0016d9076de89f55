"""Example: harness spec tests > input.spec"""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.guard import emit
from harness.cli.options import GeneratorArguments, argument, option
from harness.errors import InputError
from harness.jobs.draft import draft_from_a_generator, draft_from_tests
from harness.problems.plain import PLAIN
from harness.text import printable
from harness.workspace.generators import choose_sources
from harness.workspace.options import ProblemOptions, RunOptions
from harness.workspace.settings import folder_settings

MOST_USED = "--generator --generator-args"


def command(
    context: typer.Context,
    running: RunOptions,
    tests: Annotated[
        Path | None, argument("A folder of tests; by default the usual.", "[TESTS]")
    ] = None,
    generator: Annotated[
        str | None, option("Learn from this program's inputs.", "PROGRAM", "-g", "--generator")
    ] = None,
    generator_args: GeneratorArguments = "",
) -> int:
    if tests and generator:
        raise InputError("give TESTS or -g, not both")
    request = CommandLine(context, ProblemOptions(PLAIN), running=running)
    request.generator_args, request.inputs = generator_args, [tests]
    problem = request.problem(own_tests=True)
    if generator:
        (source,) = choose_sources(request, problem, [generator])
        with request.job(problem, progress=False) as job:
            text = draft_from_a_generator(job, source)
    else:
        if not tests and (named := folder_settings().get("tests")):
            tests = Path(request.take_found("tests", named))
        text = draft_from_tests(request.samples(problem, tests))
    emit(printable(text))
    return 0
