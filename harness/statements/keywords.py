"""Finds words of which a text must have one if a phrase is to match it.

Compiling all the phrases of a language takes longer than reading a statement. So a phrase is
compiled only once a sentence has one of its keywords: "line" for `(the)? (first|next) lines?`.
"""

import re
from collections.abc import Callable, Iterator

Keywords = frozenset[str]
"""It is empty where no word can be told."""

_TOKEN = re.compile(
    r"(?P<word>\{[a-z_]+\})|(?P<opening>\((?:\?P<\w+>|\?<?[=!]|\?:)?)|(?P<letter>[^\W\d_])"
    r"|(?P<count>[?*+]\??|\{\d*,?\d*\}\??)|\\x\w\w|\\.|\[(?:\\.|[^\]])+\]|."
)


def keywords_of(phrase: str, of_a_word: Callable[[str], Keywords]) -> Keywords:
    """`of_a_word` gives those of an entry of [words], such as {noun}."""
    return _of_alternatives(_TOKEN.finditer(phrase), of_a_word)


def _of_alternatives(
    tokens: Iterator[re.Match[str]], of_a_word: Callable[[str], Keywords]
) -> Keywords:
    """It takes the tokens up to the end of a bracket."""
    alternatives: list[list[Keywords | str]] = [[]]
    for token in tokens:
        parts = alternatives[-1]
        if token[0] == ")":
            break
        if token[0] == "|":
            alternatives.append([])
        elif token["letter"]:
            parts.append(token[0])
        elif token["word"]:
            parts.append(of_a_word(token[0][1:-1]))
        elif token["opening"]:
            inside = _of_alternatives(tokens, of_a_word)
            parts.append(frozenset() if token[0][-1] in "=!" else inside)
        elif token["count"] and parts:
            parts[-1] = frozenset()  # What may be left out or repeated says nothing sure.
        else:
            parts.append(frozenset())
    each = list(map(_of_a_sequence, alternatives))
    if not all(each):
        return frozenset()
    return frozenset().union(*each)


def _of_a_sequence(parts: list[Keywords | str]) -> Keywords:
    """Any of its parts will do. Longer words are rarer, and so spare more work."""
    choices, word = [], ""
    for part in [*parts, frozenset()]:
        if isinstance(part, str):
            word += part
        else:
            choices += [part, frozenset([word]) - {""}]
            word = ""
    return max(choices, key=lambda words: min(map(len, words), default=0))
