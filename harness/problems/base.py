"""The interface between the jobs and any problem. By itself it is the plain problem."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from harness.errors import InputError, JudgeError
from harness.files import load
from harness.running.limits import GENEROUS, MEGABYTE, Limits
from harness.text import clean_file, excerpt
from harness.verdicts import Verdict

if TYPE_CHECKING:
    from harness.plugins import Registry
    from harness.problems.checkers import Checker, Validator
    from harness.problems.expectations import Grade, KnownSubmission, Timing
    from harness.problems.testcases import Outcome, Test
    from harness.running.runner import Runner
    from harness.running.solvers import Languages, Solver

Keep = Callable[[bytes], bool]
"""Offers a simpler input. True if it still fails, and so is now the one to simplify."""


class Problem:
    """Text in, tokens compared. Methods import the runner late, since `solve` needs none of it."""

    name = "plain"
    description = ""
    limits = Limits()
    compile_limits = GENEROUS
    largest_size = 1000
    """The largest size that the statement allows."""
    checker: Checker | None = None
    """None compares tokens exactly."""
    validators: Sequence[Validator] = ()
    reference: Solver | None = None
    timing: Timing | None = None
    secrets: Sequence[str] = ()
    warnings: Sequence[str] = ()
    scored = False

    def tests(self, registry: Registry) -> list[Test]:
        raise InputError(f"the problem {self.name} has no tests of its own; give --tests DIR")

    def other_tests(self) -> Mapping[str, list[Test]]:
        """Tests of the validators, under invalid_input, invalid_output and valid_output.

        A test's output is its file named "out".
        """
        return {}

    def submissions(self, languages: Languages) -> list[KnownSubmission]:
        return []

    def admit(self, solver: Solver) -> Solver:
        """The solver as this problem runs it. Raises CompileError if it may not be submitted."""
        return solver

    def grade(self, outcomes: Sequence[Outcome]) -> Grade | None:
        return None

    @property
    def interactive(self) -> bool:
        return getattr(self.checker, "interactive", False)

    @property
    def checks_inputs(self) -> bool:
        return bool(self.validators)

    @property
    def finds_answers(self) -> bool:
        # A checker program may need no answer; the token checker always does.
        return bool(self.reference) or not self._compares_tokens

    @property
    def _compares_tokens(self) -> bool:
        return self.checker is None or hasattr(self.checker, "rules")

    def new_test(self, name: str, data: bytes) -> Test:
        from harness.problems.testcases import Test

        return Test(name, data)

    def complaint(self, runner: Runner, test: Test) -> str | None:
        """Why the input is not valid, or None."""
        return next(filter(None, (each.complaint(runner, test) for each in self.validators)), None)

    def prepare(self, runner: Runner, test: Test) -> Test:
        """The test in memory and with an answer. Raises JudgeError if none can be had."""
        data, answer = load(test.input), None if test.answer is None else load(test.answer)
        if test.saved_as:
            data, answer = clean_file(data), answer and clean_file(answer)
        test = replace(test, input=data, answer=answer)
        if answer is None and self.reference and not self.interactive:
            return replace(test, answer=self._reference_output(runner, self.reference, test))
        return test

    def attempt(
        self, runner: Runner, solver: Solver, test: Test, limits: Limits, timed: bool = False
    ) -> Outcome:
        """Runs the solver on a prepared test, and judges the run."""
        from harness.problems.checkers import ProgramChecker
        from harness.problems.testcases import Outcome
        from harness.running.runner import Invocation

        if limits.output_mb is None and self._compares_tokens:
            limits = replace(limits, output_mb=2 + 16 * len(load(test.answer or b"")) / MEGABYTE)
        elif limits.output_mb is None:
            limits = replace(limits, output_mb=64)
        files = {name: load(data) for name, data in test.files.items()}
        call = Invocation(solver, limits, test.args, files, timed=timed)
        if isinstance(self.checker, ProgramChecker) and self.interactive:
            run, outcome, decisive = self.checker.interact(runner, call, test)
            if run.verdict != Verdict.AC and not decisive:
                outcome = Outcome(test.name, run.verdict, run.message)
        else:
            run = runner.run(call, load(test.input))
            outcome = Outcome(test.name, run.verdict, run.message)
            if run.verdict == Verdict.AC:
                outcome = self.check(runner, test, run.output)
        if outcome.verdict == Verdict.WA and outcome.input is None:
            outcome.input = excerpt(load(test.input), 600)
            if not self.interactive:
                outcome.expected = excerpt(load(test.answer or b""), 600)
                outcome.actual = excerpt(run.output, 600)
        outcome.cpu_seconds, outcome.wall_seconds = run.cpu_seconds, run.wall_seconds
        outcome.seconds, outcome.memory_bytes = run.seconds, run.memory_bytes
        outcome.stderr, outcome.output = excerpt(run.stderr), run.output
        return outcome

    def check(self, runner: Runner, test: Test, output: bytes) -> Outcome:
        from harness.problems.checkers import TokenChecker

        return (self.checker or TokenChecker()).check(runner, test, output)

    def halves(self, data: bytes) -> tuple[bytes, bytes] | None:
        """Two inputs that share this one's cases, if it is known to have several."""
        return None

    def simplify(self, data: bytes, keep: Keep) -> None:
        """Offers simpler inputs until none is kept."""
        from harness.problems.text_shrinking import simplify_text

        simplify_text(data, keep, bold=self.checks_inputs)

    def _reference_output(self, runner: Runner, reference: Solver, test: Test) -> bytes:
        from harness.running.runner import Invocation

        files = {name: load(data) for name, data in test.files.items()}
        limits = replace(GENEROUS, seconds=max(10.0, 10 * self.limits.seconds))
        call = Invocation(self.admit(reference), limits, test.args, files, helper=True)
        run = runner.run(call, load(test.input))
        if run.verdict != Verdict.AC:
            raise JudgeError(
                f"the reference {reference.name} failed on {test.name}: {run.account}\n"
                f"The input:\n{excerpt(load(test.input), 400).rstrip()}"
            )
        return run.output
