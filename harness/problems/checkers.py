"""Checkers decide whether an output is right. Validators decide whether an input is."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Protocol

from harness.files import load
from harness.problems.testcases import Outcome, Test
from harness.problems.tokens import TokenRules
from harness.running.interaction import converse
from harness.running.languages import Language
from harness.running.limits import GENEROUS, Limits
from harness.running.runner import Invocation, Runner
from harness.running.runs import Run
from harness.running.solvers import Program
from harness.text import excerpt
from harness.verdicts import Verdict

_INPUT, _ANSWER, _OUTPUT, _FEEDBACK = "test.in", "test.ans", "team.out", "feedback/"
_ICPC_CODES = {42: Verdict.AC, 43: Verdict.WA}
# ok, wrong answer, presentation error, trailing text, unexpected end of file. 3 is its own failure.
_TESTLIB_CODES = {0: Verdict.AC, 1: Verdict.WA, 2: Verdict.WA, 4: Verdict.WA, 8: Verdict.WA}


class Checker(Protocol):
    def check(self, runner: Runner, test: Test, output: bytes) -> Outcome: ...


@dataclass(frozen=True)
class TokenChecker:
    rules: TokenRules = field(default_factory=lambda: TokenRules(case_sensitive=True))

    def check(self, runner: Runner, test: Test, output: bytes) -> Outcome:
        rules = self.rules.with_arguments(test.checker_args)
        difference = rules.difference(load(test.answer or b""), output)
        return Outcome(test.name, Verdict.WA if difference else Verdict.AC, difference or "")


@dataclass(frozen=True)
class ProgramChecker:
    """An ICPC output validator, or a testlib checker. Either kind may be interactive."""

    program: Program
    testlib: bool = False
    interactive: bool = False
    args: tuple[str, ...] = ()
    limits: Limits = GENEROUS

    def check(self, runner: Runner, test: Test, output: bytes) -> Outcome:
        return self._judgement(test, runner.run(self._invocation(test, output), output))

    def interact(self, runner: Runner, solver: Invocation, test: Test) -> tuple[Run, Outcome, bool]:
        """The solver's run, the judgement, and whether that outranks how the solver ended."""
        solving, judging = converse(
            runner,
            solver,
            self._invocation(test, b""),
            lambda run: self._judgement(test, run).verdict == Verdict.AC,
        )
        judgement = self._judgement(test, judging)
        came_first = judging.ended_at < solving.ended_at
        return solving, judgement, judgement.verdict.failed and came_first

    def _invocation(self, test: Test, output: bytes) -> Invocation:
        files = {_INPUT: load(test.input), _ANSWER: load(test.answer or b""), _FEEDBACK: b""}
        paths = [_INPUT, _ANSWER, _FEEDBACK]
        if self.testlib:
            files[_OUTPUT] = output
            paths = [_INPUT, _OUTPUT, _ANSWER]
        args = (*paths, *self.args, *test.checker_args)
        return Invocation(self.program, self.limits, args, files, _FEEDBACK, helper=True)

    def _judgement(self, test: Test, run: Run) -> Outcome:
        codes = _TESTLIB_CODES if self.testlib else _ICPC_CODES
        said = run.stderr if self.testlib else run.files.get("judgemessage.txt", b"")
        message = excerpt(said, 16_000).strip()
        if run.exit_code is None or run.exit_code not in codes:
            return self._failure(test, run.account if self.testlib else f"{run.account}\n{message}")
        outcome = Outcome(test.name, codes[run.exit_code], message)
        if outcome.verdict == Verdict.WA and not message:
            outcome.message = excerpt(run.stderr).strip() or "the checker rejected the output"
        for name in ("score", "score_multiplier"):
            if (text := run.files.get(f"{name}.txt")) is not None:
                try:
                    value = float(text)
                except ValueError:
                    value = math.nan
                if not math.isfinite(value):
                    return self._failure(test, f"{name}.txt holds '{excerpt(text, 40)}'")
                setattr(outcome, name, value)
        return outcome

    def _failure(self, test: Test, how: str) -> Outcome:
        codes = "0, or 1 or 2" if self.testlib else "42, or 43"
        message = f"the checker {self.program.name} failed (it must exit with {codes} to reject)"
        return Outcome(test.name, Verdict.JE, f"{message}: {how.strip()}")


@dataclass(frozen=True)
class AllOf:
    """A legacy package may have several output validators."""

    checkers: tuple[Checker, ...]

    def check(self, runner: Runner, test: Test, output: bytes) -> Outcome:
        for checker in self.checkers:
            outcome = checker.check(runner, test, output)
            if outcome.verdict != Verdict.AC:
                break
        return outcome


@dataclass(frozen=True)
class Validator:
    name: str
    program: Program
    accepting: tuple[int, ...] = (42,)
    takes_arguments: bool = True

    def complaint(self, runner: Runner, test: Test) -> str | None:
        args = test.validator_args.get(self.name, test.validator_args.get("", ())) + test.args
        files = {name: load(data) for name, data in test.files.items()}
        call = Invocation(self.program, GENEROUS, args, files, helper=True)
        run = runner.run(call if self.takes_arguments else replace(call, args=()), load(test.input))
        if run.exit_code in self.accepting:
            return None
        said = excerpt(run.output).strip()
        return f"the validator {self.program.name} rejects it: {run.account}\n{said}".strip()


def checktestdata_validator(name: str, path: str, grammar: bytes, python: Language) -> Validator:
    """Runs a .ctd grammar through its package."""
    script = (
        b"import os, sys\nfrom checktestdata.pyctd import main\n"
        b"sys.argv[1:] = [os.path.join(os.path.dirname(__file__), 'grammar.ctd')]\nmain()\n"
    )
    program = Program(path, python, {"main.py": script, "grammar.ctd": grammar}, "main.py")
    return Validator(name, program, (0, 42), takes_arguments=False)
