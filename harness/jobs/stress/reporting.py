"""Turns a failure that was found into one that is reported: shrunk, explained and saved."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from harness.checking.outcome import Outcome, Test
from harness.errors import JudgeError
from harness.files import load
from harness.jobs.stress.result import Failure, StressPlan, StressResult
from harness.problems.answering import prepare
from harness.problems.context import JobContext
from harness.problems.explaining import explain_failure
from harness.problems.problem import Problem
from harness.problems.reference_trial import Doubt
from harness.problems.sanitizing import finding, sanitizer_limits
from harness.running.solvers import Solver
from harness.shrinking.failure import Found
from harness.shrinking.legality import Legality
from harness.shrinking.loop import Shrinker
from harness.text import excerpt
from harness.verdicts import Verdict

_FEW_GENERATORS = 4
_MOST_OUTPUT_KEPT = 1 << 16
_SHARE_FOR_LEARNING = 0.35


@dataclass(frozen=True)
class Reporter:
    _job: JobContext
    _solver: Solver
    _plan: StressPlan
    _result: StressResult
    _doubt: Doubt | None

    def report(self, found: Found, legality: Legality) -> None:
        """Put the failure into the result. `legality` is what the saved inputs have taught."""
        job, plan, result, verdict = self._job, self._plan, self._result, found.outcome.verdict
        solver, job = found.solver or self._solver, replace(job, problem=self._problem_for(found))
        # An input without a source was mutated, or else has been validated already.
        for source in [found.source] if found.source else plan.sources:
            if source.check in job.problem.validators:
                source.read_back(job.runner, job.problem, found.test)
        if found.source or found.is_given:
            # It starts afresh, so that what is saved has no bearing on how a failure shrinks.
            is_one_of_many = found.source and len(plan.sources) > _FEW_GENERATORS
            sources = [found.source] if found.source and is_one_of_many else plan.sources
            seconds = plan.shrink_seconds * _SHARE_FOR_LEARNING
            legality = Legality(job, sources, legality.order, seconds)
        shrinker = Shrinker(job, solver, legality, found, plan.shrink_seconds)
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
        is_exact = self._plan.has_a_spec and all(
            e.validity == "validated" for e in self._plan.sources
        )
        if is_exact and found.outcome.verdict not in (Verdict.WA, Verdict.JE, Verdict.OLE):
            return problem.changed(checks=(), reference=None)
        return problem.as_far_as_answered(found.test)

    def _with_a_word_on_the_answer(self, test: Test, outcome: Outcome) -> Test:
        """Get an answer that shrinking did without, and doubt one that rests on an overflow."""
        runner, problem = self._job.runner, self._job.problem
        if test.answer is None and self._plan.has_a_spec:
            with suppress(JudgeError):
                return prepare(runner, problem.changed(reference_seconds=1), test)
        is_large = re.search(rb"\d{5}", load(test.input) + load(test.answer or b""))
        is_suspect = outcome.verdict == Verdict.WA and self._plan.has_a_spec and is_large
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
        elif not is_changed and (original.source or found.is_given):
            failure.validity = "generated" if original.source else "given"
        else:
            failure.validity, failure.validity_checked = "learned", False
        if failure.verdict == Verdict.JE:
            return
        failure.saved = self.save(test, prefix)
        if is_changed and (failure.flaky or not failure.validity_checked):
            failure.original_saved = self.save(original.test, prefix, "-original")
        if (legal := failure.original_saved or failure.saved) and failure.validity not in (
            "validated",
            "guessed",
        ):
            with self._result.despite_trouble("where the input came from is not saved"):
                if original.source:
                    self._plan.saved.add_seed(found.seed)
                if found.is_given:
                    self._plan.saved.mark_as_given(Path(legal))

    def save(self, test: Test, prefix: str, suffix: str = "") -> str | None:
        with self._result.despite_trouble("the input is not saved"):
            return self._plan.saved.save(test, prefix, suffix)
        return None


def _text(data: bytes) -> str:
    return data.decode(errors="backslashreplace")
