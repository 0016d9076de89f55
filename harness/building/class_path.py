"""Gives a program in Java or Kotlin the class path that it has in the user's terminal.

Jars and class folders are copied in at their relative places, so the JVM follows a manifest's
`Class-Path` by itself, and a change to one of them rebuilds the program.
"""

import os
import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from harness.building.flags import split_words
from harness.building.jvm import LIBRARIES
from harness.building.programs import Program
from harness.building.reach import is_a_test, refusal
from harness.building.spelling import in_java
from harness.files import read_file
from harness.trust import Trust, is_hidden, real_path

_MOST_FOLDERS, _MOST_FILES = 2000, 10_000
"""A scratch folder holds 16,000 of both together."""
_LONGEST_MANIFEST = 1 << 20
_OPTIONS = ("-cp", "-classpath", "--class-path")


def with_class_path(program: Program, trust: Trust) -> Program:
    language = program.language
    if "-cp {dir}" not in language.run or "{flags}" not in language.compile:
        return program
    flags, flagged = _without_class_path(split_words(program.flags))
    entries = list(_entries(os.environ.get("CLASSPATH", "") if flagged is None else flagged))
    paths = [file for each in entries for file in _files_of(each, trust, set())]
    if flagged is None and not entries:
        entries, paths = _classes_beside(program, trust)
    left_out = {}
    if flagged is not None and trust.flags_are_found:
        for path in paths:
            if why := refusal(trust, path, Path.cwd()):
                left_out[path] = f"{os.path.relpath(path)} is not taken along: {why}"
    files = {f"{LIBRARIES}{each}": read_file(each) for each in paths if each not in left_out}
    places = [*(e for e in program.search if e != "."), *(f"{LIBRARIES}{e}" for e in entries)]
    if not places:
        return program
    if language.compile.startswith("javac "):
        # Otherwise it takes the newer of a source and its class, and the copies have no age.
        flags.insert(0, "-Xprefer:source")
    more = "".join(shlex.quote(f":{{dir}}/{each}") for each in places)
    return replace(
        program,
        language=replace(language, run=re.sub(r"-cp \S+", lambda e: e[0] + more, language.run)),
        files={**program.files, **files},
        flags=shlex.join(["-cp", ":".join([".", *places]), *flags]),
        dependencies=program.dependencies.union(files),
        origins=(*program.origins, *map(str, paths)),
        left_out=(*program.left_out, *islice(left_out.values(), 1)),
    )


def _without_class_path(words: list[str]) -> tuple[list[str], str | None]:
    """The other flags, and the class path among them, which takes the place of CLASSPATH."""
    others, named, rest = [], None, iter(words)
    for word in rest:
        if word in _OPTIONS:
            named = next(rest, "")
        else:
            others.append(word)
    return others, named


def _classes_beside(program: Program, trust: Trust) -> tuple[list[Path], list[Path]]:
    """Java's default class path, as its entry and its files, if a class there has no source."""
    if not program.origins or not program.entry.endswith(".java"):
        return [], []
    source = Path(program.origins[0])
    named = in_java(source, os.fsdecode(program.files[program.entry])).paths
    sources = (source.parent / each for each in named if each.endswith(".java"))
    if not any(os.path.isfile(e.with_suffix(".class")) and not e.exists() for e in sources):
        return [], []
    classes = _in_a_folder(source.parent, trust, is_named=False)
    return [source.parent], [each for each in classes if not refusal(trust, each, source.parent)]


def _entries(line: str) -> Iterator[Path]:
    for entry in filter(None, line.split(":")):
        path = Path(os.path.abspath(entry))
        if path.name == "*":
            yield from sorted(path.parent.glob("*.[jJ][aA][rR]"))
        elif path.exists():
            yield path


def _files_of(entry: Path, trust: Trust, seen: set[Path], is_named: bool = True) -> Iterator[Path]:
    """A jar with what its manifest names, or a folder's classes and resources.

    A manifest is the jar's own word, so it opens only jars, and folders of classes.
    """
    if (real := real_path(entry)) in seen:
        return
    seen.add(real)
    # A relative name may meet a link that the user did not write.
    is_named &= real == entry or not entry.is_relative_to(Path.cwd())
    if os.path.isdir(entry):
        yield from islice(_in_a_folder(entry, trust, is_named), _MOST_FILES)
    elif os.path.isfile(entry) and (real.suffix.lower() == ".jar" or is_named):
        yield entry
        for name in _named_by_manifest(entry):
            other = Path(os.path.normpath(entry.parent / name))
            if not is_hidden(real_path(other), real.parent):
                yield from _files_of(other, trust, seen, is_named=False)


def _named_by_manifest(jar: Path) -> list[str]:
    # Few programs have a jar, and these modules are slow to import.
    from urllib.parse import unquote
    from zipfile import BadZipFile, ZipFile
    from zlib import error

    with (
        suppress(OSError, KeyError, BadZipFile, RuntimeError, EOFError, error),
        ZipFile(jar) as zip,
    ):
        with zip.open("META-INF/MANIFEST.MF") as manifest:
            text = os.fsdecode(manifest.read(_LONGEST_MANIFEST))
        # A line that starts with a space continues the one before it.
        listed = re.findall(r"(?mi)^Class-Path:(.*)", re.sub(r"\r?\n ", "", text))
        return [unquote(each).replace("\0", "") for each in " ".join(listed).split()]
    return []


def _in_a_folder(top: Path, trust: Trust, is_named: bool) -> Iterator[Path]:
    """In the working folder only classes count, as its other files are tests and solutions."""
    real = real_path(top)
    is_a_library = is_named and not Path.cwd().is_relative_to(real)
    for folder, inner, names in islice(os.walk(top), _MOST_FOLDERS):
        inner[:] = sorted(e for e in inner if e.isidentifier() or (is_a_library and e[0] != "."))
        for name in sorted(names):
            if name.endswith(".class") or (is_a_library and name[0] != "."):
                path = Path(folder, name)
                if path.is_file() and not path.is_symlink() and not is_a_test(path, trust, real):
                    yield path
