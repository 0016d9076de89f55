"""Inputs from generators of either kind: a plugin's family, by name, or a program."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

from harness.building.build import fill
from harness.building.programs import Program
from harness.checking.outcome import Test
from harness.errors import InputError, JudgeError, describe
from harness.files import load
from harness.limits import GENEROUS
from harness.plugins.drawing import generate_case, random_source
from harness.problems.problem import Problem
from harness.running.invocation import Invocation, Turn
from harness.running.runner import Runner
from harness.text import excerpt
from harness.verdicts import Verdict

Source = str | Program
_USUAL_SIZE = 10
_GENERATOR_LIMITS = replace(GENEROUS, seconds=20)


def source_name(source: Source) -> str:
    return source if isinstance(source, str) else source.name


def draw_cases(
    runner: Runner, problem: Problem, family: str, seed: int, size: int, count: int = 1
) -> list[Any]:

    generator, rng = runner.registry.generators(problem.name)[family], random_source(seed, family)
    return [generate_case(generator, rng, size) for _ in range(count)]


def write_cases(problem: Problem, cases: list[Any], origin: str) -> bytes:
    try:
        return problem.require_cases().write(cases)
    except (AttributeError, TypeError, ValueError) as error:
        raise JudgeError(f"the generator {origin} made no case: {describe(error)}") from None


def generate(
    runner: Runner, problem: Problem, source: Source, seed: int, size: int | None, count: int = 1
) -> bytes:
    if isinstance(source, str):
        cases = draw_cases(runner, problem, source, seed, size or problem.largest_size, count)
        return write_cases(problem, cases, source)
    run = runner.run(generator_call(source, seed, size))
    if run.verdict != Verdict.AC:
        raise JudgeError(f"the generator {source.name} failed with seed {seed}: {run.account}")
    return run.output


def generate_each(
    runner: Runner, program: Program, seeds: Sequence[int], size: int | None
) -> list[bytes]:
    """For the first of the seeds, and with luck for all."""
    calls = [generator_call(program, seed, size) for seed in seeds]
    runs = runner.run_series(
        replace(calls[0], args=()), [Turn(b"", each.args, each.seed) for each in calls]
    )
    return [run.output for run in takewhile(lambda run: run.verdict == Verdict.AC, runs)]


def generator_call(program: Program, seed: int, size: int | None) -> Invocation:
    args = [str(each) for each in (seed, size) if each is not None]
    if program.arguments is not None:
        args = [
            fill(word, {"seed": seed, "size": size or _USUAL_SIZE}) for word in program.arguments
        ]
    return Invocation(program, _GENERATOR_LIMITS, args, helper=True, seed=str(seed))


def generated_test(
    runner: Runner,
    problem: Problem,
    source: Source,
    seed: int,
    size: int | None = None,
    made: bytes | None = None,
) -> Test:
    """A prepared test. Unless it is larger than the statement allows, it is known to be valid."""
    data = generate(runner, problem, source, seed, size) if made is None else made
    test = problem.new_test(f"{source_name(source)} with seed {seed}", data)
    if problem.validators or not problem.cases:
        require_valid(runner, problem, test)
        return problem.prepare(runner, test)
    try:
        test = problem.prepare(runner, test)
    except InputError as error:
        raise JudgeError(f"the generator made an unreadable input: {error}") from None
    if (size or 0) <= problem.largest_size:
        require_valid(runner, problem, test)
    return test


def require_valid(runner: Runner, problem: Problem, test: Test) -> None:
    if complaint := problem.complaint(runner, test):
        raise JudgeError(
            f"the generator made an invalid input ({test.name}): {complaint}\n"
            f"The input:\n{excerpt(load(test.input), 400).rstrip()}"
        )
