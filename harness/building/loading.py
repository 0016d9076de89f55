"""Reads a program from disk, and tells its language."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

from harness.building.encodings import is_recoded, source_text
from harness.building.layout import lay_out
from harness.building.programs import EXECUTABLE, SCRIPTED, Languages, Program
from harness.errors import InputError
from harness.files import naming, read_file
from harness.limits import MEGABYTE
from harness.plugins.types import Language
from harness.text import clean_file, note_once
from harness.trust import Trust, real_path

_LARGEST_FOLDER_MB = 256
_NOTHING_TYPED = Trust()


class UnknownLanguage(InputError):
    pass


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
    main = path / "src/main.rs"
    if not language and os.path.isfile(path / "Cargo.toml") and _is_own_file(main, path):
        return replace(load_program(main, languages, None, flags, is_helper, trust), name=str(path))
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
    return lay_out(path, source_text(source, language), language, flags, trust, is_helper)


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


def _is_own_file(file: Path, folder: Path) -> bool:
    return os.path.isfile(file) and real_path(file) == real_path(folder) / file.relative_to(folder)


def _within(file: Path, folder: Path) -> bool:
    return file.resolve().is_relative_to(folder.resolve())
