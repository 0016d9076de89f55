"""Shrinks a failure. The passes propose simpler inputs, and this decides which to keep."""

import re
import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from harness.errors import HarnessError, describe
from harness.files import load
from harness.guessing.layouts import is_any_text
from harness.inputs.breaches import Breach
from harness.inputs.editing.editor import Editor
from harness.inputs.records import Mismatch
from harness.limits import Limits
from harness.problems.answering import prepare
from harness.problems.context import JobContext
from harness.problems.judging import attempt
from harness.problems.screening import screen
from harness.problems.validating import complaint, complaint_of_the_answer
from harness.running.invocation import Mode
from harness.running.solvers import Solver
from harness.sandbox.protocol import MOST_TURNS
from harness.shrinking.choices import simplify_draws, try_other_seeds
from harness.shrinking.crossing import hides_a_promise
from harness.shrinking.deadline import OutOfTime, deadline
from harness.shrinking.failure import PROBE_SHARE, Found
from harness.shrinking.legality import Legality
from harness.shrinking.passes import simplify_text
from harness.shrinking.target import complexity
from harness.text import counted, note
from harness.verdicts import Verdict

_MOST_CONFIRMATIONS, _CONFIRMATION_SECONDS = 10, 1.5
"""A fault that shows in every second run passes ten runs once in a thousand times."""
_TIME_OUT_MARGIN = 1.25
"""An input that only just runs out of time would not do so again."""
_SHARE_FOR_A_QUICK_HANG = 0.6
"""Of the time for shrinking. The rest is for exact runs, should the short limit have misled."""
_FIRST_SCREENED, _QUICK_SCREEN_SECONDS = 4, 0.25
"""So many inputs are run in one request. The number doubles while they all pass that quickly."""
_WORTH_LEAVING_THE_GENERATOR = 0.8
"""With as many tokens, a changed text has to be this much shorter than the generator's own."""


class Shrinker:
    """`best` is a real failure at every moment, so an interrupt loses nothing."""

    def __init__(
        self, job: JobContext, solver: Solver, legality: Legality, found: Found, seconds: float
    ) -> None:
        self.job, self.solver, self.legality, self.seconds = job, solver, legality, seconds
        self.started = time.monotonic()
        self.best = self.original = found
        """`original` is the smallest that a generator made, or else the one that was given."""
        self.finished = False

    def shrink(self) -> None:
        """Shrink with cheap runs first. If their result does not fail in an exact run, start over.

        A cheap run is a warm one, and for a hang it has a short time limit.
        """
        limits, start = self.job.problem.limits, self.best
        hangs = start.outcome.verdict == Verdict.TLE
        quick_limits, exact_limits, share = limits, limits, 1.0
        if hangs:
            quick_limits = replace(limits, seconds=limits.seconds * PROBE_SHARE)
            exact_limits = replace(limits, seconds=limits.seconds * _TIME_OUT_MARGIN)
            share = _SHARE_FOR_A_QUICK_HANG
        quick = _Descent(self, quick_limits, Mode.WARM)
        try:
            finished = quick.run(share)
        finally:
            # Each confirmation of a hang costs a whole time limit, and the start has had one.
            again: Found | None = start
            if quick.best is not start:
                again = self.rerun(quick.best, limits)
            if again:
                self.best, self.original = again, quick.generated
        if again and (again is not start or hangs or self.rerun(start, limits, Mode.WARM)):
            self.finished = finished
            return
        exact = _Descent(self, exact_limits, Mode.JUDGED)
        try:
            self.finished = exact.run(share=1)
        finally:
            self.best, self.original = exact.best, exact.generated
            if hangs:
                self.best.outcome.message = start.outcome.message

    def recurrence(self) -> tuple[int, int]:
        """Run the result alone a few times. Return how often it failed, and how often it ran."""
        end, failures, runs = time.monotonic() + _CONFIRMATION_SECONDS, 0, 0
        while runs < _MOST_CONFIRMATIONS and not (runs and time.monotonic() > end):
            failures += bool(self.rerun(self.best, self.job.problem.limits))
            runs += 1
        return failures, runs

    def rerun(self, found: Found, limits: Limits, mode: Mode = Mode.JUDGED) -> Found | None:
        """The failure with a fresh outcome, if it has the same verdict again."""
        outcome = attempt(self.job.runner, self.job.problem, self.solver, found.test, limits, mode)
        if outcome.verdict != found.outcome.verdict:
            return None
        return found._replace(outcome=outcome)


class _Descent:
    """One way down from the failure, under one kind of run. It is the `Target` of the passes."""

    editor: Editor

    def __init__(self, shrinker: Shrinker, limits: Limits, mode: Mode) -> None:
        self._shrinker, self._limits, self._mode = shrinker, limits, mode
        self._job, self._legality = shrinker.job, shrinker.legality
        self.is_bold = False
        self._breach: Callable[[bytes], Breach | None] | None = None
        """What sifts the steps before they are run, while the passes keep to a spec."""
        self._tried: set[int] = set()
        self.best = self.generated = shrinker.best
        self._key = complexity(self.data)

    @property
    def data(self) -> bytes:
        return load(self.best.test.input)

    def run(self, share: float) -> bool:
        """Go on until `share` of the shrinker's time is gone. Return whether no step was left."""
        shrinker = self._shrinker
        try:
            with deadline(shrinker.started + shrinker.seconds * share - time.monotonic()):
                return self._steps()
        except (OutOfTime, Mismatch, MemoryError):
            return False

    def _steps(self) -> bool:
        if self._job.problem.simplify(self):
            return True
        self._within_the_generator()
        try:
            return self._by_layout()
        except (LookupError, TypeError, ValueError, ArithmeticError) as error:
            # It is guesswork on any text at all, and must not cost the failure that was found.
            note(f"shrinking stopped early: {describe(error)}")
            return False

    def _within_the_generator(self) -> None:
        if not (origin := self.best.source):
            return
        if (simpler := origin.simpler(self._job.runner, self.best.drawn)) is not None:
            any(map(self.keep, simpler))
            return
        try:
            seeds = {data: (source, seed) for source, seed, data in self._legality.drawn}
            try_other_seeds(list(seeds), self)
            source, seed = seeds.get(self.data, (origin, self.best.seed))
            self.best = self.best._replace(source=source, seed=seed)
            if call := source.generator_call(seed, self._legality.request.size):
                simplify_draws(self._job.runner, call, self, self._legality.seconds / 2)
        finally:
            self.generated = self.best

    def _by_layout(self) -> bool:
        validated = self._job.problem.checks_inputs
        specs = (each.spec(self._job.runner.registry) for each in self._job.problem.validators)
        if spec := next(filter(None, specs), None):
            self.editor, self._breach = Editor(spec), spec.breach
            simplify_text(self)
            return True
        if self.data not in self._legality.known:
            self._legality.known.append(self.data)
        lesson = self._legality.lesson
        self.editor, self._breach = Editor(lesson.spec), lesson.breach
        if lesson.breach(self.data) or not (validated or self._is_spaced_plainly()):
            return False
        if not validated and self._is_unsure():
            note(
                "the programs seem to rely on a promise that was not learned from the generator's "
                "inputs, so the failure is one of those; with an input.spec it can shrink further"
            )
            return False
        simplify_text(self)
        if validated:
            self.is_bold, self._breach = True, None
            simplify_text(self)
        elif self.generated.source:
            ours, its = self._key, complexity(load(self.generated.test.input))
            if ours[0] == its[0] and ours[1] > _WORTH_LEAVING_THE_GENERATOR * its[1]:
                self.best = self.generated
        # Lines of which nothing is understood have been shrunk blindly.
        return not is_any_text(self.editor.nodes)

    def _is_unsure(self) -> bool:
        if not self.generated.source or self.best.outcome.verdict == Verdict.TLE:
            return False
        examples = [data for _, _, data in self._legality.drawn]
        solver, lesson = self._shrinker.solver, self._legality.lesson
        return hides_a_promise(self._job, solver, lesson, self.editor, examples)

    def _is_spaced_plainly(self) -> bool:
        """If not, the spaces may mean something that the layout loses."""
        examples = [self.data, *(data for _, _, data in self._legality.drawn[:2])]
        return all(
            re.sub(rb"[ \r]+(?=\n)", b"", each.rstrip())
            == self.editor.write(self.editor.read(each)).rstrip()
            for each in examples
        )

    def admits(self, data: bytes) -> bool:
        share = (time.monotonic() - self._shrinker.started) / self._shrinker.seconds
        self._job.progress(f"shrinking: {counted(self._key[0], 'token')}", share)
        if hash(data) in self._tried or complexity(data) >= self._key:
            return False
        return not (self._breach and self._breach(data))

    def keep(self, data: bytes) -> bool:
        if not self.admits(data):
            return False
        self._tried.add(hash(data))
        problem, runner = self._job.problem, self._job.runner
        test = problem.new_test(self.best.test.name, data)
        try:
            if problem.validators and complaint(runner, problem, test):
                return False
            test = prepare(runner, problem, test)
        except HarnessError:
            return False  # The reference cannot handle it, so it is probably not valid.
        found = self._shrinker.rerun(self.best._replace(test=test), self._limits, self._mode)
        # Most steps fail, so the other checks wait until one would be kept.
        is_doubtful = self.best.source and self.best.source.is_doubtful(load(test.answer or b""))
        if not found or is_doubtful or problem.violation(data):
            return False
        if complaint_of_the_answer(runner, problem, test):
            return False
        if self._breach and not problem.validators:
            usual = load(self.generated.test.answer or b"")
            if self._legality.odd_answer(load(test.answer or b""), usual):
                return False
        self.best, self._key = found, complexity(data)
        return True

    def keep_any(self, inputs: Sequence[bytes]) -> bool:
        """Those that pass are passed over many at a time."""
        job, solver, at_once = self._job, self._shrinker.solver, _FIRST_SCREENED
        screens = self._mode is Mode.WARM and self.best.outcome.verdict != Verdict.TLE
        while inputs:
            some, started = inputs[:at_once], time.monotonic()
            right: Collection[int] = ()
            if screens:
                right = screen(job.runner, job.problem, solver, some).right
            is_quick = time.monotonic() - started < _QUICK_SCREEN_SECONDS
            passed = next((place for place in range(len(some)) if place not in right), len(some))
            if passed < len(some) and self.keep(some[passed]):
                return True
            if passed == len(some) and is_quick:
                at_once = min(2 * at_once, MOST_TURNS)
            else:
                at_once = _FIRST_SCREENED
            inputs = inputs[min(passed + 1, len(some)) :]
        return False
