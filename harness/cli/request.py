"""What a command was asked, and the steps that commands share on the way to a job."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from harness.building.dependencies import folders_in
from harness.building.programs import split_words
from harness.checking.outcome import Test
from harness.cli import choosing
from harness.cli.checks import apply_checks
from harness.cli.delivery import deliver, destinations
from harness.cli.found_paths import admit_setting, found_values
from harness.cli.opening import open_job
from harness.cli.options import (
    CheckOptions,
    OutputOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
)
from harness.cli.quick_solve import DEFAULT_PROBLEM
from harness.cli.secrets import answers_in_sight
from harness.cli.specs import SPEC_FILE, small_samples
from harness.cli.user_settings import user_settings
from harness.errors import InputError
from harness.formats.folder import admit_tests, some_tests_in
from harness.formats.roles import usual_test_folders
from harness.formats.unread import unread_settings
from harness.limits import GENEROUS
from harness.plugins.registry import Registry
from harness.problems.context import JobContext
from harness.problems.plain import PLAIN, PlainProblem
from harness.problems.problem import Problem
from harness.problems.program_source import ProgramSource
from harness.problems.sources import InputSource
from harness.reports.blocks import Block
from harness.running.solvers import Solver
from harness.text import hushed, note, note_once
from harness.trust import Trust

FOR_THE_BUILT_IN_PROBLEM = f"For Against Mammoths, give --problem {DEFAULT_PROBLEM}."
_DEBUG_SLOWDOWN = 4
"""Sanitizers take time and memory, so --debug multiplies both limits."""


@dataclass
class Request:
    context: Any
    """Typer's, which tells what was typed."""
    which: ProblemOptions = field(default_factory=ProblemOptions)
    checks: CheckOptions = field(default_factory=CheckOptions)
    programs: ProgramOptions = field(default_factory=ProgramOptions)
    running: RunOptions = field(default_factory=RunOptions)
    output: OutputOptions = field(default_factory=OutputOptions)
    cluster: str | None = None
    generator_args: str = ""
    inputs: Sequence[Path | None] = ()
    """The tests and inputs that the command names. The answers beside them are kept secret."""
    is_told_by_the_folder = False
    """Whether only the working folder's files say what the problem is."""

    def __post_init__(self) -> None:
        self.plugins: Sequence[str] = self.context.obj
        self.registry = Registry(self.plugins)
        self.trust = Trust(
            tuple(self.running.allow_read or ()), own_folder_only=self.running.require_sandbox
        )
        self.found_keys = set()
        for key, word in found_values(self.context):
            admit_setting(self.trust, self.registry, key, word)
            self.found_keys.add(key)
        # The solution's libraries serve the reference and the generator too.
        own, flagged = user_settings().include, folders_in(split_words(self.programs.flags))
        beside_graders = [each.parent.resolve() for each in self.programs.grader or ()]
        self.trust = replace(
            self.trust,
            libraries=(*own, *(() if "flags" in self.found_keys else flagged)),
            search=(*flagged, *own, *beside_graders),
        )
        self._report_files = destinations(self.registry, self.output)

    def deliver(
        self,
        title: str,
        result: Any,
        report: Callable[[Any], Iterable[Block]],
        also: Sequence[str] = (),
    ) -> int:
        return deliver(title, result, report, self.output, self._report_files, also)

    def tests(self, place: Path) -> list[Test]:
        """Those of --tests."""
        for remark in unread_settings(place):
            note_once(remark)
        tests = some_tests_in(place)
        admit_tests(self.trust, tests, place, "--tests")
        self._keep_secret(path for each in tests for path in each.saved_as or ())
        return tests

    def samples(self, problem: Problem, place: Path | None) -> list[Test]:
        """The tests that show what the problem's inputs look like, wherever they are."""
        if place:
            return self.tests(place)
        if problem.name != PLAIN:
            return problem.tests(self.registry) if problem.needs_reference else []
        for folder in usual_test_folders(Path()):
            with suppress(InputError):
                admit_setting(self.trust, self.registry, "tests", str(folder))
                return self.tests(folder)
        return []

    def samples_for_the_reference(self, problem: Problem, place: Path | None) -> list[Test]:
        """The small tests on which a reference that the user brought is tried first."""
        if not self.checks.reference or not problem.needs_reference:
            return []
        with suppress(InputError), hushed():
            return [test for test, _ in small_samples(self.samples(problem, place))]
        return []

    def problem(self, own_tests: bool = False, with_checks: bool = True) -> Problem:
        """Load the problem that was named, or that `decide_problem` has put in."""
        problem = choosing.choose_problem(self.registry, self.which, self.trust)
        # Before any program is read, since none may bring a test along.
        package = self.which.problem if os.path.isfile(self.which.problem or "") else None
        self._keep_secret([*answers_in_sight(self.inputs), *problem.locations, package])
        if with_checks:
            apply_checks(self.registry, problem, self.checks, self.trust, self.programs.grader)
        if isinstance(problem, PlainProblem) and not own_tests:
            for remark in unread_settings(Path()):
                note_once(remark)
        if self.programs.debug:
            limits = problem.limits
            problem.limits = replace(
                limits,
                seconds=limits.seconds * _DEBUG_SLOWDOWN,
                memory_mb=limits.memory_mb * _DEBUG_SLOWDOWN,
            )
        return problem

    def _keep_secret(self, paths: Iterable[str | None]) -> None:
        more = map(os.path.realpath, filter(None, paths))
        self.trust = replace(self.trust, secrets=self.trust.secrets.union(more))

    def solvers(
        self, problem: Problem, words: list[str], all_by_default: bool = False
    ) -> list[Solver]:
        solvers = choosing.choose_solvers(self.registry, problem, words, self.programs, self.trust)
        if all_by_default and not solvers:
            solvers = choosing.accepted_solvers(self.registry, problem)
        if not solvers:
            raise InputError("name a solver: a strategy, a program's path, or --cmd 'COMMAND'")
        return solvers

    def sources(self, problem: Problem, words: list[str], needed: bool = True) -> list[InputSource]:
        sources = choosing.choose_sources(self.registry, problem, words, self.trust)
        if needed and not sources and os.path.lexists(SPEC_FILE):
            admit_setting(self.trust, self.registry, "generator", SPEC_FILE)
            sources = choosing.choose_sources(self.registry, problem, [SPEC_FILE], self.trust)
        if needed and not sources:
            other = f". {FOR_THE_BUILT_IN_PROBLEM}" if self.is_told_by_the_folder else ""
            raise InputError(
                f"the problem {problem.name} has no generators; give -g PROGRAM, or describe the "
                f"input in an {SPEC_FILE}, of which `harness spec` prints a draft{other}"
            )
        if not self.generator_args:
            return sources
        arguments = tuple(split_words(self.generator_args))
        if unknown := re.search(r"\{(?!(seed|size)\})\w*\}", self.generator_args):
            raise InputError(f"--generator-args: {unknown[0]} is neither {{seed}} nor {{size}}")
        if not any(each.program for each in sources) and "generator-args" not in self.found_keys:
            raise InputError("--generator-args is for a generator program; give -g PROGRAM")
        return [
            ProgramSource(replace(each.program, arguments=arguments)) if each.program else each
            for each in sources
        ]

    def find_reference(self, problem: Problem) -> bool:
        """A package's answers come from its first accepted submission, unless one is named."""
        if not problem.reference and problem.needs_reference:
            accepted = choosing.accepted_solvers(self.registry, problem)
            problem.reference, problem.spare_references = next(iter(accepted), None), accepted[1:]
        return problem.finds_answers

    def allow_size(self, problem: Problem, size: int | None, quietly: bool = False) -> None:
        if not (size and problem.largest_size) or size <= problem.largest_size:
            return
        if size > (most := problem.require_cases().readable_size):
            raise InputError(f"{problem.name} cannot go beyond size {most:,}")
        if not quietly:
            note(f"size {size:,} is beyond the statement's {problem.largest_size}")
        if not self.which.memory_limit:
            problem.limits = replace(problem.limits, memory_mb=GENEROUS.memory_mb)

    @contextmanager
    def job(
        self,
        problem: Problem,
        *involved: object,
        progress: bool = True,
        samples: Sequence[Test] = (),
    ) -> Iterator[JobContext]:
        with open_job(
            self.registry, problem, self.running, self.trust, involved, self.cluster, progress
        ) as job:
            yield replace(job, samples=samples)
