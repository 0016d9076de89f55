"""Example: harness compare 'sorts.py:*' quick.cpp -g input.spec"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import (
    Budget,
    ClusterAddress,
    GeneratorArguments,
    Generators,
    OutputOptions,
    Repeat,
    Rules,
    Seed,
    Solvers,
    Tests,
    option,
)
from harness.errors import InputError
from harness.files import read_file
from harness.jobs.compare.plan import ComparePlan
from harness.jobs.compare.session import compare
from harness.jobs.time_limits import settle_time_limit
from harness.reports.compare import compare_report
from harness.sources.stored import StoredSource
from harness.text import note
from harness.timing.baseline import read_baseline
from harness.timing.comparison import MAXIMIZE, MINIMIZE
from harness.workspace.chosen_tests import comparing_command, given_test, sources_to_compare
from harness.workspace.options import CheckOptions, ProblemOptions, ProgramOptions, RunOptions
from harness.workspace.roles.assumed import assume_from_the_folder, assume_the_statement
from harness.workspace.saved_inputs import saved_inputs
from harness.workspace.which_problem import decide_problem

MOST_USED = "--generator --reference --size --all --report"
_ROLES = ("tests", "generator", "reference", "checker", "interactor")
_WITHOUT_A_REFERENCE = "there is no --reference, so on each input the majority is taken as right"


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
    sizes: Annotated[
        list[int] | None,
        option("The size of a case; the largest by default.", "N", "--size", min=1),
    ] = None,
    rules: Rules = None,
    seed: Seed = 0,
    repeat: Repeat = None,
    seconds: Budget = 10,
    baseline: Annotated[Path | None, option("Flag regressions against this.", "OLD.json")] = None,
    tolerate: Annotated[
        float, option("The slowdown that is no regression.", "PERCENT", min=0, show_default=True)
    ] = 20,
    generator_args: GeneratorArguments = "",
    every_row: Annotated[bool, option("Show every input.", None, "--all")] = False,
    out: Annotated[Path | None, option("Save the worst inputs here.", "DIR")] = None,
    maximize: Annotated[bool, option("Rank by the checker's score.", None, "--maximize")] = False,
    minimize: Annotated[
        bool, option("The same, where less is better.", None, "--minimize")
    ] = False,
    seeds: Annotated[int | None, option("Rank scores over this many seeds.", "N", min=1)] = None,
    cluster: ClusterAddress = None,
) -> int:
    goal = _goal(maximize, minimize)
    request = CommandLine(context, which, checks, programs, running, output, cluster)
    if seeds and not goal and "seeds" not in request.found_keys:
        raise InputError("--seeds is for ranking scores; add --maximize or --minimize")
    request.generator_args, request.inputs = generator_args, [tests, out, *(files or ())]
    request.rules, request.ranks_scores = rules or [], bool(goal)
    old = baseline and read_baseline(baseline)
    given = {file: read_file(file, typed=True) for file in files or ()}
    decide_problem(request, named or [], generators or [], bool(tests), list(given.values()))
    assumed = assume_from_the_folder(request, named or [], _ROLES)
    generators = generators or assumed.generators
    if not (generators or files) and (not tests or "tests" in request.found_keys):
        generators = assume_the_statement(request)
    tests = tests or assumed.tests
    problem = request.problem(bool(tests))
    stored = [given_test(problem, file, data) for file, data in given.items()]
    if tests:
        stored[:0] = request.tests(tests)
    solvers = request.solvers(problem, assumed.solvers, all_by_default=True)
    sources = sources_to_compare(request, problem, stored, generators)
    uses_own_tests = not sources
    sources = sources or list(map(StoredSource, problem.tests(request.registry)))
    request.allow_size(problem, max(sizes or [0]))
    samples = []
    if not all(each.brings_answers for each in sources):
        if not request.find_reference(problem) and len(solvers) > 1:
            note(_WITHOUT_A_REFERENCE)
        samples = request.samples_for_the_reference(problem, tests)
    reproduce = partial(comparing_command, request, tests)
    saved = None
    if out:
        saved = saved_inputs(request, problem, sources, out)
    plan = ComparePlan(seed, seconds, repeat, sizes or [], sources, reproduce, goal, seeds, saved)
    with request.job(problem, *solvers, *sources, samples=samples) as job:
        if uses_own_tests:
            for gap in problem.gaps:
                note(gap)
            problem.make_tests(job.executor, job.progress)
        settle_time_limit(job)
        result = compare(job, solvers, plan)
    if old:
        for difference in old.differences(result):
            note(difference)
        result.not_compared = old.not_compared(result)
        result.regressions = old.regressions(result, 1 + tolerate / 100)
    return request.deliver("compare", result, partial(compare_report, every_row=every_row))


def _goal(maximize: bool, minimize: bool) -> str | None:
    if maximize and minimize:
        raise InputError("give --maximize or --minimize, not both")
    if maximize:
        return MAXIMIZE
    if minimize:
        return MINIMIZE
    return None
