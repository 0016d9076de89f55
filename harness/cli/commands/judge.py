"""Example: harness judge sol.cpp --tests tests"""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.command_line import CommandLine
from harness.cli.options import ClusterAddress, OutputOptions, Solvers, Tests, option
from harness.cli.watching import (
    announce,
    end_with_the_watcher,
    is_watched,
    last_failure_first,
    remember_failure,
    watch,
)
from harness.jobs.judge import judge
from harness.jobs.time_limits import settle_time_limit
from harness.reports.judge import judge_report
from harness.workspace.chosen_tests import files_behind_a_verdict, tests_to_judge
from harness.workspace.options import (
    CheckOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
)
from harness.workspace.roles.assumed import assume_from_the_folder
from harness.workspace.settings import FILE
from harness.workspace.which_problem import decide_problem, require_a_described_problem
from harness.workspace.words import file_of

MOST_USED = "--tests --watch --time-limit --debug --checker"


def command(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    output: OutputOptions,
    named: Solvers = None,
    folder: Tests = None,
    go_on: Annotated[bool, option("Go on past the first failed test.", None, "--all")] = False,
    watching: Annotated[bool, option("Judge again on each save.", None, "--watch")] = False,
    only: Annotated[
        list[str] | None, option("Judge only the tests of this name or glob.", "PATTERN")
    ] = None,
    cluster: ClusterAddress = None,
) -> int:
    request = CommandLine(context, which, checks, programs, running, output, cluster)
    request.inputs = [folder]
    decide_problem(request, named or [], has_own_tests=bool(folder))
    require_a_described_problem(request)
    assumed = assume_from_the_folder(request, named or [], ("tests", "checker", "interactor"))
    named, folder, checks = assumed.solvers, folder or assumed.tests, request.checks
    if watching and not is_watched():
        watch(files_behind_a_verdict(request, named, folder))
    if is_watched():
        end_with_the_watcher()
        # A file that is named but not there yet is waited for.
        named_files = [*named, folder, checks.reference, checks.checker, checks.interactor]
        announce([FILE, *(Path(file_of(str(each))) for each in named_files if each)])
        announce(files_behind_a_verdict(request, named, folder))
    problem = request.problem(bool(folder))
    tests = tests_to_judge(request, problem, folder, only or [])
    solvers, samples = request.solvers(problem, named), []
    if any(each.answer is None for each in tests):
        samples = request.samples_for_the_reference(problem, folder)
    with request.job(problem, *solvers, samples=samples) as job:
        if not folder:
            problem.make_tests(job.executor, job.progress)
        settle_time_limit(job)
        result = judge(job, solvers, last_failure_first(tests), go_on)
    remember_failure(each.first_failure.name for each in result.submissions if each.first_failure)
    return request.deliver("judge", result, judge_report)
