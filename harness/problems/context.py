"""What every job works with, and the step that they all start with: compiling."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from harness.building.build import CompileError
from harness.building.programs import Command, Program
from harness.building.toolchains import MissingTool
from harness.checking.outcome import Outcome, Test
from harness.errors import InputError, JudgeError
from harness.problems.problem import Problem
from harness.running.executors import Executor, Item, Progress, Result, Shared
from harness.running.runner import Runner
from harness.running.solvers import Solver
from harness.text import note_once
from harness.verdicts import Verdict


@dataclass(frozen=True)
class JobContext:
    problem: Problem
    runner: Runner
    """For work that is done one run at a time, on this machine."""
    executor: Executor
    progress: Progress = lambda *_: None
    samples: Sequence[Test] = ()
    """Small tests with their answers, on which the reference is tried."""
    _compiled: dict[object, Outcome | None] = field(default_factory=dict)

    def alone(
        self, task: Callable[[Runner, Shared, Item], Result], shared: Shared, item: Item
    ) -> Result:
        """One piece of work: here, or else on a worker of the cluster."""
        ((_, result),) = self.executor.map(task, shared, [item])
        return result

    def admitted(self, solvers: Iterable[Solver]) -> list[Solver | Outcome]:
        ready: list[Solver | Outcome] = []
        for solver in solvers:
            try:
                ready.append(self.problem.admit(solver))
            except CompileError as error:
                ready.append(Outcome("", Verdict.CE, str(error)))
        return ready

    def build(self, solvers: Sequence[Solver]) -> list[Solver | Outcome]:
        """Each solver ready to run; or why not, as CE or, lacking a compiler, as SKIP."""
        ready = self.admitted(solvers)
        for place, failure in self.compile(ready).items():
            ready[place] = failure
        return ready

    def build_all(self, solvers: Sequence[Solver]) -> list[Solver | Outcome]:
        """Like `build`, for jobs that make no sense with a solver left out."""
        ready = self.build(solvers)
        for each in ready:
            if isinstance(each, Outcome) and each.verdict == Verdict.SKIP:
                raise InputError(each.message)
        return ready

    def build_helpers(
        self,
        generators: Sequence[Program | None] = (),
        validators: bool = True,
        beside: Sequence[Solver] = (),
    ) -> None:
        """Compiles the judge's own side, where any failure ends the job; and `beside` at once."""
        problem = self.problem
        if problem.spare_references and problem.reference:
            problem.reference = first_that_builds(
                self.executor, problem, [problem.reference, *problem.spare_references]
            )
            problem.spare_references = ()
        checks = filter(None, [*problem.checks, problem.interactor])
        helpers: list[tuple[str, Solver]] = [
            *(("checker", each.program) for each in checks if each.program),
            *(("validator", e) for each in problem.validators if validators for e in each.programs),
            *(("generator", each) for each in generators if each),
        ]
        try:
            if problem.reference:
                helpers.append(("reference", problem.admit(problem.reference)))
        except CompileError as error:
            raise JudgeError(f"the reference cannot be used: {error}") from None
        own = [solver for _, solver in helpers]
        self.compile([*own, *self.admitted(beside)])
        for place, failure in self.compile(own).items():
            role, solver = helpers[place]
            if failure.verdict == Verdict.SKIP:
                raise InputError(failure.message)
            raise JudgeError(f"the {role} {solver.name} does not compile:\n{failure.message}")

    def compile(self, solvers: Sequence[Solver | Outcome]) -> dict[int, Outcome]:
        """The failures, by their place in the list."""
        keys = {
            place: (each.name, each.digest) if isinstance(each, Program) else each
            for place, each in enumerate(solvers)
            if isinstance(each, Program | Command)
        }
        places = [place for place, key in keys.items() if key not in self._compiled]
        if places:
            self.progress("compiling", 0)
        for done, (place, failure) in enumerate(self.executor.map(_compile, solvers, places), 1):
            self.progress("compiling", done / len(places))
            self._compiled[keys[place]] = failure
        return {place: failure for place, key in keys.items() if (failure := self._compiled[key])}


def first_that_builds(executor: Executor, problem: Problem, solvers: Sequence[Solver]) -> Solver:
    """If none does, this is the very first, whose error is the one to show."""
    for solver in solvers:
        with suppress(CompileError):
            ((_, failure),) = executor.map(_compile, [problem.admit(solver)], [0])
            if failure is None:
                if solver is not solvers[0]:
                    note_once(
                        f"{solvers[0].name} does not build here, so {solver.name} makes the answers"
                    )
                return solver
    return solvers[0]


def _compile(runner: Runner, solvers: Sequence[Solver | Outcome], place: int) -> Outcome | None:
    solver = solvers[place]
    try:
        if not isinstance(solver, Outcome):
            runner.build(solver)
    except CompileError as error:
        return Outcome("", Verdict.CE, str(error))
    except MissingTool as error:
        return Outcome("", Verdict.SKIP, str(error))
    return None
