"""Which of a folder's files go into its package: the tests, the samples and the solutions."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from harness.building.programs import Program
from harness.checking.outcome import Test
from harness.errors import InputError
from harness.files import load
from harness.problems.problem import Problem
from harness.running.solvers import Function, Solver
from harness.sources.source import InputSource
from harness.statements.reading import ProblemStatement
from harness.text import note, plainly_spaced
from harness.workspace.made_sets import RECORD_FILE, SAMPLE, read_record
from harness.workspace.request import Request
from harness.workspace.roles.assumed import assume_for_a_set
from harness.workspace.roles.folder import FolderRoles
from harness.workspace.set_roles import set_sources, statement_samples
from harness.workspace.settings import SOLUTION, folder_settings
from harness.workspace.specs import SPEC_FILE, spec_check
from harness.workspace.statement_files import read_statement, statement_here
from harness.workspace.statement_use import doubts_about_a_set
from harness.workspace.test_folders import usual_test_folders
from harness.workspace.words import file_of

_MOST_SAMPLES, _LONGEST_SAMPLE = 5, 1000
"""A folder with more tests, or with longer ones, holds more than a statement shows."""


@dataclass(frozen=True)
class OwnProblem:
    name: str
    problem: Problem
    statement: ProblemStatement | None
    samples: Sequence[Test]
    secret: Sequence[Test]
    sources: Sequence[InputSource]
    solutions: Sequence[Solver]
    guessed: Sequence[Solver]
    """Other programs of the folder. One counts as a solution only if it passes some test."""
    has_a_time_limit: bool
    """Whether the user has set one. If not, it is raised as the right solutions need."""
    doubts: Sequence[str]


def own_problem(
    request: Request, name: str, named: Sequence[str], generators: list[str], tests: Path | None
) -> OwnProblem:
    folders = _folders_of_tests(request, tests)
    request.inputs = folders
    request.generators = generators = assume_for_a_set(request, generators, (), is_needed=False)
    problem = request.problem(own_tests=True)
    if problem.input_file or problem.output_file:
        raise InputError("a package's programs use standard input and output, and no named files")
    samples, secret = _samples_and_secret(request, folders)
    sources, statement = [], None
    if generators:
        sources = set_sources(request, problem, generators, samples)
    if os.path.lexists(SPEC_FILE) and not any(e.spec(request.registry) for e in problem.validators):
        request.admit("validator", SPEC_FILE)
        problem.validators = [spec_check(request.registry, SPEC_FILE), *problem.validators]
    if file := statement_here():
        request.admit("generator", file)
        statement = read_statement(request.registry, file)
    return OwnProblem(
        name,
        problem,
        statement,
        samples,
        secret,
        sources,
        *_solutions(request, problem, named, folders),
        has_a_time_limit=bool(request.which.time_limit),
        doubts=doubts_about_a_set(request),
    )


def _folders_of_tests(request: Request, named: Path | None) -> list[Path]:
    """The one that was typed; or else that of the samples, and that of a set that was made."""
    if named and "tests" not in request.found_keys:
        return [named]
    usual = [each for each in [named] if each and each.exists()] or usual_test_folders(Path())[:1]
    made = [each.parent for each in sorted(Path().glob(f"[!.]*/{RECORD_FILE}"))]
    if any(read_record(each) for each in usual):
        made = []
    if len(made) > 1:
        raise InputError(f"the tests could be any of {', '.join(map(str, made))}; give --tests DIR")
    for each in [*usual, *made]:
        request.admit("tests", str(each))
    return [each for each in [*usual, *made] if each.is_file() or any(each.iterdir())]


def _samples_and_secret(request: Request, folders: Sequence[Path]) -> tuple[list[Test], list[Test]]:
    """Each input comes once. Samples are shown to everybody, so a guess at them is said."""
    shown = statement_samples(request)
    tests: dict[bytes, Test] = {}
    sure, own = set(map(_key, shown)), []
    for folder in sorted(folders, key=lambda each: not read_record(each)):
        record = read_record(folder)
        for test in request.tests(folder):
            kind = record and record.kinds.get(test.name)
            if kind == SAMPLE or (not kind and re.search("(?i)sample|example", test.place)):
                sure.add(_key(test))
            elif not kind:
                own.append(test)
            tests.setdefault(_key(test), test)
    for number, test in enumerate(shown, 1):
        tests.setdefault(_key(test), replace(test, name=f"sample-{number}"))
    if not sure and (guessed := _likely_samples(own)):
        sure = set(map(_key, guessed))
        note(f"these are taken as the samples: {', '.join(each.place for each in guessed)}")
    samples = [each for key, each in tests.items() if key in sure]
    return samples, [each for key, each in tests.items() if key not in sure]


def _key(test: Test) -> bytes:
    return plainly_spaced(load(test.input)).rstrip()


def _likely_samples(tests: Sequence[Test]) -> list[Test]:
    short = [each for each in tests if len(load(each.input)) <= _LONGEST_SAMPLE]
    if len(short) == len(tests) <= _MOST_SAMPLES:
        return short
    return short[:1]


def _solutions(
    request: Request, problem: Problem, named: Sequence[str], folders: Sequence[Path]
) -> tuple[list[Solver], list[Solver]]:
    """Those that somebody has named, and the folder's other programs if none is typed."""
    words, others = list(named), []
    if not named:
        words = [each for each in [folder_settings().get(SOLUTION)] if each]
        for record in filter(None, map(read_record, folders)):
            words += [each for each in record.solutions if os.path.exists(file_of(each))]
        helpers = [*request.generators, *map(str, vars(request.checks).values()), *words]
        roles, taken = FolderRoles(), {os.path.normpath(file_of(each)) for each in helpers}
        found = [*roles.candidates()[SOLUTION], *roles.others(taken)]
        others = [each for each in dict.fromkeys(found) if each not in taken]
        for each in [*words, *others]:
            request.admit(SOLUTION, each)
    sure = [each for each in [problem.reference] if each]
    sure += [each for word in words for each in request.solvers(problem, [word])]
    # The settings may name a file whose functions are the solutions, and which is no program.
    libraries = {file_of(each.name) for each in sure if isinstance(each, Function)}
    sure = [each for each in sure if each.name in named or each.name not in libraries]
    guessed = [each for word in others for each in request.solvers(problem, [word])]
    # A module that a solution imports is a part of that, and no solution itself.
    parts = {path for e in [*sure, *guessed] if isinstance(e, Program) for path in e.origins[1:]}
    guessed = [each for each in guessed if os.path.realpath(each.name) not in parts]
    return list({each.name: each for each in sure}.values()), guessed
