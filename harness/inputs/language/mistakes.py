"""Collects the mistakes of a file, so that they are reported all at once."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from harness.errors import InputError
from harness.inputs.source_line import SourceLine

_MOST_SHOWN = 20
"""A file with more is hardly a spec."""


class Mistakes:
    def __init__(self) -> None:
        self._found: list[tuple[float, str]] = []
        self._lines: list[SourceLine] = []
        self._unsure: set[str] = set()

    def __bool__(self) -> bool:
        return bool(self._found)

    @contextmanager
    def on(self, line: SourceLine) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(error, line)

    def add(self, error: InputError, line: SourceLine | None = None) -> None:
        """One without a line is told last. A line has one mistake at most."""
        if line is None:
            self._found.append((float("inf"), str(error)))
        elif line not in self._lines:
            self._lines.append(line)
            self._found.append((line.number, str(error)))

    def doubt(self, names: set[str]) -> None:
        """What a faulty line of the layout declares is unknown, so no use of it can be judged."""
        self._unsure |= names

    def rests_on_a_doubt(self, line: SourceLine) -> bool:
        return not self._unsure.isdisjoint(names_on(line))

    def may_be_about(self, name: str) -> bool:
        return any(name in names_on(each) for each in self._lines)

    def report(self) -> None:
        """Raises InputError if there is any."""
        messages = [message for _, message in sorted(self._found, key=lambda each: each[0])]
        if (more := len(messages) - _MOST_SHOWN) > 0:
            messages[_MOST_SHOWN:] = [f"and {more} more"]
        if messages:
            raise InputError("\n".join(messages))


def names_on(line: SourceLine) -> set[str]:
    """Both `a_i` and `a`, as either may be declared."""
    words = re.findall(r"[^\W\d]\w*", line.text)
    return {*words, *(each.rpartition("_")[0] for each in words)} - {""}
