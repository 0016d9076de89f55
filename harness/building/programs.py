"""Programs and commands as plain data, and reading a program from disk."""

from __future__ import annotations

import os
import re
import shlex
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePosixPath

from harness.building.build import fill
from harness.building.cache import digest
from harness.building.dependencies import gather
from harness.building.encodings import is_recoded, source_text
from harness.building.mentions import family
from harness.building.sanitizers import SANITIZER_FLAGS, exemptions
from harness.errors import InputError
from harness.files import naming, read_file
from harness.limits import MEGABYTE
from harness.plugins.types import Language
from harness.text import clean_file, note_once
from harness.trust import Trust, real_path

Languages = Mapping[str, Language]

EXECUTABLE = Language("executable", (), run="{dir}/{main}")
SCRIPTED = Language("build and run scripts", (), compile="./build", run="{dir}/run")
_LARGEST_FOLDER_MB = 256
_NOTHING_TYPED = Trust()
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
    """Further folders among the files in which Python looks for modules."""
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

    @property
    def path(self) -> str:
        """Its file or folder, as the user named it."""
        return self.name.removesuffix(f":{self.variant}")

    @cached_property
    def digest(self) -> str:
        contents = (part for file in sorted(self.files.items()) for part in file)
        return digest(self.language, self.entry, self.flags, sorted(self.dependencies), *contents)


class UnknownLanguage(InputError):
    pass


def split_words(line: str) -> list[str]:
    try:
        return shlex.split(line)
    except ValueError as error:
        raise InputError(f"cannot split {line!r} into words: {str(error).lower()}") from None


def load_program(
    path: Path,
    languages: Languages,
    language: Language | None = None,
    flags: str = "",
    is_helper: bool = False,
    trust: Trust = _NOTHING_TYPED,
) -> Program:
    """A source file with its dependencies, an executable, or a folder of sources.

    A helper is a program on the judge's own side, such as a generator or a checker.
    """
    if path.is_dir():
        files = program_files(path, trust=trust)
        if not language and is_helper and files.keys() & {"build", "run"}:
            return Program(str(path), SCRIPTED, files)
        language = language or detect_language(str(path), files, languages)
        return Program(str(path), language, files, flags=flags)
    source = read_file(path, _LARGEST_FOLDER_MB * MEGABYTE)
    try:
        language = language or detect_language(str(path), {path.name: source}, languages)
    except UnknownLanguage:
        if not (source.startswith((b"\x7fELF", b"#!")) or os.access(path, os.X_OK)):
            raise
        return Program(str(path), EXECUTABLE, {"main": source}, "main")
    if is_recoded(clean_file(source), language):
        note_once(f"{path} is not UTF-8 and is read as Latin-1, which matters only inside strings")
    text = source_text(source, language)
    project = language.project and language.project(path.parent.resolve() / path.name)
    tree = gather(path, text, language, split_words(flags), trust, is_helper, project)
    language = replace(language, project=None)
    if project and project.compile:
        command = fill(project.compile, {f"file{n}": e for n, e in enumerate(tree.project_files)})
        language = replace(language, compile=command, needs=project.needs)
    dependencies = frozenset(tree.files) - {tree.entry}
    return Program(
        str(path),
        language,
        tree.files,
        tree.entry,
        shlex.join(tree.flags),
        dependencies,
        tree.search,
        tree.left_out,
        tree.origins,
    )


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


def program_files(
    path: Path, links_are_checked: bool = False, trust: Trust = _NOTHING_TYPED
) -> dict[str, bytes]:
    """A file, or what a folder holds without hidden files, tests and links that lead elsewhere."""
    if not path.is_dir():
        return {path.name: read_file(path)}
    with naming("read", path):
        found = {
            name: file
            for file in sorted(_below(path))
            if not re.search(r"(^|/)(\.|__pycache__/)", name := file.relative_to(path).as_posix())
            and file.is_file()
            and (links_are_checked or _within(file, _boundary(path)))
            and not trust.keeps_secret(real_path(file), real_path(path))
        }
        if sum(file.stat().st_size for file in found.values()) > _LARGEST_FOLDER_MB * MEGABYTE:
            raise InputError(f"{path} holds over {_LARGEST_FOLDER_MB} MB; is it really a program?")
    return {name: read_file(file) for name, file in found.items()}


def detect_language(name: str, files: Mapping[str, bytes], languages: Languages) -> Language:
    by_suffix = {suffix: each for each in languages.values() for suffix in each.suffixes}
    found = set()
    for file, source in files.items():
        if language := by_suffix.get(suffix := PurePosixPath(file).suffix) or by_suffix.get(
            suffix.lower()
        ):
            first_line = clean_file(source[:200]).partition(b"\n")[0].decode(errors="replace")
            named = (
                each
                for each in languages.values()
                if each.shebang and re.match(f"#!.*({each.shebang})", first_line)
            )
            found.add(next(named, language))
    if len(found) > 1:
        # A helper script or an unmarked module does not make a second language.
        found = {each for each in found if each.shebang} or {e for e in found if e.compile} or found
    if len(found) != 1:
        raise UnknownLanguage(
            f"cannot tell the language of {name}; name it with --language or describe it with "
            f"--run. Known suffixes: {' '.join(sorted(by_suffix))}"
        )
    return found.pop()


def _below(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Into linked folders too, but not round in circles."""
    real = folder.resolve()
    for path in () if any(each.is_relative_to(real) for each in above) else folder.iterdir():
        yield from _below(path, (*above, real)) if path.is_dir() and path.name[0] != "." else [path]


def _boundary(folder: Path) -> Path:
    """Links may lead anywhere within a problem package, and otherwise only within the program."""
    packages = (each for each in folder.resolve().parents if (each / "problem.yaml").is_file())
    return next(packages, folder)


def _within(file: Path, folder: Path) -> bool:
    return file.resolve().is_relative_to(folder.resolve())
