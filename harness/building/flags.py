"""The flags that name a file or a folder, which have to follow it into the view."""

import os
import re
import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from harness.errors import InputError

HEADER_FOLDERS = ("-iquote", "-I", "-isystem", "-idirafter")
"""In the order in which GCC and Clang search them."""
BEFORE_THE_SYSTEM = ("-I", "-isystem")
"""A header in one of these folders is found before the system's header of the same name."""
_PASCAL_FOLDERS = ("-Fu", "-Fi")
_FOLDERS = (*HEADER_FOLDERS, *_PASCAL_FOLDERS, "-L")
_FILES = ("-include", "-imacros")
_LONG_FORMS = {
    "--include-directory": "-I",
    "--include-directory-after": "-idirafter",
    "--library-directory": "-L",
    "--include": "-include",
    "--imacros": "-imacros",
}
_LINKED = r"[^-].*\.(c|cc|cpp|cxx|s|S|o|a)"


class Flag(NamedTuple):
    """`-I lib` is ("-I", "lib"), `add.o` is ("", "add.o"), and `-O2` is ("-O2", "")."""

    option: str
    path: str = ""

    @property
    def names_a_folder(self) -> bool:
        return self.option in _FOLDERS

    @property
    def place(self) -> Path:
        """Only folders are followed through links, as a file's neighbours are beside its link."""
        path = os.path.expanduser(self.path)
        return Path(os.path.realpath(path) if self.names_a_folder else os.path.abspath(path))

    @property
    def words(self) -> list[str]:
        return [self.option, self.path] if self.option in _FILES else [self.option + self.path]


def split_words(line: str) -> list[str]:
    try:
        return shlex.split(line)
    except ValueError as error:
        raise InputError(f"cannot split {line!r} into words: {str(error).lower()}") from None


def read_flags(line: str) -> list[Flag]:
    return flags_among(split_words(line))


def flags_among(command: Iterable[str]) -> list[Flag]:
    flags, words = [], iter(command)
    for word in words:
        name, _, value = word.partition("=")
        option = next((each for each in (*_FOLDERS, *_FILES) if word.startswith(each)), None)
        if name in _LONG_FORMS:
            flags.append(Flag(_LONG_FORMS[name], value or next(words, "")))
        elif option and word != "-include-pch":  # That one is a flag of its own in Clang.
            flags.append(Flag(option, word.removeprefix(option) or next(words, "")))
        elif word == "-l":
            flags.append(Flag(word + next(words, "")))
        elif re.fullmatch(_LINKED, word):
            flags.append(Flag("", word))
        else:
            flags.append(Flag(word))
    return flags


def joined(flags: Iterable[Flag]) -> str:
    return shlex.join(word for each in flags for word in each.words)


def folders_in(line: str) -> list[Path]:
    """The folders of code that -I and its relatives name, in the order of the search."""
    flags = read_flags(line)
    options = (*HEADER_FOLDERS, *_PASCAL_FOLDERS)
    return [each.place for option in options for each in flags if each.option == option]
