"""Example: harness compare hungarian incremental -g product"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import (
    Budget,
    GeneratorArguments,
    Generators,
    OutputOptions,
    Repeat,
    Seed,
    Size,
    Solvers,
    Tests,
    option,
)
from harness.files import read_file
from harness.jobs.compare import ComparePlan, compare
from harness.jobs.time_limits import settle_time_limit
from harness.reports.compare import compare_report
from harness.sources.stored import StoredSource
from harness.text import note
from harness.timing.baseline import read_baseline
from harness.workspace.chosen_tests import comparing_command, given_test, sources_to_compare
from harness.workspace.options import CheckOptions, ProblemOptions, ProgramOptions, RunOptions
from harness.workspace.roles.assumed import assume_from_the_folder
from harness.workspace.which_problem import decide_problem

MOST_USED = "--generator --tests --reference --size --html"
_ROLES = ("tests", "generator", "reference", "checker", "interactor")
_WITHOUT_A_REFERENCE = (
    "there is no --reference, so on each input the first solver to answer is taken as right"
)


def command(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    output: OutputOptions,
    named: Solvers = None,
    generators: Generators = None,
    files: Annotated[list[Path] | None, option("Compare on this input.", "FILE", "--input")] = None,
    tests: Tests = None,
    size: Size = None,
    seed: Seed = 0,
    repeat: Repeat = None,
    seconds: Budget = 10,
    baseline: Annotated[Path | None, option("Flag regressions against this.", "OLD.json")] = None,
    tolerate: Annotated[
        float, option("The slowdown that is no regression.", "PERCENT", min=0, show_default=True)
    ] = 20,
    generator_args: GeneratorArguments = "",
) -> int:
    request = CommandLine(context, which, checks, programs, running, output)
    request.generator_args, request.inputs = generator_args, [tests, *(files or ())]
    old = baseline and read_baseline(baseline)
    given = {file: read_file(file, typed=True) for file in files or ()}
    decide_problem(request, named or [], generators or [], bool(tests), list(given.values()))
    assumed = assume_from_the_folder(request, named or [], _ROLES)
    tests = tests or assumed.tests
    problem = request.problem(bool(tests))
    stored = [given_test(problem, file, data) for file, data in given.items()]
    if tests:
        stored[:0] = request.tests(tests)
    solvers = request.solvers(problem, assumed.solvers, all_by_default=True)
    sources = sources_to_compare(request, problem, stored, generators or assumed.generators)
    uses_own_tests = not sources
    sources = sources or list(map(StoredSource, problem.tests(request.registry)))
    request.allow_size(problem, size)
    samples = []
    if not all(each.brings_answers for each in sources):
        if not request.find_reference(problem):
            note(_WITHOUT_A_REFERENCE)
        samples = request.samples_for_the_reference(problem, tests)
    reproduce = partial(comparing_command, request, tests, seed, size)
    with request.job(problem, *solvers, *sources, samples=samples) as job:
        if uses_own_tests:
            for gap in problem.gaps:
                note(gap)
            problem.make_tests(job.executor, job.progress)
        settle_time_limit(job)
        result = compare(job, solvers, ComparePlan(seed, seconds, repeat, size, sources, reproduce))
    if old:
        for difference in old.differences(result):
            note(difference)
        result.not_compared = old.not_compared(result)
        result.regressions = old.regressions(result, 1 + tolerate / 100)
    return request.deliver("compare", result, compare_report)
