"""Example: harness tests greedy.py slow.cpp --reference sol.cpp --out set"""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import (
    ClusterAddress,
    GeneratorArguments,
    Generators,
    OutputOptions,
    Rules,
    argument,
    option,
    positive,
)
from harness.errors import InputError
from harness.jobs.sets.result import SetPlan
from harness.jobs.sets.session import make_set
from harness.jobs.time_limits import settle_time_limit
from harness.reports.made_set import set_report
from harness.workspace.made_sets import SetFolder
from harness.workspace.options import CheckOptions, ProblemOptions, ProgramOptions, RunOptions
from harness.workspace.roles.assumed import assume_for_a_set
from harness.workspace.saved_inputs import saved_inputs
from harness.workspace.set_roles import set_samples, set_sources, wrong_and_right
from harness.workspace.statement_use import doubts_about_a_set
from harness.workspace.which_problem import decide_problem

MOST_USED = "--out --reference --right --generator --seed"


def command(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    output: OutputOptions,
    wrong: Annotated[
        list[str] | None, argument("Solutions that the set has to fail.", "[WRONG]...")
    ] = None,
    out: Annotated[Path | None, option("The set's folder; `tests` by default.", "DIR")] = None,
    right: Annotated[
        list[str] | None, option("One more solution that has to pass.", "SOLVER")
    ] = None,
    generators: Generators = None,
    seed: Annotated[int, option("The same seed gives the same set.", "N", show_default=True)] = 0,
    size: Annotated[int | None, option("The largest size of a test.", "N", min=1)] = None,
    seconds: Annotated[
        float,
        option("Search this long against each.", "S", callback=positive, show_default=True),
    ] = 20,
    shrink_seconds: Annotated[
        float, option("Shrink each at most this long.", "S", min=0, show_default=True)
    ] = 20,
    tests: Annotated[Path | None, option("The samples.", "DIR", "--tests")] = None,
    cluster: ClusterAddress = None,
    generator_args: GeneratorArguments = "",
    rules: Rules = None,
) -> int:
    wrong, right, folder = wrong or [], right or [], out or Path("tests")
    request = CommandLine(context, which, checks, programs, running, output, cluster)
    request.generator_args, request.rules = generator_args, rules or []
    request.inputs = [folder, tests]
    decide_problem(request, [*wrong, *right], generators or [], has_own_tests=True)
    generators = assume_for_a_set(request, generators or [], wrong)
    request.generators = generators
    problem = request.problem(own_tests=True)
    request.find_reference(problem)
    if not problem.reference:
        raise InputError("nothing gives the right answers; name a solution with --reference")
    if problem.passes > 1:
        raise InputError(f"{problem.name} runs a solution several times, so no set is made for it")
    samples = set_samples(request, problem, tests)
    sources = set_sources(request, problem, generators, samples)
    plan = SetPlan(
        SetFolder(folder, bool(out), request.trust),
        sources,
        samples,
        seed,
        size,
        *wrong_and_right(request, problem, wrong, right),
        seconds,
        shrink_seconds,
        saved_inputs(request, problem, sources, None),
    )
    with request.job(problem, *plan.wrong, *plan.right, *sources, samples=samples) as job:
        settle_time_limit(job)
        result = make_set(job, plan)
    result.warnings += doubts_about_a_set(request)
    return request.deliver("tests", result, set_report)
