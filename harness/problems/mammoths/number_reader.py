"""Reads whole numbers from a stream as people save them: any size, in bounded memory."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from harness.errors import InputError
from harness.text import excerpt, note, wide_encoding

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Integers = NDArray[np.int64]
    Values = NDArray[Any]

CHUNK_BYTES = 1 << 17
NOT_A_NUMBER = 2**62
_PADDING = b" " * 8
_TO_SPACE = bytes.maketrans(b"\t\v\f\x1a", b"    ")
# No-break and full-width spaces of legacy code pages, as UTF-8 decoding escapes them:
# GBK and EUC, Shift JIS, Big5, then Windows, DOS and Mac.
_OTHER_SPACES = (
    r"\udca1\udca1|\udc81@|\udca1@|[\udca0\udcff\udcca]"
    r"|[\xa0\u1680\u2000-\u200a\u202f\u205f\u3000\ufeff]"
)
_OTHER_CHARACTERS = {0x85: "\n", 0x2028: "\n", 0x2029: "\n", 0x200B: "", 0x2060: ""} | {
    0xFF10 + digit: str(digit) for digit in range(10)
}


class NumberReader:
    """Anything else between the spaces reads as `NOT_A_NUMBER`, so is an error only if taken."""

    def __init__(self, stream: BinaryIO) -> None:
        self._chunks = _without_title(_whole_words(_plain_chunks(stream)))
        self._text = b""
        self._values: Values = np.empty(0, np.int64)
        self._taken = 0
        self._lines_before = 0
        self._lines_since = 0

    def at_end(self) -> bool:
        while self._taken == len(self._values):
            text = next(self._chunks, None)
            if text is None:
                return True
            lines = int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
            if not text.isspace():
                self._text, self._values, self._taken = text, _parse(text), 0
                self._lines_before += self._lines_since
                self._lines_since = 0
            self._lines_since += lines
        return False

    @property
    def line(self) -> int:
        """The line of the next word, or of the last one at the end of the input."""
        rest = b"" if self.at_end() else self._rest()
        before = self._text[: -len(rest)] if rest else self._text.rstrip()
        return self._lines_before + before.count(b"\n") + 1

    def _rest(self) -> bytes:
        return self._text.split(maxsplit=self._taken)[-1].lstrip()

    def take(self, count: int, low: int, high: int, name: Callable[[int], str]) -> Integers:
        """The next `count` numbers, all in range. `name(k)` says in an error what the kth is."""
        numbers = np.empty(count, np.int64)
        filled = 0
        while filled < count:
            if self.at_end():
                raise InputError(f"line {self.line}: expected {name(filled)}, but the input ends")
            piece = self._values[self._taken : self._taken + count - filled]
            if int(piece.max()) > high or (low and piece.min() < low):
                wrong = int(np.argmax((piece > high) | (piece < low)))
                self._taken += wrong
                word = self._rest().split()[0]
                raise InputError(
                    f"line {self.line}: expected {name(filled + wrong)}, a whole number "
                    f"from {low} to {high:,}, but found '{excerpt(word, 40)}'"
                )
            numbers[filled : filled + len(piece)] = piece
            filled += len(piece)
            self._taken += len(piece)
        return numbers


def _parse(text: bytes) -> Values:
    """The value of each word. The text ends in a space or a newline.

    For every byte at once, it finds the value of the last 2 digits, then of the last 4, then 8,
    stopping when no number is longer. Then it picks the bytes at which numbers end.
    """
    letters = np.frombuffer(_PADDING + text, np.uint8)
    values: Values = letters - np.uint8(ord("0"))
    digit = values < 10
    spaces = np.count_nonzero(letters == ord(" ")) + np.count_nonzero(letters == ord("\n"))
    if spaces + np.count_nonzero(digit) != len(letters):
        return _parse_slowly(text)
    values *= digit.view(np.uint8)
    ends = digit[:-1] > digit[1:]
    # Whether the last `width` bytes are all digits.
    unbroken, width = digit, 1
    for wider in map(np.dtype, ("u1", "u2")):
        if not (unbroken[width:] & digit[:-width]).any():
            break
        earlier: Values = values[:-width] * unbroken[width:].view(np.uint8)
        earlier = earlier.astype(wider, copy=False)
        earlier *= 10**width
        earlier += values[width:]
        values, digit, ends = earlier, digit[width:], ends[width:]
        unbroken, width = unbroken[width:] & unbroken[:-width], 2 * width
    places = np.flatnonzero(ends)
    if width < 4 or not (unbroken[4:] & digit[:-4]).any():
        return values.take(places)
    if (unbroken[4:] & unbroken[:-4]).any():
        return _parse_slowly(text)
    places -= 4
    numbers = (values[:-4] * unbroken[4:].view(np.uint8)).take(places).astype(np.uint32)
    numbers *= 10_000
    numbers += values[4:].take(places)
    return numbers


def _parse_slowly(text: bytes) -> Values:
    numbers = re.findall(rb"\+?0*(\d{1,18})(?!\S)|\S+", text)
    return np.array([int(each) if each else NOT_A_NUMBER for each in numbers], np.int64)


def _plain_chunks(stream: BinaryIO) -> Iterator[bytes]:
    """The stream as UTF-8 in which the only separators are the space and the newline."""
    # Whatever has arrived, so that bad input is refused without waiting for the rest.
    read: Callable[[int], bytes] = getattr(stream, "read1", stream.read)
    start = read(CHUNK_BYTES)
    start += stream.read(max(0, 4 - len(start)))
    wide = wide_encoding(start)
    decoder = codecs.getincrementaldecoder(wide or "utf-8")(
        "replace" if wide else "surrogateescape"
    )
    held = ""
    for chunk in chain([start], iter(partial(read, CHUNK_BYTES), b""), [b""]):
        if wide or held or not chunk.isascii() or chunk.endswith(b"\r") or decoder.getstate()[0]:
            text = held + decoder.decode(chunk, final=not chunk)
            # The last character may be half of a CRLF or of a legacy space.
            held = ""
            if chunk and (split := re.search(r"(\r|(\udca1|\udc81){1,64})\Z", text[-64:])):
                text, held = text[: -len(split[0])], split[0]
            text = re.sub(_OTHER_SPACES, " ", text).translate(_OTHER_CHARACTERS)
            chunk = text.encode(errors="surrogateescape")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if any(space in chunk for space in b"\t\v\f\x1a"):
            chunk = chunk.translate(_TO_SPACE)
        yield chunk


def _whole_words(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Recuts chunks so that none is empty and each ends in a separator."""
    rest = b""
    for chunk in chunks:
        cut = max(chunk.rfind(b" "), chunk.rfind(b"\n")) + 1
        if cut:
            yield rest + chunk[:cut]
            rest = chunk[cut:]
        elif len(rest) > 1 << 20:
            yield rest + b"... "
            rest = b"..."
        else:
            rest += chunk
    if rest:
        yield rest + b" "


def _without_title(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Blanks the lines without digits at the top, keeping the count of lines."""
    for chunk in chunks:
        digit = re.search(rb"\d", chunk)
        top = chunk[: chunk.rfind(b"\n", 0, digit.start() if digit else None) + 1]
        if title := top.strip():
            note(f"skipped the title above the data: '{excerpt(title, 60)}'")
        yield b"\n" * top.count(b"\n") + chunk[len(top) :]
        if digit:
            break
    yield from chunks
