"""One line of input.spec, and errors that point into it."""

from typing import NamedTuple

from harness.errors import InputError

SET_FLAG = "--set"
"""It stands in place of a file for a rule from the command line."""


class SourceLine(NamedTuple):
    file: str
    number: int
    indent: int
    text: str
    """Without its comment, and with what was pasted from a statement in plain signs."""

    @property
    def place(self) -> str:
        if self.file == SET_FLAG:
            return self.file
        return f"{self.file}, line {self.number}"

    def error(self, message: str, start: int = 0, length: int = 0) -> InputError:
        """An error that shows the line, and marks `length` characters of it from `start` on."""
        margin = f"    {self.number} | "
        lines = [f"{self.place}: {message}", margin + self.text]
        if length:
            lines.append(" " * (len(margin) + start) + "^" * length)
        return InputError("\n".join(lines))
