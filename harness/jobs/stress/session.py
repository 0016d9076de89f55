"""`stress`: hunt for a failing or the slowest input, shrink it, and save it."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from harness.checking.outcome import Outcome, Test
from harness.errors import InputError, JudgeError
from harness.files import load
from harness.jobs.stress.coverage import Coverage
from harness.jobs.stress.evidence import caveats, require_evidence
from harness.jobs.stress.reach import sizes_in
from harness.jobs.stress.reporting import Reporter
from harness.jobs.stress.result import Failure, Slowest, StressPlan, StressResult
from harness.jobs.stress.search import Search, Tried, batches, joined, try_batch
from harness.jobs.stress.slowest import Climb
from harness.jobs.stress.variety import Variety
from harness.problems.answering import ReferenceFailed, prepare
from harness.problems.context import JobContext
from harness.problems.judging import attempt
from harness.problems.reference_trial import COMPARED_WITH_ITSELF, is_the_reference, try_reference
from harness.problems.sanitizing import finding, sanitized
from harness.problems.sources import Batch, Order
from harness.problems.validating import complaint
from harness.running.solvers import Solver
from harness.shrinking.failure import Found
from harness.shrinking.legality import Legality
from harness.text import counted
from harness.verdicts import Verdict

_EXAMPLES_KEPT = 6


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
    return result


class _Session:
    def __init__(
        self, job: JobContext, solver: Solver, plan: StressPlan, result: StressResult
    ) -> None:
        self._job, self._solver, self._plan, self._result = job, solver, plan, result
        self._order = Order(job.problem, plan.seed, plan.size)
        self._found: Found | None = None
        self._compiling = 0.0
        """The seconds of the search that went on a build with sanitizers."""
        self._legality = Legality(job, plan.sources, self._order)
        self._doubt = try_reference(job, [solver])

    def run(self) -> None:
        plan, result, started = self._plan, self._result, time.monotonic()
        variants = (
            [each for source in plan.sources for each in source.variants()] if plan.slowest else []
        )
        climb = Climb(self._job, Search(self._order, self._solver, variants, {}), result.coverage)
        try:
            if plan.given:
                self._try_given(self._prepared(plan.given))
            elif plan.slowest:
                self._found = climb.run(plan.seconds, plan.cases)
            elif not self._replay_saved():
                self._look_for_failure()
        except KeyboardInterrupt:
            result.interrupted = True
        finally:
            result.cases, result.seconds = (
                result.coverage.cases,
                time.monotonic() - started - self._compiling,
            )
        reporter = Reporter(self._job, self._solver, plan, result, self._doubt)
        if self._found:
            return reporter.report(self._found, self._legality)
        if (slowest := climb.slowest()) and slowest.test:
            if slowest.outcome.verdict.failed:
                return reporter.report(Found(slowest.test, slowest.outcome), self._legality)
            source, steps = variants[slowest.recipe.source], len(slowest.recipe.mutations)
            source.read_back(self._job.runner, self._job.problem, slowest.test)
            saved = reporter.save(slowest.test, "slowest")
            result.slowest = Slowest(slowest.seconds, source.name, steps, saved)
        elif not result.interrupted:
            require_evidence(self._job.problem, result.coverage)
            result.caveats += caveats(self._job.problem, plan, result.coverage)
        if self._doubt:
            result.caveats.insert(0, self._doubt.text)
        if is_the_reference(self._job.problem, self._solver) and not plan.slowest:
            result.caveats.insert(0, f"{self._solver.name} {COMPARED_WITH_ITSELF}")
        return None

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
            if not self._plan.has_a_spec:
                raise
            return read

    def _judge(self, test: Test) -> Found | None:
        runner, problem = self._job.runner, self._job.problem.as_far_as_answered(test)
        outcome = attempt(runner, problem, self._solver, test)
        if outcome.verdict.failed:
            return Found(test, outcome)
        may_sanitize = self._plan.has_a_spec or not problem.checks
        stopped = finding(runner, problem, self._solver, test) if may_sanitize else None
        return Found(test, stopped.outcome, solver=stopped.build) if stopped else None

    def _try_given(self, test: Test) -> None:
        if found := self._judge(test):
            self._found = found._replace(is_given=True)
        problem = self._job.problem.as_far_as_answered(test)
        coverage = self._result.coverage = Coverage(cases=1, inputs=1, reached_largest=True)
        coverage.unanswered_cases = int(not (problem.checks or problem.interactor))

    def _replay_saved(self) -> bool:
        saved, paths = self._plan.saved, []
        with self._result.despite_trouble("nothing is replayed"):
            paths = saved.paths()
        for path in paths:
            with self._result.despite_trouble(f"{path} is not replayed"):
                # Its answer is found anew, as the folder may be from another problem.
                test = self._job.problem.new_test(str(path), saved.read(path))
                test = self._prepared(replace(test, saved_as=(str(path), "")))
                found, is_given = self._judge(test), saved.was_given(path)
                if found and not is_given and (rule := self._broken_rule(test)):
                    raise InputError(
                        f"it looks illegal, as in all of the generator's inputs {rule}"
                    )
                self._result.replayed += 1
                if found:
                    self._found = found._replace(is_given=is_given)
                    return True
        return False

    def _broken_rule(self, test: Test) -> str | None:
        """Why a saved input looks illegal, going by the generator's inputs."""
        if self._job.problem.checks_inputs:
            return None
        self._legality.trust_seeds(self._plan.saved.seeds())
        return self._legality.objection(test) if self._legality.drawn else None

    def _look_for_failure(self) -> None:
        """Find the failure with the lowest batch number, whichever worker finishes first."""
        plan, coverage, started = self._plan, self._result.coverage, time.monotonic()
        search = Search(self._order, self._solver, joined(plan.sources), {})
        waiting: dict[int, tuple[Batch, Tried]] = {}
        counted_up_to, failed_at, error = 0, math.inf, None
        variety, examples = Variety(search), list[bytes]()

        def feed() -> Iterator[Batch]:
            for batch in batches(search, plan.cases):
                left = started + self._compiling + plan.seconds - time.monotonic()
                if failed_at < math.inf or (left <= 0 and batch.number):
                    return
                if batch.sanitized and not self._compiling:
                    self._build_with_sanitizers()
                yield batch._replace(seconds_left=left)

        with closing(self._job.executor.map(try_batch, search, feed())) as finished:
            for batch, tried in finished:
                if (tried.found or tried.error) and batch.number < failed_at:
                    self._found, error, failed_at = tried.found, tried.error, batch.number
                waiting[batch.number] = batch, tried
                while counted_up_to in waiting and counted_up_to <= failed_at:
                    batch, tried = waiting.pop(counted_up_to)
                    coverage.add(tried.coverage)
                    coverage.distinct_inputs += variety.add(batch.source, tried.checksums)
                    examples += tried.examples
                    examples[_EXAMPLES_KEPT:] = sorted(examples[_EXAMPLES_KEPT:], key=len)[
                        -_EXAMPLES_KEPT:
                    ]
                    counted_up_to += 1
                if counted_up_to > failed_at:
                    break
                share = (time.monotonic() - started - self._compiling) / plan.seconds
                share = max(share, coverage.cases / (plan.cases or math.inf))
                self._job.progress(f"{counted(coverage.cases, 'case')} passed", share)
        if error:
            raise error
        if not self._found:
            variety.require_several(self._job.runner)
        self._result.warnings += variety.warnings(self._job.runner)
        if examples and not self._found:
            coverage.count(Counter(), sizes_in(examples), inputs=0)

    def _build_with_sanitizers(self) -> None:
        started = time.monotonic()
        for failure in self._job.compile([*filter(None, [sanitized(self._solver)])]).values():
            reason = failure.message.strip().partition("\n")[0]
            self._result.warnings.append(f"no run has sanitizers, as that build fails: {reason}")
        self._compiling = time.monotonic() - started
