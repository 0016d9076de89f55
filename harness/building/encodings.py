"""A source as its compiler wants it, however an editor saved it."""

import re

from harness.plugins.types import Language
from harness.text import clean_file


def source_text(data: bytes, language: Language) -> bytes:
    text = clean_file(data)
    if is_recoded(text, language):
        return text.decode("latin-1").encode()
    if _is_utf8(text):
        return text
    # In GBK, Big5 and Shift JIS a character may end in a backslash, which would join two lines.
    return re.sub(rb"(?m)(//.*[\x80-\xff]\\)$", rb"\1.", text)


def is_recoded(text: bytes, language: Language) -> bool:
    """The code page is unknown, but any one will do for comments."""
    declared = re.match(rb"(.*\n)?[ \t]*#.*coding[:=]\s*(?!utf-?8)\w", text, re.IGNORECASE)
    return language.needs_utf8 and not declared and not _is_utf8(text)


def _is_utf8(text: bytes) -> bool:
    try:
        text.decode()
    except UnicodeDecodeError:
        return False
    return True
