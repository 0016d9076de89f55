"""A word on the command line may be a name or a path."""

import os
from collections.abc import Sequence

from harness.errors import InputError, suggestion

EVERY_FUNCTION = "*"
_PYTHON_SUFFIXES = (".py", ".py3", ".pypy")


def is_path(word: str) -> bool:
    """Otherwise it is first looked up as a name."""
    return "/" in word or "." in word


def split_variant(word: str) -> tuple[str, str]:
    """The file and what follows its colon, as in `sorts.py:merge` or `sol.cpp:-O3`.

    A word that is no such thing comes back whole, with nothing after it.
    """
    if ":" in word and not os.path.exists(word):
        for place in (at for at, letter in enumerate(word) if letter == ":"):
            file, variant = word[:place], word[place + 1 :]
            is_there = os.path.exists(file) and is_path(file)
            if variant and (is_there or file.endswith(_PYTHON_SUFFIXES)):
                return file, variant
    return word, ""


def file_of(word: str) -> str:
    return split_variant(word)[0]


def names_a_function(word: str) -> bool:
    variant = split_variant(word)[1]
    return variant == EVERY_FUNCTION or variant.isidentifier()


def not_found(kind: str, word: str, known: Sequence[str]) -> InputError:
    if not is_path(word) and known:
        return InputError(f"no {kind} or file is named {word!r}; {suggestion(word, known)}")
    folder = os.path.dirname(word)
    if os.access(folder or ".", os.R_OK | os.X_OK):
        hint = suggestion(word, [os.path.join(folder, name) for name in os.listdir(folder or ".")])
        if hint.endswith("?"):
            return InputError(f"{word} does not exist; {hint}")
    return InputError(f"{word} does not exist")
