"""`stress`: hunt for a failing or the slowest input, shrink it, and save it."""

import math
import re
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from harness.checking.outcome import Outcome, Test
from harness.errors import HarnessError, InputError, JudgeError
from harness.files import load
from harness.jobs.stress.coverage import Coverage
from harness.jobs.stress.evidence import caveats, require_evidence
from harness.jobs.stress.reach import sizes_in
from harness.jobs.stress.result import Failure, Slowest, StressPlan, StressResult
from harness.jobs.stress.search import Search, Tried, batches, joined, try_batch
from harness.jobs.stress.slowest import Climb
from harness.jobs.stress.variety import Variety
from harness.problems.answering import ReferenceFailed, prepare
from harness.problems.context import JobContext
from harness.problems.explaining import explain_failure
from harness.problems.judging import attempt
from harness.problems.problem import Problem
from harness.problems.reference_trial import COMPARED_WITH_ITSELF, is_the_reference, try_reference
from harness.problems.sanitizing import finding, sanitized, sanitizer_limits
from harness.problems.sources import Batch, Order
from harness.problems.validating import complaint
from harness.running.solvers import Solver
from harness.shrinking.failure import Found
from harness.shrinking.legality import Legality
from harness.shrinking.loop import Shrinker
from harness.text import counted, excerpt
from harness.verdicts import Verdict

_FEW_GENERATORS, _EXAMPLES_KEPT = 4, 6
_MOST_OUTPUT_KEPT = 1 << 16
_SHARE_FOR_LEARNING = 0.35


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
        self._is_given = bool(plan.given)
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
                self._found = self._judge(test := self._prepared(plan.given))
                problem = self._job.problem.as_far_as_answered(test)
                result.coverage = Coverage(cases=1, inputs=1, reached_largest=True)
                result.coverage.unanswered_cases = int(not (problem.checks or problem.interactor))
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
        if self._found:
            return self._report(self._found)
        if (slowest := climb.slowest()) and slowest.test:
            if slowest.outcome.verdict.failed:
                return self._report(Found(slowest.test, slowest.outcome))
            source, steps = variants[slowest.recipe.source], len(slowest.recipe.mutations)
            source.read_back(self._job.runner, self._job.problem, slowest.test)
            saved = self._save(slowest.test, "slowest")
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
            if not self._has_a_spec:
                raise
            return read

    @property
    def _has_a_spec(self) -> bool:
        return any(each.check for each in self._plan.sources)

    def _judge(self, test: Test) -> Found | None:
        runner, problem = self._job.runner, self._job.problem.as_far_as_answered(test)
        outcome = attempt(runner, problem, self._solver, test)
        if outcome.verdict.failed:
            return Found(test, outcome)
        may_sanitize = self._has_a_spec or not problem.checks
        stopped = finding(runner, problem, self._solver, test) if may_sanitize else None
        return Found(test, stopped.outcome, solver=stopped.build) if stopped else None

    def _replay_saved(self) -> bool:
        saved, paths = self._plan.saved, []
        with self._warning("nothing is replayed"):
            paths = saved.paths()
        for path in paths:
            with self._warning(f"{path} is not replayed"):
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
                    self._found, self._is_given = found, is_given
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

    def _report(self, found: Found) -> None:
        job, plan, result, verdict = self._job, self._plan, self._result, found.outcome.verdict
        solver, job = found.solver or self._solver, replace(job, problem=self._problem_for(found))
        # An input without a source was mutated, or else has been validated already.
        for source in [found.source] if found.source else plan.sources:
            if source.check in job.problem.validators:
                source.read_back(job.runner, job.problem, found.test)
        if found.source or self._is_given:
            # It starts afresh, so that what is saved has no bearing on how a failure shrinks.
            is_one_of_many = found.source and len(plan.sources) > _FEW_GENERATORS
            sources = [found.source] if found.source and is_one_of_many else plan.sources
            seconds = plan.shrink_seconds * _SHARE_FOR_LEARNING
            self._legality = Legality(job, sources, self._order, seconds)
        shrinker = Shrinker(job, solver, self._legality, found, plan.shrink_seconds)
        recurred = reruns = 0
        # A time-out is what --slowest is after, and shrinking would only weaken it.
        is_wanted_whole = plan.slowest and verdict == Verdict.TLE
        try:
            if not (result.interrupted or verdict == Verdict.JE or is_wanted_whole):
                shrinker.shrink()
                recurred, reruns = shrinker.recurrence()
        except KeyboardInterrupt:
            result.interrupted = True
        test, outcome = shrinker.best.test, shrinker.best.outcome
        doubt = self._doubt if verdict == Verdict.WA else None
        if doubt:
            doubt.require_excused(test)
        if not result.interrupted:
            explain_failure(job.runner, job.problem, solver, test, outcome)
            test = self._with_a_word_on_the_answer(test, outcome)
        if doubt:
            outcome.hint = f"{doubt.text} {outcome.hint}".strip()
        is_long = len(outcome.output) > _MOST_OUTPUT_KEPT
        result.failure = Failure(
            verdict,
            _text(load(test.input)),
            _text(load(test.answer or b"")),
            excerpt(outcome.output) if is_long else _text(outcome.output),
            outcome.message,
            outcome.stderr,
            found.test.name,
            len(load(found.test.input).split()),
            shrinker.finished,
            flaky=recurred < reruns,
            hint=outcome.hint,
            difference=outcome.difference,
            dialogue=outcome.dialogue,
            compiler_warnings=outcome.compiler_warnings,
            debug_report=outcome.debug_report,
            reruns=reruns,
            recurred=recurred,
        )
        self._vouch_and_save(result.failure, found, test, shrinker.original)

    def _problem_for(self, found: Found) -> Problem:
        """The problem as this failure has to be judged while it shrinks."""
        problem, check = self._job.problem.like(found.test), found.source and found.source.check
        if check and check not in problem.validators:
            problem = problem.changed(validators=[check, *problem.validators])
        if found.solver:
            problem = problem.changed(limits=sanitizer_limits(problem.limits))
        # A crash or a time-out needs no answer, where a spec tells what is legal.
        is_exact = self._has_a_spec and all(e.validity == "validated" for e in self._plan.sources)
        if is_exact and found.outcome.verdict not in (Verdict.WA, Verdict.JE, Verdict.OLE):
            return problem.changed(checks=(), reference=None)
        return problem.as_far_as_answered(found.test)

    def _with_a_word_on_the_answer(self, test: Test, outcome: Outcome) -> Test:
        """Get an answer that shrinking did without, and doubt one that rests on an overflow."""
        runner, problem = self._job.runner, self._job.problem
        if test.answer is None and self._has_a_spec:
            with suppress(JudgeError):
                return prepare(runner, problem.changed(reference_seconds=1), test)
        is_large = re.search(rb"\d{5}", load(test.input) + load(test.answer or b""))
        is_suspect = outcome.verdict == Verdict.WA and self._has_a_spec and is_large
        if is_suspect and (doubt := finding(runner, problem, problem.reference, test)):
            cause = doubt.outcome.stderr.strip().partition("\n")[0]
            outcome.hint = f"The reference may be the one that is wrong: {cause}"
        return test

    def _vouch_and_save(self, failure: Failure, found: Found, test: Test, original: Found) -> None:
        """Say why the input is taken as legal. If that is in doubt, keep one that is not."""
        is_changed, prefix = test.input != original.test.input, failure.verdict.lower()
        checked = [
            each for each in self._plan.sources if each.check and found.source in (each, None)
        ]
        if checked and (found.source or self._job.problem.checks_inputs):
            failure.validity = checked[0].validity
            failure.validity_checked = failure.validity == "validated"
            is_changed &= failure.flaky
        elif self._job.problem.checks_inputs:
            failure.validity = "validated"
        elif not is_changed and (original.source or self._is_given):
            failure.validity = "generated" if original.source else "given"
        else:
            failure.validity, failure.validity_checked = "learned", False
        if failure.verdict == Verdict.JE:
            return
        failure.saved = self._save(test, prefix)
        if is_changed and (failure.flaky or not failure.validity_checked):
            failure.original_saved = self._save(original.test, prefix, "-original")
        if (legal := failure.original_saved or failure.saved) and failure.validity not in (
            "validated",
            "guessed",
        ):
            with self._warning("where the input came from is not saved"):
                if original.source:
                    self._plan.saved.add_seed(found.seed)
                if self._is_given:
                    self._plan.saved.mark_as_given(Path(legal))

    def _save(self, test: Test, prefix: str, suffix: str = "") -> str | None:
        with self._warning("the input is not saved"):
            return self._plan.saved.save(test, prefix, suffix)
        return None

    @contextmanager
    def _warning(self, consequence: str) -> Iterator[None]:
        """Trouble with a saved input, or with their folder, must not cost the result."""
        try:
            yield
        except HarnessError as error:
            self._result.warnings.append(f"{consequence}: {error}")


def _text(data: bytes) -> str:
    return data.decode(errors="backslashreplace")
