"""What a command was asked, and the steps that commands share on the way to a job."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from pathlib import Path

from harness.cli import choosing
from harness.cli.options import (
    CheckOptions,
    OutputOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
)
from harness.cli.session import check_destinations, open_bench
from harness.errors import InputError
from harness.jobs.bench import Bench
from harness.jobs.inputs import Source
from harness.plugins import Registry
from harness.problems.base import Problem
from harness.problems.cases import CaseProblem
from harness.problems.testcases import Test, tests_in
from harness.running.limits import GENEROUS
from harness.running.solvers import Solver
from harness.text import note


@dataclass
class Request:
    plugins: Sequence[str]
    which: ProblemOptions = field(default_factory=ProblemOptions)
    checks: CheckOptions = field(default_factory=CheckOptions)
    programs: ProgramOptions = field(default_factory=ProgramOptions)
    running: RunOptions = field(default_factory=RunOptions)
    output: OutputOptions = field(default_factory=OutputOptions)
    cluster: str | None = None

    def __post_init__(self) -> None:
        check_destinations(self.output)
        self.registry = Registry(self.plugins)

    def problem(self, own_tests: bool = False, generators: Sequence[str] = ()) -> Problem:
        own_inputs = own_tests or choosing.has_generator_program(self.registry, generators)
        problem = choosing.choose_problem(self.registry, self.which, own_inputs)
        choosing.apply_checks(self.registry, problem, self.checks)
        return problem

    def solvers(
        self, problem: Problem, words: list[str], all_by_default: bool = False
    ) -> list[Solver]:
        solvers = choosing.choose_solvers(self.registry, problem, words, self.programs)
        if all_by_default and not solvers:
            solvers = choosing.accepted_solvers(self.registry, problem)
        if not solvers:
            raise InputError("name a solver: a strategy, a program's path, or --cmd 'COMMAND'")
        return solvers

    def sources(self, problem: Problem, words: list[str]) -> list[Source]:
        if sources := choosing.choose_sources(self.registry, problem, words):
            return sources
        raise InputError(f"the problem {problem.name} has no generators; give -g PROGRAM")

    def find_reference(self, problem: Problem) -> bool:
        """A package's answers come from its first accepted submission, unless one is named."""
        if problem.reference is None and not isinstance(problem, CaseProblem):
            problem.reference = next(iter(choosing.accepted_solvers(self.registry, problem)), None)
        return problem.finds_answers

    def allow_size(self, problem: Problem, size: int | None, quietly: bool = False) -> None:
        if not isinstance(problem, CaseProblem) or not size or size <= problem.largest_size:
            return
        if size > problem.readable_size:
            raise InputError(f"{problem.name} cannot go beyond size {problem.readable_size:,}")
        if not quietly:
            note(f"size {size:,} is beyond the statement's {problem.largest_size}")
        if not self.which.memory_limit:
            problem.limits = replace(problem.limits, memory_mb=GENEROUS.memory_mb)

    def bench(self, problem: Problem, *involved: object) -> AbstractContextManager[Bench]:
        return open_bench(self.registry, problem, self.running, involved, self.cluster)


def some_tests_in(folder: Path) -> list[Test]:
    if tests := tests_in(folder):
        return tests
    raise InputError(f"{folder} holds no tests: files named NAME.in, with NAME.ans or NAME.out")
