"""Example: harness scale hungarian hopcroft-karp --max-size 400"""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.assuming import assume_from_the_folder
from harness.cli.options import (
    Budget,
    CheckOptions,
    GeneratorArguments,
    JsonFlag,
    OutputOptions,
    ProblemOptions,
    ProgramOptions,
    Repeat,
    ReportFiles,
    RunOptions,
    Seed,
    Solvers,
    option,
)
from harness.cli.request import Request
from harness.cli.which_problem import decide_problem
from harness.jobs.scale import ladder, scale
from harness.jobs.time_limits import settle_time_limit
from harness.reports.scale import scale_report
from harness.running.solvers import StrategySolver

_USUAL_TOP = 1000
_ROLES = ("generator", "checker", "interactor")
MOST_USED = "--generator --reference --max-size --seconds --html"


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
    request = Request(
        context, which, checks, programs, running, OutputOptions(json, html=html, report=report)
    )
    request.generator_args = generator_args
    family, largest = [generator] if generator else [], max_size
    decide_problem(request, named or [], family)
    assumed = assume_from_the_folder(request, named or [], _ROLES)
    # A spec comes last among the generators that are found, and is the one that takes any size.
    family = family or assumed.generators[-1:]
    problem = request.problem()
    solvers = request.solvers(problem, assumed.solvers, all_by_default=True)
    # Programs are written for the statement's limits; strategies are not.
    if all(isinstance(solver, StrategySolver) for solver in solvers):
        largest = largest or problem.largest_timed_size
    source = request.sources(problem, family or list(problem.default_generators))[0].variants()[0]
    request.allow_size(problem, largest, quietly=True)
    request.find_reference(problem)
    trials = request.samples_for_the_reference(problem, None)
    with request.job(problem, *solvers, source, samples=trials) as job:
        settle_time_limit(job)
        sizes = ladder(largest or source.usual_size(problem) or problem.largest_size or _USUAL_TOP)
        result = scale(job, solvers, source, sizes, seed, seconds, repeat)
    return request.deliver("scale", result, scale_report)
