"""Example: harness bundle sol.cpp > submit.cpp"""

from pathlib import Path
from typing import Annotated

import typer

from harness.building.bundling import bundle
from harness.building.loading import load_program
from harness.cli.command_line import CommandLine
from harness.cli.guard import emit
from harness.cli.options import (
    argument,
    option,
)
from harness.workspace.options import (
    ProgramOptions,
    RunOptions,
)
from harness.workspace.which_problem import decide_problem


def command(
    context: typer.Context,
    word: Annotated[str, argument("A source in C, C++ or Rust.", "SOURCE")],
    flags: Annotated[str, option("The compiler's, such as -I, -D or --features.", "WORDS")] = "",
    allow_read: Annotated[list[Path] | None, option("Take headers from here too.", "PATH")] = None,
) -> int:
    running = RunOptions(allow_read=allow_read)
    request = CommandLine(context, programs=ProgramOptions(flags=[flags]), running=running)
    decide_problem(request, has_own_tests=True)
    problem = request.problem(own_tests=True)  # This keeps the folder's answers out of the bundle.
    languages = request.registry.languages()
    program = load_program(Path(word), languages, flags=flags, trust=request.trust)
    with request.job(problem, progress=False) as job:
        emit(bundle(program, job.runner.compiler_for(program)))
    return 0
