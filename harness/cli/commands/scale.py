"""Example: harness scale hungarian hopcroft-karp --max-size 400"""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import (
    Budget,
    GeneratorArguments,
    JsonFlag,
    OutputOptions,
    Repeat,
    ReportFiles,
    Seed,
    Solvers,
    option,
)
from harness.jobs.scale import ScalePlan, largest_timed_size, scale
from harness.jobs.time_limits import settle_time_limit
from harness.reports.scale import scale_report
from harness.workspace.generators import choose_sources
from harness.workspace.options import (
    CheckOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
)
from harness.workspace.roles.assumed import assume_from_the_folder
from harness.workspace.which_problem import decide_problem

MOST_USED = "--generator --reference --max-size --seconds --html"
_ROLES = ("generator", "checker", "interactor")


def command(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    named: Solvers = None,
    generator: Annotated[
        str | None, option("A name, or a program given seed and size.", "G", "-g", "--generator")
    ] = None,
    max_size: Annotated[int | None, option("The top of the ladder.", "N", min=1)] = None,
    seed: Seed = 0,
    repeat: Repeat = None,
    seconds: Budget = 20,
    json: JsonFlag = False,
    html: Annotated[Path | None, option("Also write a self-contained page.", "FILE")] = None,
    report: ReportFiles = None,
    generator_args: GeneratorArguments = "",
) -> int:
    output = OutputOptions(json, html=html, report=report)
    request = CommandLine(context, which, checks, programs, running, output)
    request.generator_args = generator_args
    words = list(filter(None, [generator]))
    decide_problem(request, named or [], words)
    assumed = assume_from_the_folder(request, named or [], _ROLES)
    problem = request.problem()
    solvers = request.solvers(problem, assumed.solvers, all_by_default=True)
    # A spec comes last among the generators that are found, and is the one that takes any size.
    words = words or assumed.generators[-1:] or list(problem.default_generators)
    source = choose_sources(request, problem, words)[0]
    largest = max_size or largest_timed_size(problem, solvers)
    request.allow_size(problem, largest, quietly=True)
    request.find_reference(problem)
    samples = request.samples_for_the_reference(problem, None)
    with request.job(problem, *solvers, source, samples=samples) as job:
        settle_time_limit(job)
        result = scale(job, solvers, ScalePlan(source, largest, seed, seconds, repeat))
    return request.deliver("scale", result, scale_report)
