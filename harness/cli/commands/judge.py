"""Example: harness judge my.cpp"""

from dataclasses import replace
from typing import Annotated

import typer

from harness.cli.options import (
    CheckOptions,
    ClusterAddress,
    OutputOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
    Solvers,
    Tests,
    option,
)
from harness.cli.request import Request
from harness.formats.folder import some_tests_in
from harness.jobs.judge import judge
from harness.jobs.time_limits import settle_time_limit
from harness.reports.judge import judge_report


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
    cluster: ClusterAddress = None,
) -> int:
    request = Request(context.obj, which, checks, programs, running, output, cluster)
    problem = request.problem(bool(folder))
    if folder:
        tests = [
            replace(each, checker_args=problem.new_test("", b"").checker_args)
            for each in some_tests_in(folder)
        ]
    else:
        tests = problem.tests(request.registry)
    request.keep_secret(tests)
    solvers = request.solvers(problem, named or [])
    with request.job(problem, *solvers, *tests) as job:
        settle_time_limit(job)
        result = judge(job, solvers, tests, go_on)
    return request.deliver("judge", result, judge_report)
