"""What a command was asked, and the steps that commands share on the way to a job."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from harness.building.flags import folders_in
from harness.building.programs import Command, Program, on_standard_streams
from harness.checking.outcome import Test
from harness.errors import InputError
from harness.formats.unread import unread_settings
from harness.limits import GENEROUS
from harness.plugins.registry import Registry
from harness.plugins.types import BUILT_IN_PROBLEM
from harness.problems.context import JobContext
from harness.problems.plain import PLAIN, PlainProblem
from harness.problems.problem import Problem
from harness.running.executors import Progress
from harness.running.solvers import ArgumentReader, Solver, StrategySolver
from harness.text import hushed, note, note_once
from harness.trust import Trust
from harness.workspace.checks import apply_checks
from harness.workspace.found_paths import admit_setting, is_typed
from harness.workspace.functions import called_by_names, functions_of
from harness.workspace.job_context import open_job
from harness.workspace.options import CheckOptions, ProblemOptions, ProgramOptions, RunOptions
from harness.workspace.problems import load_problem
from harness.workspace.secrets import answers_in_sight
from harness.workspace.solvers import accepted_solvers, choose_solver, for_each_flags
from harness.workspace.specs import SPEC_FILE, small_samples, spec_check, spec_for_functions
from harness.workspace.test_folders import admit_tests, some_tests_in, usual_test_folders
from harness.workspace.user_settings import user_settings
from harness.workspace.words import names_a_function, split_variant

FOR_THE_BUILT_IN_PROBLEM = f"For Against Mammoths, give --problem {BUILT_IN_PROBLEM}."
_DEBUG_SLOWDOWN = 4
"""Sanitizers take time and memory, so --debug multiplies both limits."""


@dataclass
class Request:
    plugins: Sequence[str]
    settings: Iterable[tuple[str, str]]
    """Each key and value that the command took from a settings file, or found by looking."""
    which: ProblemOptions = field(default_factory=ProblemOptions)
    checks: CheckOptions = field(default_factory=CheckOptions)
    programs: ProgramOptions = field(default_factory=ProgramOptions)
    running: RunOptions = field(default_factory=RunOptions)
    cluster: str | None = None
    generator_args: str = ""
    inputs: Sequence[Path | None] = ()
    """The tests and inputs that the command names. The answers beside them are kept secret."""

    generators: Sequence[str] = ()
    """The words of -g. A spec among them gives functions their arguments."""
    rules: Sequence[str] = ()
    """Those of --set."""
    ranks_scores: bool = False

    is_told_by_the_folder = False
    """Whether only the working folder's files say what the problem is."""

    def __post_init__(self) -> None:
        self.registry = Registry(self.plugins)
        self.trust = Trust(
            tuple(self.running.allow_read or ()), own_folder_only=self.running.require_sandbox
        )
        self.found_keys: set[str] = set()
        """The settings that nobody typed."""
        for key, word in self.settings:
            if not is_typed(key, word):
                self.take_found(key, word)
        # The solution's libraries serve the reference and the generator too.
        all_flags = " ".join(self.programs.flags or ())
        own, flagged = user_settings().include, folders_in(all_flags)
        beside_graders = tuple(each.parent.resolve() for each in self.programs.grader or ())
        libraries, flags_are_found = own, "flags" in self.found_keys
        if not flags_are_found:
            libraries += tuple(flagged)
        self.trust = replace(
            self.trust,
            libraries=libraries,
            search=(*flagged, *own),
            beside_graders=beside_graders,
            flags_are_found=flags_are_found,
        )

    def admit(self, key: str, word: str) -> None:
        """Hold a path that nobody typed to the rule for received folders."""
        admit_setting(self.trust, self.registry, key, word)

    def take_found(self, key: str, word: str) -> str:
        self.admit(key, word)
        self.found_keys.add(key)
        return word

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
        if not problem.needs_reference:
            return []
        if problem.name != PLAIN:
            return problem.tests(self.registry)
        for folder in usual_test_folders(Path()):
            with suppress(InputError):
                self.admit("tests", str(folder))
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
        problem = load_problem(self.registry, self.which, self.trust)
        # Before any program is read, since none may bring a test along.
        archives = filter(os.path.isfile, filter(None, [self.which.problem]))
        self._keep_secret([*answers_in_sight(self.inputs), *problem.locations, *archives])
        if with_checks:
            apply_checks(self.registry, problem, self.checks, self.trust, self.ranks_scores)
            if self.checks.reference:
                problem.reference = self._reference(problem, self.checks.reference)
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
        self, problem: Problem, words: Iterable[str | None], all_by_default: bool = False
    ) -> list[Solver]:
        """`all_by_default` is for a head to head, in which a source enters for each --flags."""
        named, flags = list(filter(None, words)), self.programs.flags or []
        if all_by_default and len(flags) > 1:
            named = for_each_flags(self.registry, named, flags)
            self.programs = replace(self.programs, flags=None)
        elif len(flags) > 1:
            note_once(f"only the last --flags counts here, which is {flags[-1]!r}")
        if all_by_default and not (named or self.programs.cmd):
            named = problem.offered(self.registry, "strategies")
        solvers = [each for word in named for each in self._named(problem, word, self.programs)]
        solvers += [Command(line, os.getcwd()) for line in self.programs.cmd or ()]
        if all_by_default and not solvers:
            solvers = accepted_solvers(self.registry, problem)
        if not solvers:
            raise InputError("name a solver: a strategy, a program's path, or --cmd 'COMMAND'")
        return solvers

    def _named(
        self, problem: Problem, word: str, options: ProgramOptions, is_helper: bool = False
    ) -> Sequence[Solver]:
        """One solver, unless the word stands for all the functions of a file."""
        file, function = word, None
        if names_a_function(word):
            file, function = split_variant(word)
        solver = choose_solver(self.registry, problem, file, options, self.trust, is_helper)
        if isinstance(solver, StrategySolver) and not problem.has_cases:
            return [called_by_names(self.registry, solver, self._reader_for(problem, word))]
        if not function:
            return [solver]
        if not isinstance(solver, Program):
            raise InputError(f"{file} is no file of Python 3, so it has no function to call")
        reader = self._reader_for(problem, word)
        with open_job(self.registry, problem, self.running, self.trust, (), None) as job:
            return functions_of(job.runner, solver, function, reader)

    def _reference(self, problem: Problem, word: str) -> Solver:
        options = ProgramOptions(grader=self.programs.grader)
        reference, *others = self._named(problem, word, options, is_helper=True)
        if others:
            raise InputError(f"--reference takes one function, such as {reference.name}")
        if isinstance(reference, Program):
            return on_standard_streams(reference)
        return reference

    def spec_reader(self) -> ArgumentReader | None:
        typed = [*self.generators, str(self.checks.validator or "")]
        if not (file := spec_for_functions(typed)):
            return None
        if file not in (each.partition(":")[0] for each in typed):
            self.admit("generator", file)
        return spec_check(self.registry, file).as_reader()

    def _reader_for(self, problem: Problem, word: str) -> ArgumentReader:
        if problem.interactor:
            raise InputError(f"{word} is a function, and so cannot talk to an interactor")
        if not (reader := self.spec_reader()):
            raise InputError(
                f"{word} is a function, which takes its arguments by the names of an {SPEC_FILE}, "
                "and there is none here. Write one, or name one with -g or --validator; "
                "`harness spec` prints a draft from the samples"
            )
        return reader

    def one_solver(self, problem: Problem, word: str | None, command: str) -> Solver:
        solver, *others = self.solvers(problem, [word])
        if others:
            raise InputError(f"{command} takes one solver: a name, a path or one --cmd")
        return solver

    def find_reference(self, problem: Problem) -> bool:
        """A package's answers come from its first accepted submission, unless one is named."""
        if not problem.reference and problem.needs_reference:
            accepted = accepted_solvers(self.registry, problem)
            problem.reference, problem.spare_references = next(iter(accepted), None), accepted[1:]
        return problem.finds_answers

    def allow_size(self, problem: Problem, size: int | None, quietly: bool = False) -> None:
        if not (size and problem.largest_size) or size <= problem.largest_size:
            return
        if size > problem.readable_size:
            raise InputError(f"{problem.name} cannot go beyond size {problem.readable_size:,}")
        if not quietly:
            note(f"size {size:,} is beyond the statement's {problem.largest_size}")
        if not self.which.memory_limit:
            problem.limits = replace(problem.limits, memory_mb=GENEROUS.memory_mb)

    def progress_bar(self) -> AbstractContextManager[Progress]:
        """The command line shows one."""
        return nullcontext(lambda *_: None)

    @contextmanager
    def job(
        self,
        problem: Problem,
        *involved: object,
        progress: bool = True,
        samples: Sequence[Test] = (),
    ) -> Iterator[JobContext]:
        """`involved` holds the solvers and the sources, whose needs a cluster has to meet."""
        with open_job(
            self.registry, problem, self.running, self.trust, involved, self.cluster
        ) as job:
            if not progress:
                yield replace(job, samples=samples)
                return
            with self.progress_bar() as show:
                yield replace(job, samples=samples, progress=show)
