"""The tests that `judge` runs and the inputs that `compare` meets on, and what those rest on."""

import os
import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from harness.building.commands import files_named
from harness.building.programs import Command, Program
from harness.checking.outcome import Test
from harness.errors import InputError, suggestion
from harness.files import load
from harness.problems.problem import Problem
from harness.running.solvers import Solver, call_of
from harness.sources.source import InputSource
from harness.sources.stored import StoredSource
from harness.text import note
from harness.trust import Trust
from harness.workspace.generators import choose_sources
from harness.workspace.options import words_for
from harness.workspace.request import Request
from harness.workspace.settings import FILE
from harness.workspace.test_folders import admit_tests, some_tests_in
from harness.workspace.words import file_of


def tests_to_judge(
    request: Request, problem: Problem, folder: Path | None, only: Sequence[str]
) -> list[Test]:
    if folder:
        usual = problem.usual_test
        tests = [
            replace(usual, name=e.name, input=e.input, answer=e.answer, saved_as=e.saved_as)
            for e in request.tests(folder)
        ]
    else:
        tests = problem.tests(request.registry)
        for gap in problem.gaps:
            note(gap)
    if not only:
        return tests
    problem.scored = problem.is_graded = False
    for pattern in only:
        if not any(_fits(each, pattern) for each in tests):
            hint = suggestion(pattern, [each.name for each in tests])
            raise InputError(f"--only {pattern} matches no test; {hint}")
    return [each for each in tests if any(_fits(each, pattern) for pattern in only)]


def _fits(test: Test, pattern: str) -> bool:
    """A pattern may fit a test's whole name, the last part of it, or its input's file."""
    names = [test.name, test.place]
    names += [os.path.basename(each) for each in names]
    return any(each == pattern or fnmatchcase(each, pattern) for each in names)


def given_test(problem: Problem, file: str | Path, data: bytes) -> Test:
    """The test of an --input."""
    return replace(problem.new_test(str(file), data), saved_as=(str(file), ""))


def answer_beside(file: str | None) -> bytes:
    """The answer beside an input, for an interactor that reads one."""
    with suppress(InputError):
        if file and os.path.isfile(file):
            tests = some_tests_in(Path(file))
            admit_tests(Trust(), tests, Path(file), "judge --tests")
            return load(tests[0].answer or b"")
    return b""


def sources_to_compare(
    request: Request, problem: Problem, tests: Sequence[Test], generators: Sequence[str]
) -> list[InputSource]:
    """The tests and the generators that are named, or else those that plugins offer."""
    sources: list[InputSource] = list(map(StoredSource, tests))
    if (
        generators
        or request.rules
        or (problem.offered(request.registry, "generators") and not tests)
    ):
        sources += choose_sources(request, problem, generators, needed=False)
    return sources


def comparing_command(
    request: Request,
    tests: Path | None,
    solvers: Sequence[Solver],
    source: InputSource,
    seed: int,
    size: int | None,
    saved: str | None,
) -> str:
    """What to type to run these solvers again: on the `saved` file, or else on a source's input."""
    words = ["harness", *(word for each in request.plugins for word in ("--plugin", each))]
    words.append("compare")
    for each in solvers:
        if isinstance(each, Command):
            words.append("--cmd")
        words.append(each.name)
    checks = request.checks
    if saved:
        words += ["--input", saved]
        checks = replace(checks, validator=checks.validator or Path(source.topic))
    elif not isinstance(source, StoredSource):
        words += ["-g", source.name, "--seed", str(seed)]
        if size:
            words += ["--size", str(size)]
        words += [word for rule in request.rules for word in ("--set", rule)]
        if request.generator_args:
            words.append(f"--generator-args={request.generator_args}")
    elif source.stored.saved_as and source.brings_answers:
        words += ["--tests", str(tests)]
    elif source.stored.saved_as:
        words += ["--input", source.stored.place]
    if len(solvers) > 1:
        # Other solvers' output was taken as right, so the reference had given no answer.
        checks = replace(checks, reference=None)
    programs = replace(request.programs, cmd=None)
    return shlex.join([*words, *words_for(request.which, checks, programs, request.running)])


def files_behind_a_verdict(request: Request, words: list[str], tests: Path | None) -> list[Path]:
    """The files and folders that `judge --watch` has to look at."""
    problem = request.problem(bool(tests))
    checks = filter(None, [*problem.checks, problem.interactor])
    names = [str(FILE), *map(file_of, words), *problem.locations[:1]]
    for each in [*request.solvers(problem, words), problem.reference, *(e.program for e in checks)]:
        if isinstance(each, Program):
            names += [*each.origins, *each.offered_origins]
        elif isinstance(each, Command):
            names += files_named(each)
        if call := call_of(each):
            names.append(call.reader.file)
    if tests and tests.is_dir():
        names.append(str(tests))
    elif tests:
        names += filter(None, some_tests_in(tests)[0].saved_as or ())
    return list(map(Path, names))
