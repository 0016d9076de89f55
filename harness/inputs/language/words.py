"""One line of input.spec as words, which a parser takes in turn."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

from harness.inputs.source_line import SourceLine

_DEEPEST = 20
"""Of brackets and operations. No formula of a statement comes near it, and Python's stack holds."""
_WORD = re.compile(
    r"""\s*(?:(?P<text>"[^"]*")|(?P<number>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)
    |(?P<name>[^\W\d][\w']*)|(?P<sign>[<>=!]=|\.{2,3}|\S))""",
    re.VERBOSE,
)
COMPARING = ("<", "<=", ">", ">=", "==", "!=")


class Word(NamedTuple):
    kind: str
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Words:
    def __init__(self, line: SourceLine) -> None:
        self.line = line
        self._words = [
            Word(kind := each.lastgroup or "", each[kind], each.start(kind))
            for each in _WORD.finditer(line.text)
        ]
        self.at = self._depth = 0

    @property
    def next(self) -> Word:
        return self.ahead(0)

    def ahead(self, steps: int) -> Word:
        """The word so many places after the next one. Beyond either end it is empty."""
        if 0 <= self.at + steps < len(self._words):
            return self._words[self.at + steps]
        return Word("end", "", len(self.line.text))

    def take(self) -> Word:
        word, self.at = self.next, self.at + 1
        return word

    def takes(self, *texts: str) -> str:
        """Take the next word if it is one of these."""
        if self.next.text in texts:
            return self.take().text
        return ""

    def expect(self, text: str, advice: str = "") -> None:
        if self.next.text != text:
            self.fail(advice or f"expected {text!r} here")
        self.take()

    def expect_the_end(self, advice: str = "expected the end of the line here") -> None:
        self.expect("", advice)

    def fail(self, message: str, word: Word | None = None) -> NoReturn:
        word = word or self.next
        raise self.line.error(message, word.start, max(1, len(word.text)))

    def in_the_bracket(self, steps: int = 0) -> Iterator[tuple[int, int]]:
        """The words of the bracket that opens so far ahead: how far each is, and how deep."""
        depth = 0
        while text := self.ahead(steps).text:
            depth += (text in "({[") - (text in ")}]")
            if not depth:
                return
            yield steps, depth
            steps += 1

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        try:
            if self._depth > _DEEPEST:
                self.fail("this is nested too deeply")
            yield
        finally:
            self._depth -= 1
