"""The class that problem plugins extend: a problem whose format the harness understands."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, BinaryIO

from harness.errors import InputError, JudgeError
from harness.files import load
from harness.problems.base import Keep, Problem
from harness.text import excerpt
from harness.verdicts import Verdict

if TYPE_CHECKING:
    from harness.extensions import Generator
    from harness.plugins import Registry
    from harness.problems.testcases import Outcome, Test
    from harness.running.runner import Runner


class CaseProblem(Problem):
    """An input is a list of cases, and the output has one line for each.

    Set `name`, and write `read`, `write` and `solve`. The methods up to `suite` are optional;
    those after it serve the engine.
    """

    most_cases = 400
    """How many cases one input may hold."""
    default_strategy = ""
    """For `solve`."""
    default_generator = ""
    """For `scale`."""
    notable_answers: Sequence[str] = ()
    """Answers whose share a stress run reports."""
    readable_size = 10**9
    """The largest size that `read` accepts, which may be beyond the statement's."""
    largest_timed_size = 0
    """Where `scale` ends for strategies, if beyond `largest_size`."""

    def read(self, stream: BinaryIO) -> Iterable[Any]:
        """The cases in an input. Raises InputError if it is malformed."""
        raise NotImplementedError

    def write(self, cases: Sequence[Any]) -> bytes:
        """One complete input."""
        raise NotImplementedError

    def solve(self, case: Any) -> object:
        """The right answer, in the form that a strategy returns it."""
        raise NotImplementedError

    def format_answer(self, answer: object) -> str:
        """The line of output. Raises TypeError for something that is no answer."""
        return str(answer)

    def violation(self, data: bytes) -> str | None:
        """Where the input breaks the statement, or None."""
        try:
            self.cases_in(data)
        except InputError as error:
            return str(error)
        return None

    def explain(self, case: Any) -> str:
        """Why the answer is right."""
        return ""

    def why_not(self, case: Any, printed: str) -> str:
        """Why `printed` is wrong."""
        return ""

    def simpler(self, case: Any) -> Iterable[Any]:
        """Valid cases that are smaller than this one, the boldest first."""
        return ()

    def mutate(self, case: Any, rng: Any) -> Any:
        """A valid case that resembles this one, for `stress --slowest`."""
        return case

    def suite(self, generators: Mapping[str, Generator]) -> Iterable[tuple[str, Sequence[Any]]]:
        """The tests for `judge`, as (name, cases). The same every time."""
        from harness.problems.suites import default_suite

        return default_suite(self, generators)

    def package_files(self, legacy: bool) -> Mapping[str, bytes]:
        """The statement and input validator for `export`, by their paths in a package."""
        raise InputError(f"the problem {self.name} has no statement to export")

    def cases_in(self, data: bytes) -> list[Any]:
        try:
            return list(self.read(io.BytesIO(data)))
        except (ValueError, LookupError, StopIteration) as error:
            raise InputError(f"the input is malformed: {error!r}") from None

    def answer_line(self, answer: object) -> str:
        """Never fails: nonsense becomes one token that no right answer equals."""
        try:
            return self.format_answer(answer).replace("\n", " ")
        except (TypeError, ValueError):
            return re.sub(r"\s", "", f"<{type(answer).__name__}:{answer!a:.40}>")

    def answers(self, cases: Iterable[Any]) -> bytes:
        return "".join(self.answer_line(self.solve(case)) + "\n" for case in cases).encode()

    @property
    def checks_inputs(self) -> bool:
        return True

    @property
    def finds_answers(self) -> bool:
        return True

    def tests(self, registry: Registry) -> list[Test]:
        from harness.problems.suites import cached_suite

        return cached_suite(self, registry.generators(self.name))

    def complaint(self, runner: Runner, test: Test) -> str | None:
        return self.violation(load(test.input)) or super().complaint(runner, test)

    def prepare(self, runner: Runner, test: Test) -> Test:
        """An answer file or a reference is held to the problem's own answer."""
        if test.answer is not None and not test.saved_as:
            return super().prepare(runner, test)
        input_path, answer_path = test.saved_as or (test.name, "")
        data = load(test.input)
        try:
            cases = self.cases_in(data)
        except InputError as error:
            raise InputError(f"{input_path}: {error}") from None
        # Programs get the layout that the statement promises, however the file was saved.
        own = replace(test, input=self.write(cases), answer=self.answers(cases), saved_as=None)
        claimed = super().prepare(runner, replace(test, input=own.input)).answer
        if claimed is not None and (found := self.check(runner, own, load(claimed))).verdict.failed:
            culprit = f"answer file {answer_path}"
            if self.reference and not answer_path:
                culprit = f"reference {self.reference.name}"
            message = found.message.replace(", printed ", ", it has ", 1)
            raise JudgeError(f"the {culprit} is wrong: {message}")
        return own

    def check(self, runner: Runner, test: Test, output: bytes) -> Outcome:
        outcome = super().check(runner, test, output)
        if outcome.verdict == Verdict.WA and self.checker is None:
            self._name_the_case(outcome, test, output)
        return outcome

    def _name_the_case(self, outcome: Outcome, test: Test, output: bytes) -> None:
        answer = load(test.answer or b"")
        lines = answer.splitlines()
        tokens = iter(output.split(maxsplit=len(answer.split())))
        for index, line in enumerate(lines):
            printed = list(islice(tokens, len(line.split())))
            if printed == line.split():
                continue
            case = next(islice(self.read(io.BytesIO(load(test.input))), index, None))
            outcome.input = excerpt(self.write([case]), 600)
            outcome.expected, outcome.actual = excerpt(line, 200), excerpt(b" ".join(printed), 200)
            place = f"case {index + 1} of {len(lines)}: " if len(lines) > 1 else ""
            reason = self.why_not(case, outcome.actual) if printed else ""
            versus = f"expected {outcome.expected}, printed {outcome.actual or 'nothing'}"
            outcome.message = f"{place}{versus}\n{reason}".strip()
            return

    def halves(self, data: bytes) -> tuple[bytes, bytes] | None:
        cases = self.cases_in(data)
        middle = len(cases) // 2
        return (self.write(cases[:middle]), self.write(cases[middle:])) if middle else None

    def simplify(self, data: bytes, keep: Keep) -> None:
        from harness.problems.shrinking import drop_pieces, follow

        cases = self.cases_in(data)

        def keep_cases(fewer: list[Any]) -> bool:
            return keep(self.write(fewer))

        def variations(place: int, current: list[Any]) -> Iterator[list[Any]]:
            for case in self.simpler(current[place]):
                yield [*current[:place], case, *current[place + 1 :]]

        before = None
        while before is not cases:
            before = cases
            cases = drop_pieces(cases, keep_cases)
            for place in range(len(cases)):
                cases = follow(cases, partial(variations, place), keep_cases)
