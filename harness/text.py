"""Users' text: decoding it as they saved it, and showing it without letting it act."""

import codecs
import re
import sys
from collections.abc import Iterator, Sized
from contextlib import contextmanager

from harness.this_command import remembered

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def wide_encoding(start: bytes) -> str | None:
    """The encoding of a file that starts so, if it is UTF-16 or UTF-32."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in the high byte of most characters.
    even, odd = start[0:4096:2], start[1:4096:2]
    for low, high, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 10:
            return encoding
    return None


def as_utf8(data: bytes) -> bytes:
    """The file without a byte-order mark or a wide encoding. Other bytes stay as they are."""
    if encoding := wide_encoding(data):
        try:
            return data.decode(encoding).encode()
        except UnicodeError:
            return data
    return data.removeprefix(codecs.BOM_UTF8)


def clean_file(data: bytes) -> bytes:
    """The file as a Unix editor would have saved it."""
    if b"\r" in (data := as_utf8(data)):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")


def plainly_spaced(data: bytes) -> bytes:
    """A sample that was pasted may have stray spaces, or lack its last newline."""
    lines = clean_file(data).removesuffix(b"\n").split(b"\n")
    return b"".join(b" ".join(line.split()) + b"\n" for line in lines)


def printable(text: str | bytes) -> str:
    """Spells out escape codes, invalid bytes and other invisible characters."""
    if isinstance(text, bytes):
        text = text.decode(errors="backslashreplace")
    if text.replace("\n", "").isprintable():
        return text
    return "".join(
        each if each.isprintable() or each in "\n\t" else ascii(each)[1:-1] for each in text
    )


def excerpt(data: bytes, limit: int = 2000) -> str:
    """Printable text of bounded length: the start and the end of anything longer."""
    if len(data) <= limit:
        return printable(data)
    start, end = printable(data[: limit // 2]), printable(data[-(limit // 2) :])
    return f"{start} [... {len(data) - limit:,} bytes left out ...] {end}"


def ellipsis(whole: Sized, shown: int) -> str:
    """What stands for the rest when only the first `shown` items of `whole` are shown."""
    if len(whole) > shown:
        return "..."
    return ""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def note(message: str) -> None:
    # On a terminal, over the progress bar.
    erase = "\x1b[K" if sys.stderr.isatty() else ""
    print(f"{erase}note: {printable(message)}", file=sys.stderr)


def natural_order(name: str) -> list[tuple[str, int]]:
    """Sorts 2 before 10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", name)]


def finite_number(text: bytes) -> float | None:
    try:
        return value if abs(value := float(text)) < float("inf") else None
    except ValueError:
        return None


Notes = dict[object, str]
"""The message that was given first on each topic."""
_holding_notes = False


@remembered
def _notes() -> Notes:
    return {}


def note_once(message: str, topic: object = None) -> None:
    """Of several messages on one `topic`, only the first is shown."""
    topic = topic or message
    if topic not in _notes():
        _notes()[topic] = message
        if not _holding_notes:
            note(message)


@contextmanager
def hushed() -> Iterator[None]:
    """For a look at something that may go unused: `note_once` neither shows nor remembers."""
    global _holding_notes
    was_holding, known = _holding_notes, set(_notes())
    _holding_notes = True
    try:
        yield
    finally:
        _holding_notes = was_holding
        for topic in _notes().keys() - known:
            del _notes()[topic]


def hold_notes() -> Notes:
    """In a worker: from now on `note_once` only adds to these, for the main process to show."""
    global _holding_notes
    _holding_notes = True
    _notes().clear()
    return _notes()


def show_notes(held: Notes) -> None:
    """In the main process: show those of a worker's notes that are new."""
    for topic, message in held.items():
        note_once(message, topic)
