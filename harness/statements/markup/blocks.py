"""The blocks that a statement is made of, whatever its markup was."""

import re
from typing import Literal, NamedTuple

MATH, END_MATH, LITERAL, END_LITERAL = "\ue000", "\ue001", "\ue002", "\ue003"
"""They enclose formulas and typewriter text. A statement's own signs cannot be taken for them."""
MARKS = MATH + END_MATH + LITERAL + END_LITERAL
MARKED = re.compile(f"({MATH}[^{MARKS}]*{END_MATH}|{LITERAL}[^{MARKS}]*{END_LITERAL})")
PICTURE = "\ufffc"
"""It stands where a page has an image, which on old pages may show a formula."""
_MOST_CHARACTERS = 100_000
"""Of words and samples. The longest statements of contests have a quarter of this."""

_IN_DELIMITERS = re.compile(
    r"(?<!\\)(\${1,6})((?:[^$\\]|\\.){1,2000})\1|\\\((.{1,2000}?)\\\)|\\\[(.{1,2000}?)\\\]", re.S
)


class Block(NamedTuple):
    kind: Literal["heading", "paragraph", "item", "lines", "pasted"]
    """In "lines" the line ends matter. A "pasted" one is a single line of unknown purpose."""
    text: str
    level: int = 0
    """Of a heading: 1 is the highest."""


class TooLarge(Exception):
    """Its text is the limit that a statement is over."""


def require_a_readable_length(characters: int) -> None:
    if characters > _MOST_CHARACTERS:
        raise TooLarge(f"{_MOST_CHARACTERS:,} characters of text")


def without_marks(text: str) -> str:
    return re.sub(f"[{MARKS}]", "", text)


def with_formulas_marked(text: str) -> str:
    """Mark what stands between dollars, or between TeX's other delimiters, as a formula."""

    def marked(found: re.Match[str]) -> str:
        return MATH + (found[2] or found[3] or found[4]) + END_MATH

    parts = MARKED.split(text)
    parts[::2] = [_IN_DELIMITERS.sub(marked, each) for each in parts[::2]]
    return "".join(parts)
