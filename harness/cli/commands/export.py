"""Example: harness export mypackage --format legacy"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import ClusterAddress, GeneratorArguments, Generators, argument, option
from harness.errors import unknown_name
from harness.formats.exporting.package import LEGACY, MODERN, PackageDraft, require_an_empty_folder
from harness.formats.exporting.plugin_problem import plugin_package
from harness.jobs.export import export_own_problem
from harness.problems.plain import PLAIN
from harness.text import counted, note
from harness.workspace.options import CheckOptions, ProblemOptions, ProgramOptions, RunOptions
from harness.workspace.own_package import own_problem
from harness.workspace.which_problem import decide_what_to_export

MOST_USED = "--format --tests --time-limit --problem"


def command(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    folder: Annotated[Path, argument("A new or empty folder.", "DIR")],
    solutions: Annotated[
        list[str] | None, argument("By default, all those of the folder.", "[SOLUTION]...")
    ] = None,
    version: Annotated[
        str, option("2025-09 or legacy.", "VERSION", "--format", show_default=True)
    ] = MODERN,
    tests: Annotated[Path | None, option("The package's tests.", "DIR", "--tests")] = None,
    generators: Generators = None,
    generator_args: GeneratorArguments = "",
    cluster: ClusterAddress = None,
) -> int:
    if version not in (MODERN, LEGACY):
        raise unknown_name("format", version, (MODERN, LEGACY))
    request = CommandLine(context, which, checks, programs, running, cluster=cluster)
    request.generator_args = generator_args
    decide_what_to_export(request, is_own=bool(solutions or tests or generators))
    require_an_empty_folder(folder)
    if request.which.problem == PLAIN:
        draft = PackageDraft(is_legacy=version == LEGACY)
        own = own_problem(request, folder.resolve().name, solutions or [], generators or [], tests)
        involved = [*own.solutions, *own.guessed, *own.sources]
        with request.job(own.problem, *involved, samples=own.samples) as job:
            export_own_problem(job, own, draft)
        name = own.name
    else:
        # A plugin's problem has limits of its own, which no settings file changes.
        request.which = ProblemOptions(request.which.problem)
        for key in ("time_limit", "memory_limit"):
            if key.replace("_", "-") not in request.found_keys:
                request.which = replace(request.which, **{key: vars(which)[key]})
        problem = request.problem(with_checks=False)
        name, draft = problem.name, plugin_package(problem, request.registry, version == LEGACY)
    files = draft.write(folder)
    for solution, verdict in draft.placed.items():
        note(f"{solution} is under submissions/{verdict}")
    for each in draft.left_out:
        note(each)
    note(f"{name}: wrote {counted(files, 'file')} to {folder}, in the {version} format")
    return 0
