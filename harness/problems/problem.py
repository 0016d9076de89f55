"""What the jobs know of a problem. Each format and each plugin fills in a subclass.

A problem describes itself and runs nothing. The work is in the files beside this one:
judging.py turns a run into a verdict, answering.py gets expected answers, and validating.py
checks inputs.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from harness.building.loading import load_program
from harness.building.programs import Languages, Program
from harness.checking.checks import EXACT, Check, program_check
from harness.checking.outcome import Outcome, Test
from harness.checking.validators import InputCheck
from harness.errors import InputError
from harness.limits import GENEROUS, Limits
from harness.plugins.registry import Registry
from harness.problems.case_passes import Shrinkable
from harness.problems.expectations import Grade, KnownSubmission, Timing
from harness.running.executors import Executor, Progress
from harness.running.runner import Runner
from harness.running.solvers import Solver


class Problem(ABC):
    name: str
    description = ""
    locations: Sequence[str] = ()
    """Its own folder, and then any other paths that hold its answers."""
    warnings: Sequence[str] = ()
    gaps: Sequence[str] = ()
    """The warnings that every command gives, because a verdict would seem to cover more."""

    # How its programs are run.
    limits = Limits()
    limit_source = "the default"
    """Where the time limit comes from."""
    compile_limits = GENEROUS
    timing: Timing | None = None
    passes = 1
    """How often a solver may be run on one test."""
    input_file = output_file = ""
    """Where programs read and write, if not on the standard streams."""
    takes_answers = False
    """Whether a submission may be the outputs themselves."""

    # How its outputs are checked.
    checks: Sequence[Check] = EXACT
    """All of them must accept an output. With none, any output passes."""
    interactor: Check | None = None
    reference: Solver | None = None
    spare_references: Sequence[Solver] = ()
    """The first of these that builds takes the place of a reference that does not."""
    reference_seconds: float | None = None
    """How long the reference may take; by default ten time limits, and at least 10 s."""
    scored = False
    is_graded = True
    """It is false where only some tests are run, so that no grade can be given."""

    # What its inputs are.
    validators: Sequence[InputCheck] = ()
    spec_files: Sequence[Path] = ()
    """Specs that are to be among its validators. They are read once the problem is loaded."""
    has_windows_files = False
    """Whether its own tests are cleaned before use, as a user's files are."""
    default_generators: Sequence[str] = ()
    """What `scale` uses when no generator is named."""
    largest_size: int | None = None
    """The largest size that the statement allows, if that is known."""
    readable_size = 0
    """The largest size that the problem itself can take, where `largest_size` is known."""
    largest_timed_size = 0
    """Where `scale` ends for strategies, if that is beyond `largest_size`."""
    can_mutate = False
    has_cases = False
    """Whether its strategies and generators deal in cases of its own, and not in a spec's names."""
    usual_test = Test("", b"")
    """It holds the arguments that the problem's tests have."""

    @abstractmethod
    def tests(self, registry: Registry) -> list[Test]: ...

    def make_tests(self, executor: Executor, progress: Progress) -> None:  # noqa: B027
        """Make the files of `tests` that are not there yet."""

    def other_tests(self) -> Mapping[str, list[Test]]:
        """Tests of the problem's own validators and checker, for `verify`.

        The keys are valid_input, invalid_input, valid_output and invalid_output, or the verdict
        that the checker has to give. A test's output is its file named "out".
        """
        return {}

    def new_test(self, name: str, data: bytes) -> Test:
        """A test for an input from elsewhere, with the arguments that the problem's tests have."""
        return replace(self.usual_test, name=name, input=data)

    def for_generator(self, name: str) -> Self:
        """The problem as it judges the inputs of this generator, which may be those of a group."""
        return self

    def like(self, test: Test) -> Self:
        """The problem as it judges inputs that are derived from this test."""
        blank = replace(test, name="", input=b"", answer=None, saved_as=None, why_unanswered="")
        return self.changed(usual_test=blank)

    def submissions(self, languages: Languages) -> list[KnownSubmission]:
        return []

    def generators(self) -> dict[str, Program]:
        """The programs that come with the problem, by the line or the name that calls them."""
        return {}

    def offered(self, registry: Registry, kind: str) -> list[str]:
        """The names of the "strategies" or "generators" that plugins have for this problem."""
        return registry.names_for(kind, self.name)

    def topic(self, generator: str) -> str:
        """What the folder of saved failures is called."""
        return self.name

    def admit(self, solver: Solver) -> Solver:
        """The solver as this problem runs it. Raises CompileError if it may not be submitted."""
        return solver

    def adapt(self, solver: Solver, test: Test) -> tuple[Solver, Test]:
        """The solver and the test as they are to meet, if either brings files for the other."""
        return solver, test

    def solved(self, test: Test) -> Test | None:
        """The test with the problem's own answer, if the problem can find one."""
        return None

    def violation(self, data: bytes) -> str | None:
        """Why the problem itself, without any validator, refuses an input."""
        return None

    def simplify(self, failing: Shrinkable) -> bool:
        """Shrink a failing input, if the problem knows how. Return whether it does."""
        return False

    def halves(self, data: bytes) -> Sequence[bytes]:
        """Two inputs that share this one's cases; or none, if it cannot be split."""
        return ()

    def mutated(self, data: bytes, seed: int, steps: Sequence[int]) -> bytes:
        """The input after a small change for each step, if the problem `can_mutate`."""
        return data

    def package_files(self, legacy: bool) -> Mapping[str, bytes]:
        """The statement and the input validator for `export`, by their paths in a package."""
        raise InputError(f"this needs a problem plugin, which {self.name} is not")

    def describe_wrong(self, outcome: Outcome, test: Test, output: bytes) -> None:  # noqa: B027
        """Add to a wrong answer what only the problem knows, such as the case that is wrong."""

    def grade(self, outcomes: Sequence[Outcome], runner: Runner) -> Grade | None:
        return None

    def check_with(self, plugins: Registry, checker: Path, kind: str = "") -> None:
        """Do as --checker and --checker-kind do."""
        program = load_program(checker, plugins.languages(), is_helper=True)
        self.checks = [program_check(plugins, program, kind)]

    def changed(self, **attributes: object) -> Self:
        """A copy with other values of some attributes."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), **attributes)
        return twin

    def as_far_as_answered(self, test: Test) -> Self:
        """If the reference gave this test no answer, any output passes on it."""
        is_unanswered = test.answer is None and self.reference and self.passes == 1
        return self.changed(checks=(), reference=None) if is_unanswered else self

    @property
    def checks_inputs(self) -> bool:
        return bool(self.validators)

    @property
    def needs_reference(self) -> bool:
        """Whether the answer to a new input can only come from a reference."""
        return True

    @property
    def finds_answers(self) -> bool:
        # A checker program may need no answer; the token checker always does.
        return bool(self.reference) or not (self.needs_reference and self.compares_tokens)

    @property
    def compares_tokens(self) -> bool:
        return not self.interactor and {each.kind for each in self.checks} == {"tokens"}
