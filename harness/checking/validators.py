"""Validators decide whether an input is legal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import TYPE_CHECKING

from harness.building.programs import Program
from harness.checking.outcome import Test
from harness.files import load
from harness.limits import GENEROUS
from harness.plugins.registry import Registry
from harness.plugins.types import Language
from harness.running.invocation import Invocation, Mode, Turn
from harness.running.runner import Runner
from harness.sandbox.runs import Run
from harness.text import excerpt

if TYPE_CHECKING:
    from harness.inputs.spec import Spec


class InputCheck:
    """A validator of any kind."""

    @property
    def programs(self) -> list[Program]:
        """What has to be compiled for it."""
        return []

    def complaint(self, runner: Runner, test: Test) -> str | None:
        raise NotImplementedError

    def passes(self, runner: Runner, pattern: Test, inputs: Sequence[bytes]) -> int:
        """How many of the first inputs are surely valid, each as the test `pattern`."""
        return len(list(takewhile(bool, self.verdicts(runner, pattern, inputs))))

    def verdicts(self, runner: Runner, pattern: Test, inputs: Sequence[bytes]) -> list[bool]:
        """Whether each of the first inputs is valid, as far as that can be told at once."""
        return [not self.complaint(runner, replace(pattern, input=each)) for each in inputs]

    def complaint_of_the_answer(self, registry: Registry, test: Test) -> str | None:
        """For a valid input that has its answer: the rule on `answer` that it breaks."""
        spec = self.spec(registry)
        if not (spec and spec.answer_rules) or test.answer is None:
            return None
        return spec.objection_to_the_answer(load(test.input), load(test.answer))

    def as_written(self) -> InputCheck:
        """Without the rules that a command has added."""
        return self

    def spec(self, registry: Registry) -> Spec | None:
        """What it knows of the input without running a program."""
        return None


@dataclass(frozen=True)
class Validator(InputCheck):
    name: str
    program: Program
    accepting: tuple[int, ...] = (42,)
    takes_arguments: bool = True

    def invocation(self, test: Test) -> Invocation:
        args = test.validator_args.get(self.name, test.validator_args.get("", ())) + test.args
        files = test.loaded_files()
        return Invocation(
            self.program, GENEROUS, args if self.takes_arguments else (), files, mode=Mode.HELPER
        )

    def accepts(self, run: Run) -> bool:
        return run.exit_code in self.accepting

    @property
    def programs(self) -> list[Program]:
        return [self.program]

    def verdicts(self, runner: Runner, pattern: Test, inputs: Sequence[bytes]) -> list[bool]:
        runs = runner.run_series(self.invocation(pattern), [Turn(each) for each in inputs])
        return list(map(self.accepts, runs))

    def complaint(self, runner: Runner, test: Test) -> str | None:
        if self.accepts(run := runner.run(self.invocation(test), load(test.input))):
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
