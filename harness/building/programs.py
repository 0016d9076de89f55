"""Programs and commands as plain data, and reading a program from disk."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath

from harness.building.cache import digest
from harness.errors import InputError
from harness.files import naming, read_file
from harness.limits import MEGABYTE
from harness.plugins.types import Language
from harness.text import as_utf8

Languages = Mapping[str, Language]

EXECUTABLE = Language("executable", (), run="{dir}/{main}")
SCRIPTED = Language("build and run scripts", (), compile="./build", run="{dir}/run")
_HEADERS = (".h", ".hh", ".hpp", ".hxx")
_LARGEST_FOLDER_MB = 256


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

    @cached_property
    def digest(self) -> str:
        contents = (part for file in sorted(self.files.items()) for part in file)
        return digest(self.language, self.entry, self.flags, *contents)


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
    trusted: bool = False,
) -> Program:
    """A source file with the headers that it includes, an executable, or a folder of sources.

    Only a `trusted` script brings the modules beside it: beside a submission lie its rivals.
    """
    if path.is_dir():
        files = program_files(path)
        if not language and trusted and files.keys() & {"build", "run"}:
            return Program(str(path), SCRIPTED, files)
        language = language or detect_language(str(path), files, languages)
        return Program(str(path), language, files, flags=flags)
    source = read_file(path)
    try:
        language = language or detect_language(str(path), {path.name: source}, languages)
    except UnknownLanguage:
        if not (source.startswith((b"\x7fELF", b"#!")) or os.access(path, os.X_OK)):
            raise
        return Program(str(path), EXECUTABLE, {"main": source}, "main")
    # Renamed as an online judge would, so that no file name can upset a compiler.
    keeps_suffix = path.suffix in language.suffixes or not language.suffixes
    entry = "main" + (path.suffix if keeps_suffix else language.suffixes[0])
    source = as_utf8(source)
    files = _companions(path.parent, source, trusted) | {entry: source}
    return Program(str(path), language, files, entry, flags)


def program_files(path: Path) -> dict[str, bytes]:
    """A file, or what a folder holds, leaving out hidden files and links that lead elsewhere."""
    if not path.is_dir():
        return {path.name: read_file(path)}
    with naming("read", path):
        found = {
            name: file
            for file in sorted(path.rglob("*"))
            if not re.search(r"(^|/)(\.|__pycache__/)", name := file.relative_to(path).as_posix())
            and file.is_file()
            and _within(file, _boundary(path))
        }
        if sum(file.stat().st_size for file in found.values()) > _LARGEST_FOLDER_MB * MEGABYTE:
            raise InputError(f"{path} holds over {_LARGEST_FOLDER_MB} MB; is it really a program?")
    return {name: read_file(file) for name, file in found.items()}


def detect_language(name: str, files: Mapping[str, bytes], languages: Languages) -> Language:
    by_suffix = {suffix: each for each in languages.values() for suffix in each.suffixes}
    found = set()
    for file, source in files.items():
        if language := by_suffix.get(PurePosixPath(file).suffix):
            first_line = source[:200].partition(b"\n")[0].decode(errors="replace")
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


def _boundary(folder: Path) -> Path:
    """Links may lead anywhere within a problem package, and otherwise only within the program."""
    packages = (each for each in folder.resolve().parents if (each / "problem.yaml").is_file())
    return next(packages, folder)


def _within(file: Path, folder: Path) -> bool:
    return file.resolve().is_relative_to(folder.resolve())


def _companions(folder: Path, source: bytes, trusted: bool) -> dict[str, bytes]:
    found: dict[str, bytes] = {}
    pending = [("", source)]
    while pending:
        parent, text = pending.pop()
        included = map(os.fsdecode, re.findall(rb'#\s*include\s*["<]([^">\n\0]+)[">]', text))
        wanted = [os.path.join(parent, each) for each in included if each.endswith(_HEADERS)]
        if trusted:
            wanted += [f"{module}.py" for module in imported_modules(text)]
        for name in map(os.path.normpath, wanted):
            file = folder / name
            escapes = os.path.isabs(name) or name.startswith("..")
            if name in found or escapes or not os.path.isfile(file):
                continue
            if trusted or _within(file, folder):
                found[name] = as_utf8(read_file(file))
                pending.append((os.path.dirname(name), found[name]))
    return found


def imported_modules(source: bytes) -> list[str]:
    """The modules that a Python source seems to import."""
    lines = re.findall(rb"(?m)^[ \t]*(?:from +([\w.]+) +import|import +([\w., ]+))", source)
    listed = (part.split() for one, many in lines for part in (one or many).decode().split(","))
    return sorted({words[0] for words in listed if words})
