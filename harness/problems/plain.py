"""Text in, tokens compared: the problem of loose files, and of plugins' formats."""

from collections.abc import Iterable
from pathlib import Path

from harness.checking.outcome import Test
from harness.errors import InputError
from harness.limits import Limits
from harness.plugins.registry import Registry
from harness.problems.problem import Problem

PLAIN = "plain"


class PlainProblem(Problem):
    def __init__(
        self,
        name: str = PLAIN,
        tests: Iterable[tuple[str, bytes, bytes | None]] = (),
        limits: Limits = Problem.limits,
    ) -> None:
        """Each test is a name, an input and an answer."""
        self.name, self.limits = name, limits
        self.limit_source = Problem.limit_source if name == PLAIN else "the problem's own"
        self._tests = [Test(*each) for each in tests]

    def tests(self, registry: Registry) -> list[Test]:
        if not self._tests:
            raise InputError(f"the problem {self.name} has no tests of its own; give --tests DIR")
        return self._tests

    def topic(self, generator: str) -> str:
        return Path(generator).stem if self.name == PLAIN else self.name
