"""Makes the inputs and answers that a standard package leaves out. They go to the cache."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from harness.building.build import CompileError
from harness.building.flags import split_words
from harness.building.programs import Program
from harness.checking.outcome import Test
from harness.errors import JudgeError
from harness.files import load
from harness.limits import GENEROUS
from harness.problems.answering import reference_output
from harness.problems.problem import Problem
from harness.running.executors import Executor, Progress
from harness.running.invocation import Invocation, Mode
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.text import clean_file
from harness.verdicts import Verdict

_LIMITS = replace(GENEROUS, seconds=120)


class Recipe(NamedTuple):
    """One run of a generator, and the tests that come of it."""

    line: str
    generator: Program
    tests: dict[str, str]
    """The file that each is written to; empty for stdout."""


def make_inputs(
    recipes: list[Recipe], folder: Path, executor: Executor, progress: Progress
) -> None:
    for done, (_, made) in enumerate(executor.map(_generate, None, recipes), 1):
        progress("making the tests", done / len(recipes))
        for name, data in made.items():
            (folder / f"{name}.in").write_bytes(data)


def make_answers(
    problem: Problem,
    main: Solver,
    tests: list[Test],
    folder: Path,
    executor: Executor,
    progress: Progress,
) -> None:
    for done, (test, answer) in enumerate(executor.map(_answer, (problem, main), tests), 1):
        progress("making the answers", done / len(tests))
        (folder / f"{test.name}.ans").write_bytes(answer)


def _generate(runner: Runner, _: None, recipe: Recipe) -> dict[str, bytes]:
    collect = [each for each in recipe.tests.values() if each]
    run = runner.run(
        Invocation(
            recipe.generator,
            _LIMITS,
            split_words(recipe.line)[1:],
            collect=collect,
            mode=Mode.HELPER,
        )
    )
    if run.verdict != Verdict.AC:
        raise JudgeError(f"the generator failed on '{recipe.line}': {run.account}")
    if missing := [each for each in collect if each not in run.files]:
        raise JudgeError(f"the generator wrote no file {missing[0]} on '{recipe.line}'")
    return {name: run.files[file] if file else run.output for name, file in recipe.tests.items()}


def _answer(runner: Runner, shared: tuple[Problem, Solver], test: Test) -> bytes:
    problem, main = shared
    try:
        return reference_output(
            runner, problem, main, replace(test, input=clean_file(load(test.input)))
        )
    except CompileError as error:
        raise JudgeError(f"{main.name} or the interactor does not compile:\n{error}") from None
