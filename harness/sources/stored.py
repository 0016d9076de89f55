"""A test from a file or from a package, as a source that gives just that one input."""

from harness.checking.outcome import Test
from harness.files import load
from harness.problems.answering import prepare
from harness.running.runner import Runner
from harness.sources.source import Drawn, DrawRequest, InputSource


class StoredSource(InputSource):
    is_one_input = True

    def __init__(self, stored: Test) -> None:
        self.name, self.stored = stored.name, stored
        self.brings_answers = stored.answer is not None

    def draw(self, runner: Runner, request: DrawRequest, cases: int = 1) -> bytes:
        return load(self.stored.input)

    def test(self, runner: Runner, request: DrawRequest, drawn: Drawn | None = None) -> Test:
        return prepare(runner, request.problem, self.stored)
