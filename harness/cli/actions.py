"""Each command's way from its arguments to a job and its report."""

import shlex
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from pathlib import Path

from harness.cli import choosing
from harness.cli.guard import emit
from harness.cli.options import (
    CheckOptions,
    OutputOptions,
    ProblemOptions,
    ProgramOptions,
    RunOptions,
    words_for,
)
from harness.cli.session import check_destinations, deliver, open_bench
from harness.errors import InputError, unknown_name
from harness.files import StoredFile
from harness.jobs import survey
from harness.jobs.baseline import read_baseline
from harness.jobs.bench import Bench
from harness.jobs.compare import ComparePlan, compare
from harness.jobs.inputs import Source, generate, source_name, with_cases
from harness.jobs.judge import judge
from harness.jobs.scale import ladder, scale
from harness.jobs.stress import StressPlan, stress
from harness.jobs.time_limits import settle_time_limit
from harness.jobs.verify import verify
from harness.plugins import Registry
from harness.problems.base import Problem
from harness.problems.cases import CaseProblem
from harness.problems.testcases import Test, tests_in
from harness.reports import hunts, surveys, timings, verdicts
from harness.running.limits import GENEROUS
from harness.running.runner import Runner, Setup
from harness.running.solvers import Command, Solver, StrategySolver
from harness.text import counted, note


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

    def compare(
        self,
        words: list[str],
        generators: list[str],
        files: list[Path],
        folder: Path | None,
        plan: ComparePlan,
        baseline: Path | None,
        tolerate: float,
    ) -> int:
        old = read_baseline(baseline) if baseline else None
        problem = self._problem(bool(folder), generators)
        solvers = self._solvers(problem, words, all_by_default=True)
        inputs: list[Source | Test] = [*(_tests_in(folder) if folder else ())]
        for file in map(str, files):
            test = problem.new_test(file, b"")
            inputs.append(replace(test, input=StoredFile(file), saved_as=(file, "")))
        if generators or not inputs:
            inputs += choosing.choose_sources(self.registry, problem, generators)
        inputs = inputs or [*problem.tests(self.registry)]
        self._allow_size(problem, plan.size)
        unanswered = [each for each in inputs if not isinstance(each, Test) or each.answer is None]
        if unanswered and not self._find_reference(problem):
            note("there is no --reference, so the first solver's output is taken as right")

        def reproduce(solver: Solver, source: Source | Test) -> str:
            words = [word for plugin in self.plugins for word in ("--plugin", plugin)] + ["compare"]
            rivals = [solver] if problem.finds_answers else dict.fromkeys([solvers[0], solver])
            for each in rivals:
                words += ["--cmd", each.name] if isinstance(each, Command) else [each.name]
            if not isinstance(source, Test):
                words += ["-g", source_name(source), "--seed", str(plan.seed)]
                words += ["--size", str(plan.size)] if plan.size else []
            elif source.saved_as:
                words += (
                    ["--tests", str(folder)] if source.answer else ["--input", source.saved_as[0]]
                )
            which = replace(self.which, problem=self.which.problem or problem.name)
            words += words_for(which, self.checks, replace(self.programs, cmd=None), self.running)
            return shlex.join(["harness", *words])

        with self._bench(problem, *solvers, *inputs) as bench:
            settle_time_limit(bench)
            result = compare(bench, solvers, replace(plan, inputs=inputs, reproduce=reproduce))
        if old:
            for difference in old.differences(result):
                note(difference)
            result.regressions = old.regressions(result, 1 + tolerate / 100)
        return deliver("compare", result, timings.compare_report, self.output)

    def judge(self, words: list[str], folder: Path | None, go_on: bool) -> int:
        problem = self._problem(bool(folder))
        solvers = self._solvers(problem, words)
        if folder:
            tests = [
                replace(each, checker_args=problem.new_test("", b"").checker_args)
                for each in _tests_in(folder)
            ]
        else:
            tests = problem.tests(self.registry)
        with self._bench(problem, *solvers, *tests) as bench:
            settle_time_limit(bench)
            result = judge(bench, solvers, tests, go_on)
        return deliver("judge", result, verdicts.judge_report, self.output)

    def stress(
        self, word: str | None, generators: list[str], out: Path | None, plan: StressPlan
    ) -> int:
        problem = self._problem(False, generators)
        solver, *others = self._solvers(problem, [word] if word else [])
        if others:
            raise InputError("stress takes one solver: a name, a path or one --cmd")
        sources = self._sources(problem, generators)
        if not self._find_reference(problem):
            if not plan.slowest:
                raise InputError("nothing gives the right answers; add --reference or --checker")
            problem.reference = solver
        if isinstance(problem, CaseProblem) and (plan.size or 0) > problem.largest_size:
            raise InputError(f"--size: valid inputs end at size {problem.largest_size}")
        topic = Path(source_name(sources[0])).stem if type(problem) is Problem else problem.name
        plan = replace(plan, sources=sources, out=out or Path("failures", topic))
        if plan.out.exists() and not plan.out.is_dir():
            raise InputError(f"--out: {plan.out} is not a folder")
        with self._bench(problem, solver, *sources) as bench:
            settle_time_limit(bench)
            result = stress(bench, solver, plan)
        for warning in result.warnings:
            note(warning)
        given = any(word.startswith("--seed") for word in sys.argv)
        seed = [] if given else ["--seed", str(plan.seed)]
        return deliver("stress", result, hunts.stress_report, self.output, seed)

    def scale(self, words: list[str], generator: str | None, plan: ComparePlan) -> int:
        named, largest = [generator] if generator else [], plan.size
        problem = self._problem(False, named)
        solvers = self._solvers(problem, words, all_by_default=True)
        if isinstance(problem, CaseProblem):
            named = named or [*filter(None, [problem.default_generator])]
            # Programs are written for the statement's limits; strategies are not.
            if all(isinstance(solver, StrategySolver) for solver in solvers):
                largest = largest or problem.largest_timed_size
        source = self._sources(problem, named)[0]
        self._allow_size(problem, largest, quietly=True)
        self._find_reference(problem)
        with self._bench(problem, *solvers, source) as bench:
            settle_time_limit(bench)
            sizes = ladder(largest or problem.largest_size)
            result = scale(bench, solvers, source, sizes, plan.seed, plan.seconds, plan.repeat)
        return deliver("scale", result, timings.scale_report, self.output)

    def verify(self, name: str | None) -> int:
        self.which = replace(self.which, problem=name or self.which.problem)
        problem = self._problem()
        known = problem.submissions(self.registry.languages())
        with self._bench(problem, *(each.program for each in known)) as bench:
            result = verify(bench)
        return deliver("verify", result, verdicts.verify_report, self.output)

    def generate(self, generator: str, seed: int, size: int | None, count: int) -> int:
        problem = self._problem(False, [generator])
        (source,) = self._sources(problem, [generator])
        self._allow_size(problem, size)
        if count > 1 and not (isinstance(source, str) and with_cases(problem).most_cases > 1):
            raise InputError(f"--count: an input from {generator} holds just one case")
        with self._bench(problem, source) as bench:
            bench.build_helpers([source], validators=False)
            data = generate(bench.runner, problem, source, seed, size, count)
        emit(data)
        return 0

    def validate(self, files: list[Path]) -> int:
        with self._bench(self._problem(bool(self.checks.validator))) as bench:
            result = survey.validate(bench, files)
        return deliver("validate", result, surveys.validate_report, self.output)

    def export(self, folder: Path, version: str) -> int:
        from harness.problems.packages.exporting import export

        if version not in ("2025-09", "legacy"):
            raise unknown_name("format", version, ("2025-09", "legacy"))
        files = export(with_cases(self._problem()), self.registry, folder, version == "legacy")
        note(f"wrote {counted(files, 'file')} to {folder}, in the {version} format")
        return 0

    def list_plugins(self) -> int:
        return deliver("list", survey.list_plugins(self.registry), surveys.list_report, self.output)

    def doctor(self) -> int:
        with Runner(Setup(), self.registry) as runner:
            result = survey.doctor(runner)
        return deliver("doctor", result, surveys.doctor_report, self.output)

    def _problem(self, own_tests: bool = False, generators: Sequence[str] = ()) -> Problem:
        own_inputs = own_tests or choosing.has_generator_program(self.registry, generators)
        problem = choosing.choose_problem(self.registry, self.which, own_inputs)
        choosing.apply_checks(self.registry, problem, self.checks)
        return problem

    def _solvers(
        self, problem: Problem, words: list[str], all_by_default: bool = False
    ) -> list[Solver]:
        solvers = choosing.choose_solvers(self.registry, problem, words, self.programs)
        if all_by_default and not solvers:
            solvers = choosing.accepted_solvers(self.registry, problem)
        if not solvers:
            raise InputError("name a solver: a strategy, a program's path, or --cmd 'COMMAND'")
        return solvers

    def _sources(self, problem: Problem, words: list[str]) -> list[Source]:
        if sources := choosing.choose_sources(self.registry, problem, words):
            return sources
        raise InputError(f"the problem {problem.name} has no generators; give -g PROGRAM")

    def _find_reference(self, problem: Problem) -> bool:
        """A package's answers come from its first accepted submission, unless one is named."""
        if problem.reference is None and not isinstance(problem, CaseProblem):
            problem.reference = next(iter(choosing.accepted_solvers(self.registry, problem)), None)
        return problem.finds_answers

    def _allow_size(self, problem: Problem, size: int | None, quietly: bool = False) -> None:
        if not isinstance(problem, CaseProblem) or not size or size <= problem.largest_size:
            return
        if size > problem.readable_size:
            raise InputError(f"{problem.name} cannot go beyond size {problem.readable_size:,}")
        if not quietly:
            note(f"size {size:,} is beyond the statement's {problem.largest_size}")
        if not self.which.memory_limit:
            problem.limits = replace(problem.limits, memory_mb=GENEROUS.memory_mb)

    def _bench(self, problem: Problem, *involved: object) -> AbstractContextManager[Bench]:
        return open_bench(self.registry, problem, self.running, involved, self.cluster)


def _tests_in(folder: Path) -> list[Test]:
    if tests := tests_in(folder):
        return tests
    raise InputError(f"{folder} holds no tests: files named NAME.in, with NAME.ans or NAME.out")
