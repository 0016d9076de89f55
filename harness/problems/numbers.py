"""Reads whole numbers from a stream as people save them: any size, in bounded memory."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from harness.errors import InputError
from harness.text import excerpt, note, wide_encoding

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Integers = NDArray[np.int64]

CHUNK_BYTES = 1 << 16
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
        self._lines_before = 0
        self._last_filled_line = 1
        self._values: Integers = np.empty(0, np.int64)
        self._ends: Integers = self._values
        self._taken = 0

    def at_end(self) -> bool:
        while self._taken == len(self._values):
            lines = int(np.count_nonzero(np.frombuffer(self._text, np.uint8) == ord("\n")))
            if len(self._values):
                self._last_filled_line = (
                    self._lines_before + lines + 1 - self._text.count(b"\n", self._ends[-1])
                )
            self._lines_before += lines
            self._text = next(self._chunks, b"")
            self._values, self._ends = _parse(self._text)
            self._taken = 0
            if not self._text:
                return True
        return False

    @property
    def line(self) -> int:
        """The line of the next word, or of the last one at the end of the input."""
        if self.at_end():
            return self._last_filled_line
        return self._lines_before + self._text.count(b"\n", 0, self._ends[self._taken]) + 1

    def take(self, count: int, low: int, high: int, name: Callable[[int], str]) -> Integers:
        """The next `count` numbers, all in range. `name(k)` says in an error what the kth is."""
        numbers = np.empty(count, np.int64)
        filled = 0
        while filled < count:
            if self.at_end():
                raise InputError(f"line {self.line}: expected {name(filled)}, but the input ends")
            piece = self._values[self._taken : self._taken + count - filled]
            if piece.max() > high or (low and piece.min() < low):
                wrong = int(np.argmax((piece > high) | (piece < low)))
                self._taken += wrong
                word = self._text[: self._ends[self._taken]].split()[-1]
                raise InputError(
                    f"line {self.line}: expected {name(filled + wrong)}, a whole number "
                    f"from {low} to {high:,}, but found '{excerpt(word, 40)}'"
                )
            numbers[filled : filled + len(piece)] = piece
            filled += len(piece)
            self._taken += len(piece)
        return numbers


def _parse(text: bytes) -> tuple[Integers, Integers]:
    """The value of each word, and where each ends. The text ends in a space or a newline."""
    padded = _PADDING + text
    letters = np.frombuffer(padded, np.uint8)
    digit = letters - np.uint8(ord("0")) < 10
    spaces = np.count_nonzero(letters == ord(" ")) + np.count_nonzero(letters == ord("\n"))
    if spaces + np.count_nonzero(digit) != len(letters):
        return _parse_slowly(text)
    ends = np.flatnonzero(digit[7:-1] > digit[8:])
    # Each number is the top of the 8 bytes that end with it; all are converted at once.
    words = np.ndarray(len(text), "<u8", padded, strides=(1,)).take(ends)
    # Of digits, spaces and newlines, only digits have bit 4. Smear the gaps downwards.
    gaps = ~words
    gaps &= 0x1010101010101010
    for bits in (8, 16, 32):
        gaps |= gaps >> bits
    if not gaps.all():
        return _parse_slowly(text)
    gaps >>= 4
    gaps ^= 0x0101010101010101
    gaps *= 15
    words &= gaps
    for factor, bits, mask in ((10, 8, 0x00FF00FF00FF00FF), (100, 16, 0x0000FFFF0000FFFF)):
        words *= (factor << bits) + 1
        words >>= bits
        words &= mask
    words *= (10_000 << 32) + 1
    words >>= 32
    return words.view("<i8"), ends


def _parse_slowly(text: bytes) -> tuple[Integers, Integers]:
    values, ends = [], []
    for word in re.finditer(rb"\+?0*(\d{1,18})(?!\S)|\S+", text):
        values.append(int(word[1]) if word[1] else NOT_A_NUMBER)
        ends.append(word.end())
    return np.array(values, np.int64), np.array(ends, np.int64)


def _plain_chunks(stream: BinaryIO) -> Iterator[bytes]:
    """The stream as UTF-8 in which the only separators are the space and the newline."""
    chunk = stream.read(CHUNK_BYTES)
    wide = wide_encoding(chunk)
    decoder = codecs.getincrementaldecoder(wide or "utf-8")(
        "replace" if wide else "surrogateescape"
    )
    held = ""
    while chunk:
        following = stream.read(CHUNK_BYTES) if len(chunk) == CHUNK_BYTES else b""
        if wide or held or not chunk.isascii() or chunk.endswith(b"\r") or decoder.getstate()[0]:
            text = held + decoder.decode(chunk, final=not following)
            # The last character may be half of a CRLF or of a legacy space.
            held = ""
            if following and (split := re.search(r"(\r|(\udca1|\udc81){1,64})\Z", text[-64:])):
                text, held = text[: -len(split[0])], split[0]
            text = re.sub(_OTHER_SPACES, " ", text).translate(_OTHER_CHARACTERS)
            chunk = text.encode(errors="surrogateescape")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if any(space in chunk for space in b"\t\v\f\x1a"):
            chunk = chunk.translate(_TO_SPACE)
        yield chunk
        chunk = following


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
