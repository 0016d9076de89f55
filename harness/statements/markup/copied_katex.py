"""Mends the formulas in text that was copied from a page that draws them with KaTeX.

Each formula starts a new line there, and so does each exponent and subscript in it. A browser that
knows MathML puts a second copy before it, with one sign on each line.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from harness.statements.markup.blocks import END_MATH, MATH

_PART = rf"([^\s\u200b{MATH}](?:[^\n{MATH}]{{0,60}}[^\s\u200b{MATH}])?)"
_STACKED = {
    rf"(?<=[\w\u2211\u220f]) \n{_PART}\n{_PART}\n\u200b\n ": r"_{\1}^{\2}",
    rf" ?\n{_PART}\n{_PART}\n\u200b\n ": r"\\frac{\2}{\1}",
    rf"(?<=\S) \n{_PART}\n\u200b\n ": r"_{\1}",
    rf"(?<=\S) \n{_PART}\n ": r"^{\1}",
}
"""A space of no width follows whatever reaches below the line."""
_DEEPEST_STACK = 3
_NOT_EQUAL = re.compile(r"\n\ue020\n=")
"""KaTeX draws that sign as a stroke and an equals sign."""
_ITALIC = re.compile("[\u210e\U0001d400-\U0001d7ff]")
_SIGN_OF_MATHML = re.compile(r"\s?\S{0,20}")
_MOST_SIGNS = 120
"""A formula with more would not fit on a line of a page."""
_SIGNS_OF_A_KIND = str.maketrans({"\u2223": "|", "\u200b": None, "\u2061": None})


def is_copied_from_katex(text: str) -> bool:
    """It has a subscript, an exponent, or a sentence that is broken before a formula."""
    return bool(re.search(r"\n\u200b\n|\d \n\d+\n |[a-z]{2} \n\w(\n\w)? [a-z]{2}", text))


def mended_katex(text: str) -> str:
    """A line that is left ending in a space goes on in the next one."""
    text = _NOT_EQUAL.sub("\u2260", text)
    if _ITALIC.search(text):
        text = _without_mathml(text.split("\n"))
    for _ in range(_DEEPEST_STACK):
        for pattern, replacement in _STACKED.items():
            text = re.sub(pattern, replacement, text)
    return text


def _without_mathml(lines: list[str]) -> str:
    """The copy that is dropped tells where the other one ends, which is marked as a formula."""
    kept, at = [], 0
    while at < len(lines):
        signs = _signs_of_mathml(lines[at : at + 4 * _MOST_SIGNS])
        if signs:
            count, length = signs
            at += count
            drawn = "\n".join(lines[at : at + 3 * _MOST_SIGNS])
            lines[at : at + 3 * _MOST_SIGNS] = (
                f"{MATH}{drawn[:length]}{END_MATH}{drawn[length:]}"
            ).split("\n")
            while END_MATH not in lines[at]:
                kept.append(lines[at])
                at += 1
        kept.append(lines[at])
        at += 1
    return "\n".join(kept)


def _signs_of_mathml(lines: Sequence[str]) -> tuple[int, int] | None:
    """How many of the first lines are such a copy, and how long the drawn one after them is."""
    found, signs = None, Counter[str]()
    for count, line in enumerate(lines[:_MOST_SIGNS], 1):
        if not _SIGN_OF_MATHML.fullmatch(line) or not (signs or line.strip()):
            break
        signs.update(_plain(line))
        if length := _length_with(signs, "\n".join(lines[count : count + 3 * signs.total() + 3])):
            found = count, length
    return found


def _length_with(signs: Counter[str], text: str) -> int:
    """Of the start of the text that has just these signs. A fraction has them in another order."""
    left, missing = signs.copy(), signs.total()
    for place, letter in enumerate(text):
        if _ITALIC.match(letter):
            return 0  # Only MathML has such letters, so the next formula has begun.
        for sign in _plain(letter):
            if not left[sign]:
                return 0
            left[sign] -= 1
            missing -= 1
        if not missing:
            ends_of_stacks = re.match(r"(\n(\u200b\n)? )*", text[place + 1 :])
            return place + 1 + len(ends_of_stacks[0] if ends_of_stacks else "")
    return 0


def _plain(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).translate(_SIGNS_OF_A_KIND).split())
