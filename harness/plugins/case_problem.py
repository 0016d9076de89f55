"""The class that problem plugins extend: a problem whose format the harness understands."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, BinaryIO

from harness.errors import InputError
from harness.limits import Limits
from harness.plugins.drawing import generate_case, random_source
from harness.plugins.types import Generator


class CaseProblem:
    """An input is a list of cases, and the output has one line for each.

    Set `name`, and write `read`, `write` and `solve`. The methods up to `suite` are optional;
    those after it serve the engine.
    """

    name = ""
    description = ""
    limits = Limits()
    largest_size = 1000
    """The largest size that the statement allows."""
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

        for size, count in ((2, 100), (6, 100), (30, 10), (self.largest_size, 1)):
            for name, generator in generators.items():
                rng, allowed = random_source(0, name, size), min(size, self.largest_size)
                draws = range(min(count, self.most_cases))
                yield f"{name}-{allowed}", [generate_case(generator, rng, allowed) for _ in draws]

    def known_solutions(self) -> Mapping[str, bytes]:
        """For `verify` and `export`: sources, by their paths under a package's submissions/."""
        return {}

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

    def halves(self, data: bytes) -> tuple[bytes, bytes] | None:
        cases = self.cases_in(data)
        middle = len(cases) // 2
        return (self.write(cases[:middle]), self.write(cases[middle:])) if middle else None
