"""Example: harness spec statement.md > input.spec"""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.guard import emit
from harness.cli.options import GeneratorArguments, argument, option
from harness.errors import InputError
from harness.jobs.draft import draft_from_a_generator, draft_from_tests
from harness.jobs.read_spec import spec_from_a_statement, statement_named
from harness.problems.plain import PLAIN
from harness.text import note, printable
from harness.workspace.generators import choose_sources
from harness.workspace.options import ProblemOptions, RunOptions
from harness.workspace.settings import folder_settings
from harness.workspace.statement_files import read_statement, statement_here

MOST_USED = "--generator --generator-args"


def command(
    context: typer.Context,
    running: RunOptions,
    named: Annotated[
        Path | None,
        argument("A statement, - for pasted text, or a folder of tests.", "[STATEMENT|TESTS]"),
    ] = None,
    generator: Annotated[
        str | None, option("Learn from this program's inputs.", "PROGRAM", "-g", "--generator")
    ] = None,
    generator_args: GeneratorArguments = "",
) -> int:
    if named and generator:
        raise InputError("give TESTS or -g, not both")
    request = CommandLine(context, ProblemOptions(PLAIN), running=running)
    request.generator_args = generator_args
    if named and (statement := statement_named(request.registry, named)):
        text = spec_from_a_statement(statement)
    elif generator:
        problem = request.problem(own_tests=True)
        (source,) = choose_sources(request, problem, [generator])
        with request.job(problem, progress=False) as job:
            text = draft_from_a_generator(job, source)
    else:
        text = _from_the_folder(request, named)
    emit(printable(text))
    return 0


def _from_the_folder(request: CommandLine, tests: Path | None) -> str:
    """From its tests; or else, if nothing was named, from its statement."""
    file = None
    if not tests:
        file = statement_here()
    request.inputs = [tests]
    problem = request.problem(own_tests=True)
    if not tests and (named := folder_settings().get("tests")):
        tests = Path(request.take_found("tests", named))
    samples = request.samples(problem, tests)
    if file and not samples:
        request.admit("generator", file)
        return spec_from_a_statement(read_statement(request.registry, file))
    if file:
        note(f"this is learned from the samples. For the real bounds, type: harness spec {file}")
    return draft_from_tests(samples)
