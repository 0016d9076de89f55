"""From arguments to a job and its report, for `judge` and `verify`."""

from dataclasses import replace
from pathlib import Path

from harness.cli.request import Request, some_tests_in
from harness.cli.session import deliver
from harness.jobs.judge import judge
from harness.jobs.time_limits import settle_time_limit
from harness.jobs.verify import verify
from harness.reports import verdicts


def run_judge(request: Request, words: list[str], folder: Path | None, go_on: bool) -> int:
    problem = request.problem(bool(folder))
    solvers = request.solvers(problem, words)
    if folder:
        tests = [
            replace(each, checker_args=problem.new_test("", b"").checker_args)
            for each in some_tests_in(folder)
        ]
    else:
        tests = problem.tests(request.registry)
    with request.bench(problem, *solvers, *tests) as bench:
        settle_time_limit(bench)
        result = judge(bench, solvers, tests, go_on)
    return deliver("judge", result, verdicts.judge_report, request.output)


def run_verify(request: Request, name: str | None) -> int:
    request.which = replace(request.which, problem=name or request.which.problem)
    problem = request.problem()
    known = problem.submissions(request.registry.languages())
    with request.bench(problem, *(each.program for each in known)) as bench:
        result = verify(bench)
    return deliver("verify", result, verdicts.verify_report, request.output)
