"""A word on the command line may be a name or a path."""

import os
from collections.abc import Sequence

from harness.errors import InputError, suggestion


def is_path(word: str) -> bool:
    """Otherwise it is first looked up as a name."""
    return "/" in word or "." in word


def not_found(kind: str, word: str, known: Sequence[str]) -> InputError:
    if not is_path(word) and known:
        return InputError(f"no {kind} or file is named {word!r}; {suggestion(word, known)}")
    folder = os.path.dirname(word)
    if os.access(folder or ".", os.R_OK | os.X_OK):
        hint = suggestion(word, [os.path.join(folder, name) for name in os.listdir(folder or ".")])
        if hint.endswith("?"):
            return InputError(f"{word} does not exist; {hint}")
    return InputError(f"{word} does not exist")
