"""Example: harness stress sol.cpp -g gen.py --reference brute.py"""

import math
import random
import sys
from dataclasses import replace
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
    Solvers,
    option,
    positive,
)
from harness.errors import InputError
from harness.files import read_file
from harness.jobs.stress.result import StressPlan
from harness.jobs.stress.several import stress_each
from harness.jobs.time_limits import settle_time_limit
from harness.problems.plain import PLAIN
from harness.reports.stress import stress_report
from harness.text import note
from harness.verdicts import Verdict
from harness.workspace.chosen_tests import given_test
from harness.workspace.generators import of_this_problem, sources_to_stress
from harness.workspace.options import (
    CheckOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
)
from harness.workspace.roles.assumed import assume_for_stress
from harness.workspace.saved_inputs import saved_inputs
from harness.workspace.solvers import on_the_same_streams
from harness.workspace.statement_use import doubts_about_outputs
from harness.workspace.which_problem import decide_problem

MOST_USED = "--generator --reference --seconds --seed --checker"
_USUAL_SECONDS = 10
_SEEDS = 1_000_000
"""A seed that is drawn is short enough to type."""


def command(
    context: typer.Context,
    which: ProblemOptions,
    checks: CheckOptions,
    programs: ProgramOptions,
    running: RunOptions,
    output: OutputOptions,
    named: Solvers = None,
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
    rules: Rules = None,
) -> int:
    if file and slowest:
        raise InputError("give --input or --slowest, not both")
    if cases and not seconds:
        seconds = math.inf
    if seed is None:
        seed = random.randrange(_SEEDS)
    request = CommandLine(context, which, checks, programs, running, output, cluster)
    request.generator_args, request.inputs = generator_args, [file, out, tests]
    request.rules = rules or []
    inputs = [read_file(each, typed=True) for each in [file] if each]
    has_own_tests = bool(tests or (file and (checks.reference or checks.checker)))
    decide_problem(request, named or [], generators or [], has_own_tests, inputs)
    words, generators = assume_for_stress(request, named or [], generators or [], not file)
    problem = request.problem(has_own_tests)
    solvers = request.solvers(problem, words)
    if problem.reference and len(solvers) > 1:
        # FILE.py:* takes in the reference too, if that is a function of the same file.
        solvers = [each for each in solvers if each.name != problem.reference.name] or solvers
    sources, given = [], None
    if generators or not file:
        sources = sources_to_stress(request, problem, generators, tests)
    elif rules and "set" not in request.found_keys:
        raise InputError("--set is for inputs that are drawn from a spec, and --input draws none")
    if file:
        given = given_test(problem, file, inputs[0])
    solvers = [on_the_same_streams(problem, each, sources) for each in solvers]
    by_majority = not request.find_reference(problem) and len(solvers) > 1
    if by_majority:
        note("there is no --reference, so where the solvers differ the majority is taken as right")
    elif not problem.finds_answers:
        if not sources:
            raise InputError("nothing gives the right answers; add --reference or --checker")
        problem.checks = ()
    if problem.largest_size and (size or 0) > problem.largest_size:
        raise InputError(f"--size: valid inputs end at size {problem.largest_size}")
    saved = saved_inputs(request, problem, sources, out)
    samples = request.samples_for_the_reference(problem, tests)
    plan = StressPlan(seed, seconds or _USUAL_SECONDS, cases, size, shrink_seconds, slowest)
    with request.job(problem, *solvers, *sources, samples=samples) as job:
        settle_time_limit(job)
        sources = of_this_problem(request, job, sources, tests)
        plan = replace(plan, sources=sources, given=given, saved=saved)
        result = stress_each(job, solvers, plan, by_majority)
    for warning in dict.fromkeys(e for own in result.results or [result] for e in own.warnings):
        note(warning)
    for own in result.results or [result]:
        if own.failure and own.failure.verdict == Verdict.WA and problem.name == PLAIN:
            own.caveats += doubts_about_outputs(request)
    drawn = []
    if not any(each.startswith("--seed") for each in sys.argv):
        drawn = ["--seed", str(seed)]
    return request.deliver("stress", result, stress_report, drawn)
