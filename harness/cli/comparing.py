"""From arguments to a job and its report, for `compare` and `scale`."""

import shlex
from dataclasses import replace
from pathlib import Path

from harness.cli import choosing
from harness.cli.options import (
    words_for,
)
from harness.cli.request import Request, some_tests_in
from harness.cli.session import deliver
from harness.files import StoredFile
from harness.jobs.baseline import read_baseline
from harness.jobs.compare import ComparePlan, compare
from harness.jobs.inputs import Source, source_name
from harness.jobs.scale import ladder, scale
from harness.jobs.time_limits import settle_time_limit
from harness.problems.cases import CaseProblem
from harness.problems.testcases import Test
from harness.reports import timings
from harness.running.solvers import Command, Solver, StrategySolver
from harness.text import note


def run_compare(
    request: Request,
    words: list[str],
    generators: list[str],
    files: list[Path],
    folder: Path | None,
    plan: ComparePlan,
    baseline: Path | None,
    tolerate: float,
) -> int:
    old = read_baseline(baseline) if baseline else None
    problem = request.problem(bool(folder), generators)
    solvers = request.solvers(problem, words, all_by_default=True)
    inputs: list[Source | Test] = [*(some_tests_in(folder) if folder else ())]
    for file in map(str, files):
        test = problem.new_test(file, b"")
        inputs.append(replace(test, input=StoredFile(file), saved_as=(file, "")))
    if generators or not inputs:
        inputs += choosing.choose_sources(request.registry, problem, generators)
    inputs = inputs or [*problem.tests(request.registry)]
    request.allow_size(problem, plan.size)
    unanswered = [each for each in inputs if not isinstance(each, Test) or each.answer is None]
    if unanswered and not request.find_reference(problem):
        note("there is no --reference, so the first solver's output is taken as right")

    def reproduce(solver: Solver, source: Source | Test) -> str:
        words = [word for plugin in request.plugins for word in ("--plugin", plugin)] + ["compare"]
        rivals = [solver] if problem.finds_answers else dict.fromkeys([solvers[0], solver])
        for each in rivals:
            words += ["--cmd", each.name] if isinstance(each, Command) else [each.name]
        if not isinstance(source, Test):
            words += ["-g", source_name(source), "--seed", str(plan.seed)]
            words += ["--size", str(plan.size)] if plan.size else []
        elif source.saved_as:
            words += ["--tests", str(folder)] if source.answer else ["--input", source.saved_as[0]]
        which = replace(request.which, problem=request.which.problem or problem.name)
        words += words_for(
            which, request.checks, replace(request.programs, cmd=None), request.running
        )
        return shlex.join(["harness", *words])

    with request.bench(problem, *solvers, *inputs) as bench:
        settle_time_limit(bench)
        result = compare(bench, solvers, replace(plan, inputs=inputs, reproduce=reproduce))
    if old:
        for difference in old.differences(result):
            note(difference)
        result.regressions = old.regressions(result, 1 + tolerate / 100)
    return deliver("compare", result, timings.compare_report, request.output)


def run_scale(request: Request, words: list[str], generator: str | None, plan: ComparePlan) -> int:
    named, largest = [generator] if generator else [], plan.size
    problem = request.problem(False, named)
    solvers = request.solvers(problem, words, all_by_default=True)
    if isinstance(problem, CaseProblem):
        named = named or [*filter(None, [problem.default_generator])]
        # Programs are written for the statement's limits; strategies are not.
        if all(isinstance(solver, StrategySolver) for solver in solvers):
            largest = largest or problem.largest_timed_size
    source = request.sources(problem, named)[0]
    request.allow_size(problem, largest, quietly=True)
    request.find_reference(problem)
    with request.bench(problem, *solvers, source) as bench:
        settle_time_limit(bench)
        sizes = ladder(largest or problem.largest_size)
        result = scale(bench, solvers, source, sizes, plan.seed, plan.seconds, plan.repeat)
    return deliver("scale", result, timings.scale_report, request.output)
