"""Example: harness compare hungarian incremental -g product"""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from harness.building.programs import Command
from harness.checking.outcome import Test
from harness.cli.assuming import assume_from_the_folder
from harness.cli.options import (
    Budget,
    CheckOptions,
    GeneratorArguments,
    Generators,
    OutputOptions,
    ProblemOptions,
    ProgramOptions,
    Repeat,
    RunOptions,
    Seed,
    Size,
    Solvers,
    Tests,
    option,
    words_for,
)
from harness.cli.request import Request
from harness.cli.which_problem import decide_problem
from harness.files import read_file
from harness.jobs.compare import ComparePlan, compare
from harness.jobs.time_limits import settle_time_limit
from harness.problems.sources import InputSource
from harness.reports.compare import compare_report
from harness.running.solvers import Solver
from harness.text import note
from harness.timing.baseline import read_baseline

MOST_USED = "--generator --tests --reference --size --html"
_ROLES = ("tests", "generator", "reference", "checker", "interactor")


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
    plan = ComparePlan(seed, seconds, repeat, size)
    request = Request(context, which, checks, programs, running, output)
    request.generator_args, request.inputs = generator_args, [tests, *(files or ())]
    old = read_baseline(baseline) if baseline else None
    given = [(str(file), read_file(file, typed=True)) for file in files or ()]
    decide_problem(request, named or [], generators or [], bool(tests), [data for _, data in given])
    assumed = assume_from_the_folder(request, named or [], _ROLES)
    generators, tests = generators or assumed.generators, tests or assumed.tests
    problem = request.problem(bool(tests))
    inputs: list[InputSource | Test] = [*(request.tests(tests) if tests else ())]
    inputs += [replace(problem.new_test(file, data), saved_as=(file, "")) for file, data in given]
    solvers = request.solvers(problem, assumed.solvers, all_by_default=True)
    if generators or (problem.offered(request.registry, "generators") and not inputs):
        sources = request.sources(problem, generators or [], needed=False)
        inputs += [each for source in sources for each in source.variants()]
    uses_own_tests = not inputs
    inputs = inputs or [*problem.tests(request.registry)]
    request.allow_size(problem, plan.size)
    unanswered = [each for each in inputs if not isinstance(each, Test) or each.answer is None]
    if unanswered and not request.find_reference(problem):
        note(
            "there is no --reference, so on each input the first solver to answer is taken as right"
        )

    def reproduce(rivals: Sequence[Solver], source: InputSource | Test) -> str:
        words = [word for plugin in request.plugins for word in ("--plugin", plugin)] + ["compare"]
        for each in rivals:
            words += ["--cmd", each.name] if isinstance(each, Command) else [each.name]
        if not isinstance(source, Test):
            words += ["-g", source.name, "--seed", str(plan.seed)]
            words += ["--size", str(plan.size)] if plan.size else []
            arguments = request.generator_args
            words += [f"--generator-args={arguments}"] if arguments else []
        elif source.saved_as:
            words += ["--tests", str(tests)] if source.answer else ["--input", source.saved_as[0]]
        # If another solver's output was taken as right, the reference had given no answer.
        checks = replace(request.checks, reference=None) if rivals[1:] else request.checks
        words += words_for(
            request.which, checks, replace(request.programs, cmd=None), request.running
        )
        return shlex.join(["harness", *words])

    trials = request.samples_for_the_reference(problem, tests) if unanswered else []
    with request.job(problem, *solvers, *inputs, samples=trials) as job:
        if uses_own_tests:
            for gap in problem.gaps:
                note(gap)
            problem.make_tests(job.executor, job.progress)
        settle_time_limit(job)
        result = compare(job, solvers, replace(plan, inputs=inputs, reproduce=reproduce))
    if old:
        for difference in old.differences(result):
            note(difference)
        result.not_compared = old.not_compared(result)
        result.regressions = old.regressions(result, 1 + tolerate / 100)
    return request.deliver("compare", result, compare_report)
