"""The strict reader: is this input exactly what the statement allows?

It needs only the standard library, and no recent Python, because an exported package carries
this file as its input validator and other judges run that on PyPy.
"""

from __future__ import annotations

import re
import sys

MAX_PLANETS = 250
MAX_VALUE = 40_000


def violation(data: bytes) -> str | None:
    """The first place where the input breaks the statement, or None."""
    if data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")):
        return "line 1: the file starts with a byte-order mark; save it as plain ASCII"
    lines = _Lines(data)
    case = 1
    try:
        while not lines.next_is(b"0 0"):
            humans, aliens = lines.numbers(2, 1, MAX_PLANETS, "planet count")
            lines.numbers(2 * humans, 0, MAX_VALUE, "ship count or rate")
            lines.numbers(2 * aliens, 0, MAX_VALUE, "mammoth count or rate")
            for _ in range(humans):
                lines.numbers(aliens, 1, MAX_VALUE, "travel time")
            case += 1
            if lines.at_end():
                return f"line {lines.number + 1}: the final '0 0' is missing"
        lines.take()
    except ValueError as error:
        return f"case {case}, line {lines.number}: {error}"
    if case == 1:
        return "line 1: there is no case before the final '0 0'"
    return None if lines.at_end() else f"line {lines.number + 1}: text after the final '0 0'"


class _Lines:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._offset = 0
        self.number = 0

    def at_end(self) -> bool:
        return self._offset == len(self._data)

    def next_is(self, line: bytes) -> bool:
        return self._data[self._offset : self._offset + len(line) + 1].rstrip(b"\r\n") == line

    def take(self) -> bytes:
        self.number += 1
        if self.at_end():
            raise ValueError("the input ends too early")
        end = self._data.find(b"\n", self._offset)
        line = self._data[self._offset : end if end >= 0 else None]
        if b"\r" in line:
            raise ValueError("a carriage return; lines must end in LF alone, not CRLF or CR")
        if end < 0:
            raise ValueError("the last line does not end in a newline")
        self._offset = end + 1
        return line

    def numbers(self, count: int, low: int, high: int, kind: str) -> list[int]:
        line = self.take()
        words = line.split(b" ")
        if len(words) == count and _NUMBERS.fullmatch(line):
            values = list(map(int, words))
            if low <= min(values) and max(values) <= high:
                return values
        if line and b"" in words:
            raise ValueError("a stray space; numbers are separated by exactly one")
        values = []
        for place, word in enumerate(words if line else (), 1):
            if not _NUMBER.fullmatch(word) or not low <= (value := int(word)) <= high:
                raise ValueError(
                    f"number {place} is {repr(word[:40])[1:]}; a {kind} is from {low} to "
                    f"{high}, in digits with no sign or leading zero"
                )
            values.append(value)
        if len(values) != count:
            raise ValueError(f"expected {count} numbers (each a {kind}), found {len(values)}")
        return values


_NUMBER = re.compile(rb"0|[1-9][0-9]{0,8}")
_NUMBERS = re.compile(b"(?:%b)(?: (?:%b))*" % (_NUMBER.pattern, _NUMBER.pattern))

if __name__ == "__main__":
    found = violation(sys.stdin.buffer.read())
    if found:
        print(found, file=sys.stderr)
    sys.exit(43 if found else 42)
