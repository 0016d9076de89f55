"""Example: harness scale hungarian hopcroft-karp --max-size 400"""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import (
    Budget,
    ClusterAddress,
    GeneratorArguments,
    Generators,
    JsonFlag,
    OutputOptions,
    Repeat,
    ReportFiles,
    Rules,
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

MOST_USED = "--generator --reference --max-size --vary --html"
_ROLES = ("generator", "checker", "interactor")


def command(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    named: Solvers = None,
    generators: Generators = None,
    max_size: Annotated[int | None, option("The top of the ladder.", "N", min=1)] = None,
    seed: Seed = 0,
    repeat: Repeat = None,
    seconds: Budget = 20,
    json: JsonFlag = False,
    html: Annotated[Path | None, option("Also write a self-contained page.", "FILE")] = None,
    report: ReportFiles = None,
    generator_args: GeneratorArguments = "",
    vary: Annotated[str | None, option("The name of the spec that is raised.", "NAME")] = None,
    rules: Rules = None,
    cluster: ClusterAddress = None,
) -> int:
    output = OutputOptions(json, html=html, report=report)
    request = CommandLine(context, which, checks, programs, running, output, cluster)
    request.generator_args, request.rules = generator_args, rules or []
    words = generators or []
    decide_problem(request, named or [], words)
    assumed = assume_from_the_folder(request, named or [], _ROLES)
    problem = request.problem()
    solvers = request.solvers(problem, assumed.solvers, all_by_default=True)
    # A spec comes last among the generators that are found, and is the one that takes any size.
    words = words or assumed.generators[-1:] or list(problem.default_generators)
    sources = choose_sources(request, problem, words)
    if not generators or "generator" in request.found_keys:
        sources = sources[:1]
    largest = max_size or largest_timed_size(problem, solvers)
    request.allow_size(problem, largest, quietly=True)
    request.find_reference(problem)
    samples = request.samples_for_the_reference(problem, None)
    with request.job(problem, *solvers, *sources, samples=samples) as job:
        settle_time_limit(job)
        result = scale(job, solvers, ScalePlan(sources, largest, seed, seconds, repeat, vary))
    return request.deliver("scale", result, scale_report)
