"""Keeps a bundle within what judges take."""

import re
from collections.abc import Callable

from harness.text import note_once

MOST_BYTES = 65_535
"""The limit of Codeforces, which is the lowest of the large judges."""


def fitted(name: str, text: bytes, without_comments: Callable[[bytes], bytes]) -> bytes:
    if len(text) <= MOST_BYTES:
        return text
    text = without_comments(text)
    remark = f"the comments of {name} are left out, as its bundle would be over 64 kB"
    if len(text) > MOST_BYTES:
        remark += f"; it still has {len(text):,} bytes, which some judges refuse"
    note_once(remark)
    return text


def without_empty_lines(code: bytes) -> bytes:
    """For code between strings. A line that a backslash continues keeps its end."""
    return re.sub(rb"(?<![\\\s])[ \t]*\n\s*\n", b"\n", code)
