"""Turns a failure that was found into one that is reported: shrunk, explained and saved."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from harness.checking.outcome import Outcome, Test
from harness.checking.validators import InputCheck
from harness.errors import JudgeError
from harness.files import load
from harness.jobs.stress.result import Failure, StressPlan, StressResult
from harness.problems.answering import prepare
from harness.problems.context import JobContext
from harness.problems.explaining import explain_failure
from harness.problems.problem import Problem
from harness.problems.reference_trial import Doubt
from harness.problems.sanitizing import finding, sanitizer_limits
from harness.problems.validating import unchecked_promises
from harness.running.solvers import Solver
from harness.shrinking.failure import Found
from harness.shrinking.legality import Legality
from harness.sources.source import InputSource
from harness.text import excerpt
from harness.verdicts import Verdict

_FEW_GENERATORS = 4
"""Of more, only the one that made a failure is learned from."""
_MOST_OUTPUT_KEPT = 1 << 16
_SHARE_FOR_LEARNING = 0.35
"""Of the time for shrinking."""
_SECONDS_FOR_A_LATE_ANSWER = 1
_MAY_OVERFLOW = rb"\d{5}"
"""The square of a number of so many digits may not fit an int."""


@dataclass(frozen=True)
class Reporter:
    _job: JobContext
    _solver: Solver
    _plan: StressPlan
    _result: StressResult
    _doubt: Doubt | None

    def report(self, found: Found, legality: Legality) -> None:
        """Put the failure into the result. `legality` is what the saved inputs have taught."""
        # A search that passes is spared the import of the passes, and of all the rules.
        from harness.shrinking.loop import Shrinker

        found = self._answered_for_its_rules(found)
        job, plan, result, verdict = self._job, self._plan, self._result, found.outcome.verdict
        solver, job = found.solver or self._solver, replace(job, problem=self._problem_for(found))
        # An input without a source was mutated, or else has been validated already.
        for source in self._makers_of(found):
            if source.check in job.problem.validators:
                source.read_back(job.runner, job.problem, found.test)
        if found.source or found.is_given:
            # It starts afresh, so that what is saved has no bearing on how a failure shrinks.
            sources = plan.sources
            if len(sources) > _FEW_GENERATORS:
                sources = self._makers_of(found)
            seconds = plan.shrink_seconds * _SHARE_FOR_LEARNING
            legality = Legality(job, sources, legality.request, seconds)
        shrinker = Shrinker(job, solver, legality, found, plan.shrink_seconds)
        recurred = reruns = 0
        # A time-out is what --slowest is after, and shrinking would only weaken it.
        is_wanted_whole = (plan.slowest or plan.is_for_a_set) and verdict == Verdict.TLE
        try:
            if not (result.interrupted or verdict == Verdict.JE or is_wanted_whole):
                shrinker.shrink()
                recurred, reruns = shrinker.recurrence()
        except KeyboardInterrupt:
            result.interrupted = True
        test, outcome = shrinker.best.test, shrinker.best.outcome
        doubt = verdict == Verdict.WA and self._doubt
        if doubt:
            doubt.require_excused(test)
        if not result.interrupted:
            explain_failure(job.runner, job.problem, solver, test, outcome)
            test = self._with_a_word_on_the_answer(test, outcome)
        if doubt:
            outcome.hint = f"{doubt.text} {outcome.hint}".strip()
        printed = _text(outcome.output)
        if len(outcome.output) > _MOST_OUTPUT_KEPT:
            printed = excerpt(outcome.output)
        result.failure = Failure(
            verdict,
            _text(load(test.input)),
            _text(load(test.answer or b"")),
            printed,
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
            data=load(test.input),
            original_data=load(shrinker.original.test.input),
        )
        self._vouch_and_save(result.failure, found, test, shrinker.original)

    def _checks_of(self, found: Found) -> list[InputCheck]:
        own = filter(None, (each.check for each in self._makers_of(found)))
        return [*own, *self._job.problem.validators]

    def _answered_for_its_rules(self, found: Found) -> Found:
        """A crash is found without an answer, but shrinking needs one to keep a rule on that."""
        runner = self._job.runner
        specs = filter(None, (each.spec(runner.registry) for each in self._checks_of(found)))
        if found.test.answer is None and any(each.answer_rules for each in specs):
            with suppress(JudgeError):
                return found._replace(test=prepare(runner, self._job.problem, found.test))
        return found

    def _makers_of(self, found: Found) -> Sequence[InputSource]:
        """The sources that the input may have come from."""
        if found.source:
            return [found.source]
        return self._plan.sources

    def _problem_for(self, found: Found) -> Problem:
        """The problem as this failure has to be judged while it shrinks."""
        problem, check = self._job.problem.like(found.test), found.source and found.source.check
        if check and check not in problem.validators:
            problem = problem.changed(validators=[check, *problem.validators])
        if found.solver:
            problem = problem.changed(limits=sanitizer_limits(problem.limits))
        is_about_the_output = found.outcome.verdict in (Verdict.WA, Verdict.JE, Verdict.OLE)
        if self._plan.habits.shrinks_crashes_unanswered and not is_about_the_output:
            return problem.changed(checks=(), reference=None)
        return problem.as_far_as_answered(found.test)

    def _with_a_word_on_the_answer(self, test: Test, outcome: Outcome) -> Test:
        """Get an answer that shrinking did without, and doubt one that rests on an overflow."""
        runner, problem = self._job.runner, self._job.problem
        if not self._plan.habits.reaches_the_bounds:
            return test
        if test.answer is None:
            with suppress(JudgeError):
                hurried = problem.changed(reference_seconds=_SECONDS_FOR_A_LATE_ANSWER)
                return prepare(runner, hurried, test)
        is_large = re.search(_MAY_OVERFLOW, load(test.input) + load(test.answer or b""))
        is_suspect = outcome.verdict == Verdict.WA and is_large
        if is_suspect and (doubt := finding(runner, problem, problem.reference, test)):
            cause = doubt.outcome.stderr.strip().partition("\n")[0]
            outcome.hint = f"The reference may be the one that is wrong: {cause}"
        return test

    def _vouch_and_save(self, failure: Failure, found: Found, test: Test, original: Found) -> None:
        """Say why the input is taken as legal. If that is in doubt, keep one that is not."""
        is_changed, prefix = test.input != original.test.input, failure.verdict.lower()
        vouched = next(filter(None, (each.validity for each in self._makers_of(found))), None)
        if vouched and (found.source or self._job.problem.checks_inputs):
            failure.validity = vouched
            failure.validity_checked = failure.validity == "validated"
            is_changed &= failure.flaky
        elif self._job.problem.checks_inputs:
            failure.validity = "validated"
        elif not is_changed and original.source:
            failure.validity = "generated"
        elif not is_changed and found.is_given:
            failure.validity = "given"
        else:
            failure.validity, failure.validity_checked = "learned", False
        if failure.validity == "validated":
            registry, checks = self._job.runner.registry, self._checks_of(found)
            # An answer that came only after shrinking has not been held to any rule.
            faults = (each.complaint_of_the_answer(registry, test) for each in checks)
            has_answer = test.answer is not None and not any(faults)
            failure.promises = unchecked_promises(registry, checks, has_answer)
        if failure.promises:
            failure.validity, failure.validity_checked = "unchecked", False
        if failure.verdict == Verdict.JE or not self._plan.saved:
            return
        failure.saved = self.save(test, prefix)
        if is_changed and (failure.flaky or not failure.validity_checked):
            failure.original_saved = self.save(original.test, prefix, "-original")
        legal = failure.original_saved or failure.saved
        if legal and failure.validity not in ("validated", "unchecked", "guessed"):
            with self._result.despite_trouble("where the input came from is not saved"):
                if original.source:
                    self._plan.saved.add_seed(found.seed)
                if found.is_given:
                    self._plan.saved.mark_as_given(Path(legal))

    def save(self, test: Test, prefix: str, suffix: str = "") -> str | None:
        with self._result.despite_trouble("the input is not saved"):
            if self._plan.saved:
                return self._plan.saved.save(test, prefix, suffix)
        return None


def _text(data: bytes) -> str:
    return data.decode(errors="backslashreplace")
