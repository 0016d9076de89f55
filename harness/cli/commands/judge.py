"""Example: harness judge sol.cpp --tests tests"""

import os
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated

import typer

from harness.building.commands import files_named
from harness.building.programs import Command, Program
from harness.checking.outcome import Test
from harness.cli.assuming import assume_from_the_folder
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
from harness.cli.watching import (
    announce,
    end_with_the_watcher,
    is_watched,
    last_failure_first,
    remember_failure,
    watch,
)
from harness.cli.which_problem import decide_problem, require_a_described_problem
from harness.errors import InputError, suggestion
from harness.formats.folder import some_tests_in
from harness.jobs.judge import judge
from harness.jobs.time_limits import settle_time_limit
from harness.reports.judge import judge_report
from harness.text import note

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
    request = Request(context, which, checks, programs, running, output, cluster, inputs=[folder])
    decide_problem(request, named or [], has_own_tests=bool(folder))
    require_a_described_problem(request)
    assumed = assume_from_the_folder(request, named or [], ("tests", "checker", "interactor"))
    named, folder, checks = assumed.solvers, folder or assumed.tests, request.checks
    if watching and not is_watched():
        watch(_rests_on(request, named, folder))
    if is_watched():
        end_with_the_watcher()
        # A file that is named but not there yet is waited for.
        named_files = [*named, folder, checks.reference, checks.checker, checks.interactor]
        announce([Path("harness.toml"), *map(Path, filter(None, named_files))])
        announce(_rests_on(request, named, folder))
    problem = request.problem(bool(folder))
    if folder:
        usual = problem.new_test("", b"")
        tests = [
            replace(
                usual, name=each.name, input=each.input, answer=each.answer, saved_as=each.saved_as
            )
            for each in request.tests(folder)
        ]
    else:
        tests = problem.tests(request.registry)
        for gap in problem.gaps:
            note(gap)
    if only:
        tests = _chosen(tests, only)
        problem.scored = problem.is_graded = False
    solvers = request.solvers(problem, named)
    is_unanswered = any(each.answer is None for each in tests)
    trials = request.samples_for_the_reference(problem, folder) if is_unanswered else []
    with request.job(problem, *solvers, samples=trials) as job:
        if not folder:
            problem.make_tests(job.executor, job.progress)
        settle_time_limit(job)
        result = judge(job, solvers, last_failure_first(tests), go_on)
    remember_failure(each.first_failure.name for each in result.submissions if each.first_failure)
    return request.deliver("judge", result, judge_report)


def _chosen(tests: list[Test], patterns: list[str]) -> list[Test]:
    """A pattern may fit a test's whole name, the last part of it, or its input's file."""

    def fits(test: Test, pattern: str) -> bool:
        names = [test.name, *(test.saved_as or ())[:1]]
        names += [os.path.basename(each) for each in names]
        return any(each == pattern or fnmatchcase(each, pattern) for each in names)

    for pattern in patterns:
        if not any(fits(each, pattern) for each in tests):
            hint = suggestion(pattern, [each.name for each in tests])
            raise InputError(f"--only {pattern} matches no test; {hint}")
    return [each for each in tests if any(fits(each, pattern) for pattern in patterns)]


def _rests_on(request: Request, words: list[str], tests: Path | None) -> list[Path]:
    """The files and folders that the verdict depends on."""
    problem = request.problem(bool(tests))
    checks = filter(None, [*problem.checks, problem.interactor])
    programs = [
        *request.solvers(problem, words),
        problem.reference,
        *(each.program for each in checks),
    ]
    names = ["harness.toml", *words, *problem.locations[:1]]
    for each in programs:
        names += (
            each.origins
            if isinstance(each, Program)
            else files_named(each)
            if isinstance(each, Command)
            else ()
        )
    if tests:
        names += (
            [str(tests)] if tests.is_dir() else filter(None, some_tests_in(tests)[0].saved_as or ())
        )
    return list(map(Path, names))
