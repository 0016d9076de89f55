"""`stress`: hunt for a failing or the slowest input, shrink it, and save it."""

from dataclasses import replace
from pathlib import Path

from harness.checking.outcome import Outcome, Test
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.jobs.stress.evidence import advice, caveats, require_evidence
from harness.jobs.stress.reporting import Reporter
from harness.jobs.stress.result import Failure, Slowest, StressPlan, StressResult
from harness.problems.answering import ReferenceFailed, prepare
from harness.problems.context import JobContext
from harness.problems.judging import attempt
from harness.problems.reference_trial import COMPARED_WITH_ITSELF, is_the_reference, try_reference
from harness.problems.sanitizing import finding
from harness.problems.validating import complaint
from harness.running.solvers import Solver
from harness.searching.budget import Budget, spend
from harness.searching.coverage import Coverage
from harness.searching.failures import FailureSearch
from harness.searching.slowest import SlowestSearch
from harness.shrinking.failure import Found
from harness.shrinking.legality import Legality
from harness.sources.source import DrawRequest
from harness.verdicts import Verdict


def stress(job: JobContext, solver: Solver, plan: StressPlan) -> StressResult:
    result = StressResult(job.problem.name, solver.name, plan.seed)
    try:
        job.build_helpers([each.program for each in plan.sources], beside=[solver])
        (ready,) = job.build_all([solver])
        if isinstance(ready, Outcome):
            result.failure = Failure(ready.verdict, message=ready.message)
        else:
            _Session(job, ready, plan, result).run()
    except JudgeError as error:
        result.failure = Failure(Verdict.JE, message=str(error))
    if plan.sources and not (result.failure or plan.slowest):
        result.advice = advice(plan, result.coverage)
    return result


class _Session:
    def __init__(
        self, job: JobContext, solver: Solver, plan: StressPlan, result: StressResult
    ) -> None:
        self._job, self._solver, self._plan, self._result = job, solver, plan, result
        self._request = DrawRequest(job.problem, plan.seed, plan.size)
        self._found: Found | None = None
        self._climb: SlowestSearch | None = None
        self._legality = Legality(job, plan.sources, self._request)
        self._doubt = try_reference(job, [solver])
        self._reporter = Reporter(job, solver, plan, result, self._doubt)

    def run(self) -> None:
        plan, result = self._plan, self._result
        budget = Budget(plan.seconds)
        try:
            if plan.given:
                self._try_given(self._prepared(plan.given))
            elif plan.slowest:
                self._look_for_the_slowest(budget)
            else:
                self._replay_saved()
                self._look_for_a_failure(budget)
        except KeyboardInterrupt:
            result.interrupted = True
        finally:
            result.cases, result.seconds = result.coverage.cases, budget.spent
        if not self._found and self._climb:
            self._settle_the_slowest(self._climb)
        if self._found:
            self._reporter.report(self._found, self._legality)
        else:
            self._weigh_the_pass()

    def _look_for_a_failure(self, budget: Budget) -> None:
        if self._found:
            return
        plan, result = self._plan, self._result
        # Replaying is no part of the search, and takes none of its time.
        budget.seconds += budget.spent
        search = FailureSearch(
            self._job,
            self._request,
            self._solver,
            plan.sources,
            plan.cases,
            result.coverage,
            result.warnings,
        )
        try:
            search.run(budget)
        finally:
            self._found = search.found

    def _look_for_the_slowest(self, budget: Budget) -> None:
        plan, runner = self._plan, self._job.runner
        sources = [each for source in plan.sources for each in source.variants(runner)]
        coverage = self._result.coverage
        self._climb = SlowestSearch(self._request, self._solver, sources, plan.cases, coverage)
        spend(self._job, budget, self._climb)
        self._found = self._climb.found

    def _settle_the_slowest(self, climb: SlowestSearch) -> None:
        runner, problem = self._job.runner, self._job.problem
        if not ((slowest := climb.slowest(runner)) and (test := slowest.test)):
            return
        if slowest.outcome.verdict.failed:
            self._found = Found(test, slowest.outcome)
            return
        source = climb.shared.sources[slowest.recipe.source]
        source.read_back(runner, problem, test)
        if not (judged := problem.as_far_as_answered(test)).checks:
            # Nothing else answers it, so the solver's own output is saved beside it.
            test = replace(test, answer=attempt(runner, judged, self._solver, test).output)
        saved, mutations = self._reporter.save(test, "slowest"), len(slowest.recipe.mutations)
        self._result.slowest = Slowest(slowest.seconds, source.name, mutations, saved)

    def _weigh_the_pass(self) -> None:
        problem, result = self._job.problem, self._result
        if not (result.slowest or result.interrupted):
            require_evidence(problem, result.coverage)
            result.caveats += caveats(self._plan, result.coverage)
        if self._doubt:
            result.caveats.insert(0, self._doubt.text)
        if is_the_reference(problem, self._solver) and not self._plan.slowest:
            result.caveats.insert(0, f"{self._solver.name} {COMPARED_WITH_ITSELF}")

    def _prepared(self, test: Test) -> Test:
        """Prepare an input from a file. Raises InputError if it is not valid."""
        runner, problem = self._job.runner, self._job.problem
        read = prepare(runner, problem.changed(reference=None), test)
        if fault := complaint(runner, problem, read):
            # It may be from a generator whose group of tests has rules of its own.
            groups = (problem.for_generator(each.name) for each in self._plan.sources)
            tests = (e.new_test(read.name, load(read.input)) for e in groups if e is not problem)
            if not (valid := next((e for e in tests if not complaint(runner, problem, e)), None)):
                raise InputError(f"{test.name} is not valid: {fault}")
            test = read = valid
        try:
            return prepare(runner, problem, test)
        except ReferenceFailed:
            if not self._plan.habits.reaches_the_bounds:
                raise
            return read

    def _judge(self, test: Test) -> Found | None:
        runner, problem = self._job.runner, self._job.problem.as_far_as_answered(test)
        outcome = attempt(runner, problem, self._solver, test)
        if outcome.verdict.failed:
            return Found(test, outcome)
        may_sanitize = self._plan.habits.uses_sanitizers or not problem.checks
        if may_sanitize and (stopped := finding(runner, problem, self._solver, test)):
            return Found(test, stopped.outcome, solver=stopped.build)
        return None

    def _try_given(self, test: Test) -> None:
        if found := self._judge(test):
            self._found = found._replace(is_given=True)
        problem = self._job.problem.as_far_as_answered(test)
        coverage = self._result.coverage = Coverage(cases=1, inputs=1, reached_largest=True)
        coverage.unanswered_cases = int(not (problem.checks or problem.interactor))

    def _replay_saved(self) -> None:
        paths = []
        with self._result.despite_trouble("nothing is replayed"):
            paths = self._plan.saved.paths()
        for path in paths:
            with self._result.despite_trouble(f"{path} is not replayed"):
                self._replay(path)
            if self._found:
                return

    def _replay(self, path: Path) -> None:
        """Its answer is found anew, as the folder may be from another problem."""
        saved = self._plan.saved
        test = self._job.problem.new_test(str(path), saved.read(path))
        test = self._prepared(replace(test, saved_as=(str(path), "")))
        found, is_given = self._judge(test), saved.was_given(path)
        if found and not is_given and (objection := self._objection_to(test)):
            raise InputError(f"it looks illegal, going by the generator's inputs: {objection}")
        self._result.replayed += 1
        if found:
            self._found = found._replace(is_given=is_given)

    def _objection_to(self, test: Test) -> str | None:
        """Why a saved input looks illegal, where no validator can tell."""
        if self._job.problem.checks_inputs:
            return None
        self._legality.trust_seeds(self._plan.saved.seeds())
        if not self._legality.drawn:
            return None
        return self._legality.objection(test)
