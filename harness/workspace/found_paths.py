"""Holds the paths of harness.toml to the rule of harness/trust.py, unless they were typed."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from harness.building.flags import split_words
from harness.building.reach import PACKAGE_MARKERS, looks_like_code
from harness.errors import InputError
from harness.files import naming
from harness.plugins.registry import Registry
from harness.trust import Role, Trust, refuse_links
from harness.workspace.settings import WRITTEN
from harness.workspace.specs import names_a_spec
from harness.workspace.statement_files import is_a_folders_statement
from harness.workspace.test_folders import TESTS
from harness.workspace.user_settings import user_settings
from harness.workspace.words import file_of

_PROGRAMS = ("solution", "reference", "validator", "checker", "interactor", "generator", "grader")


def source_suffixes(registry: Registry) -> tuple[str, ...]:
    return tuple(each for language in registry.languages().values() for each in language.suffixes)


def is_typed(key: str, word: str) -> bool:
    """For a setting that was not on the command line: whether it counts as typed all the same.

    A name in config.toml does, but a link that the working folder has of that name does not.
    """
    own = user_settings().defaults.get(key)
    if not isinstance(own, list):
        own = [own]
    return word in map(str, own) and not any(map(_meets_a_link_here, _paths_in(key, word)))


def _paths_in(key: str, word: str) -> list[str]:
    if key == "flags":
        return [re.sub(r"^-(I|L|iquote|isystem|idirafter)", "", e) for e in split_words(word)]
    return [word, word.partition("=")[2], word.partition(":")[0]]


def _meets_a_link_here(name: str) -> bool:
    """Whether a relative path, while it is still in the working folder, passes a link."""
    path = Path(name)
    steps = (each for each in (path, *path.parents) if each.parts[:1] not in ((), ("..",)))
    return not path.is_absolute() and any(map(os.path.islink, steps))


def admit_setting(trust: Trust, registry: Registry, key: str, word: str) -> None:
    if key in WRITTEN:
        for name in filter(None, (word, word.partition("=")[2])):
            refuse_links(Path(os.path.relpath(name)), Path())
            if os.path.exists(name) and not (os.path.isfile(name) or os.path.isdir(name)):
                raise InputError(f"cannot write {name}: it is not a regular file")
    elif role := _roles(registry).get(key):
        flag = f"--{key} {word}"
        if key == "solution":
            flag = word
        trust.admit(Path((names_a_spec(word) or [file_of(word)])[0]), role, flag)


def _roles(registry: Registry) -> Mapping[str, Role]:
    def is_program(path: Path) -> bool:
        suffixes = (*source_suffixes(registry), ".ctd", ".spec")
        if is_a_folders_statement(path):
            return True
        with naming("read", path):
            if path.is_dir():
                # A whole folder is handed to its program, so it may hold nothing but code.
                files = [each for each in path.rglob("[!.]*") if not each.is_dir()]
                return all(looks_like_code(each, (*suffixes, ".pyc")) for each in files)
            if path.is_file() and not path.suffix:
                with path.open("rb") as file:
                    return file.read(4) == b"\x7fELF"
        return looks_like_code(path, suffixes)

    def is_package(path: Path) -> bool:
        is_marked = any((path / each).is_file() for each in PACKAGE_MARKERS)
        formats = registry.all("formats").values()
        return is_marked or (path.is_file() and any(each.recognises(path) for each in formats))

    return dict.fromkeys(_PROGRAMS, Role("a source file with a known suffix", is_program)) | {
        "tests": TESTS,
        "problem": Role("a problem package", is_package),
        "baseline": Role("a .json file", lambda path: path.suffix == ".json"),
    }
