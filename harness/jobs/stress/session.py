"""`stress`: hunt for a failing or the slowest input, shrink it, and save it."""

from dataclasses import replace
from pathlib import Path

from harness.checking.outcome import Outcome, Test
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.jobs.stress.evidence import advice, caveats, require_evidence
from harness.jobs.stress.reporting import Reporter
from harness.jobs.stress.result import Failure, Slowest, StressPlan, StressResult
from harness.jobs.stress.slow_inputs import Finalist, SlowInputs
from harness.problems.answering import ReferenceFailed, prepare
from harness.problems.context import JobContext
from harness.problems.judging import attempt
from harness.problems.reference_trial import COMPARED_WITH_ITSELF, is_the_reference, try_reference
from harness.problems.sanitizing import finding
from harness.problems.validating import complaint, complaint_of_the_answer
from harness.running.solvers import Solver
from harness.searching.budget import Budget
from harness.searching.coverage import Coverage
from harness.searching.failures import FailureSearch
from harness.searching.hash_tables import bucket_counts
from harness.searching.probes import Field
from harness.shrinking.failure import Found
from harness.shrinking.legality import Legality
from harness.sources.source import DrawRequest
from harness.timing.rounds import Contest
from harness.verdicts import Verdict
from harness.workspace.saved_inputs import SavedInputs

_SHARE_FOR_TIME_OUTS = 0.15
"""Of the budget, where a spec leaves the shapes of its inputs open."""
_TIE = "It is a tie, so either side may be the wrong one."


class Outvoted(Exception):
    """The solver that stood in for a reference is not on the side of the majority."""


def stress(job: JobContext, solver: Solver, plan: StressPlan) -> StressResult:
    result = StressResult(job.problem.name, solver.name, plan.seed)
    if job.problem.reference:
        result.judged_by = job.problem.reference.name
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
        buckets = bucket_counts(job, [solver], plan.sources)
        self._request = DrawRequest(job.problem, plan.seed, plan.size, bucket_counts=buckets)
        self._field = Field(self._request, [solver], plan.sources)
        self._found: Found | None = None
        self._legality = Legality(job, plan.sources, self._request)
        self._doubt = try_reference(job, [solver])
        self._reporter = Reporter(job, solver, plan, result, self._doubt)

    def run(self) -> None:
        plan, result = self._plan, self._result
        budget, slow_inputs = Budget(plan.seconds), None
        try:
            if plan.given:
                self._try_given(self._prepared(plan.given))
            elif plan.slowest:
                slow_inputs = SlowInputs(self._job, self._field, plan.cases)
                slow_inputs.search(budget)
            else:
                if plan.saved:
                    self._replay_saved(plan.saved)
                self._look_for_a_failure(budget)
        except KeyboardInterrupt:
            result.interrupted = True
        finally:
            result.cases, result.seconds = result.coverage.cases, budget.spent
        if slow_inputs:
            self._settle_the_slowest(slow_inputs)
        if self._found:
            is_tied = self._is_tied(self._found)
            self._reporter.report(self._found, self._legality)
            if is_tied and result.failure:
                result.failure.is_tied, result.failure.hint = True, _TIE
        else:
            self._weigh_the_pass()

    def _look_for_a_failure(self, budget: Budget) -> None:
        if self._found:
            return
        plan, result = self._plan, self._result
        # Replaying is no part of the search, and takes none of its time.
        budget.seconds += budget.spent
        kept = 0.0
        if not plan.cases and any(each.has_shapes for each in plan.sources):
            kept = plan.seconds * _SHARE_FOR_TIME_OUTS
            budget.seconds -= kept
        search = FailureSearch(
            self._job,
            self._request,
            self._solver,
            plan.sources,
            plan.cases,
            result.coverage,
            result.warnings,
        )
        search.may_sanitize = not plan.is_for_a_set
        try:
            search.run(budget)
        finally:
            self._found = search.found
        if kept and not self._found and kept + budget.left > 0:
            self._look_for_a_time_out(Budget(kept + min(0, budget.left)))

    def _look_for_a_time_out(self, budget: Budget) -> None:
        """The largest inputs take so long that a search meets few of their shapes."""
        field = self._field._replace(sources=[e for e in self._plan.sources if e.has_shapes])
        slow_inputs = SlowInputs(self._job, field)
        slow_inputs.search(budget)
        self._found = slow_inputs.failure()

    def _settle_the_slowest(self, slow_inputs: SlowInputs) -> None:
        runner, problem = self._job.runner, self._job.problem
        slow_inputs.count(self._result.coverage)
        self._result.cases = self._result.coverage.cases
        if not isinstance(slowest := slow_inputs.slowest(), Finalist):
            self._found = slowest
            return
        test, source = slowest.test, slowest.candidate.source_in(self._field)
        source.read_back(runner, problem, test)
        if not (judged := problem.as_far_as_answered(test)).checks:
            # Nothing else answers it, so the solver's own output is saved beside it.
            test = replace(test, answer=attempt(runner, judged, self._solver, test).output)
        saved, mutations = self._reporter.save(test, "slowest"), len(source.variation.changes)
        self._result.slowest = Slowest(slowest.seconds, source.name, mutations, saved)

    def _is_tied(self, found: Found) -> bool:
        """Put a wrong answer to the jury. Raises Outvoted if the reference is the odd one."""
        jury, problem = self._plan.jury, self._job.problem
        if not (jury and problem.reference) or found.outcome.verdict != Verdict.WA:
            return False
        contest = Contest(jury, replace(found.test, answer=None))
        contest.start(self._job.runner, problem)
        if not (vote := contest.vote):
            return False
        if any(jury[place].name == self._solver.name for place in vote.tied):
            return True
        if all(jury[place].name != problem.reference.name for place in vote.winners):
            raise Outvoted
        return False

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
            test = prepare(runner, problem, test)
        except ReferenceFailed:
            if not self._plan.habits.reaches_the_bounds:
                raise
            return read
        if fault := complaint_of_the_answer(runner, problem, test):
            raise InputError(f"{test.name} is not valid: {fault}")
        return test

    def _judge(self, test: Test) -> Found | None:
        runner, problem = self._job.runner, self._job.problem.as_far_as_answered(test)
        outcome = attempt(runner, problem, self._solver, test)
        if outcome.verdict.failed:
            return Found(test, outcome)
        may_sanitize = self._plan.habits.uses_sanitizers or not problem.checks
        may_sanitize &= not self._plan.is_for_a_set
        if may_sanitize and (stopped := finding(runner, problem, self._solver, test)):
            return Found(test, stopped.outcome, solver=stopped.build)
        return None

    def _try_given(self, test: Test) -> None:
        if found := self._judge(test):
            self._found = found._replace(is_given=True)
        problem = self._job.problem.as_far_as_answered(test)
        coverage = self._result.coverage = Coverage(cases=1, inputs=1, reached_largest=True)
        coverage.unanswered_cases = int(not (problem.checks or problem.interactor))

    def _replay_saved(self, saved: SavedInputs) -> None:
        paths = []
        with self._result.despite_trouble("nothing is replayed"):
            paths = saved.paths()
        for path in paths:
            with self._result.despite_trouble(f"{path} is not replayed"):
                self._replay(saved, path)
            if self._found:
                return

    def _replay(self, saved: SavedInputs, path: Path) -> None:
        """Its answer is found anew, as the folder may be from another problem."""
        test = self._job.problem.new_test(str(path), saved.read(path))
        test = self._prepared(replace(test, saved_as=(str(path), "")))
        found, is_given = self._judge(test), saved.was_given(path)
        if found and not is_given and (objection := self._objection_to(saved, test)):
            raise InputError(f"it looks illegal, going by the generator's inputs: {objection}")
        self._result.replayed += 1
        if found:
            self._found = found._replace(is_given=is_given)

    def _objection_to(self, saved: SavedInputs, test: Test) -> str | None:
        """Why a saved input looks illegal, where no validator can tell."""
        if self._job.problem.checks_inputs:
            return None
        self._legality.trust_seeds(saved.seeds())
        if not self._legality.drawn:
            return None
        return self._legality.objection(test)
