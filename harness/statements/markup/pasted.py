"""Mends text that was copied from a browser, which flattens exponents and subscripts."""

import re
from collections.abc import Iterable

from harness.statements.markup.blocks import Block, with_formulas_marked
from harness.statements.markup.copied_katex import is_copied_from_katex, mended_katex

_LOST_POWER = re.compile(
    r"(?<![\w.^{])(?<!\d,)(?:(10)([2-9]|1[0-8])|(2)([12]\d|3[012]|6[0-4]))(?!\w|\.\d|,000)"
)
"""As bounds, these powers are far more common than the numbers that they look like."""
_GOES_ON = re.compile(r"\s\S|\)|[,.;](\s|$)|:\s+\w|-th")
"""MathJax's formulas end their lines, so the rest of the sentence starts in one of these ways."""
_SUBSCRIPT = r"(?:\d+|[ijk]|[NMQHWKTnmqhwkt](?:[-+\u2212]\d)?)"
_ITEM_OF_A_LIST = r"(?<![A-Za-z\\_])([A-Za-z]|[qQ]uery|[cC]ase|test(?:case)?)"
_ENGLISH_WORDS = {"at", "it", "an", "in", "on", "am", "ok", "hi"}
"""They look like an item of a list a, i, o or h."""


def pasted_blocks(text: str) -> list[Block]:
    lines = text.split("\n")
    if not is_copied_from_katex(text):
        lines = [each.rstrip() for each in lines]  # Only there a space at the end means something.
    return [Block("pasted", line) for line in lines]


def as_paragraphs(lines: Iterable[str]) -> list[Block]:
    """Join the lines that were broken inside a sentence, as they are after each of MathJax's."""
    paragraphs = [""]
    for line in mended_katex("\n".join(lines)).split("\n"):
        last = paragraphs[-1]
        is_wrapped = re.search(r"\b[a-z]{2,} .*[^.:]$", last[-200:]) and re.match("[a-z]{2}", line)
        if last.strip() and last.endswith(" ") and line.strip():
            paragraphs[-1] += line
        elif last and (is_wrapped or _GOES_ON.match(line)):
            paragraphs[-1] += " " * bool(is_wrapped) + line
        else:
            paragraphs.append(line)
    blocks = []
    for text in filter(str.strip, paragraphs):
        text = with_formulas_marked(text.strip())
        if bullet := re.match(r"[-*\u2022]\s+(?!\d+\s*[<\u2264])", text):
            blocks.append(Block("item", text[bullet.end() :]))
        else:
            blocks.append(Block("paragraph", text))
    return blocks


class Unflattener:
    """Puts back what copying has lost: `1<=Wi<=109` becomes `1<=W_{i}<=10^{9}`."""

    def __init__(self, texts: Iterable[str]) -> None:
        whole = "\n".join(texts)
        self.powers: dict[str, str] = {}
        """Each number that was taken for a power, with that power."""
        self._has_lost_powers = not re.search("[\\^\u00b2\u00b3\u2070-\u2079]", whole)
        # Only a name that comes as a first or an i-th item somewhere is taken for a list.
        lists = re.findall(_ITEM_OF_A_LIST + r"(?:[0-2]|[ij])(?![a-z]{2})(?![a-z]\b)", whole)
        self._items = None
        if lists and "_" not in whole:
            names = "|".join(sorted(set(lists), key=lambda name: (-len(name), name)))
            second = rf"(?:,?(?:{_SUBSCRIPT})(?![\w]))?"
            self._items = re.compile(
                rf"(?<![A-Za-z\\])({names})({_SUBSCRIPT}{second})(?![a-z]{{2}})"
            )

    def mended(self, text: str) -> str:
        if self._items:
            text = self._items.sub(self._lowered, text)
        if self._has_lost_powers:
            text = _LOST_POWER.sub(self._raised, text)
        return text

    def _lowered(self, found: re.Match[str]) -> str:
        is_in_a_word = re.match("[a-z]", found.string[found.end() : found.end() + 1])
        is_in_a_list = re.search(r"[,\u2026<\u2264]\s?$", found.string[: found.start()][-2:])
        if is_in_a_word and found[2].isalpha():
            return found[0]
        if found[0].lower() in _ENGLISH_WORDS and not is_in_a_list:
            return found[0]
        return f"{found[1]}_{{{found[2]}}}"

    def _raised(self, found: re.Match[str]) -> str:
        base, exponent = filter(None, found.groups())
        self.powers[found[0]] = f"{base}^{exponent}"
        return f"{base}^{{{exponent}}}"
