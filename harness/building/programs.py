"""Programs and commands as plain data."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from harness.building.build import Access
from harness.building.cache import digest
from harness.building.families import family
from harness.building.sanitizers import SANITIZER_FLAGS, exemptions
from harness.plugins.types import Language
from harness.text import clean_file

Languages = Mapping[str, Language]

EXECUTABLE = Language("executable", (), run="{dir}/{main}")
SCRIPTED = Language("build and run scripts", (), compile="./build", run="{dir}/run")
_PYTHON2_SYNTAX = rb"""(?m)(^|[:;])[ \t]*print[ \t]*[ \t"'>][^\s(=]|except +[\w.]+ *,|\b\d+L\b"""
_PYTHON2_NAMES = "raw_input|xrange|unichr|unicode|basestring|long"


@dataclass(frozen=True)
class Command:
    name: str
    folder: str


@dataclass(frozen=True, eq=False)
class Program:
    name: str
    language: Language
    files: Mapping[str, bytes]
    entry: str = ""
    """The main file or class, where the files leave a doubt."""
    flags: str = ""
    dependencies: frozenset[str] = frozenset()
    """The files that the source names, which are not compiled by themselves."""
    search: tuple[str, ...] = ()
    """Further folders among the files in which its tool looks for modules, classes or headers."""
    left_out: tuple[str, ...] = ()
    """Why files that the source names are not here."""
    origins: tuple[str, ...] = ()
    """The paths that it was read from."""
    arguments: tuple[str, ...] | None = None
    """A generator's own, with {seed} and {size} to fill in."""
    blames_entry: bool = True
    """Whether the main file is the one that `name` names, and not a grader."""
    variant: str = ""
    """What follows the colon of its name: a function, or flags of its own."""
    offered: Mapping[str, bytes] = field(default_factory=dict)
    """Files that its tool sees too, though nothing names them. A computed name may mean one."""
    offered_origins: tuple[str, ...] = ()
    moved: Mapping[str, str] = field(default_factory=dict)
    """For each name that it may put on Python's import path, the folder among its files."""
    manifest: str = ""
    """The Cargo.toml or go.mod among its files by which it is built."""
    access: Access = field(default_factory=Access)
    """What it uses of this machine without a copy, such as an editable Python package."""
    entry_without_grader: str = ""
    """For a reference that was given a grader: its own main file, in case it needs none."""

    @property
    def path(self) -> str:
        """Its file or folder, as the user named it."""
        return self.name.removesuffix(f":{self.variant}")

    @cached_property
    def digest(self) -> str:
        contents = (part for file in sorted(self.view.items()) for part in file)
        recipe = (self.entry, self.flags, self.search, self.manifest, self.entry_without_grader)
        return digest(self.language, recipe, self.access, sorted(self.dependencies), *contents)

    @property
    def view(self) -> dict[str, bytes]:
        """All that its tool sees."""
        return {**self.offered, **self.files}


def with_seeded_clock(program: Program) -> Program:
    """For a generator in C or C++ that asks for the time."""
    asks = rb"\b(time|now|clock|timespec_get)\s*\(|gettime"
    return _linked(program, "seeded_clock") if _mentions(program, asks) else program


def reopens_streams(program: object) -> bool:
    return isinstance(program, Program) and _mentions(program, rb"(?m)^(?!\s*//).*\bfreopen\s*\(")


def on_standard_streams(program: Program) -> Program:
    """The program with its calls of freopen undone, whatever files they name."""
    return _linked(program, "standard_streams") if reopens_streams(program) else program


def _mentions(program: Program, pattern: bytes) -> bool:
    """Whether it is in C or C++, can take another source, and has the pattern in its own code."""
    language = program.language
    own = (text for name, text in program.files.items() if not name.endswith("testlib.h"))
    is_open = family(language) in ("c", "cpp") and "{flags}" in language.compile
    return is_open and any(re.search(pattern, text) for text in own)


def _linked(program: Program, ours: str) -> Program:
    """The program with one of the C files beside this module."""
    name = f"harness_{ours}.{family(program.language)}"
    return replace(
        program,
        files={**program.files, name: Path(__file__).with_name(f"{ours}.c").read_bytes()},
        flags=f"{program.flags} {name}",
        dependencies=program.dependencies | {name},
    )


def for_debugging(program: Program) -> Program:
    language = program.language
    # Java's assertions are switched on when it runs, where it has no {flags}.
    run = re.sub(r"^java ", "java -ea ", language.run)
    flags = language.debug_flags
    if SANITIZER_FLAGS in flags:
        flags += f" {exemptions(program.files.values())}"
    return replace(program, language=replace(language, run=run), flags=f"{flags} {program.flags}")


def is_python2(files: Mapping[str, bytes]) -> bool:
    """Whether Python 3 cannot read a source, and the reason is a statement of Python 2."""
    for name, source in files.items():
        try:
            with warnings.catch_warnings(action="ignore"):
                # As text, so that no codec that the source names is run here.
                text = clean_file(source).decode(errors="replace") if name.endswith(".py") else ""
                compile(text, name, "exec", dont_inherit=True)
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            if re.search(_PYTHON2_SYNTAX, source):
                return True
    return False


def python2_advice(program: Program, said: str) -> list[str]:
    """A line to add to a failure, if the program seems to be written for Python 2."""
    is_likely = re.match("python3|pypy3", program.language.run) and (
        re.search(f"NameError: name '({_PYTHON2_NAMES})'", said)
        or (re.search("(Syntax|Tab)Error", said) and is_python2(program.files))
    )
    advice = "It looks like Python 2, and was run as Python 3; a first line #!/usr/bin/env python2"
    return [f"{advice} or --language python2 says otherwise."] if is_likely else []


def mention_multiprocessing(sources: Iterable[bytes]) -> bool:
    return any(b"multiprocessing" in text or b"ProcessPool" in text for text in sources)
