"""Example: harness stress sol.cpp -g gen.py --reference brute.py"""

import math
import os
import random
import shlex
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from harness.building.programs import Program, on_standard_streams, reopens_streams
from harness.checking.outcome import Test
from harness.cli.assuming import assume_roles
from harness.cli.options import (
    CheckOptions,
    ClusterAddress,
    GeneratorArguments,
    Generators,
    OutputOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
    argument,
    option,
    positive,
)
from harness.cli.request import Request
from harness.cli.specs import SPEC_FILE, guessed_source, require_samples_to_fit, small_samples
from harness.cli.which_problem import decide_problem
from harness.errors import InputError
from harness.files import read_file
from harness.jobs.stress.belonging import is_of_another_problem
from harness.jobs.stress.result import StressPlan
from harness.jobs.stress.saving import SavedInputs
from harness.jobs.stress.session import stress
from harness.jobs.time_limits import settle_time_limit
from harness.problems.context import JobContext
from harness.problems.plain import PLAIN
from harness.problems.problem import Problem
from harness.problems.program_source import ProgramSource
from harness.problems.sources import InputSource
from harness.reports.stress import stress_report
from harness.running.solvers import Solver
from harness.text import note

MOST_USED = "--generator --reference --seconds --seed --checker"


def command(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    output: OutputOptions,
    word: Annotated[str | None, argument("A strategy's name, or a program.", "SOLVER")] = None,
    generators: Generators = None,
    seconds: Annotated[
        float | None, option("Search this long; 10 without --cases.", "S", callback=positive)
    ] = None,
    cases: Annotated[int | None, option("Search this many cases.", "N", min=1)] = None,
    seed: Annotated[int | None, option("Drawn and shown by default.", "N")] = None,
    size: Annotated[int | None, option("The largest size to try.", "N", min=1)] = None,
    file: Annotated[
        Path | None, option("Shrink this failing input; no search.", "FILE", "--input")
    ] = None,
    slowest: Annotated[bool, option("Search for the slowest input.", None, "--slowest")] = False,
    out: Annotated[Path | None, option("Where inputs are saved and replayed from.", "DIR")] = None,
    shrink_seconds: Annotated[
        float, option("Shrink at most this long.", "S", min=0, show_default=True)
    ] = 20,
    cluster: ClusterAddress = None,
    generator_args: GeneratorArguments = "",
    tests: Annotated[
        Path | None, option("The samples, to guess inputs from.", "DIR", "--tests")
    ] = None,
) -> int:
    seconds = seconds or (math.inf if cases else 10)
    seed = random.randrange(1_000_000) if seed is None else seed
    plan = StressPlan(seed, seconds, cases, size, shrink_seconds, slowest)
    request = Request(context, which, checks, programs, running, output, cluster)
    request.generator_args, request.inputs = generator_args, [file, out, tests]
    data = read_file(file, typed=True) if file else None
    has_own_tests = bool(tests or (file and (checks.reference or checks.checker)))
    named, inputs = [word] if word else [], [] if data is None else [data]
    decide_problem(request, named, generators or [], has_own_tests, inputs)
    word, generators = assume_roles(request, word, generators or [], wants_generator=not file)
    problem = request.problem(has_own_tests)
    solver, *others = request.solvers(problem, [word] if word else [])
    if others:
        raise InputError("stress takes one solver: a name, a path or one --cmd")
    samples = partial(_samples, request, problem, tests)
    sources = _sources(request, problem, generators, samples) if generators or not file else []
    solver = _on_the_same_streams(problem, solver, sources)
    if file and slowest:
        raise InputError("give --input or --slowest, not both")
    given = None
    if data is not None:
        given = replace(problem.new_test(str(file), data), saved_as=(str(file), ""))
    if not request.find_reference(problem):
        if file and not sources:
            raise InputError("nothing gives the right answers; add --reference or --checker")
        problem.checks = ()
    if problem.largest_size and (plan.size or 0) > problem.largest_size:
        raise InputError(f"--size: valid inputs end at size {problem.largest_size}")
    topic = problem.topic(sources[0].topic if sources else "input")
    is_typed = bool(out) and "out" not in request.found_keys
    saved = SavedInputs(out or Path("failures", topic), is_typed, request.trust)
    if saved.folder.exists() and not saved.folder.is_dir():
        raise InputError(f"--out: {saved.folder} is not a folder")
    trials = request.samples_for_the_reference(problem, tests)
    with request.job(problem, solver, *sources, samples=trials) as job:
        settle_time_limit(job)
        if "generator" in request.found_keys:
            sources = _of_this_problem(job, sources, samples)
        plan = replace(plan, sources=sources, given=given, saved=saved)
        result = stress(job, solver, plan)
    if sources and not (result.failure or slowest):
        result.advice = _how_to_go_further(plan, result.coverage.reached_largest)
    for warning in result.warnings:
        note(warning)
    has_seed = any(word.startswith("--seed") for word in sys.argv)
    drawn = [] if has_seed else ["--seed", str(plan.seed)]
    return request.deliver("stress", result, stress_report, drawn)


def _samples(request: Request, problem: Problem, tests: Path | None) -> list[Test]:
    # A folder's settings may name tests that are not there yet.
    is_missing = tests and "tests" in request.found_keys and not tests.exists()
    return [] if is_missing else request.samples(problem, tests)


def _on_the_same_streams(problem: Problem, solver: Solver, sources: list[InputSource]) -> Solver:
    """Where the user's programs talk through files with freopen, the solution may do so too."""
    helpers = [problem.reference, *(each.program for each in sources)]
    has_names = problem.input_file or problem.output_file or problem.name != PLAIN
    if has_names or not isinstance(solver, Program) or not any(map(reopens_streams, helpers)):
        return solver
    return on_standard_streams(solver)


def _of_this_problem(
    job: JobContext, sources: list[InputSource], find_samples: Callable[[], list[Test]]
) -> list[InputSource]:
    """A generator that nobody typed is left out if its inputs are not laid out as the samples."""
    tests, kept = list[Test](), []
    with suppress(InputError):
        tests = find_samples() if job.problem.name == PLAIN and not job.problem.interactor else []
    samples = [data for _, data in small_samples(tests)]
    for each in sources:
        if samples and each.program and is_of_another_problem(job, each, samples):
            note(
                f"{each.name} is not used, as its inputs are not laid out as the samples are; "
                f"to use it all the same, type -g {shlex.quote(each.name)}"
            )
        else:
            kept.append(each)
    return kept or (sources and [guessed_source(tests)])


def _sources(
    request: Request, problem: Problem, words: list[str], find_samples: Callable[[], list[Test]]
) -> list[InputSource]:
    """The generators; or else the folder's input.spec; or else a guess from the samples."""
    sources = request.sources(problem, words, needed=os.path.lexists(SPEC_FILE))
    checks = [each.check for each in sources if each.check]
    has_a_spec = checks or any(not each.programs for each in problem.validators)
    samples = find_samples() if has_a_spec or not sources else []
    require_samples_to_fit([*checks, *problem.validators], samples)
    if not sources:
        sources = [guessed_source(samples)] if samples else request.sources(problem, words)
    if (shared := sources[0].check) and all(each.check == shared for each in sources):
        # Then it holds for saved inputs too, and for that of --input.
        problem.validators = list(dict.fromkeys([shared, *problem.validators]))
    return sources


def _how_to_go_further(plan: StressPlan, reached_largest: bool) -> str:
    first = plan.sources[0]
    if first.validity == "guessed":
        draft = "harness spec > input.spec"
    elif isinstance(first, ProgramSource) and not plan.has_a_spec:
        draft = first.draft_command
    elif plan.size and reached_largest:
        return "To try larger inputs, leave out --size."
    else:
        return "To try more inputs, add --seconds 60."
    if os.path.lexists(SPEC_FILE):
        return f"To try larger inputs, run the same command with -g {SPEC_FILE}."
    return (
        f"To try larger inputs, type `{draft}`, raise its bounds, and run again with -g input.spec."
    )
